// Direct3D 9's ProcessVertices: a vertex shader from one declaration to another, then the viewport transform.
#include <swizzle/swizzle.h>

#include <stdio.h>
#include <string.h>

enum { USAGE_POSITIONT = 9, END_STREAM = 0xff, CHUNK = 1024 };
enum { CLIP_LEFT = 1, CLIP_RIGHT = 2, CLIP_TOP = 4, CLIP_BOTTOM = 8, CLIP_FRONT = 16, CLIP_BACK = 32 };

// By D3DDECLTYPE and D3DDECLUSAGE. Declarations are taken to be valid, as CreateVertexDeclaration leaves
// them.
static const char *const types[] = {"float1",   "float2", "float3",  "float4",    "d3dcolor", "ubyte4",
                                    "short2",   "short4", "ubyte4n", "short2n",   "short4n",  "ushort2n",
                                    "ushort4n", "udec3",  "dec3n",   "float16_2", "float16_4"};
static const char *const usages[] = {"POSITION", "BLENDWEIGHT", "BLENDINDICES", "NORMAL",     "PSIZE",
                                     "TEXCOORD", "TANGENT",     "BINORMAL",     "TESSFACTOR", "POSITIONT",
                                     "COLOR",    "FOG",         "DEPTH",        "SAMPLE"};

typedef struct Element { // D3DVERTEXELEMENT9
    uint16_t stream, offset;
    uint8_t type, method, usage, usage_index;
} Element;

typedef struct Stream {
    void *data;
    size_t stride;
} Stream;

typedef struct Viewport {
    float x, y, width, height, min_z, max_z;
} Viewport;

// Made once for a shader and its two declarations.
typedef struct Processor {
    swz_batch *batch;
    const swz_handle *position;
    const Element *transformed; // the POSITIONT of the output, or NULL
    size_t link_count;
    struct Link {
        const swz_handle *handle;
        swz_format format;
        Element element;
        bool is_output;
    } links[2 * 64]; // a declaration has up to 64 elements
} Processor;

// As on a device, an element that the shader lacks is passed over.
static void link_elements(Processor *p, const swz_shader *shader, const Element *element, swz_name_kind kind)
{
    for (; element->stream != END_STREAM; element++) {
        char name[32];
        snprintf(name, sizeof name, "%s%u", usages[element->usage], element->usage_index);
        struct Link link = {NULL, swz_format_find(types[element->type])->format, *element,
                            kind == SWZ_NAME_OUTPUT};
        swz_name_info info = SWZ_INIT(swz_name_info);
        if (link.is_output && element->usage == USAGE_POSITIONT)
            p->transformed = element;
        else if (swz_shader_find(shader, name, kind, &info, NULL) == SWZ_OK && info.kind == kind &&
                 swz_shader_handle(shader, name, kind, &link.handle, NULL) == SWZ_OK)
            p->links[p->link_count++] = link;
    }
}

static swz_status make_processor(Processor *p, const swz_shader *shader, const Element *in,
                                 const Element *out)
{
    *p = (Processor){0};
    link_elements(p, shader, in, SWZ_NAME_INPUT);
    link_elements(p, shader, out, SWZ_NAME_OUTPUT);
    swz_status status = swz_shader_handle(shader, "POSITION", SWZ_NAME_OUTPUT, &p->position, NULL);
    return status ? status : swz_batch_create(shader, NULL, &p->batch, NULL);
}

// Stores x, y, z and 1/w, and returns the vertex's D3DCS_ flags.
static uint8_t project(const float clip[4], const Viewport *v, void *result)
{
    float x = clip[0], y = clip[1], z = clip[2], w = clip[3], rhw = 1 / w;
    const float screen[4] = {v->x + (1 + x * rhw) * v->width / 2, v->y + (1 - y * rhw) * v->height / 2,
                             v->min_z + z * rhw * (v->max_z - v->min_z), rhw};
    memcpy(result, screen, sizeof screen);
    return (uint8_t)((x < -w ? CLIP_LEFT : 0) | (x > w ? CLIP_RIGHT : 0) | (y > w ? CLIP_TOP : 0) |
                     (y < -w ? CLIP_BOTTOM : 0) | (z < 0 ? CLIP_FRONT : 0) | (z > w ? CLIP_BACK : 0));
}

static swz_status process_vertices(const Processor *p, const swz_bindings *bindings, const Stream *streams,
                                   Stream out, size_t count, const Viewport *viewport, uint8_t *clip_flags)
{
    float clip[CHUNK][4];
    swz_status status = SWZ_OK;
    if (p->transformed)
        status = swz_batch_output_by_handle(p->batch, p->position, SWZ_FORMAT_R32G32B32A32_FLOAT, clip,
                                            sizeof *clip, NULL);
    for (size_t first = 0; first < count && !status; first += CHUNK) {
        for (const struct Link *link = p->links; link < p->links + p->link_count && !status; link++) {
            Stream s = link->is_output ? out : streams[link->element.stream];
            char *data = (char *)s.data + first * s.stride + link->element.offset;
            status =
                link->is_output
                    ? swz_batch_output_by_handle(p->batch, link->handle, link->format, data, s.stride, NULL)
                    : swz_batch_input_by_handle(p->batch, link->handle, link->format, data, s.stride, NULL);
        }
        size_t end = count - first < CHUNK ? count : first + CHUNK;
        status = status ? status : swz_batch_run(p->batch, bindings, end - first, NULL);
        for (size_t i = first; i < end && p->transformed && !status; i++)
            clip_flags[i] = project(clip[i - first], viewport,
                                    (char *)out.data + i * out.stride + p->transformed->offset);
    }
    return status;
}

int main(void)
{
    static const char source[] = "vs_1_1\n def c4, 0.5, 0.5, 0.5, 1\n dcl_position v0\n dcl_color v1\n"
                                 "m4x4 oPos, v0, c0\n mul oD0, v1, c4\n";
    // SHORT2 and D3DCOLOR in; FLOAT4 POSITIONT and D3DCOLOR out.
    static const Element in[] = {{0, 0, 6, 0, 0, 0}, {0, 4, 4, 0, 10, 0}, {.stream = END_STREAM}};
    static const Element out[] = {{0, 0, 3, 0, 9, 0}, {0, 16, 4, 0, 10, 0}, {.stream = END_STREAM}};
    struct {
        int16_t position[2];
        uint32_t colour;
    } vertices[3] = {{{0, 0}, 0xff804020}, {{4, -2}, 0x80fe0000}, {{-16, 12}, 0xff0000fe}};
    struct {
        float position[4];
        uint32_t colour;
    } results[3];
    uint8_t flags[3];

    // The device's registers, which every shader's bindings would share.
    static float registers[256][4] = {{0.25f, 0, 0, 0}, {0, 0.25f, 0, 0}, {0, 0, 0, 1}, {0, 0, 0, 2}};
    swz_constant_file file = {.size = sizeof file, .floats = registers[0], .float_count = 256};
    swz_context *context = NULL;
    swz_shader *shader = NULL;
    swz_bindings *bindings = NULL;
    Processor processor = {0};
    bool failed =
        swz_context_create(NULL, &context) ||
        swz_shader_load(context, source, strlen(source), NULL, &shader, NULL) ||
        swz_bindings_create(shader, &bindings) || swz_bindings_constant_file(bindings, &file, NULL) ||
        make_processor(&processor, shader, in, out) ||
        process_vertices(&processor, bindings, &(Stream){vertices, sizeof *vertices},
                         (Stream){results, sizeof *results}, 3, &(Viewport){0, 0, 640, 480, 0, 1}, flags);
    for (int i = 0; i < 3 && !failed; i++)
        printf("x %g, y %g, z %g, rhw %g, colour %08x, clip flags %u\n", results[i].position[0],
               results[i].position[1], results[i].position[2], results[i].position[3],
               (unsigned)results[i].colour, flags[i]);
    swz_batch_destroy(processor.batch);
    swz_bindings_destroy(bindings);
    swz_shader_destroy(shader);
    swz_context_destroy(context);
    return failed;
}
