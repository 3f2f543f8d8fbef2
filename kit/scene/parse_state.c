// The directives of [test] that change fixed-function state. Each becomes a list of changed words.
#include "scene/parse.h"

#define AT(field) offsetof(FixedState, field)

static const Choice if_on[] = {{"on", true}, {"off", false}, {0}};
static const Choice if_off[] = {{"on", false}, {"off", true}, {0}};

// It is true, for chains of conditions.
static bool change(Step *step, size_t offset, uint32_t word)
{
    text_append(&step->data, &(StateChange){(uint32_t)offset, word}, sizeof(StateChange));
    return true;
}

static bool change_to_choice(Cursor *cursor, Step *step, size_t offset, const Choice *choices)
{
    uint32_t word;
    return expect_choice(cursor, choices, "a setting", &word) && change(step, offset, word);
}

// `count` fields in a row.
static bool change_to_floats(Cursor *cursor, Step *step, size_t offset, size_t count)
{
    for (uint32_t word; count > 0; count--, offset += sizeof word)
        if (!expect_words(cursor, SWZ_TYPE_FLOAT, &word, 1) || !change(step, offset, word))
            return false;
    return true;
}

// The field holds the inverse of the mask.
static bool change_to_mask(Cursor *cursor, Step *step, size_t offset, const char *what, uint32_t most)
{
    uint32_t mask;
    return expect_number(cursor, what, 0, most, &mask) && change(step, offset, ~mask & most);
}

static bool parse_link(Cursor *cursor, Step *step)
{
    static const Choice ways[] = {
        {"semantic", SWZ_LINK_BY_SEMANTIC}, {"register", SWZ_LINK_BY_REGISTER}, {0}};
    return change_to_choice(cursor, step, AT(linking), ways);
}

// ---- Primitives ----

static bool parse_cull(Cursor *cursor, Step *step)
{
    static const Choice modes[] = {
        {"none", SWZ_CULL_NONE}, {"back", SWZ_CULL_BACK}, {"front", SWZ_CULL_FRONT}, {0}};
    return change_to_choice(cursor, step, AT(raster.cull), modes);
}

static bool parse_front(Cursor *cursor, Step *step)
{
    static const Choice windings[] = {{"cw", false}, {"ccw", true}, {0}};
    return change_to_choice(cursor, step, AT(raster.front_is_counterclockwise), windings);
}

static bool parse_pixel_center(Cursor *cursor, Step *step)
{
    static const Choice centres[] = {
        {"auto", SWZ_CENTER_AUTO}, {"half", SWZ_CENTER_HALF}, {"integer", SWZ_CENTER_INTEGER}, {0}};
    return change_to_choice(cursor, step, AT(raster.pixel_center), centres);
}

static bool parse_clip_plane(Cursor *cursor, Step *step)
{
    uint32_t index;
    if (!expect_number(cursor, "the plane's number", 0, SWZ_MAX_CLIP_PLANES - 1, &index))
        return false;
    bool is_on = !take(cursor, "disable");
    return change(step, AT(is_plane_on) + index * sizeof(uint32_t), is_on) &&
           (!is_on ||
            change_to_floats(cursor, step, AT(clip_planes.planes) + index * sizeof(float[COMPONENTS]),
                             COMPONENTS));
}

static bool parse_shade_mode(Cursor *cursor, Step *step)
{
    static const Choice modes[] = {{"flat", true}, {"gouraud", false}, {"linear", false}, {0}};
    return change_to_choice(cursor, step, AT(shading.is_flat), modes);
}

static bool parse_fill(Cursor *cursor, Step *step)
{
    static const Choice modes[] = {
        {"solid", SWZ_FILL_SOLID}, {"wireframe", SWZ_FILL_WIREFRAME}, {"points", SWZ_FILL_POINTS}, {0}};
    return change_to_choice(cursor, step, AT(shading.fill), modes);
}

static bool parse_point_size(Cursor *cursor, Step *step)
{
    return change_to_floats(cursor, step, AT(points.point_size), 3);
}

static bool parse_point_sprite(Cursor *cursor, Step *step)
{
    return change_to_choice(cursor, step, AT(points.is_sprite), if_on);
}

// ---- Depth and stencil ----

static bool parse_depth(Cursor *cursor, Step *step)
{
    if (take(cursor, "write"))
        return change_to_choice(cursor, step, AT(raster.no_depth_write), if_off);
    if (take(cursor, "clip"))
        return change_to_choice(cursor, step, AT(raster.no_depth_clip), if_off);
    if (take(cursor, "off"))
        return change(step, AT(raster.depth_test), SWZ_COMPARE_NONE);
    return change_to_choice(cursor, step, AT(raster.depth_test), comparison_choices);
}

static bool parse_depth_bias(Cursor *cursor, Step *step)
{
    const size_t numbers[] = {AT(depth_bias.constant), AT(depth_bias.slope_scale), AT(depth_bias.clamp)};
    bool is_off = take(cursor, "off");
    change(step, AT(depth_bias.unit),
           !is_off && take(cursor, "absolute") ? SWZ_BIAS_IN_DEPTH : SWZ_BIAS_IN_STEPS);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (is_off || (i && at_end(cursor)) ? !change(step, numbers[i], 0)
                                            : !change_to_floats(cursor, step, numbers[i], 1))
            return false;
    return true;
}

static bool parse_depth_bounds(Cursor *cursor, Step *step)
{
    bool is_on = !take(cursor, "off");
    return change(step, AT(has_depth_bounds), is_on) &&
           (!is_on || change_to_floats(cursor, step, AT(depth_bounds.low), 2));
}

static bool parse_stencil_face(Cursor *cursor, Step *step, size_t face)
{
    static const Choice operations[] = {{"keep", SWZ_STENCIL_KEEP},
                                        {"zero", SWZ_STENCIL_ZERO},
                                        {"replace", SWZ_STENCIL_REPLACE},
                                        {"invert", SWZ_STENCIL_INVERT},
                                        {"incr", SWZ_STENCIL_INCREMENT},
                                        {"decr", SWZ_STENCIL_DECREMENT},
                                        {"incr_sat", SWZ_STENCIL_INCREMENT_SATURATED},
                                        {"decr_sat", SWZ_STENCIL_DECREMENT_SATURATED},
                                        {0}};
    if (take(cursor, "off"))
        return change(step, face + offsetof(swz_stencil_face, test), SWZ_COMPARE_NONE);
    return change_to_choice(cursor, step, face + offsetof(swz_stencil_face, test), comparison_choices) &&
           change_to_choice(cursor, step, face + offsetof(swz_stencil_face, fail), operations) &&
           change_to_choice(cursor, step, face + offsetof(swz_stencil_face, depth_fail), operations) &&
           change_to_choice(cursor, step, face + offsetof(swz_stencil_face, pass), operations);
}

static bool parse_stencil(Cursor *cursor, Step *step)
{
    uint32_t reference;
    if (take(cursor, "ref"))
        return expect_number(cursor, "the stencil reference", 0, UINT8_MAX, &reference) &&
               change(step, AT(stencil.reference), reference);
    if (take(cursor, "masks"))
        return change_to_mask(cursor, step, AT(stencil.disabled_read_bits), "the read mask", UINT8_MAX) &&
               change_to_mask(cursor, step, AT(stencil.disabled_write_bits), "the write mask", UINT8_MAX);
    if (take(cursor, "front"))
        return parse_stencil_face(cursor, step, AT(stencil.front));
    if (take(cursor, "back"))
        return parse_stencil_face(cursor, step, AT(stencil.back));
    Cursor again = *cursor;
    return parse_stencil_face(cursor, step, AT(stencil.front)) &&
           parse_stencil_face(&again, step, AT(stencil.back));
}

static bool parse_count_samples(Cursor *cursor, Step *step)
{
    (void)cursor;
    return change(step, AT(counts_samples), true) && change(step, AT(sample_count), 0) &&
           change(step, AT(sample_count) + sizeof(uint32_t), 0);
}

// ---- After the pixel shader ----

static bool parse_alpha_test(Cursor *cursor, Step *step)
{
    if (take(cursor, "off"))
        return change(step, AT(alpha_test.test), SWZ_COMPARE_NONE);
    return change_to_choice(cursor, step, AT(alpha_test.test), comparison_choices) &&
           (at_end(cursor) ? change(step, AT(alpha_test.reference), 0)
                           : change_to_floats(cursor, step, AT(alpha_test.reference), 1));
}

static bool parse_fog(Cursor *cursor, Step *step)
{
    static const Choice modes[] = {{"disable", SWZ_FOG_OFF},   {"none", SWZ_FOG_VERTEX},
                                   {"linear", SWZ_FOG_LINEAR}, {"exp", SWZ_FOG_EXP},
                                   {"exp2", SWZ_FOG_EXP2},     {0}};
    static const Choice projections[] = {{"ortho", SWZ_FOG_FROM_Z}, {"non-ortho", SWZ_FOG_FROM_W}, {0}};
    uint32_t mode, distance;
    if (!expect_choice(cursor, modes, "a kind of fog", &mode))
        return false;
    change(step, AT(fog.mode), mode);
    if (take_choice(cursor, projections, &distance))
        change(step, AT(fog.distance), distance);
    if (mode == SWZ_FOG_LINEAR)
        return change_to_floats(cursor, step, AT(fog.start), 2);
    return mode < SWZ_FOG_EXP || change_to_floats(cursor, step, AT(fog.density), 1);
}

static bool parse_fog_colour(Cursor *cursor, Step *step)
{
    return change_to_floats(cursor, step, AT(fog.color), COMPONENTS);
}

static bool parse_alpha_to_coverage(Cursor *cursor, Step *step)
{
    return change_to_choice(cursor, step, AT(raster.alpha_to_coverage), if_on);
}

static bool parse_sample_mask(Cursor *cursor, Step *step)
{
    return change_to_mask(cursor, step, AT(raster.disabled_samples), "a mask, such as 0x3", UINT32_MAX);
}

static bool parse_srgb_write(Cursor *cursor, Step *step)
{
    return change_to_choice(cursor, step, AT(writes_srgb), if_on);
}

const Directive state_directives[] = {{"link by", parse_link},
                                      {"cull", parse_cull},
                                      {"front", parse_front},
                                      {"pixel centre", parse_pixel_center},
                                      {"pixel center", parse_pixel_center},
                                      {"clip-plane", parse_clip_plane},
                                      {"shade mode", parse_shade_mode},
                                      {"fill", parse_fill},
                                      {"point-size", parse_point_size},
                                      {"point-sprite", parse_point_sprite},
                                      {"depth", parse_depth},
                                      {"depth bias", parse_depth_bias},
                                      {"depth-bounds", parse_depth_bounds},
                                      {"stencil", parse_stencil},
                                      {"count samples", parse_count_samples},
                                      {"alpha test", parse_alpha_test},
                                      {"fog", parse_fog},
                                      {"fog-colour", parse_fog_colour},
                                      {"fog-color", parse_fog_colour},
                                      {"alpha to coverage", parse_alpha_to_coverage},
                                      {"sample mask", parse_sample_mask},
                                      {"srgb write", parse_srgb_write},
                                      {0}};
