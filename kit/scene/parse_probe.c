// The probe directive.
#include "scene/parse.h"

static bool parse_subject(Cursor *cursor, ProbeStep *probe)
{
    Cursor ahead = *cursor;
    uint32_t kind;
    probe->is_stencil = take(cursor, "stencil");
    probe->slot.kind = probe->is_stencil ? SLOT_DSV : SLOT_RTV;
    if (!probe->is_stencil && take_choice(&ahead, slot_choices, &kind)) {
        if (kind > SLOT_SO)
            return expected(cursor, "an rtv, uav, dsv, srv or so");
        if (!expect_slot(cursor, &probe->slot))
            return false;
    }
    for (;;) {
        uint32_t *part = take(cursor, "layer")    ? &probe->layer
                         : take(cursor, "level")  ? &probe->level
                         : take(cursor, "sample") ? &probe->sample
                                                  : NULL;
        if (!part)
            return true;
        probe->has_sample |= part == &probe->sample;
        if (!expect_words(cursor, SWZ_TYPE_UINT, part, 1))
            return false;
    }
}

static bool parse_area(Cursor *cursor, ProbeStep *probe)
{
    probe->is_everywhere = take(cursor, "all");
    if (probe->is_everywhere)
        return true;
    Cursor start = *cursor;
    if (!take(cursor, "("))
        return expected(cursor, "a point or rectangle in brackets");
    uint32_t numbers[4] = {0}, count = 0;
    do {
        if (!expect_number(cursor, "a coordinate", 0, INT32_MAX, &numbers[count++]))
            return false;
    } while (count < COUNT_OF(numbers) && at_number(cursor));
    bool is_rectangle = count == COUNT_OF(numbers);
    probe->left = numbers[0];
    probe->top = numbers[1];
    probe->right = is_rectangle ? numbers[2] : probe->left + 1;
    probe->bottom = is_rectangle ? numbers[3] : probe->top + 1;
    probe->slice = is_rectangle ? 0 : numbers[2];
    if (probe->right <= probe->left || probe->bottom <= probe->top)
        return refuse(
            start, "empty-probe",
            "this rectangle is empty; it is (left, top, right, bottom), without the last two edges");
    return expect(cursor, ")");
}

static const struct {
    const char *suffix; // after the letters of the channels
    const char *name;   // vkd3d's, which leaves the count to the values
    swz_type type;
    bool is_wide;
} types[] = {{"", "f32", SWZ_TYPE_FLOAT, false},  {"i", "i32", SWZ_TYPE_INT, false},
             {"ui", "u32", SWZ_TYPE_UINT, false}, {"d", "f64", SWZ_TYPE_DOUBLE, true},
             {"i64", "i64", SWZ_TYPE_INT, true},  {"ui64", "u64", SWZ_TYPE_UINT, true}};

bool has_vkd3d_type(Cursor line)
{
    bool is_probe = false;
    while (!at_end(&line) && !take(&line, "title")) {
        bool is_after_area = is_probe && (take(&line, ")") || take(&line, "all"));
        for (size_t i = 0; is_after_area && i < COUNT_OF(types); i++)
            if (take(&line, types[i].name))
                return true;
        Span token = take_token(&line);
        is_probe |= span_is(token, "probe");
        line.place.offset += !token.length && !at_end(&line);
    }
    return false;
}

// Leaves the count 0 if the type does not give it.
static bool parse_type(Cursor *cursor, ProbeStep *probe)
{
    static const char *const channels[] = {"r", "g", "b", "a"};
    Cursor start = *cursor;
    Span name = take_token(cursor);
    while (probe->count < COMPONENTS && span_skip(&name, channels[probe->count]))
        probe->count++;
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (span_is(name, probe->count ? types[i].suffix : types[i].name) &&
            (!types[i].is_wide || probe->count <= 1)) {
            probe->type = types[i].type;
            probe->is_wide = types[i].is_wide;
            return true;
        }
    return expected(&start, "the probe's type (such as f32, u32, i32, f64, rgba, rgbaui or r)");
}

static bool parse_wanted(Cursor *cursor, ProbeStep *probe)
{
    if (!expect(cursor, "("))
        return false;
    uint32_t least = probe->count ? probe->count : 1, most = probe->count ? probe->count : COMPONENTS;
    for (uint32_t i = 0; i < most; i++) {
        if (i >= least && take(cursor, ")"))
            return true;
        probe->count = i + 1;
        if (take(cursor, "*")) {
            probe->ignored |= 1u << i;
            continue;
        }
        Cursor ahead = *cursor;
        Span text = take_token(&ahead);
        probe->as_bits |= (uint32_t)span_skip(&text, "0x") << i;
        if (!(probe->is_wide ? expect_wide(cursor, probe->type, &probe->wanted[i])
                             : expect_words(cursor, probe->type, &probe->wanted[i], 1)))
            return false;
    }
    return expect(cursor, ")");
}

bool parse_tolerance(Cursor *cursor, Tolerance *tolerance)
{
    if (at_end(cursor))
        return true;
    if (!take(cursor, "within"))
        return expect_number(cursor, "a number of ULPs, or 'within DISTANCE'", 0, UINT32_MAX,
                             &tolerance->ulps);
    Cursor start = *cursor;
    if (!expect_words(cursor, SWZ_TYPE_FLOAT, &tolerance->distance, 1))
        return false;
    tolerance->is_relative = take(cursor, "relative");
    return tolerance->distance >= 0 || expected(&start, "a distance of 0 or more");
}

// The tolerance follows the path, so a path with blanks needs quotes.
static bool parse_file(Cursor *cursor, Step *step)
{
    Cursor ahead = *cursor;
    Span path = take_rest(&ahead);
    if (!path.length)
        return expected(cursor, "a path");
    size_t length = path.data[0] == '"' ? strcspn(path.data + 1, "\"") + 2 : strcspn(path.data, " \t");
    path.length = length < path.length ? length : path.length;
    cursor->place.offset = (size_t)(path.data - cursor->place.text.data) + path.length;
    step->probe.has_file = true;
    return add_path(cursor, path, step);
}

bool parse_probe(Cursor *cursor, Step *step)
{
    ProbeStep *probe = &step->probe;
    step->kind = STEP_PROBE;
    if (take(cursor, "samples")) {
        *probe = (ProbeStep){.is_sample_count = true, .is_wide = true, .type = SWZ_TYPE_UINT, .count = 1};
        return parse_wanted(cursor, probe);
    }
    if (!parse_subject(cursor, probe))
        return false;
    probe->is_counter = probe->slot.kind == SLOT_UAV && take(cursor, "counter");
    if (probe->is_counter || probe->is_stencil) {
        probe->type = SWZ_TYPE_UINT;
        probe->count = 1;
        return (!probe->is_stencil || parse_area(cursor, probe)) && parse_wanted(cursor, probe);
    }
    if (!parse_area(cursor, probe))
        return false;
    bool ok = probe->is_everywhere && take(cursor, "file")
                  ? parse_file(cursor, step)
                  : parse_type(cursor, probe) && parse_wanted(cursor, probe);
    return ok && parse_tolerance(cursor, &probe->tolerance);
}
