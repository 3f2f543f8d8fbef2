// How assembling, listing and checking scale, and listing a folder of shaders beside other libraries.
#include "listing_peers.h"
#include "timing.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <swizzle/swizzle.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <limits.h>
#include <malloc.h>
#endif

enum { SMALL = 10000, LARGE = 100000, SCALING_ROUNDS = 7, CORPUS_ROUNDS = 50 };
#define MILLISECONDS_PER_SECOND 1e3
#define BYTES_PER_MEGABYTE 1e6
#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])

static swz_context *context;

static void require(bool condition, const char *what)
{
    if (condition)
        return;
    fprintf(stderr, "listing: cannot %s\n", what);
    exit(EXIT_FAILURE);
}

// ---- The library's memory, counted. Each block starts with its size. ----

static size_t bytes_in_use, peak_bytes;

static void *allocate_counted(void *user, size_t bytes)
{
    (void)user;
    max_align_t *block = malloc(sizeof *block + bytes);
    require(block, "allocate");
    memcpy(block, &bytes, sizeof bytes);
    bytes_in_use += bytes;
    if (bytes_in_use > peak_bytes)
        peak_bytes = bytes_in_use;
    return block + 1;
}

static void release_counted(void *user, void *memory)
{
    (void)user;
    max_align_t *block = (max_align_t *)memory - 1;
    size_t bytes;
    memcpy(&bytes, block, sizeof bytes);
    bytes_in_use -= bytes;
    free(block);
}

// ---- What the commands do. NULL on failure. ----

typedef struct Bytes {
    char *data;
    size_t size;
} Bytes;

static swz_shader *load(const void *data, size_t size, bool validate)
{
    swz_load_options options = SWZ_INIT(swz_load_options);
    options.validate = validate;
    options.code_only = true;
    swz_shader *shader;
    swz_shader_load(context, data, size, &options, &shader, NULL);
    return shader;
}

static swz_blob *assemble(const void *data, size_t size)
{
    swz_shader *shader = load(data, size, true);
    swz_blob *bytecode;
    swz_shader_assemble(shader, NULL, &bytecode, NULL);
    swz_shader_destroy(shader);
    return bytecode;
}

static bool assembles(const void *data, size_t size)
{
    swz_blob *bytecode = assemble(data, size);
    bool ok = bytecode;
    swz_blob_destroy(bytecode);
    return ok;
}

static bool lists(const void *data, size_t size)
{
    swz_shader *shader = load(data, size, false);
    swz_blob *listing;
    bool ok = swz_shader_disassemble(shader, NULL, &listing, NULL) == SWZ_OK;
    swz_blob_destroy(listing);
    swz_shader_destroy(shader);
    return ok;
}

static bool checks(const void *data, size_t size)
{
    swz_shader *shader = load(data, size, true);
    bool ok = shader;
    swz_shader_destroy(shader);
    return ok;
}

typedef struct Work {
    bool (*read)(const void *data, size_t size);
    const Bytes *files;
    size_t count;
    size_t peak_bytes;
} Work;

static void do_work(void *argument)
{
    Work *work = argument;
    size_t before = peak_bytes = bytes_in_use;
    for (size_t i = 0; i < work->count; i++)
        require(work->read(work->files[i].data, work->files[i].size), "process a shader");
    work->peak_bytes = peak_bytes - before;
}

// ---- Scaling ----

enum { BODY_INSTRUCTIONS = 5 };

static const struct {
    const char *name, *start, *body, *end;
} shapes[] = {
    {"SM1-3", "vs_3_sw\ndcl_position v0\ndcl_position o0\ndef c9, 0.1, 2, -3, 1e-8\nmov r0, v0\n",
     "mad r1, r0.yzwx, c0, -v0\nif_lt r1.x, c9.y\ndp4 r0.x, r1, c1\nendif\nadd_sat r0, r1, c9\n",
     "mov o0, r0\n"},
    {"SM4/5",
     "vs_5_0\ndcl_constantbuffer cb0[2], immediateIndexed\ndcl_input v0.xyzw\n"
     "dcl_output_siv o0.xyzw, position\ndcl_temps 2\nmov r0.xyzw, v0.xyzw\n",
     "mad r1.xyzw, r0.yzwx, cb0[0].xyzw, -v0.xyzw\nif_nz r1.x\ndp4 r0.x, r1.xyzw, cb0[1].xyzw\nendif\n"
     "add_sat r0.xyzw, r1.xyzw, l(0.1, 2.0, -3.0, 1e-8)\n",
     "mov o0.xyzw, r0.xyzw\nret\n"},
};

static Bytes write_shader(size_t shape, unsigned instructions)
{
    Bytes text;
    FILE *stream = open_memstream(&text.data, &text.size);
    require(stream, "allocate");
    fputs(shapes[shape].start, stream);
    for (unsigned i = 0; i < instructions; i += BODY_INSTRUCTIONS)
        fputs(shapes[shape].body, stream);
    fputs(shapes[shape].end, stream);
    fclose(stream);
    return text;
}

static void compare_sizes(const char *shape, Reader command, const Bytes inputs[2])
{
    Work small = {command.read, &inputs[0], 1, 0}, large = {command.read, &inputs[1], 1, 0};
    Contender sizes[] = {{"small", do_work, &small, 0}, {"large", do_work, &large, 0}};
    race(sizes, COUNT_OF(sizes), SCALING_ROUNDS);
    printf("%-6s %-6s %9.2f %9.2f %6.1fx %9.1f %9.1f %6.1fx\n", shape, command.name,
           sizes[0].best_seconds * MILLISECONDS_PER_SECOND, sizes[1].best_seconds * MILLISECONDS_PER_SECOND,
           sizes[1].best_seconds / sizes[0].best_seconds, (double)small.peak_bytes / BYTES_PER_MEGABYTE,
           (double)large.peak_bytes / BYTES_PER_MEGABYTE,
           (double)large.peak_bytes / (double)small.peak_bytes);
}

// Otherwise malloc keeps the pages of the small shader between rounds, and only the large one pays for
// faults.
static void keep_freed_pages(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, INT_MAX);
#endif
}

static void measure_scaling(size_t shape)
{
    Bytes texts[] = {write_shader(shape, SMALL), write_shader(shape, LARGE)}, bytecodes[COUNT_OF(texts)];
    swz_blob *blobs[COUNT_OF(texts)];
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        blobs[i] = assemble(texts[i].data, texts[i].size);
        bytecodes[i] = (Bytes){(char *)swz_blob_data(blobs[i]), swz_blob_size(blobs[i])};
    }
    compare_sizes(shapes[shape].name, (Reader){"asm", assembles}, texts);
    compare_sizes(shapes[shape].name, (Reader){"dis", lists}, bytecodes);
    compare_sizes(shapes[shape].name, (Reader){"check", checks}, bytecodes);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        free(texts[i].data);
        swz_blob_destroy(blobs[i]);
    }
}

// ---- Beside the peers ----

static Bytes read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    require(file && fseek(file, 0, SEEK_END) == 0, "open a shader");
    Bytes bytes = {.size = (size_t)ftell(file)};
    bytes.data = malloc(bytes.size + 1);
    require(bytes.data && fseek(file, 0, SEEK_SET) == 0 &&
                fread(bytes.data, 1, bytes.size, file) == bytes.size,
            "read a shader");
    fclose(file);
    return bytes;
}

// In a process of its own, since a peer may abort on a shader that it does not support.
static bool accepts(const Reader *peer, Bytes file)
{
    fflush(stdout);
    pid_t child = fork();
    require(child >= 0, "start a process");
    if (child == 0) {
        close(STDERR_FILENO);
        _exit(peer->read(file.data, file.size) ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    int status;
    return waitpid(child, &status, 0) == child && status == 0;
}

static void race_peer(const Reader *peer, const glob_t *paths)
{
    Bytes *files = calloc(paths->gl_pathc, sizeof *files);
    require(files, "allocate");
    size_t count = 0;
    for (size_t i = 0; i < paths->gl_pathc; i++) {
        Bytes file = read_file(paths->gl_pathv[i]);
        if (accepts(peer, file))
            files[count++] = file;
        else
            free(file.data);
    }
    Work ours = {lists, files, count, 0}, theirs = {peer->read, files, count, 0};
    Contender rivals[] = {{"Swizzle", do_work, &ours, 0}, {peer->name, do_work, &theirs, 0}};
    race(rivals, COUNT_OF(rivals), CORPUS_ROUNDS);
    printf("%-26s %6zu %9.2f %11.2f %8.2fx\n", peer->name, count,
           rivals[1].best_seconds * MILLISECONDS_PER_SECOND, rivals[0].best_seconds * MILLISECONDS_PER_SECOND,
           rivals[1].best_seconds / rivals[0].best_seconds);
    while (count)
        free(files[--count].data);
    free(files);
}

static void race_peers(void)
{
    const char *corpus = getenv("SWIZZLE_CORPUS");
    char pattern[FILENAME_MAX];
    snprintf(pattern, sizeof pattern, "%s/bytecode/*/*.bin",
             corpus ? corpus : SOURCE_DIR "/../shared/corpus");
    glob_t paths;
    if (glob(pattern, 0, NULL, &paths) != 0) {
        puts("There is no corpus (set SWIZZLE_CORPUS), so these are the shaders of bench/workloads.");
        require(glob(SOURCE_DIR "/bench/workloads/*.bin", 0, NULL, &paths) == 0, "find any shaders");
    }
    printf("Decoding and listing those of %zu shaders that each peer accepts, best of %d\n", paths.gl_pathc,
           CORPUS_ROUNDS);
    printf("%-26s %6s %9s %11s %9s\n", "", "files", "peer, ms", "Swizzle, ms", "speed");
    for (const Reader *peer = listing_peers; peer->name; peer++)
        race_peer(peer, &paths);
    if (!listing_peers->name)
        puts("Neither vkd3d-shader nor MojoShader was installed at build time.");
    globfree(&paths);
}

int main(void)
{
    setenv("VKD3D_SHADER_DEBUG", "none", true);
    swz_context_options options = SWZ_INIT(swz_context_options);
    options.allocate = allocate_counted;
    options.release = release_counted;
    require(swz_context_create(&options, &context) == SWZ_OK, "make a context");

    race_peers();
    keep_freed_pages();
    printf("\n%d instructions beside %d, best of %d\n", SMALL, LARGE, SCALING_ROUNDS);
    printf("%13s %9s %9s %7s %9s %9s %7s\n", "", "ms", "ms", "growth", "peak MB", "peak MB", "growth");
    for (size_t shape = 0; shape < COUNT_OF(shapes); shape++)
        measure_scaling(shape);
    swz_context_destroy(context);
    return EXIT_SUCCESS;
}
