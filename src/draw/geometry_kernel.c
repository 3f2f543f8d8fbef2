#include "draw/geometry_kernel.h"

#include "draw/records.h"

typedef struct GeometryLayout {
    LowerMode mode;
    RecordLinks links;
    uint32_t streams; // a bit for each that is kept
} GeometryLayout;

typedef struct GeometryCode {
    const swz_pipeline *pipeline;
    const swz_shader *shader;
    GeometryLayout layout;
    Builder *b;
    Cell emitted; // to any stream
    Cell kept, strip_position;
} GeometryCode;

static void store_word(Builder *b, uint32_t array, Value enable, Value index, Value word)
{
    ir_store(b, stage_buffer(b, array, false), enable, IR(b, MUL, index, ir_word(b, sizeof(uint32_t))),
             sizeof(uint32_t), &word);
}

static void count_up(Builder *b, Cell cell, Value enable)
{
    ir_set(b, cell, IR(b, ADD, ir_get(b, cell), IR(b, SELECT, enable, ir_word(b, 1), ir_word(b, 0))));
}

// Vertices past the declared count are dropped.
static void emit(void *user, Lowering *lowering, uint32_t stream)
{
    const GeometryCode *code = user;
    Builder *b = code->b;
    Value most = ir_word(b, code->shader->interface->info.max_output_vertices);
    Value fits = IR(b, ULT, ir_get(b, code->emitted), most);
    count_up(b, code->emitted, fits);
    uint32_t streams = code->layout.streams;
    if (!(streams >> stream & 1))
        return;
    Value vertex = IR(b, ADD, IR(b, MUL, IR(b, LANE, 0), most), ir_get(b, code->kept));
    store_record(b, lowering, code->shader, stage_buffer(b, GEOMETRY_RECORDS, false), fits,
                 IR(b, MUL, vertex, ir_word(b, vertex_record_bytes(code->shader))), 0);
    store_word(b, GEOMETRY_TAGS, fits, vertex,
               is_power_of_two(streams) ? ir_get(b, code->strip_position) : ir_word(b, stream));
    count_up(b, code->kept, fits);
    count_up(b, code->strip_position, fits);
}

static void cut(void *user, Lowering *lowering, uint32_t stream)
{
    const GeometryCode *code = user;
    (void)lowering;
    if (code->layout.streams >> stream & 1)
        ir_set(code->b, code->strip_position, ir_word(code->b, 0));
}

static void set_inputs(const GeometryCode *code, Lowering *lowering)
{
    Builder *b = code->b;
    const swz_shader_info *info = &code->shader->interface->info;
    Value primitive = stage_invocation(b), instance = ir_word(b, 0), offsets[LIMIT_INPUT_VERTICES];
    if (info->instances > 1) {
        Value number = IR(b, ADD, primitive, load_stage_word(b, GEOMETRY_FIRST_INSTANCE, ir_word(b, 0)));
        primitive = IR(b, UDIV, number, ir_word(b, info->instances));
        instance = IR(b, SUB, number, IR(b, MUL, primitive, ir_word(b, info->instances)));
    }
    load_corner_offsets(b, stage_buffer(b, GEOMETRY_INDICES, true), primitive, info->input_vertices,
                        code->layout.links.record_bytes, offsets);
    load_records(b, lowering, code->shader, &code->layout.links,
                 stage_buffer(b, GEOMETRY_INPUT_RECORDS, true), offsets, info->input_vertices);
    Value id = load_stage_word(b, GEOMETRY_PRIMITIVE_IDS, primitive);
    lower_set_id(lowering, id, instance, 0);
    set_scalar_input(lowering, code->shader, REG_PRIMITIVE_ID, id);
    set_scalar_input(lowering, code->shader, REG_GS_INSTANCE_ID, instance);
}

static void build(Builder *b, void *argument)
{
    GeometryCode *code = argument;
    code->b = b;
    code->emitted = ir_cell(b, TYPE_WORD);
    code->kept = ir_cell(b, TYPE_WORD);
    code->strip_position = ir_cell(b, TYPE_WORD);
    LowerOptions options = stage_lower_options(code->pipeline, SWZ_STAGE_GEOMETRY);
    options.emit = emit;
    options.cut = cut;
    options.user = code;
    Lowering *lowering = lower_begin(b, code->shader->program, code->shader->interface, &options);
    set_inputs(code, lowering);
    lower_body(lowering);
    store_word(b, GEOMETRY_COUNTS, ir_bool(b, true), IR(b, LANE, 0), ir_get(b, code->kept));
}

swz_status geometry_kernel(swz_pipeline *pipeline, const swz_shader *producer, uint32_t streams,
                           Kernel **kernel, swz_diagnostics *diagnostics)
{
    GeometryCode code = {.pipeline = pipeline,
                         .shader = pipeline->stages[SWZ_STAGE_GEOMETRY].shader,
                         .layout.mode = pipeline->runner.modes[SWZ_STAGE_GEOMETRY],
                         .layout.streams = streams};
    swz_status status = link_records((Link){producer, code.shader, pipeline->linking}, REG_INPUT,
                                     &code.layout.links, diagnostics);
    if (status != SWZ_OK)
        return status;
    return stage_kernel(pipeline, SWZ_STAGE_GEOMETRY, build, &code, (Bytes){&code.layout, sizeof code.layout},
                        kernel, diagnostics);
}
