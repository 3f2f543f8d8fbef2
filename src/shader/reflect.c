// The reflection API: counts, definitions and chunks.
#include "shader/reflect.h"

#include "base/limits.h"
#include "isa/slots.h"
#include "isa/sm1.h"
#include "isa/sm4.h"
#include "shader/shader.h"
#include "text/print.h"

enum { WORD_BYTES = 4, REGISTER_WORDS = 4 };

static void add_chunk(Reflector *reflector, uint32_t tag, const void *data, size_t size)
{
    swz_chunk chunk = {.data = data, .size = size};
    for (unsigned i = 0; i < WORD_BYTES; i++) {
        uint32_t letter = bit_field(tag, 8 * i, 8);
        chunk.tag[i] = (char)(letter >= ' ' && letter <= '~' ? letter : '?');
    }
    LIST_PUSH(reflector->task->result, &reflector->result->chunks, chunk);
}

static void add_definition(Reflector *reflector, const char *location, swz_values values)
{
    LIST_PUSH(reflector->task->result, &reflector->result->definitions, (swz_definition){location, values});
}

static void note_sm1(Reflector *reflector, const Instruction *instruction)
{
    Sm1Form form = sm1_infos[instruction->opcode].form;
    if (form == SM1_FORM_FLOAT || form == SM1_FORM_INTEGER || form == SM1_FORM_BOOLEAN) {
        const Operand *target = instruction->operands;
        swz_type type = form == SM1_FORM_FLOAT     ? SWZ_TYPE_FLOAT
                        : form == SM1_FORM_INTEGER ? SWZ_TYPE_INT
                                                   : SWZ_TYPE_BOOL;
        add_definition(reflector,
                       arena_format(reflector->task->result, "%s%u", register_infos[target->file].spelling,
                                    target->index[0].offset),
                       (swz_values){instruction->words, instruction->word_count, type});
    } else if (form == SM1_FORM_COMMENT) {
        if (instruction->word_count)
            add_chunk(reflector, instruction->words[0], instruction->words + 1,
                      (size_t)(instruction->word_count - 1) * WORD_BYTES);
    } else if (form != SM1_FORM_DECLARE && instruction->opcode != SM1_PHASE) {
        reflector->result->info.instructions++;
    }
}

static void note_sm4(Reflector *reflector, const Instruction *instruction)
{
    swz_reflection_info *info = &reflector->result->info;
    Opcode opcode = instruction->opcode;
    bool marks_phase = opcode >= SM4_HS_DECLS && opcode <= SM4_HS_JOIN_PHASE;
    info->instructions += !sm4_is_declaration(opcode) && !marks_phase;
    if (opcode == SM4_DCL_THREAD_GROUP)
        memcpy(info->thread_group, instruction->words, sizeof info->thread_group);
    if (!sm4_is_immediate_buffer(instruction))
        return;
    for (uint32_t row = 0; row < instruction->word_count / REGISTER_WORDS; row++)
        add_definition(
            reflector, arena_format(reflector->task->result, "icb[%u]", row),
            (swz_values){instruction->words + row * REGISTER_WORDS, REGISTER_WORDS, SWZ_TYPE_FLOAT});
}

static void count_slots(Reflector *reflector)
{
    swz_reflection_info *info = &reflector->result->info;
    if (is_sm4(reflector->program->version)) {
        info->slots = sm4_listing_slots(reflector->program);
        return;
    }
    SlotCounts slots = sm1_listing_slots(reflector->program);
    info->slots = slots.total;
    info->texture_slots = slots.texture;
}

static void reflect(Task *task, void *argument)
{
    Reflector *reflector = argument;
    const Program *program = reflector->program;
    reflector->task = task;
    swz_reflection *result = reflector->result = NEW(task->result, swz_reflection);
    FOR_EACH (const Instruction, instruction, &program->instructions)
        (is_sm4(program->version) ? note_sm4 : note_sm1)(reflector, instruction);
    FOR_EACH (const Chunk, chunk, &program->chunks)
        add_chunk(reflector, chunk->tag, chunk->data, chunk->size);
    count_slots(reflector);
    reflect_resources(reflector);
    reflect_constants(reflector);
    if (!reflector->budget)
        task_warning(task, (Location){.source = program->where.source}, "too-many-names",
                     "the shader records too many names and types to give them all");
    result->info.constant_count = result->constants.count;
    result->info.definition_count = result->definitions.count;
    result->info.resource_count = result->resources.count;
    result->info.chunk_count = result->chunks.count;
}

swz_status swz_shader_reflect(const swz_shader *shader, swz_reflection **reflection,
                              swz_diagnostics *diagnostics)
{
    if (reflection)
        *reflection = NULL;
    if (!has_interface(shader) || !reflection)
        return bad_call(diagnostics, __func__);
    Arena arena;
    Reflector reflector = {.program = shader->program, .budget = LIMIT_NAME_BYTES};
    swz_status status = task_run(&shader->context->allocator, &arena, diagnostics, reflect, &reflector);
    if (status != SWZ_OK)
        return status;
    *reflection = reflector.result;
    reflector.result->arena = arena;
    reflector.result->info.temps = shader->interface->temps;
    return SWZ_OK;
}

void swz_reflection_destroy(swz_reflection *reflection)
{
    if (reflection)
        arena_release(&reflection->arena);
}

const swz_reflection_info *swz_reflection_get_info(const swz_reflection *reflection)
{
    return reflection ? &reflection->info : NULL;
}

#define ITEM(reflection, list, index) \
    ((reflection) && (index) < (reflection)->list.count ? &(reflection)->list.items[index] : NULL)

const swz_constant *swz_reflection_constant(const swz_reflection *reflection, size_t index)
{
    return ITEM(reflection, constants, index);
}

const swz_definition *swz_reflection_definition(const swz_reflection *reflection, size_t index)
{
    return ITEM(reflection, definitions, index);
}

const swz_declared_resource *swz_reflection_resource(const swz_reflection *reflection, size_t index)
{
    return ITEM(reflection, resources, index);
}

const swz_chunk *swz_reflection_chunk(const swz_reflection *reflection, size_t index)
{
    return ITEM(reflection, chunks, index);
}
