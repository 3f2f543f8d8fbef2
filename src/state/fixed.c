// Sets the fixed-function states. A table for each struct gives the values that its fields may hold.
#include "base/cpu.h"
#include "base/diagnostics.h"
#include "base/number.h"
#include "isa/program.h"
#include "state/pipeline.h"

#include <float.h>

// One or more 32-bit values in a row. Tables of these end with a NULL name.
typedef struct Field {
    const char *name;
    size_t offset, count;
    bool is_float;
    double least, most;
} Field;

#define FIELD(type, field, is_float, least, most)                                                         \
    {                                                                                                     \
#field " of " #type, offsetof(type, field), sizeof((type){0}.field) / sizeof(uint32_t), is_float, \
            least, most                                                                                   \
    }
#define WHOLE(type, field, most) FIELD(type, field, false, 0, most)
#define FLOAT(type, field, least, most) FIELD(type, field, true, least, most)
#define FINITE(type, field) FLOAT(type, field, -FLT_MAX, FLT_MAX)

static swz_status check_field(const Field *field, const char *state, swz_diagnostics *diagnostics)
{
    for (size_t i = 0; i < field->count; i++) {
        uint32_t word;
        memcpy(&word, state + field->offset + i * sizeof word, sizeof word);
        double value = field->is_float ? (double)bits_float(word) : (double)word;
        if (value >= field->least && value <= field->most)
            continue;
        FloatMode mode = float_environment_enter();
        NumberText given = field->is_float ? format_float(bits_float(word)) : format_double(value);
        NumberText least = format_double(field->least), most = format_double(field->most);
        float_environment_restore(mode);
        if (field->most == FLT_MAX)
            return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "state-value",
                                  "%s must be finite%s, not %s", field->name,
                                  field->least == 0 ? " and not negative" : "", given.text);
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "state-value",
                              "%s must be from %s to %s, not %s", field->name, least.text, most.text,
                              given.text);
    }
    return SWZ_OK;
}

typedef union AnyState {
    swz_raster_state raster;
    swz_blend blend;
    swz_clip_planes clip_planes;
    swz_stencil stencil;
    swz_fog fog;
} AnyState;

// `place` is NULL if the call has no pipeline. No `given` struct leaves all zeros there.
static swz_status set_state(void *place, size_t size, const void *given, const Field *fields,
                            const char *function, swz_diagnostics *diagnostics)
{
    AnyState state;
    if (!place || size > sizeof state || !copy_options(&state, size, given))
        return bad_call(diagnostics, function);
    swz_status status = SWZ_OK;
    FloatMode callers_mode = float_mode_enter(DENORMALS_KEPT);
    for (; fields->name && status == SWZ_OK; fields++)
        status = check_field(fields, (const char *)&state, diagnostics);
    float_mode_restore(callers_mode);
    if (status == SWZ_OK)
        given ? memcpy(place, &state, size) : memset(place, 0, size);
    return status;
}

#define SET_STATE(member, given, fields)                                                             \
    set_state(pipeline ? &pipeline->member : NULL, sizeof pipeline->member, given, fields, __func__, \
              diagnostics)

swz_status swz_pipeline_linking(swz_pipeline *pipeline, swz_linking linking, swz_diagnostics *diagnostics)
{
    static const Field field = {"linking", .count = 1, .most = SWZ_LINK_BY_REGISTER};
    swz_status status =
        pipeline ? check_field(&field, (const char *)&linking, diagnostics) : bad_call(diagnostics, __func__);
    if (status == SWZ_OK)
        pipeline->linking = linking;
    return status;
}

swz_status swz_pipeline_raster_state(swz_pipeline *pipeline, const swz_raster_state *state,
                                     swz_diagnostics *diagnostics)
{
    static const Field fields[] = {WHOLE(swz_raster_state, cull, SWZ_CULL_FRONT),
                                   WHOLE(swz_raster_state, pixel_center, SWZ_CENTER_INTEGER),
                                   WHOLE(swz_raster_state, depth_test, SWZ_COMPARE_ALWAYS),
                                   {0}};
    return SET_STATE(raster, state, fields);
}

swz_status swz_pipeline_clip_planes(swz_pipeline *pipeline, const swz_clip_planes *planes,
                                    swz_diagnostics *diagnostics)
{
    static const Field fields[] = {FINITE(swz_clip_planes, planes),
                                   WHOLE(swz_clip_planes, enabled, (1 << SWZ_MAX_CLIP_PLANES) - 1),
                                   WHOLE(swz_clip_planes, reserved, 0),
                                   {0}};
    return SET_STATE(clip_planes, planes, fields);
}

swz_status swz_pipeline_shading(swz_pipeline *pipeline, const swz_shading *shading,
                                swz_diagnostics *diagnostics)
{
    static const Field fields[] = {WHOLE(swz_shading, fill, SWZ_FILL_POINTS), {0}};
    return SET_STATE(shading, shading, fields);
}

swz_status swz_pipeline_points(swz_pipeline *pipeline, const swz_points *points, swz_diagnostics *diagnostics)
{
    static const Field fields[] = {FLOAT(swz_points, point_size, 0, FLT_MAX),
                                   FLOAT(swz_points, min_size, 0, FLT_MAX),
                                   FLOAT(swz_points, max_size, 0, FLT_MAX),
                                   {0}};
    return SET_STATE(points, points, fields);
}

swz_status swz_pipeline_depth_bias(swz_pipeline *pipeline, const swz_depth_bias *bias,
                                   swz_diagnostics *diagnostics)
{
    static const Field fields[] = {FINITE(swz_depth_bias, constant),
                                   WHOLE(swz_depth_bias, unit, SWZ_BIAS_IN_DEPTH),
                                   FINITE(swz_depth_bias, slope_scale),
                                   FINITE(swz_depth_bias, clamp),
                                   {0}};
    return SET_STATE(depth_bias, bias, fields);
}

swz_status swz_pipeline_depth_bounds(swz_pipeline *pipeline, const swz_depth_bounds *bounds,
                                     swz_diagnostics *diagnostics)
{
    static const Field fields[] = {FINITE(swz_depth_bounds, low), FINITE(swz_depth_bounds, high), {0}};
    return SET_STATE(depth_bounds, bounds, fields);
}

#define STENCIL_FACE(face)                                                                                   \
    WHOLE(swz_stencil, face.test, SWZ_COMPARE_ALWAYS), WHOLE(swz_stencil, face.fail, SWZ_STENCIL_DECREMENT), \
        WHOLE(swz_stencil, face.depth_fail, SWZ_STENCIL_DECREMENT),                                          \
        WHOLE(swz_stencil, face.pass, SWZ_STENCIL_DECREMENT)

swz_status swz_pipeline_stencil(swz_pipeline *pipeline, const swz_stencil *stencil,
                                swz_diagnostics *diagnostics)
{
    static const Field fields[] = {
        STENCIL_FACE(front), STENCIL_FACE(back), WHOLE(swz_stencil, reserved, 0), {0}};
    return SET_STATE(stencil, stencil, fields);
}

swz_status swz_pipeline_count_samples(swz_pipeline *pipeline, uint64_t *counter)
{
    if (pipeline)
        pipeline->sample_counter = counter;
    return pipeline ? SWZ_OK : SWZ_ERROR_ARGUMENT;
}

swz_status swz_pipeline_alpha_test(swz_pipeline *pipeline, const swz_alpha_test *test,
                                   swz_diagnostics *diagnostics)
{
    static const Field fields[] = {
        WHOLE(swz_alpha_test, test, SWZ_COMPARE_ALWAYS), FLOAT(swz_alpha_test, reference, 0, 1), {0}};
    return SET_STATE(alpha_test, test, fields);
}

swz_status swz_pipeline_fog(swz_pipeline *pipeline, const swz_fog *fog, swz_diagnostics *diagnostics)
{
    static const Field fields[] = {WHOLE(swz_fog, mode, SWZ_FOG_EXP2),
                                   WHOLE(swz_fog, distance, SWZ_FOG_FROM_Z),
                                   FINITE(swz_fog, color),
                                   FINITE(swz_fog, start),
                                   FINITE(swz_fog, end),
                                   FINITE(swz_fog, density),
                                   WHOLE(swz_fog, reserved, 0),
                                   {0}};
    return SET_STATE(fog, fog, fields);
}

swz_status swz_pipeline_srgb_write(swz_pipeline *pipeline, uint32_t is_on)
{
    if (pipeline)
        pipeline->writes_srgb = is_on;
    return pipeline ? SWZ_OK : SWZ_ERROR_ARGUMENT;
}

static bool uses_second_output(const swz_blend *blend)
{
    const swz_blend_factor factors[] = {blend->source_color, blend->target_color, blend->source_alpha,
                                        blend->target_alpha};
    for (size_t i = 0; i < COUNT_OF(factors); i++)
        if (factors[i] >= SWZ_BLEND_SECOND_COLOR && factors[i] <= SWZ_BLEND_INVERSE_SECOND_ALPHA)
            return true;
    return false;
}

swz_status swz_pipeline_blend(swz_pipeline *pipeline, uint32_t slot, const swz_blend *blend,
                              swz_diagnostics *diagnostics)
{
    enum { LAST_FACTOR = SWZ_BLEND_SOURCE_ALPHA_SATURATED };
    static const Field fields[] = {WHOLE(swz_blend, color_operation, SWZ_BLEND_MAX),
                                   WHOLE(swz_blend, alpha_operation, SWZ_BLEND_MAX),
                                   WHOLE(swz_blend, source_color, LAST_FACTOR),
                                   WHOLE(swz_blend, target_color, LAST_FACTOR),
                                   WHOLE(swz_blend, source_alpha, LAST_FACTOR),
                                   WHOLE(swz_blend, target_alpha, LAST_FACTOR),
                                   WHOLE(swz_blend, disabled_channels, MASK_ALL),
                                   WHOLE(swz_blend, reserved, 0),
                                   {0}};
    swz_blend chosen;
    bool is_sound = pipeline && slot < SWZ_MAX_TARGETS;
    swz_status status =
        set_state(is_sound ? &chosen : NULL, sizeof chosen, blend, fields, __func__, diagnostics);
    if (status == SWZ_OK && slot && uses_second_output(&chosen))
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "second-color",
                              "only target 0 can blend with the second output, not target %u", slot);
    if (status == SWZ_OK)
        pipeline->blends[slot] = chosen;
    return status;
}
