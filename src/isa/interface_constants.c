// The constant buffers of an Interface, and the values that the shader itself puts in them.
#include "base/limits.h"
#include "isa/interface_parts.h"
#include "isa/register_counts.h"
#include "isa/sm1.h"
#include "isa/sm4.h"
#include "isa/uses.h"

enum { MOST_REGISTERS = LIMIT_CONSTANT_BYTES / REGISTER_BYTES };

typedef struct ConstantGatherer {
    Task *task;
    Version version;
    Interface *interface;
} ConstantGatherer;

// The slots of a range share one entry, which has the first. Returns the range, or SWZ_NO_PORT.
static uint32_t move_to_first_slot(const Interface *interface, uint32_t id, uint32_t *slot)
{
    uint32_t found = find_range(interface, REG_CONSTANT_BUFFER, id);
    if (found == SWZ_NO_PORT || !range_has_slot(&interface->ranges.items[found], *slot))
        return SWZ_NO_PORT;
    *slot = interface->ranges.items[found].first;
    return found;
}

uint32_t find_constant_buffer(const Interface *interface, uint32_t id, uint32_t slot)
{
    move_to_first_slot(interface, id, &slot);
    const ConstantBuffer *buffers = interface->constant_buffers.items;
    FOR_EACH_CANDIDATE (at, &interface->buffer_index, hash_pair(id, slot))
        if (buffers[at].id == id && buffers[at].slot == slot)
            return at;
    return SWZ_NO_PORT;
}

static ConstantBuffer *add_buffer(const ConstantGatherer *g, ConstantBuffer buffer)
{
    hash_index_add(g->task->result, &g->interface->buffer_index, hash_pair(buffer.id, buffer.slot));
    LIST_PUSH(g->task->result, &g->interface->constant_buffers, buffer);
    return LIST_LAST(&g->interface->constant_buffers);
}

// NULL for an operand that is no SM1-3 constant.
static ConstantBuffer *sm1_buffer(const ConstantGatherer *g, RegisterFile file)
{
    if (is_sm4(g->version) || register_infos[file].role != ROLE_CONSTANT)
        return NULL;
    return &g->interface->constant_buffers.items[sm1_constant_buffer(file)];
}

// The buffer is made if it is new.
static ConstantBuffer *sm4_buffer(const ConstantGatherer *g, uint32_t id, uint32_t slot, Location where)
{
    Interface *interface = g->interface;
    uint32_t found = find_constant_buffer(interface, id, slot);
    if (found != SWZ_NO_PORT)
        return &interface->constant_buffers.items[found];
    if (interface->constant_buffers.count == LIMIT_CONSTANT_BUFFERS)
        task_fail(g->task, SWZ_ERROR_LIMIT, where, "too-many-constant-buffers",
                  "a shader may have %d constant buffers", LIMIT_CONSTANT_BUFFERS);
    uint32_t range = move_to_first_slot(interface, id, &slot);
    return add_buffer(g,
                      (ConstantBuffer){.file = REG_CONSTANT_BUFFER, .id = id, .slot = slot, .range = range});
}

static void declare_buffer(const ConstantGatherer *g, const Instruction *declaration)
{
    Sm4Binding binding = sm4_binding(declaration, g->version);
    if (binding.registers > MOST_REGISTERS)
        task_fail(g->task, SWZ_ERROR_LIMIT, declaration->where, "constant-buffer-too-large",
                  "a constant buffer may have %d registers, not %u", MOST_REGISTERS, binding.registers);
    ConstantBuffer *buffer = sm4_buffer(g, binding.id, binding.first, declaration->where);
    buffer->space = binding.space;
    buffer->registers = MAX(buffer->registers, binding.registers);
}

static void cover_register(ConstantBuffer *buffer, uint32_t number)
{
    if (number < MOST_REGISTERS)
        buffer->registers = MAX(buffer->registers, number + 1);
}

static void note_use(void *user, const Use *use)
{
    const ConstantGatherer *g = user;
    const Register *reg = &use->reg;
    ConstantBuffer *buffer = sm1_buffer(g, reg->file);
    if (reg->file == REG_CONSTANT_BUFFER && reg->index_count >= 2) {
        uint32_t slot_at = reg->index_count - 2;
        uint32_t range = find_range(g->interface, reg->file, reg->index[0]);
        if (!use->operand->index[slot_at].relative)
            buffer = sm4_buffer(g, reg->index[0], reg->index[slot_at], use->operand->where);
        else if (range != SWZ_NO_PORT)
            buffer =
                sm4_buffer(g, reg->index[0], g->interface->ranges.items[range].first, use->operand->where);
        else if (slot_at == 0) // a class instance may have its data in a buffer that is not declared
            for (uint32_t slot = 0; slot < register_count(g->version, reg->file); slot++)
                sm4_buffer(g, slot, slot, use->operand->where);
        if (buffer)
            buffer->is_used = true;
    }
    // A relative read does not enlarge a register file: beyond it there are zeros.
    if (buffer && !use->operand->index[reg->index_count - 1].relative)
        cover_register(buffer, reg->index[reg->index_count - 1]);
}

// The buffer that the instruction gives a value in, or NULL.
static ConstantBuffer *defined_buffer(const ConstantGatherer *g, const Instruction *instruction)
{
    Opcode opcode = instruction->opcode;
    bool defines = opcode == SM1_DEF || opcode == SM1_DEFI || opcode == SM1_DEFB;
    if (!defines || instruction->operands[0].index[0].offset >= MOST_REGISTERS)
        return NULL;
    return sm1_buffer(g, instruction->operands[0].file);
}

static void store_definitions(const ConstantGatherer *g, const Program *program)
{
    FOR_EACH (const Instruction, instruction, &program->instructions) {
        ConstantBuffer *buffer = defined_buffer(g, instruction);
        if (!buffer)
            continue;
        if (!buffer->definitions) {
            buffer->definitions = arena_allocate(g->task->result, buffer->defined_span, REGISTER_BYTES);
            buffer->is_defined = NEW_ARRAY(g->task->result, bool, buffer->defined_span);
        }
        uint32_t number = instruction->operands[0].index[0].offset;
        buffer->is_defined[number] = true;
        memcpy(&buffer->definitions[number * 4], instruction->words,
               sm1_word_count(instruction->opcode) * sizeof(uint32_t));
    }
}

void gather_constants(Task *task, const Program *program, Interface *interface)
{
    static const RegisterFile sm1_files[] = {[SM1_FLOAT_CONSTANTS] = REG_CONSTANT,
                                             [SM1_INT_CONSTANTS] = REG_INT_CONSTANT,
                                             [SM1_BOOL_CONSTANTS] = REG_BOOL_CONSTANT};
    ConstantGatherer g = {task, program->version, interface};
    for (size_t i = 0; i < COUNT_OF(sm1_files) && !is_sm4(g.version); i++) {
        uint32_t registers = MIN(register_count(g.version, sm1_files[i]), (uint32_t)MOST_REGISTERS);
        add_buffer(&g, (ConstantBuffer){.file = sm1_files[i], .range = SWZ_NO_PORT, .registers = registers});
    }
    FOR_EACH (const Instruction, instruction, &program->instructions) {
        ConstantBuffer *defined = defined_buffer(&g, instruction);
        if (defined) {
            uint32_t number = instruction->operands[0].index[0].offset;
            cover_register(defined, number);
            defined->defined_span = MAX(defined->defined_span, number + 1);
        } else if (instruction->opcode == SM4_DCL_CONSTANTBUFFER) {
            declare_buffer(&g, instruction);
        } else if (sm4_is_immediate_buffer(instruction)) {
            interface->immediate_buffer = instruction->words;
            interface->immediate_words = instruction->word_count;
        }
        visit_uses(instruction, note_use, &g);
    }
    store_definitions(&g, program);
}
