// The samplers, buffers, textures and UAVs that a shader binds.
#include "base/limits.h"
#include "base/text.h"
#include "isa/interface.h"
#include "isa/reflection.h"
#include "isa/sm1.h"
#include "isa/sm4_keywords.h"
#include "shader/reflect.h"

static bool names_slot(const NamedRegister *named, RegisterFile file, const swz_declared_resource *resource)
{
    if (named->file != file || named->space != resource->space || resource->slot < named->number)
        return false;
    if (file == REG_CONSTANT_BUFFER) // the others are its variables
        return !named->registers && named->number == resource->slot;
    return resource->slot - named->number < named->registers;
}

static const char *find_name(Reflector *reflector, RegisterFile file, const swz_declared_resource *resource)
{
    FOR_EACH (const NamedRegister, named, &reflector->program->names) {
        if (!reflector_spend(reflector, 1))
            break;
        if (!names_slot(named, file, resource) || !reflector_spend(reflector, strlen(named->name)))
            continue;
        if (named->array_elements > 1 && resource->count == 1)
            return arena_format(reflector->task->result, "%s[%u]", named->name,
                                resource->slot - named->number);
        return named->name;
    }
    return NULL;
}

// A bit for each swz_type among the numbers of a type.
static uint32_t value_types(Reflector *reflector, const ReflectedType *type, uint32_t depth)
{
    uint32_t types = type->members.count ? 0 : 1u << base_value_type(type->base);
    FOR_EACH (const ReflectedMember, member, &type->members)
        if (depth < LIMIT_TYPE_DEPTH && reflector_spend(reflector, 1))
            types |= value_types(reflector, member->type, depth + 1);
    return types;
}

// The element is described as a buffer with the resource's name, less any index.
static swz_type find_member_type(Reflector *reflector, const char *name)
{
    size_t length = strcspn(name, "[");
    FOR_EACH (const ReflectedBuffer, buffer, &reflector->program->reflection->buffers) {
        if (!reflector_spend(reflector, length + 1))
            break;
        if (buffer->kind != BUFFER_ELEMENT || !buffer->variables.count ||
            strncmp(buffer->name, name, length) != 0 || (buffer->name[length] && buffer->name[length] != '['))
            continue;
        uint32_t types = value_types(reflector, buffer->variables.items[0].type, 0);
        return is_power_of_two(types) ? (swz_type)lowest_bit(types) : SWZ_TYPE_FLOAT;
    }
    return SWZ_TYPE_FLOAT;
}

static void add_resource(Reflector *reflector, RegisterFile file, swz_declared_resource resource)
{
    Arena *arena = reflector->task->result;
    resource.kind = file == REG_CONSTANT_BUFFER ? SWZ_RESOURCE_CONSTANT_BUFFER
                    : file == REG_SAMPLER       ? SWZ_RESOURCE_SAMPLER
                    : file == REG_UAV           ? SWZ_RESOURCE_UAV
                                                : SWZ_RESOURCE_TEXTURE;
    resource.name = find_name(reflector, file, &resource);
    if (file != REG_CONSTANT_BUFFER && resource.size && resource.name && reflector->program->reflection)
        resource.member_type = find_member_type(reflector, resource.name);
    resource.location = arena_format(arena, "%s%u", register_infos[file].spelling, resource.slot);
    LIST_PUSH(arena, &reflector->result->resources, resource);
}

static void add_sm4_resource(Reflector *reflector, const Instruction *declaration)
{
    Sm4Binding binding = sm4_binding(declaration, reflector->program->version);
    swz_declared_resource resource = {.slot = binding.first, .space = binding.space, .count = SWZ_UNBOUNDED};
    if (binding.last != SM4_UNBOUNDED)
        resource.count = MAX(binding.last, binding.first) - binding.first + 1;
    switch (declaration->opcode) {
    case SM4_DCL_CONSTANTBUFFER: resource.size = binding.registers * REGISTER_BYTES; break;
    case SM4_DCL_SAMPLER:
        resource.type = sm4_sampler_mode(declaration) == SM4_SAMPLER_COMPARISON ? "comparison" : NULL;
        break;
    case SM4_DCL_RESOURCE_RAW:
    case SM4_DCL_UAV_RAW: resource.type = sm4_keyword_text(sm4_dimensions, SM4_DIMENSION_RAW_BUFFER); break;
    case SM4_DCL_RESOURCE_STRUCTURED:
    case SM4_DCL_UAV_STRUCTURED:
        resource.type = sm4_keyword_text(sm4_dimensions, SM4_DIMENSION_STRUCTURED_BUFFER);
        resource.size = declaration->words[0];
        break;
    default:
        resource.type = sm4_keyword_text(sm4_dimensions, sm4_dimension(declaration));
        resource.format = sm4_keyword_text(sm4_return_types, sm4_return_type(declaration, 0));
    }
    add_resource(reflector, declaration->operands[0].file, resource);
}

// In ps_1_x, which declares no samplers, these use the one with their destination's number.
static bool samples_own_stage(Opcode opcode)
{
    static const Opcode opcodes[] = {SM1_TEX,        SM1_TEXBEM,      SM1_TEXBEML,     SM1_TEXREG2AR,
                                     SM1_TEXREG2GB,  SM1_TEXREG2RGB,  SM1_TEXDP3TEX,   SM1_TEXM3X2TEX,
                                     SM1_TEXM3X3TEX, SM1_TEXM3X3SPEC, SM1_TEXM3X3VSPEC};
    for (size_t i = 0; i < COUNT_OF(opcodes); i++)
        if (opcodes[i] == opcode)
            return true;
    return false;
}

static void add_texture_stages(Reflector *reflector)
{
    enum { MOST_STAGES = 32 };
    uint32_t stages = 0;
    FOR_EACH (const Instruction, instruction, &reflector->program->instructions)
        if (samples_own_stage(instruction->opcode) && instruction->operands[0].index[0].offset < MOST_STAGES)
            stages |= 1u << instruction->operands[0].index[0].offset;
    for (; stages; stages &= stages - 1)
        add_resource(reflector, REG_SAMPLER, (swz_declared_resource){.slot = lowest_bit(stages), .count = 1});
}

void reflect_resources(Reflector *reflector)
{
    Version version = reflector->program->version;
    if (profile_bit(version) & PS_1_ALL)
        add_texture_stages(reflector);
    FOR_EACH (const Instruction, instruction, &reflector->program->instructions) {
        if (is_sm4(version) && sm4_info(instruction->opcode)->flags & SM4_FLAG_RANGE)
            add_sm4_resource(reflector, instruction);
        else if (instruction->opcode == SM1_DCL && instruction->operands[0].file == REG_SAMPLER)
            add_resource(
                reflector, REG_SAMPLER,
                (swz_declared_resource){.type = sm1_texture_type_names[sm1_dcl_texture_type(instruction)],
                                        .slot = instruction->operands[0].index[0].offset,
                                        .count = 1});
    }
}
