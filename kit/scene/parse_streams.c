// The lines of a [stream output] section, and the directives of [test] that concern it.
#include "scene/parse.h"

// Cuts a mask such as ".yz" off the name.
static bool parse_components(Cursor start, Span *name, swz_stream_entry *entry)
{
    static const char letters[] = "xyzw";
    Span mask = *name;
    bool has_mask = memchr(name->data, '.', name->length) != NULL;
    *name = span_take(&mask, '.');
    for (uint32_t first = 0; has_mask && mask.length && first + mask.length <= COMPONENTS; first++)
        if (memcmp(letters + first, mask.data, mask.length) == 0) {
            entry->first_component = first;
            entry->components = (uint32_t)mask.length;
            return true;
        }
    return !has_mask || expected(&start, "a name with consecutive components, such as o1.yz");
}

static bool parse_source(Cursor *cursor, StreamElement *element)
{
    if (take(cursor, "gap"))
        return expect_number(cursor, "the number of words", 1, SWZ_MAX_STREAM_STRIDE / sizeof(uint32_t),
                             &element->entry.components);
    Cursor start = *cursor;
    Span name = take_token(cursor);
    if (name.length && !parse_components(start, &name, &element->entry))
        return false;
    if (!name.length || name.length >= sizeof element->name)
        return expected(&start, "a semantic, a register or 'gap WORDS'");
    memcpy(element->name, name.data, name.length);
    return true;
}

static bool expect_stream(Cursor *cursor, uint32_t *stream)
{
    return expect_number(cursor, "the stream's number", 0, SWZ_MAX_STREAMS - 1, stream);
}

static bool expect_buffer(Cursor *cursor, uint32_t *slot)
{
    return expect_number(cursor, "the buffer's number", 0, SWZ_MAX_STREAM_BUFFERS - 1, slot);
}

static bool parse_entry(Cursor *cursor, Step *step)
{
    StreamElement element = {0};
    if (!expect_buffer(cursor, &element.entry.buffer) || !parse_source(cursor, &element) ||
        (take(cursor, "stream") && !expect_stream(cursor, &element.entry.stream)))
        return false;
    text_append(&step->data, &element, sizeof element);
    return true;
}

static bool parse_stride(Cursor *cursor, Step *step)
{
    uint32_t slot;
    return expect_buffer(cursor, &slot) &&
           expect_number(cursor, "the stride", 1, SWZ_MAX_STREAM_STRIDE, &step->stream_output.strides[slot]);
}

static bool parse_rasterised(Cursor *cursor, Step *step)
{
    step->stream_output.rasterized_stream = SWZ_NO_STREAM;
    return take(cursor, "none") || expect_stream(cursor, &step->stream_output.rasterized_stream);
}

bool parse_stream_output_line(Cursor *cursor, Step *step)
{
    static const Directive directives[] = {
        {"stride", parse_stride}, {"rasterise", parse_rasterised}, {"rasterize", parse_rasterised}, {0}};
    if (at_number(cursor))
        return parse_entry(cursor, step);
    const Directive *directive = take_directive(cursor, directives);
    return directive ? directive->parse(cursor, step)
                     : fail_unknown_directive(*cursor, directives, NULL, "stream output directive");
}

bool parse_stream_offset(Cursor *cursor, Step *step)
{
    step->kind = STEP_STREAM_OFFSET;
    return expect_buffer(cursor, &step->stream_number.index) &&
           expect_number(cursor, "the offset in bytes", 0, UINT32_MAX, &step->stream_number.value);
}

bool parse_stream_probe(Cursor *cursor, Step *step)
{
    static const Choice numbers[] = {
        {"offset", STREAM_OFFSET}, {"written", STREAM_WRITTEN}, {"needed", STREAM_NEEDED}, {0}};
    step->kind = STEP_STREAM_PROBE;
    StreamNumber *number = &step->stream_number;
    return expect_choice(cursor, numbers, "what to probe", &number->kind) &&
           (number->kind == STREAM_OFFSET ? expect_buffer : expect_stream)(cursor, &number->index) &&
           expect(cursor, "(") && expect_number(cursor, "a number", 0, UINT32_MAX, &number->value) &&
           expect(cursor, ")");
}
