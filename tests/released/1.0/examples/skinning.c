// Pushes a million vertices through a skinning shader, straight from and to the program's own arrays.
//
//     build/examples/skinning bench/workloads/skinning.vs_1_1.bin
#include <swizzle/swizzle.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { VERTICES = 1000000, BONES = 24, INFLUENCES = 4, LARGEST_SHADER = 1 << 16 };

// Long enough for SWZ_ENGINE_AUTO to find that compiling pays.
static const double seconds_to_run = 1;

typedef struct Vertex {
    float position[3], normal[3], weights[INFLUENCES], bones[INFLUENCES];
} Vertex;

typedef struct Skinned {
    float position[4], colour[4], fog;
} Skinned;

static void check(swz_status status, const swz_diagnostics *log)
{
    if (status == SWZ_OK)
        return;
    for (size_t i = 0; i < swz_diagnostics_count(log); i++)
        fputs(swz_diagnostics_get(log, i)->text, stderr);
    fprintf(stderr, "skinning: %s\n", swz_status_text(status));
    exit(EXIT_FAILURE);
}

static swz_shader *load_shader(swz_context *context, const char *path, swz_diagnostics *log)
{
    static char data[LARGEST_SHADER];
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    size_t size = fread(data, 1, sizeof data, file);
    fclose(file);

    swz_load_options options = SWZ_INIT(swz_load_options);
    options.name = path;
    swz_shader *shader;
    check(swz_shader_load(context, data, size, &options, &shader, log), log);
    return shader;
}

// A tube along y, each vertex pulled by four neighbouring bones.
static void make_mesh(Vertex *mesh)
{
    for (int i = 0; i < VERTICES; i++) {
        float height = (float)i / VERTICES, x = cosf((float)i), z = sinf((float)i);
        float bone = floorf(height * (BONES - INFLUENCES + 1));
        mesh[i] = (Vertex){
            {x, height, z}, {x, 0, z}, {0.4f, 0.3f, 0.2f, 0.1f}, {bone, bone + 1, bone + 2, bone + 3}};
    }
}

// Bone n moves its vertices n along x.
static void set_constants(swz_bindings *bindings, swz_diagnostics *log)
{
    const float view_projection[4][4] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
    const float light[4] = {1, 0, 0, 1}; // a direction, and the density of the fog
    float bones[BONES][3][4] = {0};
    for (int bone = 0; bone < BONES; bone++) {
        bones[bone][0][0] = bones[bone][1][1] = bones[bone][2][2] = 1;
        bones[bone][0][3] = (float)bone;
    }
    check(swz_bindings_set(bindings, "view_projection", view_projection,
                           sizeof view_projection / sizeof(float), log),
          log);
    check(swz_bindings_set(bindings, "light", light, sizeof light / sizeof(float), log), log);
    check(swz_bindings_set(bindings, "bones", bones, sizeof bones / sizeof(float), log), log);
}

static void join_arrays(swz_batch *batch, const Vertex *mesh, Skinned *skinned, swz_diagnostics *log)
{
    check(swz_batch_input(batch, "POSITION.xyz", mesh->position, sizeof *mesh, log), log);
    check(swz_batch_input(batch, "NORMAL.xyz", mesh->normal, sizeof *mesh, log), log);
    check(swz_batch_input(batch, "BLENDWEIGHT.xyzw", mesh->weights, sizeof *mesh, log), log);
    check(swz_batch_input(batch, "BLENDINDICES.xyzw", mesh->bones, sizeof *mesh, log), log);
    check(swz_batch_output(batch, "oPos.xyzw", skinned->position, sizeof *skinned, log), log);
    check(swz_batch_output(batch, "oD0.xyzw", skinned->colour, sizeof *skinned, log), log);
    check(swz_batch_output(batch, "oFog.x", &skinned->fog, sizeof *skinned, log), log);
}

static double seconds_now(void)
{
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

// The best time of many runs, as a game would make one for each frame.
static double time_runs(swz_batch *batch, const swz_bindings *bindings, swz_diagnostics *log)
{
    double best = INFINITY, end = seconds_now() + seconds_to_run, start;
    while ((start = seconds_now()) < end) {
        check(swz_batch_run(batch, bindings, VERTICES, log), log);
        best = fmin(best, seconds_now() - start);
    }
    return best;
}

int main(int argc, char **argv)
{
    static Vertex mesh[VERTICES];
    static Skinned skinned[VERTICES];
    static const char *const vector_units[] = {[SWZ_VECTOR_BASELINE] = "baseline vectors",
                                               [SWZ_VECTOR_AVX2] = "AVX2",
                                               [SWZ_VECTOR_AVX512] = "AVX-512"};
    if (argc != 2) {
        fputs("Usage: skinning bench/workloads/skinning.vs_1_1.bin\n", stderr);
        return EXIT_FAILURE;
    }

    swz_context *context;
    swz_diagnostics *log;
    swz_bindings *bindings;
    swz_batch *batch;
    check(swz_context_create(NULL, &context), NULL);
    check(swz_diagnostics_create(context, &log), NULL);
    swz_shader *shader = load_shader(context, argv[1], log);
    check(swz_bindings_create(shader, &bindings), log);
    check(swz_batch_create(shader, NULL, &batch, log), log);

    make_mesh(mesh);
    set_constants(bindings, log);
    join_arrays(batch, mesh, skinned, log);
    double seconds = time_runs(batch, bindings, log);

    const float *first = skinned[0].position;
    printf("Vertex 0 moves from (%g, %g, %g) to (%g, %g, %g).\n", mesh[0].position[0], mesh[0].position[1],
           mesh[0].position[2], first[0], first[1], first[2]);
    printf("%d vertices in %.1f ms at best: %.0f million a second (engine: %s, %s, threads: %u)\n", VERTICES,
           seconds * 1e3, VERTICES / seconds / 1e6,
           swz_batch_engine(batch) == SWZ_ENGINE_JIT ? "JIT" : "interpreter",
           vector_units[swz_context_vector_unit(context)], swz_context_threads(context));

    swz_batch_destroy(batch);
    swz_bindings_destroy(bindings);
    swz_shader_destroy(shader);
    swz_diagnostics_destroy(log);
    swz_context_destroy(context);
    return EXIT_SUCCESS;
}
