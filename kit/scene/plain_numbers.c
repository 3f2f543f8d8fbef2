#include "scene/plain_numbers.h"

static bool is_whole(Span token)
{
    span_skip(&token, "-");
    for (size_t i = 0; i < token.length; i++)
        if (!is_digit(token.data[i]))
            return false;
    return true;
}

bool parse_resource_value(Cursor *cursor, Step *step, bool is_vkd3d)
{
    ResourceStep *resource = &step->resource;
    Cursor start = *cursor, ahead = start;
    Span token = take_token(&ahead);
    bool is_float = (is_vkd3d || resource->is_typeless) && holds_words(resource->format) &&
                    memchr(token.data, '.', token.length);
    Value value, integer;
    if (!expect_value(cursor, is_float ? SWZ_TYPE_FLOAT : resource->format->type, &value))
        return false;
    swz_type integer_type = token.data[0] == '-' ? SWZ_TYPE_INT : SWZ_TYPE_UINT;
    if (!resource->has_format && is_whole(token) && !parse_value(token, integer_type, '.', &integer) &&
        integer.words[0] != value.words[0])
        LIST_PUSH(step->data.arena, &resource->whole_numbers,
                  (WholeNumber){(uint32_t)step->data.length, integer.words[0]});
    text_append(&step->data, value.words, value.word_count * sizeof(uint32_t));
    return true;
}

static bool is_in_integer_element(const Step *buffer, const Step *layout, uint32_t offset)
{
    const LayoutElement *elements = (const void *)layout->data.data;
    size_t count = layout->data.length / sizeof *elements;
    uint32_t stride = vertex_stride(&buffer->resource, elements, count);
    for (const LayoutElement *element = elements; element < elements + count; element++)
        if (element->slot == buffer->resource.slot.index && element->format->type != SWZ_TYPE_FLOAT &&
            (stride ? offset % stride : offset) - element->offset < element->format->bytes)
            return true;
    return false;
}

// With a layout, the buffer holds vertices, and only their integer elements count.
static void settle(Job *job, Step *buffer, const Step *layout, bool is_vkd3d)
{
    FOR_EACH (const WholeNumber, number, &buffer->resource.whole_numbers) {
        if (layout && !is_in_integer_element(buffer, layout, number->offset))
            continue;
        if (!is_vkd3d) {
            report(job, SWZ_SEVERITY_WARNING, buffer->place, "untyped-values",
                   "whole numbers are read as floats here, but as integers by vkd3d; give a format, or write "
                   "them like 2.0 or 2i");
            return;
        }
        memcpy(buffer->data.data + number->offset, &number->integer, sizeof number->integer);
    }
}

void settle_whole_numbers(Job *job, Scene *scene, bool is_vkd3d)
{
    const Step *layout = NULL;
    Step *undrawn[MOST_VERTEX_BUFFERS] = {0}; // a vertex buffer takes the layout of its first draw
    FOR_EACH (Step, step, &scene->steps) {
        if (step->kind == STEP_LAYOUT)
            layout = step;
        else if (step->kind == STEP_RESOURCE && step->resource.slot.kind == SLOT_VB)
            undrawn[step->resource.slot.index] = step;
        else if (step->kind == STEP_RESOURCE && (step->resource.shape.stride || step->resource.is_raw))
            settle(job, step, NULL, is_vkd3d);
        for (size_t slot = 0;
             (step->kind == STEP_DRAW || step->kind == STEP_DRAW_AUTO) && layout && slot < COUNT_OF(undrawn);
             slot++) {
            if (undrawn[slot])
                settle(job, undrawn[slot], layout, is_vkd3d);
            undrawn[slot] = NULL;
        }
    }
}
