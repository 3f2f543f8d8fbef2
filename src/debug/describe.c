// Fills in the texts, names and types of a step and its accesses.
#include "debug/invocation.h"
#include "isa/semantics.h"
#include "lower/lower.h"
#include "shader/names.h"
#include "text/print.h"

uint32_t swz_shader_next_line(const swz_shader *shader, uint32_t line)
{
    if (!shader)
        return 0;
    FOR_EACH (const Instruction, instruction, &shader->program->instructions) {
        if (!makes_step(instruction->opcode) || is_included(shader->program, instruction))
            continue;
        uint32_t found = listed_location(instruction->where).line;
        if (found >= line)
            return found;
    }
    return 0;
}

// ---- Steps ----

static const char *print_part(swz_invocation *invocation, int operand)
{
    return instruction_text(&invocation->task, invocation->step.shader->program, invocation->instruction,
                            operand);
}

void describe_instruction(swz_invocation *invocation)
{
    Location where = instruction_location(invocation->step.shader->program, invocation->instruction);
    invocation->step.file = where.source->name;
    invocation->step.line = where.line;
    invocation->step.is_included = is_included(invocation->step.shader->program, invocation->instruction);
    invocation->step.text = print_part(invocation, WHOLE_INSTRUCTION);
}

static const char *with_mask(Arena *arena, const char *name, uint32_t mask)
{
    if (mask == MASK_ALL)
        return name;
    Text text = {.arena = arena};
    text_format(&text, "%s.", name);
    for (; mask; mask &= mask - 1)
        text_add_char(&text, "xyzw"[lowest_bit(mask)]);
    return text_string(&text);
}

// The type that the shader declares for an input or output, and otherwise that of the register's file.
static swz_type declared_type(const Interface *interface, const Access *access)
{
    const PortList *lists[] = {&interface->outputs, &interface->inputs};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        uint32_t port = find_port(lists[i], access->reg);
        if (port != SWZ_NO_PORT)
            return lists[i]->items[port].info.types[lowest_bit(access->info.mask)];
    }
    return register_meaning(access->reg.file).type;
}

static swz_type access_type(const swz_invocation *invocation, const Access *access)
{
    const swz_shader *shader = invocation->step.shader;
    if (!is_sm4(shader->program->version))
        return register_meaning(access->reg.file).type;
    if (access->operand == IMPLIED_OPERAND) // an output that is emitted, or an index
        return access->reg.file == REG_OUTPUT ? declared_type(shader->interface, access) : SWZ_TYPE_INT;
    Sm4OperandKind kind = sm4_operand_kind(invocation->instruction, access->operand);
    return kind == SM4_KIND_UNTYPED ? declared_type(shader->interface, access) : sm4_kind_type(kind);
}

void describe_access(swz_invocation *invocation, Access *access)
{
    Arena *arena = &invocation->task.scratch;
    swz_access *info = &access->info;
    info->name = register_text(arena, invocation->step.shader->program->version, access->reg);
    info->operand = access->operand == IMPLIED_OPERAND ? with_mask(arena, info->name, info->mask)
                                                       : print_part(invocation, (int)access->operand);
    info->type = access_type(invocation, access);
}

// ---- Reflected names ----

static uint32_t first_register(const NamedRegister *named)
{
    return named->file == REG_CONSTANT_BUFFER ? named->first_word / 4 : named->number;
}

static bool covers(const Interface *interface, const NamedRegister *named, const Name *name)
{
    if (named->file != name->reg.file || name->first_register - first_register(named) >= named->registers)
        return false;
    if (named->file != REG_CONSTANT_BUFFER)
        return true;
    const ConstantBuffer *buffer = &interface->constant_buffers.items[name->constant_buffer];
    uint32_t mask = ((1u << MIN(named->words_per_register, 4)) - 1) << named->first_word % 4;
    return named->number == name->info.slot && named->space == buffer->space && (mask & name->info.mask);
}

// The narrowest reflected name that covers the register: a member's and not its struct's.
static const char *constant_name(swz_invocation *invocation, const Name *name)
{
    const swz_shader *shader = invocation->step.shader;
    const NamedRegister *best = NULL;
    FOR_EACH (const NamedRegister, named, &shader->program->names)
        if (covers(shader->interface, named, name) &&
            (!best || named->registers < best->registers ||
             strncmp(named->name, best->name, strlen(best->name)) == 0))
            best = named;
    if (!best || best->array_elements < 2)
        return best ? best->name : NULL;
    uint32_t each = MAX((best->registers + best->array_elements - 1) / best->array_elements, 1);
    return arena_format(&invocation->task.scratch, "%s[%u]", best->name,
                        (name->first_register - first_register(best)) / each);
}

static const char *semantic_name(const swz_shader *shader, const Name *name)
{
    const swz_port *port =
        (name->info.kind == SWZ_NAME_INPUT ? swz_shader_input : swz_shader_output)(shader, name->info.port);
    for (uint32_t mask = name->info.mask; port && mask; mask &= mask - 1)
        if (port->semantics[lowest_bit(mask)])
            return port->semantics[lowest_bit(mask)];
    return NULL;
}

const char *swz_invocation_describe(swz_invocation *invocation, const char *name)
{
    Name found;
    if (!invocation || !name ||
        resolve_name(invocation->step.shader, name, SWZ_NAME_INPUT, &found, NULL) != SWZ_OK)
        return NULL;
    if (found.info.kind != SWZ_NAME_CONSTANT)
        return semantic_name(invocation->step.shader, &found);
    if (setjmp(invocation->task.escape))
        return NULL;
    return found.constant_buffer == SWZ_NO_PORT ? NULL : constant_name(invocation, &found);
}
