// The directives of a [test] section.
#include "scene/parse.h"

enum { MOST_UNIFORM_WORDS = 4096 * COMPONENTS, MOST_CONTROL_POINTS = 32, ALL_CHANNELS = 0xf };

// ---- Constants ----

static bool parse_uniform(Cursor *cursor, Step *step)
{
    // A type's value is its swz_type, then whether it has 64 bits, then its number of values.
    enum { TYPE_MASK = 0xf, WIDE = 0x10, EACH = 0x20 };
#define NARROW_TYPES(name, type)                                                         \
    {name, (type) + EACH}, {name "2", (type) + 2 * EACH}, {name "3", (type) + 3 * EACH}, \
    {                                                                                    \
        name "4", (type) + 4 * EACH                                                      \
    }
#define WIDE_TYPES(name, type)             \
    {name, (type) + WIDE + EACH},          \
    {                                      \
        name "2", (type) + WIDE + 2 * EACH \
    }
    static const Choice types[] = {NARROW_TYPES("float", SWZ_TYPE_FLOAT),
                                   NARROW_TYPES("int", SWZ_TYPE_INT),
                                   NARROW_TYPES("uint", SWZ_TYPE_UINT),
                                   WIDE_TYPES("double", SWZ_TYPE_DOUBLE),
                                   WIDE_TYPES("int64_t", SWZ_TYPE_INT),
                                   WIDE_TYPES("uint64_t", SWZ_TYPE_UINT),
                                   {0}};
    uint32_t chosen;
    step->kind = STEP_UNIFORM;
    if (!expect_number(cursor, "the offset", 0, MOST_UNIFORM_WORDS - 1, &step->first_word) ||
        !expect_choice(cursor, types, "a type", &chosen))
        return false;
    swz_type type = (swz_type)(chosen & TYPE_MASK);
    for (uint32_t i = 0; i < chosen / EACH; i++) {
        uint64_t bits = 0;
        // vkd3d reads the integers that are left out as 0.
        bool is_left_out = i && at_end(cursor) && (type == SWZ_TYPE_INT || type == SWZ_TYPE_UINT);
        if (!is_left_out &&
            !(chosen & WIDE ? expect_wide(cursor, type, &bits) : expect_words(cursor, type, &bits, 1)))
            return false;
        text_append(&step->data, &bits, chosen & WIDE ? sizeof(uint64_t) : sizeof(uint32_t));
    }
    if (at_number(cursor)) {
        report(cursor->job, SWZ_SEVERITY_WARNING, cursor->place, "extra-values",
               "this type takes %u; the values after that are ignored", chosen / EACH);
        take_rest(cursor);
    }
    return true;
}

static bool parse_set(Cursor *cursor, Step *step)
{
    step->kind = STEP_SET;
    step->stages = ALL_STAGES;
    // A constant may be named like a stage.
    Cursor ahead = *cursor;
    uint32_t stage;
    if (take_choice(&ahead, stage_choices, &stage) && !take(&ahead, "=") && !take(&ahead, ".") &&
        !take(&ahead, "[")) {
        *cursor = ahead;
        step->stages = 1u << stage;
    }
    at_end(cursor);
    step->place = cursor->place;
    Span text = take_rest(cursor);
    if (!text.length || text.data[0] == '=' || !memchr(text.data, '=', text.length))
        return fail_at(cursor->job, step->place, "bad-setting", "expected REG=VALUES, such as c0=1,0.5,0,1");
    text_append(&step->data, text.data, text.length);
    return true;
}

static bool expect_name(Cursor *cursor, const char *what, Step *step)
{
    Span name = take_token(cursor);
    if (!name.length)
        return expected(cursor, what);
    size_t end = cursor->place.offset;
    if (take(cursor, "[")) {
        take_token(cursor);
        if (!expect(cursor, "]"))
            return false;
        name.length += cursor->place.offset - end;
    }
    text_append(&step->data, name.data, name.length);
    text_append(&step->data, "", 1);
    return true;
}

static bool parse_instance(Cursor *cursor, Step *step)
{
    step->kind = STEP_INSTANCE;
    swz_instance *instance = &step->instance;
    *instance = SWZ_INIT(swz_instance);
    bool ok = expect_name(cursor, "an interface, such as fp0", step) &&
              expect_name(cursor, "a class, an instance or a function table", step);
    while (ok && !at_end(cursor)) {
        if (take(cursor, "cb"))
            ok = expect_words(cursor, SWZ_TYPE_UINT, &instance->constant_buffer, 1) &&
                 expect_words(cursor, SWZ_TYPE_UINT, &instance->constant_offset, 1);
        else if (take(cursor, "texture"))
            ok = expect_words(cursor, SWZ_TYPE_UINT, &instance->texture, 1);
        else if (take(cursor, "sampler"))
            ok = expect_words(cursor, SWZ_TYPE_UINT, &instance->sampler, 1);
        else
            ok = expected(cursor, "cb, texture or sampler");
    }
    return ok;
}

// ---- Resources ----

static bool expect_resource(Cursor *cursor, Slot *slot)
{
    Cursor start = *cursor;
    return expect_slot(cursor, slot) &&
           (slot->kind <= SLOT_SO || expected(&start, "an srv, uav, rtv, dsv or so"));
}

static bool parse_clear(Cursor *cursor, Step *step)
{
    step->kind = take(cursor, "stencil") ? STEP_CLEAR_STENCIL : STEP_CLEAR;
    step->slots[0].kind = SLOT_DSV;
    if (step->kind == STEP_CLEAR && !expect_resource(cursor, &step->slots[0]))
        return false;
    at_end(cursor);
    step->place = cursor->place;
    if (step->kind == STEP_CLEAR_STENCIL)
        return expect_stencil(cursor, &(uint8_t){0});
    // The values are read again once the resource, and so their type, is known.
    for (size_t i = 0; i == 0 || (i < COMPONENTS && !at_end(cursor)); i++)
        if (!expect_value(cursor, SWZ_TYPE_FLOAT, &(Value){0}))
            return false;
    return true;
}

static bool parse_copy(Cursor *cursor, Step *step)
{
    step->kind = STEP_COPY;
    for (Slot *slot = step->slots; slot < step->slots + COUNT_OF(step->slots); slot++) {
        Cursor start = *cursor;
        if (!expect_slot(cursor, slot))
            return false;
        if (slot->kind > SLOT_IB)
            return expected(&start, "an srv, uav, rtv, dsv, so, vb or ib");
    }
    return true;
}

static bool parse_generate_mips(Cursor *cursor, Step *step)
{
    step->kind = STEP_GENERATE_MIPS;
    return expect_resource(cursor, &step->slots[0]);
}

static bool parse_unbind(Cursor *cursor, Step *step)
{
    uint32_t stage;
    step->kind = STEP_UNBIND;
    if (!take_choice(cursor, stage_choices, &stage))
        return expect_slot(cursor, &step->slots[0]);
    step->kind = STEP_UNBIND_SHADER;
    step->stages = 1u << stage;
    return expect(cursor, "shader");
}

// ---- Rasterising ----

static bool parse_viewport_index(Cursor *cursor, Step *step, StepKind kind)
{
    step->kind = kind;
    return expect_number(cursor, "the viewport's index", 0, SWZ_MAX_VIEWPORTS - 1, &step->viewport.index);
}

static bool parse_viewport(Cursor *cursor, Step *step)
{
    float box[4], depths[2] = {0, 1};
    if (!parse_viewport_index(cursor, step, STEP_VIEWPORT))
        return false;
    if (take(cursor, "off"))
        return true;
    bool has_brackets = take(cursor, "(");
    if (!expect_words(cursor, SWZ_TYPE_FLOAT, box, COUNT_OF(box)) || (has_brackets && !expect(cursor, ")")) ||
        (!at_end(cursor) && !expect_words(cursor, SWZ_TYPE_FLOAT, depths, COUNT_OF(depths))))
        return false;
    step->viewport.state =
        (swz_viewport){sizeof(swz_viewport), box[0], box[1], box[2], box[3], depths[0], depths[1], {0}};
    return true;
}

static bool parse_scissor(Cursor *cursor, Step *step)
{
    int32_t *scissor = step->viewport.state.scissor;
    if (!parse_viewport_index(cursor, step, STEP_SCISSOR))
        return false;
    if (take(cursor, "off"))
        return true;
    if (!expect_words(cursor, SWZ_TYPE_INT, scissor, COUNT_OF(step->viewport.state.scissor)))
        return false;
    // To the library, all zeros is no scissor; here it is an empty one.
    if (!scissor[0] && !scissor[1] && !scissor[2] && !scissor[3])
        scissor[3] = 1;
    return true;
}

// ---- Blending ----

static bool parse_equation(Cursor *cursor, uint32_t *operation, uint32_t *source, uint32_t *target)
{
    static const Choice operations[] = {{"add", SWZ_BLEND_ADD},
                                        {"subtract", SWZ_BLEND_SUBTRACT},
                                        {"reverse_subtract", SWZ_BLEND_REVERSE_SUBTRACT},
                                        {"min", SWZ_BLEND_MIN},
                                        {"max", SWZ_BLEND_MAX},
                                        {0}};
#define AND_INVERSE(name, factor)               \
    {name, SWZ_BLEND_##factor},                 \
    {                                           \
        "inv_" name, SWZ_BLEND_INVERSE_##factor \
    }
    static const Choice factors[] = {{"zero", SWZ_BLEND_ZERO},
                                     {"one", SWZ_BLEND_ONE},
                                     AND_INVERSE("src_color", SOURCE_COLOR),
                                     AND_INVERSE("src_alpha", SOURCE_ALPHA),
                                     AND_INVERSE("dest_color", TARGET_COLOR),
                                     AND_INVERSE("dest_alpha", TARGET_ALPHA),
                                     AND_INVERSE("src1_color", SECOND_COLOR),
                                     AND_INVERSE("src1_alpha", SECOND_ALPHA),
                                     AND_INVERSE("constant", CONSTANT),
                                     {"src_alpha_sat", SWZ_BLEND_SOURCE_ALPHA_SATURATED},
                                     {0}};
    return expect_choice(cursor, operations, "a blend operation", operation) &&
           expect_choice(cursor, factors, "the source's factor", source) &&
           expect_choice(cursor, factors, "the target's factor", target);
}

static bool parse_target_slot(Cursor *cursor, Step *step, StepKind kind)
{
    step->kind = kind;
    return expect_number(cursor, "the target's slot", 0, SWZ_MAX_TARGETS - 1, &step->blend.slot);
}

static bool parse_blend(Cursor *cursor, Step *step)
{
    swz_blend *blend = &step->blend.state;
    if (take(cursor, "constant")) {
        step->kind = STEP_BLEND_CONSTANT;
        return expect_words(cursor, SWZ_TYPE_FLOAT, blend->constant, COMPONENTS);
    }
    if (!parse_target_slot(cursor, step, STEP_BLEND))
        return false;
    if (take(cursor, "off"))
        return true;
    Cursor colour = *cursor;
    return parse_equation(cursor, &blend->color_operation, &blend->source_color, &blend->target_color) &&
           parse_equation(at_end(cursor) ? &colour : cursor, &blend->alpha_operation, &blend->source_alpha,
                          &blend->target_alpha);
}

static bool parse_write_mask(Cursor *cursor, Step *step)
{
    if (!parse_target_slot(cursor, step, STEP_WRITE_MASK))
        return false;
    step->blend.state.disabled_channels = ALL_CHANNELS;
    if (take(cursor, "none"))
        return true;
    Cursor start = *cursor;
    Span letters = take_token(cursor);
    bool is_empty = !letters.length;
    for (uint32_t channel = 0; channel < COMPONENTS; channel++)
        if (span_skip(&letters, (char[]){"rgba"[channel], '\0'}))
            step->blend.state.disabled_channels &= ~(1u << channel);
    return (!is_empty && !letters.length) || expected(&start, "some of the letters rgba, in order, or none");
}

// ---- Running ----

static bool parse_topology(Cursor *cursor, swz_draw_options *draw)
{
    static const Choice topologies[] = {{"point list", SWZ_TOPOLOGY_POINT_LIST},
                                        {"line list", SWZ_TOPOLOGY_LINE_LIST},
                                        {"line strip", SWZ_TOPOLOGY_LINE_STRIP},
                                        {"triangle list", SWZ_TOPOLOGY_TRIANGLE_LIST},
                                        {"triangle strip", SWZ_TOPOLOGY_TRIANGLE_STRIP},
                                        {"triangle fan", SWZ_TOPOLOGY_TRIANGLE_FAN},
                                        {"line list adj", SWZ_TOPOLOGY_LINE_LIST_ADJACENT},
                                        {"line strip adj", SWZ_TOPOLOGY_LINE_STRIP_ADJACENT},
                                        {"triangle list adj", SWZ_TOPOLOGY_TRIANGLE_LIST_ADJACENT},
                                        {"triangle strip adj", SWZ_TOPOLOGY_TRIANGLE_STRIP_ADJACENT},
                                        {0}};
    if (!at_number(cursor))
        return expect_choice(cursor, topologies, "quad, N control point patch list, or another topology",
                             &draw->topology);
    draw->topology = SWZ_TOPOLOGY_PATCH_LIST;
    return expect_number(cursor, "the number of control points", 1, MOST_CONTROL_POINTS, &draw->patch_size) &&
           expect(cursor, "control point patch list");
}

static bool parse_draw(Cursor *cursor, Step *step)
{
    step->kind = take(cursor, "quad") ? STEP_DRAW_QUAD : STEP_DRAW;
    swz_draw_options *draw = &step->draw;
    *draw = SWZ_INIT(swz_draw_options);
    draw->instances = 1;
    if (step->kind == STEP_DRAW_QUAD)
        return true;
    draw->index_bytes = take(cursor, "indexed") ? sizeof(uint32_t) : 0;
    if (!parse_topology(cursor, draw))
        return false;
    if (!draw->index_bytes && take(cursor, "auto")) {
        step->kind = STEP_DRAW_AUTO;
        return true;
    }
    bool ok = expect_number(cursor, "the number of vertices", 0, UINT32_MAX, &draw->count) &&
              (!at_number(cursor) ||
               expect_number(cursor, "the number of instances", 0, UINT32_MAX, &draw->instances));
    while (ok && !at_end(cursor))
        if (take(cursor, "first instance"))
            ok = expect_words(cursor, SWZ_TYPE_UINT, &draw->first_instance, 1);
        else if (take(cursor, "first"))
            ok = expect_words(cursor, SWZ_TYPE_UINT, &draw->first, 1);
        else if (take(cursor, "base vertex"))
            ok = expect_words(cursor, SWZ_TYPE_INT, &draw->base_vertex, 1);
        else
            ok = expected(cursor, "first, first instance or base vertex");
    if (!draw->instances)
        draw->count = 0;
    return ok;
}

static bool parse_dispatch(Cursor *cursor, Step *step)
{
    step->kind = STEP_DISPATCH;
    return expect_words(cursor, SWZ_TYPE_UINT, step->groups, COUNT_OF(step->groups));
}

static bool parse_title(Cursor *cursor, Step *step)
{
    step->kind = STEP_TITLE;
    Span title = take_rest(cursor);
    text_append(&step->data, title.data, title.length);
    return title.length || expected(cursor, "a title");
}

static bool parse_prefixes(Cursor *cursor, Step *step)
{
    for (Condition condition;;) {
        bool is_todo = take(cursor, "todo") || take(cursor, "bug");
        if (!is_todo && !take(cursor, "if"))
            return true;
        if (!expect_condition(cursor, &condition))
            return false;
        if (is_todo)
            step->todo |= condition;
        else
            step->when &= condition;
    }
}

bool parse_test_line(Cursor *cursor, Step *step)
{
    static const Directive directives[] = {{"uniform", parse_uniform},
                                           {"set", parse_set},
                                           {"instance", parse_instance},
                                           {"clear", parse_clear},
                                           {"copy", parse_copy},
                                           {"generate mips", parse_generate_mips},
                                           {"unbind", parse_unbind},
                                           {"viewport", parse_viewport},
                                           {"scissor", parse_scissor},
                                           {"blend", parse_blend},
                                           {"write mask", parse_write_mask},
                                           {"draw", parse_draw},
                                           {"dispatch", parse_dispatch},
                                           {"probe", parse_probe},
                                           {"probe stream", parse_stream_probe},
                                           {"stream offset", parse_stream_offset},
                                           {"table", parse_table},
                                           {"title", parse_title},
                                           {0}};
    if (!parse_prefixes(cursor, step))
        return false;
    const Directive *directive = take_directive(cursor, directives);
    if (directive)
        return directive->parse(cursor, step);
    step->kind = STEP_STATE;
    directive = take_directive(cursor, state_directives);
    return directive ? directive->parse(cursor, step)
                     : fail_unknown_directive(*cursor, directives, state_directives, "directive");
}
