#include "draw/tessellation_kernels.h"

#include "draw/records.h"

// A kernel's key.
typedef struct TessellationLayout {
    LowerMode mode;
    RecordLinks points;
    // The rest is for the domain stage.
    RecordLinks constants;
    uint32_t point_bytes;   // from one control point to the next in a patch's record
    uint32_t vertex_points; // unless 0, the control points are that many vertices, straight from the producer
} TessellationLayout;

typedef struct TessellationCode {
    swz_pipeline *pipeline;
    swz_stage stage;
    const swz_shader *shader;
    TessellationLayout layout;
} TessellationCode;

static TessellationCode begin_code(swz_pipeline *pipeline, swz_stage stage)
{
    return (TessellationCode){.pipeline = pipeline,
                              .stage = stage,
                              .shader = pipeline->stages[stage].shader,
                              .layout.mode = pipeline->runner.modes[stage]};
}

static swz_status find_kernel(TessellationCode *code, void (*build)(Builder *b, void *argument),
                              Kernel **kernel, swz_diagnostics *diagnostics)
{
    return stage_kernel(code->pipeline, code->stage, build, code, (Bytes){&code->layout, sizeof code->layout},
                        kernel, diagnostics);
}

static Lowering *begin_patch(Builder *b, const TessellationCode *code, Value patch)
{
    LowerOptions options = stage_lower_options(code->pipeline, code->stage);
    Lowering *lowering = lower_begin(b, code->shader->program, code->shader->interface, &options);
    Value id = load_stage_word(b, TESSELLATION_PRIMITIVE_IDS, patch);
    lower_set_id(lowering, id, 0, 0);
    set_scalar_input(lowering, code->shader, REG_PRIMITIVE_ID, id);
    return lowering;
}

static void load_vertices(Builder *b, Lowering *lowering, const TessellationCode *code, Value patch,
                          uint32_t count)
{
    Value offsets[LIMIT_INPUT_VERTICES];
    load_corner_offsets(b, stage_buffer(b, TESSELLATION_INDICES, true), patch, count,
                        code->layout.points.record_bytes, offsets);
    load_records(b, lowering, code->shader, &code->layout.points,
                 stage_buffer(b, TESSELLATION_VERTICES, true), offsets, count);
}

static void shade_and_store(Builder *b, Lowering *lowering, const TessellationCode *code,
                            TessellationArray records)
{
    lower_body(lowering);
    Value offset = IR(b, MUL, IR(b, LANE, 0), ir_word(b, vertex_record_bytes(code->shader)));
    store_record(b, lowering, code->shader, stage_buffer(b, records, false), ir_bool(b, true), offset, 0);
}

// ---- The hull stage ----

static void build_hull(Builder *b, void *argument)
{
    const TessellationCode *code = argument;
    Value patch = stage_invocation(b);
    Lowering *lowering = begin_patch(b, code, patch);
    load_vertices(b, lowering, code, patch, code->shader->interface->info.input_vertices);
    shade_and_store(b, lowering, code, TESSELLATION_PATCH_RECORDS);
}

swz_status hull_kernel(swz_pipeline *pipeline, const swz_shader *producer, Kernel **kernel,
                       swz_diagnostics *diagnostics)
{
    TessellationCode code = begin_code(pipeline, SWZ_STAGE_HULL);
    swz_status status = link_records((Link){producer, code.shader, pipeline->linking}, REG_INPUT,
                                     &code.layout.points, diagnostics);
    return status == SWZ_OK ? find_kernel(&code, build_hull, kernel, diagnostics) : status;
}

// ---- The domain stage ----

static void set_domain_point(Builder *b, Lowering *lowering, const Interface *interface, Value u, Value v)
{
    uint32_t port = find_port(&interface->inputs, (Register){.file = REG_DOMAIN_POINT});
    if (port == SWZ_NO_PORT)
        return;
    Value rest = IR(b, SUB, ir_word(b, DOMAIN_ONE), IR(b, ADD, u, v));
    Value weights[] = {u, v, interface->tessellator.domain == SM4_DOMAIN_TRIANGLE ? rest : ir_word(b, 0)};
    for (uint32_t c = 0; c < COUNT_OF(weights); c++) {
        Value units = IR(b, ITOF, weights[c]);
        lower_set_input(lowering, port, c, IR(b, FMUL, units, ir_float(b, 1.0f / DOMAIN_ONE)));
    }
}

static void load_patch(Builder *b, Lowering *lowering, const TessellationCode *code, Value patch)
{
    const TessellationLayout *layout = &code->layout;
    uint32_t records = stage_buffer(b, TESSELLATION_PATCH_RECORDS, true);
    Value record = IR(b, MUL, patch, ir_word(b, layout->constants.record_bytes));
    load_records(b, lowering, code->shader, &layout->constants, records, &record, 1);
    if (layout->vertex_points) {
        load_vertices(b, lowering, code, patch, layout->vertex_points);
        return;
    }
    Value offsets[LIMIT_INPUT_VERTICES];
    uint32_t count = code->shader->interface->info.input_vertices;
    for (uint32_t point = 0; point < count; point++)
        offsets[point] = IR(b, ADD, record, ir_word(b, point * layout->point_bytes));
    load_records(b, lowering, code->shader, &layout->points, records, offsets, count);
}

static void build_domain(Builder *b, void *argument)
{
    enum { U, V, PATCH, WORDS };
    const TessellationCode *code = argument;
    Value point[WORDS], offset = IR(b, MUL, IR(b, LANE, 0), ir_word(b, sizeof(PatchPoint)));
    ir_load(b, stage_buffer(b, TESSELLATION_POINTS, true), ir_bool(b, true), offset, sizeof(PatchPoint),
            point);
    Lowering *lowering = begin_patch(b, code, point[PATCH]);
    set_domain_point(b, lowering, code->shader->interface, point[U], point[V]);
    load_patch(b, lowering, code, point[PATCH]);
    shade_and_store(b, lowering, code, TESSELLATION_POINT_RECORDS);
}

static uint32_t control_point_bytes(const swz_shader *hull)
{
    uint32_t bytes = 0;
    FOR_EACH (const Port, port, &hull->interface->outputs)
        if (port->reg.file == REG_OUTPUT_CONTROL_POINT && port->reg.index[0] == 0)
            bytes += REGISTER_BYTES;
    return bytes;
}

swz_status domain_kernel(swz_pipeline *pipeline, const swz_shader *producer, Kernel **kernel,
                         swz_diagnostics *diagnostics)
{
    const swz_shader *hull = pipeline->stages[SWZ_STAGE_HULL].shader;
    TessellationCode code = begin_code(pipeline, SWZ_STAGE_DOMAIN);
    TessellationLayout *layout = &code.layout;
    bool is_transparent = is_transparent_hull(hull);
    layout->vertex_points = is_transparent ? hull->interface->info.input_vertices : 0;
    layout->point_bytes = control_point_bytes(hull);
    swz_status status = link_records((Link){is_transparent ? producer : hull, code.shader, pipeline->linking},
                                     REG_INPUT_CONTROL_POINT, &layout->points, diagnostics);
    if (status == SWZ_OK)
        status = link_records((Link){hull, code.shader, pipeline->linking}, REG_PATCH_CONSTANT,
                              &layout->constants, diagnostics);
    return status == SWZ_OK ? find_kernel(&code, build_domain, kernel, diagnostics) : status;
}
