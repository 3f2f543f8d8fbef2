#include "batch/batch_kernel.h"

#include "lower/numeric/attributes.h"

enum { STREAM_COUNT = 4 };

typedef struct BatchCode {
    const swz_shader *shader;
    const struct BoundState *bound;
    const BatchLayout *layout;
    Builder *b;
    Lowering *lowering;
    Cell emitted;
    Cell strips_begun[STREAM_COUNT], in_strip[STREAM_COUNT];
} BatchCode;

static bool is_per_vertex(const swz_shader *shader, const ArrayLayout *array)
{
    return shader->program->version.stage == SWZ_STAGE_GEOMETRY &&
           (array->kind == ARRAY_OUTPUT || array->special == SPECIAL_STREAM ||
            array->special == SPECIAL_STRIP);
}

uint32_t array_element_bytes(const ArrayLayout *array)
{
    return array->format ? swz_format_get_info(array->format)->bytes
                         : bit_count(array->mask) * (uint32_t)sizeof(uint32_t);
}

uint32_t array_elements_per_invocation(const swz_shader *shader, const ArrayLayout *array)
{
    return is_per_vertex(shader, array) ? shader->interface->info.max_output_vertices : 1;
}

static uint32_t buffer_of(BatchCode *code, const ArrayLayout *array)
{
    return ir_buffer(code->b, (IrBuffer){.kind = BUFFER_ARRAY,
                                         .index = (uint32_t)(array - code->layout->arrays),
                                         .constant = array->is_uniform});
}

static Value element_offset(BatchCode *code, const ArrayLayout *array, Value element)
{
    Builder *b = code->b;
    if (array->is_uniform)
        return ir_word(b, 0);
    size_t at = (size_t)(array - code->layout->arrays) * sizeof(CallerArray) + offsetof(CallerArray, stride);
    Value stride, always = ir_bool(b, true);
    uint32_t arrays = ir_buffer(b, (IrBuffer){.kind = BUFFER_CALLER_ARRAYS, .constant = true});
    ir_load(b, arrays, always, ir_word(b, (uint32_t)at), sizeof(uint32_t), &stride);
    return IR(b, MUL, element, stride);
}

static void load_input(BatchCode *code, const ArrayLayout *array)
{
    Builder *b = code->b;
    Vector values = {0};
    Value offset = element_offset(code, array, IR(b, LANE, 0));
    ir_load(b, buffer_of(code, array), ir_bool(b, true), offset, array_element_bytes(array), values.at);
    if (array->format)
        values = unpack_attribute(b, code->shader->program->version, array->format, values.at);
    for (uint32_t component = 0, channel = 0; component < 4; component++) {
        if (array->live_mask >> component & 1)
            lower_set_input(code->lowering, array->port, component, values.at[channel]);
        channel += array->mask >> component & 1;
    }
}

static Value output_word(BatchCode *code, const ArrayLayout *array, uint32_t component, uint32_t stream)
{
    if (array->port == SWZ_NO_PORT)
        return ir_word(code->b, 0);
    const swz_port *port = &code->shader->interface->outputs.items[array->port].info;
    bool in_stream = !is_per_vertex(code->shader, array) || (port->streams >> stream & 1);
    return in_stream && (port->mask >> component & 1) ? lower_output(code->lowering, array->port, component)
                                                      : ir_word(code->b, 0);
}

static Value result_word(BatchCode *code, const ArrayLayout *array, uint32_t component, uint32_t stream)
{
    Builder *b = code->b;
    switch (array->special) {
    case SPECIAL_NONE:
        return array->kind == ARRAY_OUTPUT ? output_word(code, array, component, stream)
                                           : lower_register(code->lowering, array->reg, component);
    case SPECIAL_DISCARDED:
        return IR(b, SELECT, lower_discarded(code->lowering), ir_word(b, 1), ir_word(b, 0));
    case SPECIAL_EMITTED: return ir_get(b, code->emitted);
    case SPECIAL_STREAM: return ir_word(b, stream);
    default: return IR(b, SUB, ir_get(b, code->strips_begun[stream]), ir_word(b, 1));
    }
}

static void store_results(BatchCode *code, bool per_vertex, Value enable, Value element, uint32_t stream)
{
    Builder *b = code->b;
    for (uint32_t i = 0; i < code->layout->count; i++) {
        const ArrayLayout *array = &code->layout->arrays[i];
        if (array->kind == ARRAY_INPUT || is_per_vertex(code->shader, array) != per_vertex)
            continue;
        Vector values = {0};
        uint32_t count = 0;
        for (uint32_t mask = array->mask; mask; mask &= mask - 1)
            values.at[count++] = result_word(code, array, lowest_bit(mask), stream);
        Vector words = values;
        if (array->format)
            pack_attribute(b, code->shader->program->version, array->format, array->type, values, count,
                           words.at);
        Value offset = element_offset(code, array, element);
        ir_store(b, buffer_of(code, array), enable, offset, array_element_bytes(array), words.at);
    }
}

// Vertices past the declared count are dropped.
static void emit(void *user, Lowering *lowering, uint32_t stream)
{
    BatchCode *code = user;
    Builder *b = code->b;
    (void)lowering;
    stream %= STREAM_COUNT;
    Value begins = IR(b, SELECT, ir_get(b, code->in_strip[stream]), ir_word(b, 0), ir_word(b, 1));
    ir_set(b, code->strips_begun[stream], IR(b, ADD, ir_get(b, code->strips_begun[stream]), begins));
    ir_set(b, code->in_strip[stream], ir_bool(b, true));

    Value most = ir_word(b, code->shader->interface->info.max_output_vertices),
          emitted = ir_get(b, code->emitted);
    Value element = IR(b, ADD, IR(b, MUL, IR(b, LANE, 0), most), emitted);
    store_results(code, true, IR(b, ULT, emitted, most), element, stream);
    ir_set(b, code->emitted, IR(b, UMIN, IR(b, ADD, emitted, ir_word(b, 1)), most));
}

static void cut(void *user, Lowering *lowering, uint32_t stream)
{
    BatchCode *code = user;
    (void)lowering;
    ir_set(code->b, code->in_strip[stream % STREAM_COUNT], ir_bool(code->b, false));
}

static void build(Builder *b, void *argument)
{
    BatchCode *code = argument;
    if (needs_whole_groups(code->shader->interface))
        task_fail(b->task, SWZ_ERROR_ARGUMENT, code->shader->program->where, "needs-dispatch",
                  "a shader with shared memory or barriers runs only in whole groups; dispatch it");
    code->b = b;
    code->emitted = ir_cell(b, TYPE_WORD);
    for (uint32_t stream = 0; stream < STREAM_COUNT; stream++) {
        code->strips_begun[stream] = ir_cell(b, TYPE_WORD);
        code->in_strip[stream] = ir_cell(b, TYPE_BOOL);
    }
    LowerOptions options = {
        .mode = code->layout->mode, .bound = code->bound, .emit = emit, .cut = cut, .user = code};
    code->lowering = lower_begin(b, code->shader->program, code->shader->interface, &options);
    for (uint32_t i = 0; i < code->layout->count; i++)
        if (code->layout->arrays[i].kind == ARRAY_INPUT)
            load_input(code, &code->layout->arrays[i]);
    lower_set_id(code->lowering, IR(b, LANE, 0), 0, 0);
    lower_body(code->lowering);
    store_results(code, false, ir_bool(b, true), IR(b, LANE, 0), 0);
}

swz_status batch_kernel(Runner *runner, const swz_bindings *bindings, const BatchLayout *layout,
                        Kernel **kernel, swz_diagnostics *diagnostics)
{
    const swz_shader *shader = bindings_shader(bindings);
    BatchCode code = {.shader = shader, .bound = bindings_state(bindings), .layout = layout};
    KernelKey key = {.build = build,
                     .optimise = !layout->unoptimized,
                     .layout = {layout, sizeof *layout + layout->count * sizeof *layout->arrays},
                     .bound = bindings_key(bindings)};
    return runner_kernel(runner, shader, &key, &code, kernel, diagnostics);
}
