// Tries a geometry, hull or domain shader among others that are written to fit its signatures. Stream output
// captures the result.
#include "compare_builder.h"
#include "corpus/seeded.h"
#include "support/random.h"

#include <stdlib.h>

enum {
    PRIMITIVES = 16,
    MOST_ROWS = 128,
    MOST_REGISTERS = 32,
    CAPTURE_BYTES = 16 << 20,
    TEXT_BYTES = 1 << 16
};

// ---- Signatures ----

typedef struct Row {
    char name[NAME_SIZE], mask[8], system_value[16], type[16];
    uint32_t index, number;
} Row;

typedef struct Signature {
    Row rows[MOST_ROWS];
    uint32_t count;
} Signature;

typedef struct Source {
    char text[TEXT_BYTES];
} Source;

#define PUT(source, ...) APPEND((source)->text, __VA_ARGS__)
#define FOR_EACH_ROW(row, signature) \
    for (const Row *row = (signature)->rows; row < (signature)->rows + (signature)->count; row++)

static const char *next_line(const char *text)
{
    return text + strcspn(text, "\n") + (strchr(text, '\n') != NULL);
}

// The rows of the listing's table that have a numbered register.
static Signature read_signature(const Builder *builder, const char *title)
{
    Signature signature = {0};
    const char *line = strstr(swz_blob_data(builder->listing), title);
    line = line ? next_line(strstr(line, "// ---")) : "";
    for (; strncmp(line, "// ", strlen("// ")) == 0 && signature.count < MOST_ROWS; line = next_line(line)) {
        Row *row = &signature.rows[signature.count];
        signature.count += sscanf(line, "// %63s %u %7s %u %15s %15s", row->name, &row->index, row->mask,
                                  &row->number, row->system_value, row->type) == 6;
    }
    return signature;
}

static void put_signature(Source *source, const char *title, const Signature *signature)
{
    PUT(source,
        "// %s signature:\n//\n// Name Index Mask Register SysValue Format Used\n"
        "// ---- ----- ---- -------- -------- ------ ----\n",
        title);
    FOR_EACH_ROW (row, signature)
        PUT(source, "// %s %u %s %u %s %s %s\n", row->name, row->index, row->mask, row->number,
            row->system_value, row->type, row->mask);
    PUT(source, "//\n");
}

// The name that a declaration gives the row, or NULL.
static const char *system_name(const Row *row)
{
    static const struct {
        const char *system_value, *names[4];
    } all[] = {{"POS", {"position"}},
               {"CLIPDST", {"clip_distance", "clip_distance"}},
               {"CULLDST", {"cull_distance", "cull_distance"}},
               {"QUADEDGE",
                {"finalQuadUeq0EdgeTessFactor", "finalQuadVeq0EdgeTessFactor", "finalQuadUeq1EdgeTessFactor",
                 "finalQuadVeq1EdgeTessFactor"}},
               {"QUADINT", {"finalQuadUInsideTessFactor", "finalQuadVInsideTessFactor"}},
               {"TRIEDGE",
                {"finalTriUeq0EdgeTessFactor", "finalTriVeq0EdgeTessFactor", "finalTriWeq0EdgeTessFactor"}},
               {"TRIINT", {"finalTriInsideTessFactor"}},
               {"LINEDEN", {"finalLineDensityTessFactor"}},
               {"LINEDET", {"finalLineDetailTessFactor", "finalLineDetailTessFactor"}}};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (strcmp(row->system_value, all[i].system_value) == 0)
            return all[i].names[row->index % 4];
    return NULL;
}

static bool is_factor(const Row *row)
{
    return system_name(row) && strstr(system_name(row), "TessFactor");
}

static void declare(Source *source, const char *direction, const char *file, const Row *row)
{
    const char *name = system_name(row);
    PUT(source, "dcl_%s%s %s%u.%s%s%s\n", direction, name ? "_siv" : "", file, row->number, row->mask,
        name ? ", " : "", name ? name : "");
}

// The word after a declaration's mnemonic, as a string for "%.*s".
typedef struct Word {
    int length;
    const char *text;
} Word;

static Word declared(const Builder *builder, const char *mnemonic)
{
    const char *text = strstr(swz_blob_data(builder->listing), mnemonic);
    text = text ? text + strlen(mnemonic) + 1 : "";
    return (Word){(int)strcspn(text, " \n"), text};
}

// ---- The shaders around the subject ----

// Passes on a seeded attribute for each register.
static void add_vertex_shader(Builder *builder, const Signature *outputs, Source *source)
{
    swz_type types[MOST_REGISTERS][4] = {0};
    uint32_t registers = 1;
    FOR_EACH_ROW (row, outputs) {
        registers = MAX(registers, row->number + 1);
        for (uint32_t c = 0; c < 4; c++)
            if (strchr(row->mask, "xyzw"[c]) && strstr(row->type, "int"))
                types[row->number][c] = SWZ_TYPE_UINT;
    }
    source->text[0] = '\0';
    put_signature(source, "Output", outputs);
    PUT(source, "vs_5_0\n");
    for (uint32_t i = 0; i < registers; i++) {
        PUT(source, "dcl_input v%u.xyzw\n", i);
        add_attribute(builder, i, types[i], SWZ_TYPE_FLOAT);
    }
    FOR_EACH_ROW (row, outputs)
        declare(source, "output", "o", row);
    FOR_EACH_ROW (row, outputs)
        PUT(source, "mov o%u.%s, v%u.xyzw\n", row->number, row->mask, row->number);
    PUT(source, "ret\n");
    swz_shader_destroy(add_text_stage(builder, source->text));
}

// Passes the control points on, takes the patch constants from a buffer, and makes the points of factor 4.
static void add_hull_shader(Builder *builder, const Signature *points, Source *source)
{
    Signature constants = read_signature(builder, "Patch Constant signature");
    uint32_t count = builder->work->patch_size;
    Word domain = declared(builder, "dcl_tessellator_domain");
    source->text[0] = '\0';
    put_signature(source, "Patch Constant", &constants);
    put_signature(source, "Input", points);
    put_signature(source, "Output", points);
    PUT(source,
        "hs_5_0\nhs_decls\ndcl_input_control_point_count %u\ndcl_output_control_point_count %u\n"
        "dcl_tessellator_domain %.*s\ndcl_tessellator_partitioning partitioning_integer\n"
        "dcl_tessellator_output_primitive output_point\ndcl_constantbuffer cb0[%d], immediateIndexed\n",
        count, count, domain.length, domain.text, MOST_REGISTERS);
    FOR_EACH_ROW (row, &constants) {
        PUT(source, "hs_fork_phase\n");
        declare(source, "output", "o", row);
        PUT(source, is_factor(row) ? "mov o%u.%s, l(4.0)\nret\n" : "mov o%u.%s, cb0[%u].xyzw\nret\n",
            row->number, row->mask, row->number);
    }
    swz_shader_destroy(add_text_stage(builder, source->text));
}

// Stores one row in u0, at the next of the patch's words. vkd3d-shader 1.2 cannot read a tessellation factor.
static void put_store(Source *source, const char *name, const Row *row, uint32_t *words)
{
    int width = (int)strlen(row->mask);
    if (is_factor(row))
        return;
    PUT(source, "iadd r0.y, r0.x, l(%u)\nstore_raw u0.%.*s, r0.y, %s.%s%.*s\n", *words * 4, width, "xyzw",
        name, row->mask, 4 - width, (char[]){row->mask[0], row->mask[0], row->mask[0]});
    *words += (uint32_t)width;
}

static uint32_t count_words(const Signature *signature)
{
    uint32_t words = 0;
    FOR_EACH_ROW (row, signature)
        words += is_factor(row) ? 0 : (uint32_t)strlen(row->mask);
    return words;
}

// Stores all that the hull shader gives in u0, and outputs each point's place in its patch. Returns it.
static swz_shader *add_domain_shader(Builder *builder, Source *source)
{
    Signature points = read_signature(builder, "Output signature");
    Signature constants = read_signature(builder, "Patch Constant signature");
    uint32_t count = (uint32_t)atoi(declared(builder, "dcl_output_control_point_count").text), words = 0;
    uint32_t patch_words = count * count_words(&points) + count_words(&constants);
    Word domain = declared(builder, "dcl_tessellator_domain");
    char name[NAME_SIZE];
    source->text[0] = '\0';
    put_signature(source, "Patch Constant", &constants);
    put_signature(source, "Input", &points);
    PUT(source,
        "ds_5_0\ndcl_input_control_point_count %u\ndcl_tessellator_domain %.*s\ndcl_uav_raw u0\n"
        "dcl_input vPrim\ndcl_input vDomain.xy\ndcl_output o0.xyz\ndcl_temps 1\n",
        count, domain.length, domain.text);
    FOR_EACH_ROW (row, &constants)
        declare(source, "input", "vpc", row);
    FOR_EACH_ROW (row, &points)
        PUT(source, "dcl_input vicp[%u][%u].%s\n", count, row->number, row->mask);
    PUT(source, "utof o0.x, vPrim\nmov o0.yz, vDomain.xxyy\nimul null, r0.x, vPrim, l(%u)\n",
        patch_words * 4);
    FOR_EACH_ROW (row, &constants) {
        snprintf(name, sizeof name, "vpc%u", row->number);
        put_store(source, name, row, &words);
    }
    for (uint32_t point = 0; point < count; point++) {
        FOR_EACH_ROW (row, &points) {
            snprintf(name, sizeof name, "vicp[%u][%u]", point, row->number);
            put_store(source, name, row, &words);
        }
    }
    PUT(source, "ret\n");
    swz_shader *shader = add_text_stage(builder, source->text);
    Surface *stored = &builder->work->stages[SWZ_STAGE_DOMAIN].bindings[0].surface;
    free(stored->bytes.data);
    *stored = make_surface((swz_resource_options){.width = PRIMITIVES * patch_words});
    return shader;
}

// ---- Trials ----

static swz_topology geometry_input(const Builder *builder, uint32_t corners)
{
    static const swz_topology lists[] = {[1] = SWZ_TOPOLOGY_POINT_LIST,
                                         [2] = SWZ_TOPOLOGY_LINE_LIST,
                                         [3] = SWZ_TOPOLOGY_TRIANGLE_LIST,
                                         [4] = SWZ_TOPOLOGY_LINE_LIST_ADJACENT,
                                         [6] = SWZ_TOPOLOGY_TRIANGLE_LIST_ADJACENT};
    bool takes_patches = uses_any(builder, (const char *[]){"dcl_inputprimitive patch", NULL});
    return takes_patches ? SWZ_TOPOLOGY_PATCH_LIST : lists[corners];
}

static void clear_signs(void *data, size_t size)
{
    for (size_t i = 0; i < size / sizeof(uint32_t); i++)
        ((uint32_t *)data)[i] &= ~FLOAT_SIGN;
}

// A negative factor drops its patch, so only the last patches keep their negative inputs.
static void favour_positive_factors(Work *work)
{
    const Stage *hull = &work->stages[SWZ_STAGE_HULL];
    for (uint32_t i = 0; i < hull->binding_count; i++)
        clear_signs(hull->bindings[i].surface.bytes.data, hull->bindings[i].surface.bytes.size);
    clear_signs(work->vertices.data, work->vertices.size / 2);
}

bool build_stream(Builder *builder, Failure *failure)
{
    // A tessellator may add up steps that are rounded to 2^-16, and an edge has up to 32 from either end.
    static const float POINT_TOLERANCE = 0x1p-11f;
    const swz_shader_info *info = swz_shader_get_info(builder->shader);
    Work *work = builder->work;
    Trial *trial = builder->trial;
    bool is_geometry = info->stage == SWZ_STAGE_GEOMETRY;
    work->kind = WORK_STREAM;
    work->topology = is_geometry ? geometry_input(builder, info->input_vertices) : SWZ_TOPOLOGY_PATCH_LIST;
    if (is_geometry && work->topology == SWZ_TOPOLOGY_PATCH_LIST)
        return refuse(failure, "Vulkan gives no patches to a geometry shader");
    work->patch_size = is_geometry ? 0 : info->input_vertices;
    work->count = PRIMITIVES * info->input_vertices;
    work->captured = allocate_bytes(CAPTURE_BYTES);
    trial->is_unordered = !is_geometry;

    Source *source = allocate_bytes(sizeof *source).data;
    Signature inputs = read_signature(builder, "Input signature");
    add_vertex_shader(builder, &inputs, source);
    seed_vertices(builder, work->count);
    swz_shader *last = info->stage == SWZ_STAGE_HULL ? add_domain_shader(builder, source) : NULL;
    if (last) {
        trial->tolerances[1] = trial->tolerances[2] = POINT_TOLERANCE;
        trial->has_domain_triangles = uses_any(builder, (const char *[]){"output_triangle", NULL});
        favour_positive_factors(work);
    }
    if (info->stage == SWZ_STAGE_DOMAIN) {
        add_hull_shader(builder, &inputs, source);
        trial->is_rough |=
            uses_any(builder, (const char *[]){"domain_tri", NULL}); // whose points are rounded thirds
    }
    add_captures(builder, last ? last : builder->shader);
    swz_shader_destroy(last);
    free(source);
    return true;
}

// ---- Generated hull shaders ----

// Each factor is a multiple of an input. Some patches have one that is negative, and some one above the
// limit.
static void put_factor(Source *source, const Row *row, uint64_t *state)
{
    static const char *const scales[] = {"1.0", "2.0", "4.0", "4.0", "8.0", "8.0", "16.0", "40.0"};
    const char *bars = random_below(state, 8) ? "|" : "";
    PUT(source, "hs_fork_phase\ndcl_input vicp[2][0].xyzw\n");
    declare(source, "output", "o", row);
    PUT(source, "mul o%u.x, %svicp[%u][0].%c%s, l(%s)\nret\n", row->number, bars, row->number / 4,
        "xyzw"[row->number % 4], bars, scales[random_below(state, COUNT_OF(scales))]);
}

static void add_factors(Signature *factors, const char *system_value, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++, factors->count++) {
        Row *row = &factors->rows[factors->count];
        *row = (Row){.mask = "x", .index = i, .number = factors->count};
        snprintf(row->system_value, sizeof row->system_value, "%s", system_value);
    }
}

// vkd3d-shader 1.2 takes each factor of isolines for the other.
static Bytes write_hull_shader(uint32_t seed, bool is_for_peer, char name[SUBJECT_NAME_SIZE])
{
    static const struct {
        const char *name, *output, *edge, *inside;
        uint32_t edges, insides;
    } domains[] = {{"tri", "triangle_cw", "TRIEDGE", "TRIINT", 3, 1},
                   {"quad", "triangle_ccw", "QUADEDGE", "QUADINT", 4, 2},
                   {"isoline", "line", "LINEDEN", "LINEDET", 1, 1}};
    static const char *const partitionings[] = {"integer", "fractional_odd", "fractional_even", "pow2"};
    uint32_t domain = seed % COUNT_OF(domains);
    const char *partitioning = partitionings[seed / COUNT_OF(domains) % COUNT_OF(partitionings)];
    uint64_t state = seed;
    Signature factors = {0};
    bool exchanges = is_for_peer && strcmp(domains[domain].name, "isoline") == 0;
    add_factors(&factors, exchanges ? domains[domain].inside : domains[domain].edge, domains[domain].edges);
    add_factors(&factors, exchanges ? domains[domain].edge : domains[domain].inside, domains[domain].insides);
    Source *source = allocate_bytes(sizeof *source).data;
    PUT(source,
        "hs_5_0\nhs_decls\ndcl_input_control_point_count 2\ndcl_output_control_point_count 3\n"
        "dcl_tessellator_domain domain_%s\ndcl_tessellator_partitioning partitioning_%s\n"
        "dcl_tessellator_output_primitive output_%s\n"
        "hs_control_point_phase\ndcl_input vOutputControlPointID\ndcl_input v[2][0].xyzw\ndcl_output "
        "o0.xyzw\n"
        "dcl_temps 1\nand r0.x, vOutputControlPointID, l(1)\nutof r0.y, vOutputControlPointID\n"
        "add o0.xyzw, v[r0.x + 0][0].wzyx, r0.yyyy\nret\n",
        domains[domain].name, partitioning, random_below(&state, 4) ? domains[domain].output : "point");
    FOR_EACH_ROW (row, &factors)
        put_factor(source, row, &state);
    snprintf(name, SUBJECT_NAME_SIZE, "tessellator/%u.%s.%s", seed, domains[domain].name, partitioning);
    return (Bytes){source, strlen(source->text)};
}

Subject generated_hull_subject(uint32_t seed)
{
    Subject subject = {.group = GROUP_TESSELLATOR};
    subject.source = write_hull_shader(seed, false, subject.name);
    subject.peers_source = write_hull_shader(seed, true, subject.name);
    return subject;
}
