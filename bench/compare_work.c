// The seeded work that tries a shader: a capture of vertices, a draw of a mesh, or a dispatch. The other
// stages are in compare_stages.c.
#include "compare_builder.h"
#include "corpus/seeded.h"
#include "generator/writer.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { VERTICES = 64, GROUPS = 2, CELLS = 4, CORNERS = CELLS + 1 };

// Returns the shader that the bytecode holds: it has signatures, which text may lack.
static swz_shader *load(const Builder *builder, Bytes source, Stage *stage)
{
    swz_shader *shader;
    swz_blob *blob;
    swz_diagnostics *diagnostics = NULL;
    if (swz_diagnostics_create(builder->context, &diagnostics) != SWZ_OK ||
        swz_shader_load(builder->context, source.data, source.size, NULL, &shader, diagnostics) != SWZ_OK ||
        swz_shader_assemble(shader, &(swz_assemble_options){sizeof(swz_assemble_options), shader}, &blob,
                            diagnostics) != SWZ_OK) {
        const swz_diagnostic *error = swz_diagnostics_get(diagnostics, 0);
        printf("%s: %s", builder->subject->name, error ? error->text : "out of memory\n");
        exit(EXIT_FAILURE);
    }
    // The peers get bytecode as it came.
    bool is_text = !memchr(source.data, 0, source.size);
    stage += swz_shader_get_info(shader)->stage;
    stage->bytecode = allocate_bytes(is_text ? swz_blob_size(blob) : source.size);
    memcpy(stage->bytecode.data, is_text ? swz_blob_data(blob) : source.data, stage->bytecode.size);
    swz_blob_destroy(blob);
    swz_shader_destroy(shader);
    if (swz_shader_load(builder->context, stage->bytecode.data, stage->bytecode.size, NULL, &shader, NULL) !=
        SWZ_OK)
        abort();
    swz_diagnostics_destroy(diagnostics);
    return shader;
}

swz_shader *add_text_stage(const Builder *builder, const char *text)
{
    swz_shader *shader = load(builder, (Bytes){(void *)text, strlen(text)}, builder->work->stages);
    seed_bindings(shader, "", SEED + 2, &builder->work->stages[swz_shader_get_info(shader)->stage]);
    return shader;
}

static uint32_t number_in(const char *name)
{
    return (uint32_t)atoi(name + strcspn(name, "0123456789"));
}

static bool begins_with(const char *text, const char *prefix)
{
    return text && strncasecmp(text, prefix, strlen(prefix)) == 0;
}

bool uses_any(const Builder *builder, const char *const *words)
{
    for (; *words; words++)
        if (strstr(swz_blob_data(builder->listing), *words))
            return true;
    return false;
}

// ---- Vertices ----

void add_attribute(Builder *builder, uint32_t input, const swz_type types[4], swz_type format)
{
    Work *work = builder->work;
    memcpy(builder->types[work->attribute_count], types, sizeof builder->types[0]);
    work->attributes[work->attribute_count++] =
        (Attribute){input, format_of_words(format), work->vertex_stride};
    work->vertex_stride += REGISTER_BYTES;
}

void seed_vertices(Builder *builder, uint32_t count)
{
    Work *work = builder->work;
    work->vertices = allocate_bytes((size_t)count * work->vertex_stride);
    uint32_t *words = work->vertices.data;
    uint64_t state = SEED + 1;
    for (size_t i = 0; i < work->vertices.size / sizeof *words; i++)
        words[i] = seeded_word(&state, builder->types[i / 4 % work->attribute_count][i % 4]);
}

static ValueKind kind_of(const Builder *builder, const swz_shader *shader, uint32_t output,
                         uint32_t component)
{
    const swz_port *port = swz_shader_output(shader, output);
    swz_type type =
        builder->subject->real_types ? builder->subject->real_types[output] : port->types[component];
    return !(port->mask >> component & 1) ? VALUE_UNWRITTEN
           : type == SWZ_TYPE_FLOAT       ? VALUE_FLOAT
                                          : VALUE_INTEGER;
}

static bool same_semantic(const swz_port *port, uint32_t a, uint32_t b)
{
    return port->semantics[a] && port->semantics[b] && strcmp(port->semantics[a], port->semantics[b]) == 0;
}

// How many components from `first` on have its semantic.
static uint32_t element_width(const swz_port *port, uint32_t first)
{
    uint32_t end = first + 1;
    while (end < 4 && same_semantic(port, first, end))
        end++;
    return end - first;
}

void add_captures(Builder *builder, const swz_shader *shader)
{
    Work *work = builder->work;
    ValueKind *kind = builder->trial->kinds;
    const swz_port *port;
    for (uint32_t p = 0; (port = swz_shader_output(shader, p)); p++) {
        for (uint32_t c = 0; c < 4; c += element_width(port, c)) {
            if (!port->semantics[c] || (port->streams && !(port->streams & 1)))
                continue;
            Capture *capture = &work->captures[work->capture_count++];
            *capture = (Capture){.first = c, .count = element_width(port, c)};
            snprintf(capture->output, NAME_SIZE, "%s", port->name);
            snprintf(capture->semantic, NAME_SIZE, "%s", port->semantics[c]);
            for (uint32_t i = 0; i < capture->count; i++)
                *kind++ = kind_of(builder, shader, p, c + i);
        }
    }
}

static bool build_capture(Builder *builder, Failure *failure)
{
    Work *work = builder->work;
    work->kind = WORK_CAPTURE;
    work->count = VERTICES;
    const swz_port *port;
    for (uint32_t p = 0; (port = swz_shader_input(builder->shader, p)); p++)
        add_attribute(builder, number_in(port->name), port->types, port->types[0]);
    seed_vertices(builder, VERTICES);

    // In a batch these are inputs like any other.
    for (uint32_t p = 0; (port = swz_shader_input(builder->shader, p)); p++) {
        bool is_vertex = begins_with(port->semantics[0], "SV_VertexID");
        for (uint32_t v = 0; v < VERTICES && (is_vertex || begins_with(port->semantics[0], "SV_InstanceID"));
             v++)
            ((uint32_t *)work->vertices.data)[(v * work->attribute_count + p) * 4] = is_vertex ? v : 0;
    }
    add_captures(builder, builder->shader);
    work->captured = allocate_bytes((size_t)VERTICES * capture_stride(work));
    return work->capture_count || refuse(failure, "it writes nothing");
}

// ---- Pixels ----

static bool is_interpolated(const swz_port *port, uint32_t component)
{
    const char *semantic = port->semantics[component];
    return semantic && isdigit((unsigned char)port->name[1]) &&
           (!begins_with(semantic, "SV_") || begins_with(semantic, "SV_ClipDistance") ||
            begins_with(semantic, "SV_CullDistance") || begins_with(semantic, "SV_RenderTargetArrayIndex") ||
            begins_with(semantic, "SV_ViewportArrayIndex"));
}

// The parts of a vertex shader that passes a pixel shader its inputs.
typedef struct Feeder {
    char signature[8192], declarations[4096], code[4096];
} Feeder;

static void feed_sm4(Feeder *feeder, const swz_port *port, uint32_t input)
{
    uint32_t number = number_in(port->name);
    APPEND(feeder->declarations, "dcl_input v%u.xyzw\n", input);
    for (uint32_t c = 0; c < 4; c += element_width(port, c)) {
        if (!is_interpolated(port, c))
            continue;
        const char *semantic = port->semantics[c], *mask = &"xyzw"[c];
        int width = (int)element_width(port, c), length = (int)strlen(semantic);
        while (isdigit((unsigned char)semantic[length - 1]))
            length--;
        APPEND(feeder->signature, "// %.*s %d %.*s %u NONE %s %.*s\n", length, semantic,
               atoi(semantic + length), width, mask, number,
               port->types[c] == SWZ_TYPE_FLOAT ? "float"
               : port->types[c] == SWZ_TYPE_INT ? "int"
                                                : "uint",
               width, mask);
        APPEND(feeder->declarations, "dcl_output o%u.%.*s\n", number, width, mask);
        APPEND(feeder->code, "mov o%u.%.*s, v%u.xyzw\n", number, width, mask, input);
    }
}

static void feed_sm1(Feeder *feeder, const swz_port *port, uint32_t input, bool is_sm3)
{
    APPEND(feeder->declarations, "dcl_texcoord%u v%u\n", input, input);
    if (!is_sm3) {
        APPEND(feeder->code, "mov o%c%u, v%u\n", port->name[0] == 't' ? 'T' : 'D', number_in(port->name),
               input);
        return;
    }
    for (uint32_t c = 0; c < 4; c += element_width(port, c))
        if (port->semantics[c])
            APPEND(feeder->declarations, "dcl_%s o%u.%.*s\n", port->semantics[c], input,
                   (int)element_width(port, c), &"xyzw"[c]);
    APPEND(feeder->code, "mov o%u, v%u\n", input, input);
}

// v0 is the position.
static bool add_vertex_stage(Builder *builder, Failure *failure)
{
    static const swz_type floats[4] = {SWZ_TYPE_FLOAT};
    uint32_t major = swz_shader_get_info(builder->shader)->major, taken = 0;
    Feeder feeder = {0};
    add_attribute(builder, 0, floats, SWZ_TYPE_FLOAT);
    const swz_port *port;
    for (uint32_t p = 0; (port = swz_shader_input(builder->shader, p)); p++) {
        uint32_t first = lowest_bit(port->mask | 8), input = builder->work->attribute_count;
        if (!is_interpolated(port, first))
            continue;
        if (begins_with(port->semantics[first], "SV_"))
            return refuse(failure, "it reads a clip distance or an array index");
        taken |= 1u << number_in(port->name);
        if (major >= 4)
            feed_sm4(&feeder, port, input);
        else
            feed_sm1(&feeder, port, input, major == 3);
        add_attribute(builder, input, port->types, SWZ_TYPE_FLOAT);
    }
    char text[sizeof feeder + 512];
    uint32_t position = lowest_bit(~taken);
    if (major >= 4)
        snprintf(
            text, sizeof text,
            "// Output signature:\n//\n// Name Index Mask Register SysValue Format Used\n// ---- ----- ---- "
            "-------- -------- ------ ----\n"
            "// SV_Position 0 xyzw %u POS float xyzw\n%s//\n"
            "vs_5_0\ndcl_input v0.xyzw\ndcl_output_siv o%u.xyzw, position\n%smov o%u.xyzw, v0.xyzw\n%sret\n",
            position, feeder.signature, position, feeder.declarations, position, feeder.code);
    else
        snprintf(text, sizeof text,
                 major == 3 ? "vs_3_0\ndcl_position v0\ndcl_position o0\n%smov o0, v0\n%s"
                            : "vs_2_0\ndcl_position v0\n%smov oPos, v0\n%s",
                 feeder.declarations, feeder.code);
    swz_shader_destroy(add_text_stage(builder, text));
    return true;
}

// A grid in perspective that overhangs the target. Its corners lie on exact subpixels, and none of its edges
// meets a pixel's centre.
static void build_mesh(Builder *builder)
{
    static const uint32_t cell[] = {0, 1, CORNERS, 1, CORNERS, CORNERS + 1}; // one of each winding
    enum { DEPTHS = 997 }; // a prime, so that no pixel lies at a round depth
    static const float pitch = 9, left = -1.625f, top = -1.75f;
    Work *work = builder->work;
    seed_vertices(builder, CORNERS * CORNERS);
    // Without perspective, coarse and fine derivatives of an input are the same. Direct3D allows either.
    uint32_t distances = uses_any(builder, (const char *[]){"deriv_rt", "dsx ", "dsy ", NULL}) ? 1 : 4;
    uint64_t state = SEED;
    for (uint32_t v = 0; v < CORNERS * CORNERS; v++) {
        uint32_t column = v % CORNERS, row = v / CORNERS;
        float w = 1 + (float)random_below(&state, distances) / 4,
              z = (float)(1 + random_below(&state, DEPTHS - 1)) / DEPTHS;
        float position[4] = {((left + pitch * (float)column) * 2 / TARGET_SIZE - 1) * w,
                             (1 - (top + pitch * (float)row) * 2 / TARGET_SIZE) * w, z * w, w};
        memcpy((char *)work->vertices.data + (size_t)v * work->vertex_stride, position, sizeof position);
    }
    work->count = CELLS * CELLS * COUNT_OF(cell);
    work->indices = allocate_bytes(work->count * sizeof(uint32_t));
    for (uint32_t i = 0; i < work->count; i++) {
        uint32_t n = i / COUNT_OF(cell);
        ((uint32_t *)work->indices.data)[i] = n / CELLS * CORNERS + n % CELLS + cell[i % COUNT_OF(cell)];
    }
}

Surface make_target(swz_format format, uint32_t samples)
{
    return make_surface((swz_resource_options){.dimension = SWZ_DIMENSION_2D,
                                               .format = format,
                                               .width = TARGET_SIZE,
                                               .height = TARGET_SIZE,
                                               .samples = samples});
}

static void add_targets(Builder *builder)
{
    Work *work = builder->work;
    swz_type types[SWZ_MAX_TARGETS] = {SWZ_TYPE_FLOAT};
    for (uint32_t i = 0; i < SWZ_MAX_TARGETS * 4; i++)
        builder->trial->kinds[i] = VALUE_UNWRITTEN;
    work->target_count = 1;
    const swz_port *port;
    for (uint32_t p = 0; (port = swz_shader_output(builder->shader, p)); p++) {
        if (!isdigit((unsigned char)port->name[strlen(port->name) - 1]))
            continue;
        uint32_t slot = number_in(port->name);
        types[slot] = port->types[0];
        work->target_count = MAX(work->target_count, slot + 1);
        for (uint32_t c = 0; c < 4; c++)
            builder->trial->kinds[slot * 4 + c] = kind_of(builder, builder->shader, p, c);
    }
    for (uint32_t i = 0; i < work->target_count; i++)
        work->targets[i] = make_target(format_of_words(types[i]), 1);
    work->depth = make_target(SWZ_FORMAT_D32_FLOAT, 1);
    work->clears = true;
}

static bool build_draw(Builder *builder, Failure *failure)
{
    builder->work->kind = WORK_DRAW;
    if (!add_vertex_stage(builder, failure))
        return false;
    for (int s = 0; s < STAGE_COUNT; s++)
        if (builder->subject->others[s])
            swz_shader_destroy(add_text_stage(builder, builder->subject->others[s]));
    builder->work->patch_size = builder->subject->others[SWZ_STAGE_HULL] ? 3 : 0;
    build_mesh(builder);
    add_targets(builder);
    if (builder->subject->arrange)
        builder->subject->arrange(builder, builder->subject->seed);
    return true;
}

// ---- Any stage ----

static bool build_dispatch(Builder *builder)
{
    Work *work = builder->work;
    work->kind = WORK_DISPATCH;
    work->groups[0] = GROUPS;
    work->groups[1] = work->groups[2] = 1;
    return true;
}

// A generated program takes its counts and indices from the end of its constant buffer.
static void seed_control_registers(Bytes constants)
{
    uint64_t state = SEED;
    for (size_t i = CONSTANT_REGISTERS * 4; i < constants.size / sizeof(uint32_t); i++)
        ((uint32_t *)constants.data)[i] = seeded_word(&state, SWZ_TYPE_UINT);
}

// MojoShader does not clamp those of ps_1_x to [-1, 1].
static void limit_constants(Bytes constants)
{
    for (size_t i = 0; i < constants.size / sizeof(float); i++)
        ((float *)constants.data)[i] /= 2;
}

// Direct3D lets a level of detail that comes from gradients be approximated, so such shaders get one level.
static void adjust_samplers(Builder *builder, Stage *stage)
{
    static const char *const by_gradients[] = {
        "sample ", "sample_i", "sample_a", "sample_b", "sample_d", "sample_c ", "sample_c_i", "sample_c_a",
        "tex ",    "texld ",   "texld_",   "texldb",   "texldp",   "texldd",    NULL};
    for (uint32_t i = 0; i < stage->binding_count; i++) {
        builder->trial->samples |= stage->bindings[i].kind == SWZ_RESOURCE_SAMPLER;
        stage->bindings[i].sampler.has_max_lod = uses_any(builder, by_gradients);
    }
}

bool build_trial(const Subject *subject, Trial *trial, Failure *failure)
{
    Builder builder = {.subject = subject, .trial = trial, .work = &trial->work};
    if (swz_context_create(NULL, &builder.context) != SWZ_OK)
        abort();
    builder.shader = load(&builder, subject->source, trial->work.stages);
    swz_stage kind = swz_shader_get_info(builder.shader)->stage;
    Stage *stage = &trial->work.stages[kind];
    seed_bindings(builder.shader, subject->name, SEED, stage);
    trial->peer = is_sm4_stage(stage) ? &vulkan_backend : &opengl_backend;
    if (swz_shader_disassemble(builder.shader, NULL, &builder.listing, NULL) != SWZ_OK)
        abort();
    adjust_samplers(&builder, stage);
    trial->is_rough = trial->samples || subject->others[SWZ_STAGE_HULL] ||
                      uses_any(&builder, (const char *[]){"expp ", "logp ", NULL});
    if (kind == SWZ_STAGE_PIXEL && swz_shader_get_info(builder.shader)->major == 1)
        limit_constants(stage->bindings[0].surface.bytes);
    if (subject->real_types && is_sm4_stage(stage))
        seed_control_registers(stage->bindings[0].surface.bytes);
    bool built = kind == SWZ_STAGE_VERTEX    ? build_capture(&builder, failure)
                 : kind == SWZ_STAGE_PIXEL   ? build_draw(&builder, failure)
                 : kind == SWZ_STAGE_COMPUTE ? build_dispatch(&builder)
                                             : build_stream(&builder, failure);
    swz_blob_destroy(builder.listing);
    swz_shader_destroy(builder.shader);
    swz_context_destroy(builder.context);
    return built;
}

// Small integers are denormal as floats, and so stay as they are.
static void nudge(void *data, size_t size, uint32_t ulps, uint64_t *state)
{
    uint32_t *words = data;
    for (size_t i = 0; i < size / sizeof *words; i++)
        if (isnormal(bits_float(words[i])))
            words[i] += random_below(state, 2 * ulps + 1) - ulps;
}

void nudge_trial(Trial *trial, uint64_t seed)
{
    enum { ULPS = 16, PARTIAL_ULPS = 1 << 8, FILTER_ULPS = 1 << 15 };
    Work *work = &trial->work;
    uint32_t ulps = trial->is_rough ? PARTIAL_ULPS : ULPS;
    size_t kept = work->kind == WORK_DRAW ? REGISTER_BYTES : 0; // the position
    for (size_t at = 0; at < work->vertices.size; at += work->vertex_stride)
        nudge((char *)work->vertices.data + at + kept, work->vertex_stride - kept, ulps, &seed);
    for (int s = 0; s < STAGE_COUNT; s++) {
        for (uint32_t i = 0; i < work->stages[s].binding_count; i++) {
            const Surface *surface = &work->stages[s].bindings[i].surface;
            bool is_filtered = trial->samples && surface->shape.levels > 1;
            nudge(surface->bytes.data, surface->bytes.size, is_filtered ? FILTER_ULPS : ulps, &seed);
        }
    }
}
