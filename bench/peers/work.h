// One draw, dispatch or run over vertices, described so that Swizzle and its peers can all execute it.
#pragma once

#include <swizzle/swizzle.h>

enum { STAGE_COUNT = SWZ_STAGE_COMPUTE + 1, MAX_BINDINGS = 64, MAX_ATTRIBUTES = 32, MAX_CAPTURES = 64 };
enum { CUBE_FACES = 6, REGISTER_BYTES = 16, NAME_SIZE = 64 };

// The slots of the "constant buffers" of SM1-3. A b# takes one word, and the others four.
enum { SM1_FLOATS, SM1_INTEGERS, SM1_BOOLEANS };

typedef struct Bytes {
    void *data;
    size_t size;
} Bytes;

// A texture or buffer. No count in `shape` is left 0, and its own data is not set.
typedef struct Surface {
    swz_resource_options shape;
    bool is_array;
    Bytes bytes; // laid out as swz_resource_options says; NULL if there is no such surface
    uint32_t counter;
} Surface;

typedef struct Binding {
    swz_resource_kind kind;
    uint32_t slot, space;
    Surface surface; // of a constant buffer, only its bytes
    swz_sampler sampler;
} Binding;

typedef struct Stage {
    Bytes bytecode;                 // NULL if the stage is empty
    Binding bindings[MAX_BINDINGS]; // in SM1-3, s# is a texture and a sampler of the same slot
    uint32_t binding_count;
} Stage;

typedef struct Attribute {
    uint32_t input; // the number of its v# register
    swz_format format;
    uint32_t offset; // within a vertex
} Attribute;

// Consecutive components of an output of the last shader. In SM4/5 they begin its signature element.
typedef struct Capture {
    char output[NAME_SIZE], semantic[NAME_SIZE]; // "o1", "TEXCOORD0"
    uint32_t first, count;
} Capture;

// WORK_CAPTURE runs a vertex shader alone. WORK_STREAM is a draw that captures stream 0, and rasterises
// nothing.
typedef enum WorkKind { WORK_DRAW, WORK_DISPATCH, WORK_CAPTURE, WORK_STREAM } WorkKind;

typedef struct Work {
    WorkKind kind;
    Stage stages[STAGE_COUNT];
    uint32_t groups[3];

    Bytes vertices;
    uint32_t vertex_stride;
    Attribute attributes[MAX_ATTRIBUTES];
    uint32_t attribute_count;
    uint32_t count; // of vertices, or of indices

    // WORK_CAPTURE, whose attributes are 32-bit words, and WORK_STREAM: the captures lie packed, a vertex
    // after another.
    Capture captures[MAX_CAPTURES];
    uint32_t capture_count;
    Bytes captured;
    size_t captured_bytes; // that WORK_STREAM has written

    // WORK_DRAW and WORK_STREAM. OpenGL draws only lists of triangles, with the default states.
    swz_topology topology; // a list
    Bytes indices;         // 32-bit, or NULL
    uint32_t patch_size;   // not 0: patches, whatever the topology
    Surface targets[SWZ_MAX_TARGETS];
    uint32_t target_count;
    Surface depth;
    // A size of 0 is the default: depth tested with `less`, and all else off. The blends share one constant.
    swz_raster_state raster;
    swz_stencil stencil;
    swz_blend blends[SWZ_MAX_TARGETS];
    bool clears; // each run first sets the targets to 0 and the depth to 1
} Work;

typedef struct Failure {
    swz_status status; // Swizzle's own; a peer gives SWZ_ERROR_UNSUPPORTED
    char text[256];
} Failure;

// A back end holds its own copy of what the work writes. The work must outlive the job.
typedef struct Backend {
    const char *name;
    // Starts the device, which serves any number of jobs, one at a time. Only Swizzle reads the options;
    // llvmpipe takes its number of threads from LP_NUM_THREADS.
    void *(*open)(const swz_context_options *context, const swz_run_options *run, Failure *failure);
    // Translates the shaders and uploads the data. Machine code may not be made until the first run.
    void *(*prepare)(void *device, Work *work, Failure *failure);
    // Does the work once, and returns when it is done.
    bool (*run)(void *job, Failure *failure);
    // Copies targets, depth, UAVs and captures back into the work.
    void (*collect)(void *job);
    void (*release)(void *job);
    void (*close)(void *device);
} Backend;

extern const Backend swizzle_backend;
extern const Backend vulkan_backend; // SM4/5: vkd3d-shader and lavapipe
extern const Backend opengl_backend; // SM1-3: MojoShader and llvmpipe

// Records the failure, and returns false.
__attribute__((format(printf, 2, 3))) bool refuse(Failure *failure, const char *format, ...);

// Zeroed memory, or the end of the program.
Bytes allocate_bytes(size_t size);

// Fills in the defaults of `shape`, and allocates zeroed texels.
Surface make_surface(swz_resource_options shape);

typedef struct Level {
    uint32_t layer, level, width, height, depth;
    size_t offset, size;
} Level;

// The levels of each layer in turn, from 0 to layers * levels.
Level surface_level(const Surface *surface, uint32_t index);

bool is_depth_stencil(const Surface *surface);
swz_raster_state raster_state_of(const Work *work);
bool is_sm4_stage(const Stage *stage);
uint32_t capture_stride(const Work *work);

// These free the memory that the structure points to.
void free_stage(Stage *stage);
void free_work(Work *work);
