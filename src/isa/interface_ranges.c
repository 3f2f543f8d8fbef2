// The resources, samplers, class interfaces and thread group of an Interface.
#include "base/limits.h"
#include "isa/interface_parts.h"
#include "isa/sm1.h"

enum { CLASS_RESOURCE_SLOTS = 128 };

typedef struct RangeGatherer {
    Task *task;
    Version version;
    Interface *interface;
    const Instruction *instruction;
    bool has_chosen_slots; // by a class instance
} RangeGatherer;

uint32_t find_range(const Interface *interface, RegisterFile file, uint32_t id)
{
    FOR_EACH_CANDIDATE (at, &interface->range_index, hash_pair(file, id))
        if (interface->ranges.items[at].file == file && interface->ranges.items[at].id == id)
            return at;
    return SWZ_NO_PORT;
}

// The range is made, with the one slot `id`, if it is new.
static Range *range_of(const RangeGatherer *g, RegisterFile file, uint32_t id)
{
    Interface *interface = g->interface;
    uint32_t found = find_range(interface, file, id);
    if (found != SWZ_NO_PORT)
        return &interface->ranges.items[found];
    if (interface->ranges.count == LIMIT_RANGES)
        task_fail(g->task, SWZ_ERROR_LIMIT, g->instruction->where, "too-many-resources",
                  "a shader may declare %d resources, samplers and interfaces", LIMIT_RANGES);
    hash_index_add(g->task->result, &interface->range_index, hash_pair(file, id));
    LIST_PUSH(g->task->result, &interface->ranges, (Range){.file = file, .id = id, .first = id, .last = id});
    return LIST_LAST(&interface->ranges);
}

// ---- SM1-3 ----

static bool samples_own_stage(Opcode opcode)
{
    switch (opcode) {
    case SM1_TEX:
    case SM1_TEXBEM:
    case SM1_TEXBEML:
    case SM1_TEXREG2AR:
    case SM1_TEXREG2GB:
    case SM1_TEXREG2RGB:
    case SM1_TEXDP3TEX:
    case SM1_TEXM3X2TEX:
    case SM1_TEXM3X3TEX:
    case SM1_TEXM3X3SPEC:
    case SM1_TEXM3X3VSPEC: return true;
    default: return false;
    }
}

static Range *texture_of_stage(const RangeGatherer *g, const Operand *operand)
{
    range_of(g, REG_SAMPLER, operand->index[0].offset);
    return range_of(g, REG_RESOURCE, operand->index[0].offset);
}

static void note_sm1(const RangeGatherer *g, const Instruction *instruction)
{
    static const Sm4Dimension dimensions[SM1_TEXTURE_TYPE_COUNT] = {[SM1_TEXTURE_2D] = SM4_DIMENSION_2D,
                                                                    [SM1_TEXTURE_CUBE] = SM4_DIMENSION_CUBE,
                                                                    [SM1_TEXTURE_VOLUME] = SM4_DIMENSION_3D};
    if (instruction->opcode == SM1_BEM)
        range_of(g, REG_SAMPLER, instruction->operands[0].index[0].offset);
    if (g->version.major == 1 && samples_own_stage(instruction->opcode))
        texture_of_stage(g, &instruction->operands[0])->is_used = true;
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        if (instruction->operands[i].file != REG_SAMPLER)
            continue;
        Range *texture = texture_of_stage(g, &instruction->operands[i]);
        if (instruction->opcode == SM1_DCL) {
            texture->dimension = dimensions[sm1_dcl_texture_type(instruction)];
            texture->declaration = instruction;
        } else {
            texture->is_used = true;
        }
    }
}

// ---- SM4/5 ----

static Range *declare(const RangeGatherer *g, RegisterFile file, uint32_t id, Sm4Dimension dimension)
{
    Range *range = range_of(g, file, id);
    range->declaration = g->instruction;
    range->dimension = dimension <= SM4_DIMENSION_STRUCTURED_BUFFER ? dimension : SM4_DIMENSION_UNKNOWN;
    range->stride = range->dimension == SM4_DIMENSION_STRUCTURED_BUFFER && g->instruction->word_count
                        ? g->instruction->words[0]
                        : 0;
    return range;
}

static void declare_binding(const RangeGatherer *g, RegisterFile file, Sm4Dimension dimension)
{
    Sm4Binding binding = sm4_binding(g->instruction, g->version);
    Range *range = declare(g, file, binding.id, dimension);
    range->space = binding.space;
    range->first = binding.first;
    range->last = MAX(binding.first, binding.last);
}

static void declare_shared(const RangeGatherer *g, Sm4Dimension dimension, uint64_t bytes)
{
    Interface *interface = g->interface;
    if (bytes > LIMIT_SHARED_BYTES - interface->shared_bytes)
        task_fail(g->task, SWZ_ERROR_LIMIT, g->instruction->where, "shared-memory-limit",
                  "the g# blocks take more than %d bytes together; make them smaller", LIMIT_SHARED_BYTES);
    Range *range = declare(g, REG_SHARED, g->instruction->operands[0].index[0].offset, dimension);
    range->offset = interface->shared_bytes;
    range->bytes = (uint32_t)bytes;
    interface->shared_bytes += (uint32_t)round_up(range->bytes, REGISTER_BYTES);
}

static void declare_interface(const RangeGatherer *g, const Instruction *dcl)
{
    Range *range = declare(g, REG_INTERFACE, dcl->words[0], SM4_DIMENSION_UNKNOWN);
    uint32_t more = MAX(sm4_interface_size(dcl), 1) - 1;
    range->last = range->first + MIN(more, UINT32_MAX - range->first);
}

static void note_sm4_declaration(const RangeGatherer *g, const Instruction *dcl)
{
    switch (dcl->opcode) {
    case SM4_DCL_CONSTANTBUFFER:
        if (sm4_binding(dcl, g->version).last > sm4_binding(dcl, g->version).first)
            declare_binding(g, REG_CONSTANT_BUFFER, SM4_DIMENSION_UNKNOWN);
        break;
    case SM4_DCL_SAMPLER: declare_binding(g, REG_SAMPLER, SM4_DIMENSION_UNKNOWN); break;
    case SM4_DCL_RESOURCE: declare_binding(g, REG_RESOURCE, sm4_dimension(dcl)); break;
    case SM4_DCL_RESOURCE_RAW: declare_binding(g, REG_RESOURCE, SM4_DIMENSION_RAW_BUFFER); break;
    case SM4_DCL_RESOURCE_STRUCTURED:
        declare_binding(g, REG_RESOURCE, SM4_DIMENSION_STRUCTURED_BUFFER);
        break;
    case SM4_DCL_UAV_TYPED: declare_binding(g, REG_UAV, sm4_dimension(dcl)); break;
    case SM4_DCL_UAV_RAW: declare_binding(g, REG_UAV, SM4_DIMENSION_RAW_BUFFER); break;
    case SM4_DCL_UAV_STRUCTURED: declare_binding(g, REG_UAV, SM4_DIMENSION_STRUCTURED_BUFFER); break;
    case SM4_DCL_TGSM_RAW: declare_shared(g, SM4_DIMENSION_RAW_BUFFER, dcl->words[0]); break;
    case SM4_DCL_TGSM_STRUCTURED:
        declare_shared(g, SM4_DIMENSION_STRUCTURED_BUFFER, (uint64_t)dcl->words[0] * dcl->words[1]);
        break;
    case SM4_DCL_THREAD_GROUP:
        memcpy(g->interface->group_size, dcl->words, sizeof g->interface->group_size);
        break;
    case SM4_DCL_INTERFACE: declare_interface(g, dcl); break;
    default: break;
    }
}

static void note_sm4_operand(RangeGatherer *g, const Operand *operand)
{
    RegisterFile file = operand->file;
    if (!operand->index_count || (register_infos[file].role != ROLE_RESOURCE && file != REG_INTERFACE))
        return;
    if (operand->index[0].relative)
        g->has_chosen_slots = true;
    else
        range_of(g, file, operand->index[0].offset)->is_used = true;
}

// An instance made at run time may use slots that the shader does not declare.
static void allow_any_slot(const RangeGatherer *g, RegisterFile file)
{
    Range *range = range_of(g, file, SWZ_NO_PORT);
    range->first = 0;
    range->last = CLASS_RESOURCE_SLOTS - 1;
}

void gather_ranges(Task *task, const Program *program, Interface *interface)
{
    RangeGatherer g = {.task = task, .version = program->version, .interface = interface};
    FOR_EACH (const Instruction, instruction, &program->instructions) {
        g.instruction = instruction;
        interface->has_barriers |= waits_for_group(program, instruction);
        if (!is_sm4(g.version))
            note_sm1(&g, instruction);
        else if (sm4_is_declaration(instruction->opcode))
            note_sm4_declaration(&g, instruction);
        else
            for (uint32_t i = 0; i < instruction->operand_count; i++)
                note_sm4_operand(&g, &instruction->operands[i]);
    }
    if (g.has_chosen_slots) {
        allow_any_slot(&g, REG_RESOURCE);
        allow_any_slot(&g, REG_SAMPLER);
    }
}
