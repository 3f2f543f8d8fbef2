#include "compare_values.h"

#include "base/bits.h"

#include <math.h>
#include <stdlib.h>

static void add_value(Values *values, Value value)
{
    if (value.kind == VALUE_UNWRITTEN)
        return;
    if (values->count == values->capacity) {
        values->capacity = 2 * values->capacity + 1;
        Value *grown = realloc(values->items, values->capacity * sizeof *grown);
        if (!grown)
            abort();
        values->items = grown;
    }
    values->items[values->count++] = value;
}

// The kinds and tolerances repeat with a period.
static void add_words(Values *values, Bytes bytes, const ValueKind *kinds, const float *tolerances,
                      size_t period, const char *place, uint32_t number)
{
    for (uint32_t i = 0; i < bytes.size / sizeof(uint32_t); i++)
        add_value(values, (Value){((uint32_t *)bytes.data)[i], kinds[i % period],
                                  tolerances ? tolerances[i % period] : 0, place, number, i});
}

static void add_count(Values *values, const char *place, uint32_t number, size_t count)
{
    add_value(values, (Value){(uint32_t)count, VALUE_INTEGER, 0, place, number, 0});
}

// Four words for each sample, as a shader would read them.
static void add_texels(Values *values, const Surface *surface, const ValueKind *kinds,
                       const float *tolerances, const char *place, uint32_t number)
{
    size_t count = surface->bytes.size / swz_format_get_info(surface->shape.format)->bytes;
    Bytes words = allocate_bytes(count * REGISTER_BYTES);
    swz_context *context;
    if (swz_context_create(NULL, &context) != SWZ_OK ||
        swz_format_unpack(context, surface->shape.format, surface->bytes.data, count, words.data) != SWZ_OK)
        abort();
    add_words(values, words, kinds, tolerances, 4, place, number);
    swz_context_destroy(context);
    free(words.data);
}

static size_t sorted_bytes; // of each item, for compare_items

static int compare_items(const void *a, const void *b)
{
    return memcmp(a, b, sorted_bytes);
}

// Sorts the vertices, and drops those that repeat.
static void keep_distinct(Bytes *vertices, size_t stride)
{
    char *data = vertices->data;
    size_t kept = 0;
    sorted_bytes = stride;
    qsort(data, vertices->size / stride, stride, compare_items);
    for (size_t at = 0; at < vertices->size; at += stride) {
        if (kept && memcmp(data + kept - stride, data + at, stride) == 0)
            continue;
        memmove(data + kept, data + at, stride);
        kept += stride;
    }
    vertices->size = kept;
}

// It shows the triangles' winding, and any gap or overlap.
static float signed_area(Bytes triangles)
{
    const struct {
        float patch, u, v;
    } *corner = triangles.data;
    double area = 0;
    for (size_t i = 0; i + 2 < triangles.size / sizeof *corner; i += 3)
        area += (double)(corner[i + 1].u - corner[i].u) * (corner[i + 2].v - corner[i].v) -
                (double)(corner[i + 2].u - corner[i].u) * (corner[i + 1].v - corner[i].v);
    return (float)(area / 2);
}

static void add_vertices(Values *values, const Trial *trial)
{
    const Work *work = &trial->work;
    Bytes vertices = work->captured;
    uint32_t stride = capture_stride(work), words = stride / sizeof(uint32_t);
    if (work->kind == WORK_STREAM) {
        vertices.size = work->captured_bytes;
        add_count(values, "the number of vertices", 0, vertices.size / stride);
    }
    if (trial->has_domain_triangles)
        add_value(values,
                  (Value){float_bits(signed_area(vertices)), VALUE_FLOAT, .place = "the signed area"});
    if (trial->is_unordered) {
        keep_distinct(&vertices, stride);
        add_count(values, "the number of distinct vertices", 0, vertices.size / stride);
        values->first_unordered = values->count;
        for (uint32_t i = 0; i < words; i++)
            values->vertex_values += trial->kinds[i] != VALUE_UNWRITTEN;
    }
    add_words(values, vertices, trial->kinds, trial->tolerances, words, "vertices of %u words, word %u",
              words);
}

Values list_values(const Trial *trial)
{
    static const ValueKind depth_kinds[] = {VALUE_FLOAT, VALUE_INTEGER, VALUE_UNWRITTEN, VALUE_UNWRITTEN};
    static const ValueKind plain_depth_kinds[] = {VALUE_FLOAT, VALUE_UNWRITTEN, VALUE_UNWRITTEN,
                                                  VALUE_UNWRITTEN};
    const Work *work = &trial->work;
    Values values = {0};
    for (uint32_t i = 0; i < work->target_count; i++)
        add_texels(&values, &work->targets[i], &trial->kinds[i * 4], &trial->tolerances[i * 4],
                   "target %u, word %u", i);
    if (work->depth.bytes.data)
        add_texels(&values, &work->depth, is_depth_stencil(&work->depth) ? depth_kinds : plain_depth_kinds,
                   NULL, "depth %u, word %u", 0);
    for (int s = 0; s < STAGE_COUNT; s++) {
        for (uint32_t i = 0; i < work->stages[s].binding_count; i++) {
            const Binding *uav = &work->stages[s].bindings[i];
            if (uav->kind != SWZ_RESOURCE_UAV)
                continue;
            add_words(&values, uav->surface.bytes, &(ValueKind){VALUE_UNTYPED}, NULL, 1, "u%u, word %u",
                      uav->slot);
            add_count(&values, "the counter of u%u", uav->slot, uav->surface.counter);
        }
    }
    if (work->capture_count)
        add_vertices(&values, trial);
    return values;
}

// An untyped word that could be a small integer must be exact.
float distance(Value a, Value b)
{
    float x = bits_float(a.bits), y = bits_float(b.bits);
    if (a.bits == b.bits ||
        (a.kind != VALUE_INTEGER && (x == y || (isnan(x) && isnan(y))) && fpclassify(x) != FP_SUBNORMAL))
        return 0;
    bool are_floats = a.kind == VALUE_FLOAT || (a.kind == VALUE_UNTYPED && fpclassify(x) != FP_SUBNORMAL &&
                                                fpclassify(y) != FP_SUBNORMAL);
    return are_floats && isfinite(x) && isfinite(y) ? fabsf(x - y) / fmaxf(1, fmaxf(fabsf(x), fabsf(y)))
                                                    : INFINITY;
}

// The greatest distance of two vertices' values, or any that is at least `enough`.
static float vertex_distance(const Value *a, const Value *b, size_t count, float enough)
{
    float most = 0;
    for (size_t i = 0; i < count && most < enough; i++)
        most = fmaxf(most, distance(a[i], b[i]));
    return most;
}

void align_values(const Values *ours, Values *other)
{
    size_t width = ours->vertex_values;
    if (!width || ours->count != other->count)
        return;
    for (size_t at = ours->first_unordered; at < ours->count; at += width) {
        size_t nearest = at;
        float least = INFINITY;
        for (size_t candidate = at; candidate < other->count && least > 0; candidate += width) {
            float apart = vertex_distance(&ours->items[at], &other->items[candidate], width, least);
            nearest = apart < least ? candidate : nearest;
            least = fminf(least, apart);
        }
        for (size_t i = 0; i < width; i++) {
            Value moved = other->items[at + i];
            other->items[at + i] = other->items[nearest + i];
            other->items[nearest + i] = moved;
        }
    }
}
