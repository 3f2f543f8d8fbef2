#include "debugger/tracker.h"

#include "job/owned.h"

typedef struct Code {
    const swz_shader *shader;
    const swz_instructions *instructions;
} Code;

void tracker_init(Tracker *tracker, Job *job)
{
    tracker->registers.job = job;
    tracker->arena = arena_child(&job->arena);
}

static const swz_instructions *find_code(Tracker *tracker, const swz_shader *shader)
{
    FOR_EACH (const Code, code, &tracker->codes)
        if (code->shader == shader)
            return code->instructions;
    Job *job = tracker->registers.job;
    swz_instructions **instructions = own_instructions(&job->arena);
    if (!check(job, swz_shader_instructions(shader, instructions, job->diagnostics)))
        return NULL;
    LIST_PUSH(&job->arena, &tracker->codes, (Code){shader, *instructions});
    return *instructions;
}

static bool begin_invocation(Tracker *tracker, const swz_shader *shader)
{
    arena_release(tracker->arena);
    memset(&tracker->frames, 0, sizeof tracker->frames);
    memset(&tracker->vertices, 0, sizeof tracker->vertices);
    tracker->previous_line = 0;
    tracker->registers.shader = shader;
    history_begin(&tracker->registers.history, tracker->arena);
    tracker->code = find_code(tracker, shader);
    return tracker->code;
}

static void note_vertex(Tracker *tracker, const swz_instruction *emit)
{
    const swz_operand *operand = swz_instruction_operand(emit, 0);
    swz_vertex_record *vertex = NEW(tracker->arena, swz_vertex_record);
    vertex->stream = operand && operand->file == SWZ_REGISTER_STREAM ? operand->indices[0] : 0;
    vertex->line = emit->line;
    vertex->outputs = read_outputs(&tracker->registers, tracker->arena, 1U << vertex->stream);
    LIST_PUSH(tracker->arena, &tracker->vertices, vertex);
}

bool tracker_follow(Tracker *tracker, const swz_step *step)
{
    if (step->number == 0 && step->kind != SWZ_STEP_AFTER && !begin_invocation(tracker, step->shader))
        return false;
    const swz_instruction *instruction = swz_instructions_get(tracker->code, step->instruction);
    if (step->kind == SWZ_STEP_BEFORE) {
        while (tracker->frames.count <= step->depth)
            LIST_PUSH(tracker->arena, &tracker->frames, instruction);
        tracker->frames.items[step->depth] = instruction;
    } else if (step->kind == SWZ_STEP_AFTER) {
        tracker->previous_line = step->line;
        history_record(&tracker->registers.history, tracker->registers.invocation, step, instruction);
        if (step->emitted > tracker->vertices.count)
            note_vertex(tracker, instruction);
    }
    return true;
}

const swz_step *tracker_copy_step(const Tracker *tracker, Arena *arena, const swz_step *step)
{
    swz_step *copy = arena_copy(arena, step, sizeof *step);
    copy->file = step->file ? span_copy(arena, span_of(step->file)) : NULL;
    copy->text = step->kind == SWZ_STEP_END ? "" : tracker->frames.items[step->depth]->text;
    return copy;
}

const swz_instruction *const *tracker_backtrace(const Tracker *tracker, Arena *arena, const swz_step *step)
{
    uint32_t count = step->kind == SWZ_STEP_END ? 0 : step->depth + 1;
    const swz_instruction **frames = NEW_ARRAY(arena, const swz_instruction *, count + 1);
    for (uint32_t i = 0; i < count; i++)
        frames[i] = tracker->frames.items[step->depth - i];
    return frames;
}

static const swz_vertex_record *copy_vertex(Arena *arena, const swz_vertex_record *vertex)
{
    Readings outputs = {0};
    for (const swz_reading *const *output = vertex->outputs; *output; output++)
        LIST_PUSH(arena, &outputs, copy_reading(arena, *output));
    swz_vertex_record *copy = arena_copy(arena, vertex, sizeof *vertex);
    copy->outputs = finish_readings(arena, &outputs);
    return copy;
}

const swz_vertex_record *const *tracker_vertices(const Tracker *tracker, Arena *arena)
{
    const swz_vertex_record **vertices =
        NEW_ARRAY(arena, const swz_vertex_record *, tracker->vertices.count + 1);
    for (uint32_t i = 0; i < tracker->vertices.count; i++)
        vertices[i] = copy_vertex(arena, tracker->vertices.items[i]);
    return vertices;
}
