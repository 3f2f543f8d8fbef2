#include "bindings/bindings.h"
#include "isa/sm4.h"
#include "lower/instrument/show.h"
#include "lower/numeric/compare.h"
#include "lower/numeric/formats.h"
#include "raster/pixel_code.h"

// What decides when depth is tested, and which lanes run.
typedef struct ShaderTraits {
    bool has_loops, has_uavs, forces_early_depth, evaluates;
    uint32_t depth_port, reference_port, mask_port;
} ShaderTraits;

static uint32_t output_port(const PixelCode *code, RegisterFile file, uint32_t number)
{
    const PortList *outputs = &code->stage->shader->interface->outputs;
    for (uint32_t port = 0; port < outputs->count; port++) {
        const Port *output = &outputs->items[port];
        if (output->reg.file == file && output->reg.index[0] == number && output->info.mask)
            return port;
    }
    return SWZ_NO_PORT;
}

static ShaderTraits find_traits(const PixelCode *code)
{
    ShaderTraits traits = {
        .depth_port = SWZ_NO_PORT, .reference_port = SWZ_NO_PORT, .mask_port = SWZ_NO_PORT};
    if (!code->layout->has_shader)
        return traits;
    FOR_EACH (const Instruction, instruction, &code->stage->shader->program->instructions) {
        Opcode opcode = instruction->opcode;
        traits.has_loops |= opcode == SM4_LOOP || opcode == SM1_LOOP || opcode == SM1_REP;
        traits.has_uavs |=
            opcode == SM4_DCL_UAV_TYPED || opcode == SM4_DCL_UAV_RAW || opcode == SM4_DCL_UAV_STRUCTURED;
        traits.evaluates |=
            opcode == SM4_EVAL_SNAPPED || opcode == SM4_EVAL_SAMPLE_INDEX || opcode == SM4_EVAL_CENTROID;
        traits.forces_early_depth |=
            opcode == SM4_DCL_GLOBALFLAGS && (instruction->controls & SM4_GLOBAL_EARLY_DEPTH_STENCIL);
    }
    static const RegisterFile depth_files[] = {REG_DEPTH, REG_DEPTH_AT_LEAST, REG_DEPTH_AT_MOST};
    for (size_t i = 0; i < COUNT_OF(depth_files) && !traits.forces_early_depth; i++)
        traits.depth_port = MIN(traits.depth_port, output_port(code, depth_files[i], 0));
    if (code->layout->depth.front.test && !traits.forces_early_depth)
        traits.reference_port = output_port(code, REG_STENCIL_REFERENCE, 0);
    traits.mask_port = output_port(code, REG_COVERAGE_OUT, 0);
    return traits;
}

static bool may_drop_samples(const PixelCode *code, const ShaderTraits *traits)
{
    const PixelLayout *layout = code->layout;
    return (layout->has_shader && code->stage->shader->interface->info.can_discard) ||
           traits->mask_port != SWZ_NO_PORT || layout->alpha_to_coverage || layout->alpha_test;
}

static DepthTiming choose_timing(const PixelCode *code, const ShaderTraits *traits)
{
    const PixelLayout *layout = code->layout;
    if (traits->forces_early_depth)
        return DEPTH_EARLY;
    if (traits->depth_port != SWZ_NO_PORT || traits->reference_port != SWZ_NO_PORT || traits->has_uavs)
        return DEPTH_LATE;
    return depth_timing(&layout->depth, may_drop_samples(code, traits));
}

QuadTraits quad_traits(const StageState *stage, const PixelLayout *layout)
{
    PixelCode code = {.layout = layout, .stage = stage};
    ShaderTraits traits = find_traits(&code);
    bool may_drop = may_drop_samples(&code, &traits);
    bool is_debugged = layout->mode.stop_on || layout->mode.shown.count || layout->mode.watched;
    bool has_usual_state = !layout->depth.front.test && !layout->depth.has_bounds &&
                           !layout->clip_distance_count && !layout->counts_samples;
    bool has_usual_shader = !traits.has_uavs && !traits.evaluates && traits.depth_port == SWZ_NO_PORT &&
                            !(traits.forces_early_depth && may_drop);
    return (QuadTraits){!is_debugged && has_usual_state && has_usual_shader, may_drop, traits.has_loops};
}

// ---- Which samples are written ----

static void keep_samples_in(PixelCode *code, Value mask)
{
    Builder *b = code->b;
    for (uint32_t nth = 0; nth < samples_per_lane(code->layout); nth++)
        keep_if(code, nth,
                is_nonzero(b, IR(b, AND, IR(b, SHR, mask, sample_number(code, nth)), ir_word(b, 1))));
}

static void cover_by_alpha(PixelCode *code, Value alpha)
{
    Builder *b = code->b;
    Value share = IR(b, FMUL, clamp_float(b, alpha, 0, 1), ir_float(b, (float)code->layout->samples));
    Value count = IR(b, FTOI, IR(b, FROUND, share));
    keep_samples_in(code, IR(b, SUB, IR(b, SHL, ir_word(b, 1), count), ir_word(b, 1)));
}

static void test_alpha(PixelCode *code, Value alpha)
{
    Builder *b = code->b;
    Value sides[] = {alpha, STATE_WORD(code, alpha_test.reference)};
    for (size_t i = 0; i < COUNT_OF(sides) && code->layout->rounds_alpha; i++) {
        Vector words;
        pack_texel(b, SWZ_FORMAT_A8_UNORM, replicate(sides[i]), words.at);
        sides[i] = IR(b, ITOF, words.at[0]);
    }
    for (uint32_t nth = 0; nth < samples_per_lane(code->layout); nth++)
        keep_if(code, nth, compare_values(b, code->layout->alpha_test, sides[0], sides[1]));
}

// The queue has zeroed the counts, so a lane that does not come here counts nothing.
static void count_live_samples(PixelCode *code)
{
    Builder *b = code->b;
    Value count = ir_word(b, 0);
    for (uint32_t nth = 0; nth < samples_per_lane(code->layout); nth++)
        count = IR(b, SUB, count, truth_word(b, code->live[nth]));
    ir_store(b, ir_buffer(b, (IrBuffer){.kind = BUFFER_LANE_COUNTS}), ir_bool(b, true),
             IR(b, MUL, IR(b, LANE, 0), ir_word(b, sizeof(uint32_t))), sizeof(uint32_t), &count);
}

static void store_kept_lanes(PixelCode *code)
{
    Builder *b = code->b;
    Value word = truth_word(b, code->live[0]);
    ir_store(b, ir_buffer(b, (IrBuffer){.kind = BUFFER_KEPT_LANES}), ir_bool(b, true),
             row_offset(b, ROW_LIVE), sizeof(uint32_t), &word);
}

static Value has_live_sample(PixelCode *code)
{
    Value any = code->live[0];
    for (uint32_t nth = 1; nth < samples_per_lane(code->layout); nth++)
        any = IR(code->b, OR, any, code->live[nth]);
    return any;
}

static Value has_live_quad(PixelCode *code)
{
    Builder *b = code->b;
    Value live = truth_word(b, has_live_sample(code));
    live = IR(b, OR, live, ir_swap(b, live, AXIS_X));
    return is_nonzero(b, IR(b, OR, live, ir_swap(b, live, AXIS_Y)));
}

// ---- Shading ----

static void evaluate(void *user, Value dx, Value dy)
{
    PixelCode *code = user;
    Offset offset = dx ? (Offset){dx, dy} : centroid_offset(code);
    set_pixel_inputs(code, &offset);
}

// Gives the colour for a target, or false if the shader writes none.
static bool shaded_colour(PixelCode *code, uint32_t slot, Vector *colour)
{
    *colour = replicate(ir_word(code->b, 0));
    if (!code->layout->has_shader) {
        bool has_colour = slot == 0 && input_varying_count(code->layout);
        if (has_colour)
            *colour = interpolate_varying(code, 0, INTERPOLATE_PERSPECTIVE, centroid_offset(code));
        return has_colour;
    }
    Version version = code->stage->shader->program->version;
    uint32_t port = output_port(code,
                                is_sm4(version)     ? REG_OUTPUT
                                : version.major > 1 ? REG_COLOR
                                                    : REG_TEMP,
                                slot);
    for (uint32_t c = 0; c < 4 && port != SWZ_NO_PORT; c++)
        colour->at[c] = lower_output(code->lowering, port, c);
    return port != SWZ_NO_PORT;
}

static void run_shader(PixelCode *code)
{
    Builder *b = code->b;
    const swz_shader *shader = code->stage->shader;
    LowerOptions options = {.mode = code->layout->mode,
                            .bound = bindings_state(code->stage->bindings),
                            .quads = true,
                            .samples = code->layout->samples,
                            .evaluate = evaluate,
                            .user = code};
    code->lowering = lower_begin(b, shader->program, shader->interface, &options);
    lower_set_helper(code->lowering, ir_not(b, has_live_sample(code)));
    lower_set_id(code->lowering, code->x, code->y, code->layout->per_sample ? code->sample : 0);
    set_pixel_inputs(code, NULL);
    lower_body(code->lowering);
}

// The x of an output, or value 0 without a port.
static Value scalar_output(PixelCode *code, uint32_t port)
{
    return port == SWZ_NO_PORT ? 0 : lower_output(code->lowering, port, 0);
}

static void drop_unwanted_samples(PixelCode *code, const ShaderTraits *traits)
{
    for (uint32_t nth = 0; nth < samples_per_lane(code->layout); nth++)
        keep_if(code, nth, ir_not(code->b, lower_discarded(code->lowering)));
    if (traits->mask_port != SWZ_NO_PORT)
        keep_samples_in(code, scalar_output(code, traits->mask_port));
}

// Without a colour for target 0, alpha is 1.
static void drop_by_alpha(PixelCode *code, const ShaderTraits *traits)
{
    Vector colour;
    Value alpha = shaded_colour(code, 0, &colour) ? colour.at[3] : ir_float(code->b, 1);
    if (code->layout->alpha_test)
        test_alpha(code, alpha);
    if (code->layout->alpha_to_coverage && traits->mask_port == SWZ_NO_PORT)
        cover_by_alpha(code, alpha);
}

static ShadedDepth shaded_depth(PixelCode *code, const ShaderTraits *traits)
{
    Value depth = scalar_output(code, traits->depth_port);
    return (ShadedDepth){depth, scalar_output(code, traits->reference_port)};
}

static bool shows_in(const PixelLayout *layout, uint32_t slot)
{
    return layout->mode.shown.count && slot == layout->shown_target;
}

// Writes the colour of swz_pipeline_show, in discarded pixels too. The other targets are not affected.
static void write_shown(PixelCode *code, const ShaderTraits *traits, bool tests_depth)
{
    uint32_t slot = code->layout->shown_target;
    if (!shows_in(code->layout, slot) || !code->layout->targets[slot].format)
        return;
    PixelCode own = *code;
    Vector colour = shown_colour(own.lowering);
    merge_depth_stencil(&own, shaded_depth(code, traits), tests_depth, false);
    for (uint32_t nth = 0; nth < samples_per_lane(own.layout); nth++)
        write_colour(&own, slot, nth, colour, colour);
}

static void write_colours(PixelCode *code)
{
    Vector colour, second;
    shaded_colour(code, 1, &second);
    for (uint32_t slot = 0; slot < SWZ_MAX_TARGETS; slot++) {
        if (!code->layout->targets[slot].format || shows_in(code->layout, slot) ||
            !shaded_colour(code, slot, &colour))
            continue;
        if (slot == 0 && code->layout->fog)
            colour = add_fog(code, colour);
        for (uint32_t nth = 0; nth < samples_per_lane(code->layout); nth++)
            write_colour(code, slot, nth, colour, second);
    }
}

// A quad with nothing to write must not run a loop, which its made-up inputs might never end. Otherwise
// running it is harmless, and only a whole wave of them is worth skipping.
static Value should_shade(PixelCode *code, const ShaderTraits *traits, bool tested_depth)
{
    if (traits->has_loops)
        return has_live_quad(code);
    return tested_depth ? IR(code->b, ANY, has_live_sample(code)) : ir_bool(code->b, true);
}

static void build(Builder *b, void *argument)
{
    PixelCode *code = argument;
    code->b = b;
    ShaderTraits traits = find_traits(code);
    DepthTiming timing = choose_timing(code, &traits);
    bool tests_early = timing != DEPTH_LATE, writes_early = timing == DEPTH_EARLY;
    load_stamp(code);
    merge_depth_stencil(code, (ShadedDepth){0}, tests_early, writes_early);
    if (code->layout->counts_samples && writes_early)
        count_live_samples(code);

    ir_if(b, should_shade(code, &traits, tests_early && code->layout->depth.format));
    if (code->layout->has_shader) {
        run_shader(code);
        write_shown(code, &traits, !tests_early);
        drop_unwanted_samples(code, &traits);
    }
    drop_by_alpha(code, &traits);
    merge_depth_stencil(code, shaded_depth(code, &traits), !tests_early, !writes_early);
    if (code->layout->counts_samples && !writes_early)
        count_live_samples(code);
    if (code->layout->variant == VARIANT_QUADS && may_drop_samples(code, &traits))
        store_kept_lanes(code);
    write_colours(code);
    ir_end(b);
}

static TargetLayout target_layout(const Surface *target, const swz_blend *blend, bool writes_srgb)
{
    if (!target->memory || (blend->disabled_channels & MASK_ALL) == MASK_ALL)
        return (TargetLayout){.format = SWZ_FORMAT_NONE};
    TargetLayout layout = {.format = writes_srgb ? srgb_form(target->format) : target->format,
                           .disabled_channels = blend->disabled_channels};
    if (swz_format_get_info(target->format)->type == SWZ_TYPE_FLOAT) {
        layout.colour = (BlendEquation){blend->color_operation, blend->source_color, blend->target_color};
        layout.alpha = (BlendEquation){blend->alpha_operation, blend->source_alpha, blend->target_alpha};
    }
    return layout;
}

// Whether its colours go from 0 to 1 in 8 bits or fewer.
static bool is_narrow_unorm(swz_format format)
{
    FormatLayout layout = format_layout(format);
    Channel channel = layout.channels[layout.channels[0].encoding ? 0 : 3];
    return (channel.encoding == ENCODING_UNORM || channel.encoding == ENCODING_SRGB) && channel.bits <= 8;
}

static void add_direct3d9_states(const swz_pipeline *pipeline, const RasterPlan *plan, PixelLayout *layout)
{
    layout->alpha_test =
        pipeline->alpha_test.test == SWZ_COMPARE_ALWAYS ? SWZ_COMPARE_NONE : pipeline->alpha_test.test;
    layout->rounds_alpha = layout->alpha_test && is_narrow_unorm(pipeline->targets[0].format);
    layout->fog = plan->fog;
    layout->fog_distance = plan->fog > SWZ_FOG_VERTEX ? pipeline->fog.distance : SWZ_FOG_FROM_W;
}

PixelLayout pixel_layout(const swz_pipeline *pipeline, const RasterPlan *plan)
{
    const StageState *stage = &pipeline->stages[SWZ_STAGE_PIXEL];
    const swz_raster_state *raster = &pipeline->raster;
    PixelLayout layout = {.mode = pipeline->runner.modes[SWZ_STAGE_PIXEL],
                          .has_shader = stage->shader != NULL,
                          .varying_count = plan->varying_count,
                          .clip_distance_count = plan->clip_distance_count,
                          .samples = plan->samples,
                          .sample_mask = plan->sample_mask,
                          .per_sample = plan->per_sample,
                          .has_layers = plan->layer != NOT_LINKED,
                          .alpha_to_coverage = raster->alpha_to_coverage != 0,
                          .depth = depth_layout(pipeline),
                          .counts_samples = pipeline->sample_counter != NULL};
    if (plan->fog || pipeline->alpha_test.test)
        add_direct3d9_states(pipeline, plan, &layout);
    for (uint32_t slot = 0; slot < SWZ_MAX_TARGETS; slot++)
        layout.targets[slot] =
            target_layout(&pipeline->targets[slot], &pipeline->blends[slot], pipeline->writes_srgb);
    if (stage->shader && stage->shader == pipeline->shown_shader) {
        uint32_t slot = layout.shown_target = pipeline->shown_target;
        layout.mode.shown = pipeline->shown;
        layout.targets[slot] = target_layout(&pipeline->targets[slot], &(swz_blend){0}, false);
    }
    return layout;
}

swz_status pixel_kernel(Runner *runner, const StageState *stage, const swz_shader *producer,
                        PixelLayout layout, PixelVariant variant, Kernel **kernel,
                        swz_diagnostics *diagnostics)
{
    layout.variant = variant;
    if (variant == VARIANT_QUADS)
        layout.depth = (DepthLayout){0};
    PixelCode code = {.layout = &layout, .stage = stage};
    KernelKey key = {
        .build = build, .optimise = !runner->options.unoptimized, .layout = {&layout, sizeof layout}};
    if (stage->shader)
        key.bound = bindings_key(stage->bindings);
    return runner_kernel(runner, stage->shader ? stage->shader : producer, &key, &code, kernel, diagnostics);
}
