// A pass: draws that share their shaders and state, or one dispatch. Scenes and llvmpipe's commands are both
// made from this description.
#pragma once

#include "peers/work.h"

enum { VERTEX_SHADER, PIXEL_SHADER, COMPUTE_SHADER, SHADER_KINDS };
enum { TEXTURE_SLOTS = 4, MOST_TEXTURES = 16, NO_SAMPLER = TEXTURE_SLOTS };

typedef struct Picture {
    swz_format format; // SWZ_FORMAT_NONE if there is no such picture
    uint32_t width, height, faces, levels;
    Bytes texels; // each face's levels in turn
} Picture;

typedef struct PassShader {
    Bytes bytecode;
    Bytes constants; // cb0 or c#: a block of the same size for each draw
} PassShader;

// A list of triangles; or of points, if the pass has captures.
typedef struct PassDraw {
    uint32_t first, count, base_vertex;
    uint32_t textures[TEXTURE_SLOTS]; // which of the pass's is in each slot
} PassDraw;

// What the targets and the buffer hold when a run starts. Cleared is 0, and 1 for depth.
typedef enum Start { START_CLEARED, START_FROM_TEXELS, START_AS_LEFT, START_WITH_TIMED_CLEAR } Start;

typedef struct Pass {
    PassShader shaders[SHADER_KINDS];
    Picture textures[MOST_TEXTURES];
    swz_sampler samplers[TEXTURE_SLOTS]; // they wrap or clamp, and compare only with `less equal`
    uint32_t sampler_of[TEXTURE_SLOTS];  // NO_SAMPLER for a texture that is only loaded from
    uint32_t texture_count, sampler_count, slot_count;

    Bytes vertices, indices;
    uint32_t vertex_stride, index_bytes;  // the latter is 0 without indices
    Attribute attributes[MAX_ATTRIBUTES]; // of floats
    uint32_t attribute_count;
    Bytes draws; // a dispatch has one, for its textures

    Picture colour, depth; // depth is tested with `less`
    Start start;
    bool culls;  // back faces, which are anticlockwise
    bool blends; // by the source's alpha, and then depth is not written

    uint32_t groups[3];
    Capture captures[MAX_CAPTURES];
    uint32_t capture_count;
    size_t buffer_size; // of u0, which is raw or structured, or of the captures
} Pass;

// The least that a run has taken, in seconds.
typedef struct Cost {
    double wall, cpu;
} Cost;

// Prints the message and ends the program.
__attribute__((format(printf, 1, 2))) _Noreturn void die(const char *format, ...);

Bytes duplicate_bytes(const void *data, size_t size);
void append_bytes(Bytes *bytes, const void *data, size_t size);

// The levels of each face in turn. The offset of the one after the last is the size of them all.
Level picture_level(const Picture *picture, uint32_t index);

size_t draw_count(const Pass *pass);
size_t constant_block_size(const Pass *pass, int shader);
bool is_direct3d_9(const Pass *pass);
// Whether the draw is the first, or has other textures than the one before.
bool changes_textures(const Pass *pass, size_t draw);
// Likewise for the constants of a shader that has any.
bool changes_constants(const Pass *pass, int shader, size_t draw);

// The picture that is the pass's result, or NULL if that is its buffer.
const Picture *result_picture(const Pass *pass);
size_t result_size(const Pass *pass);

// Visits all the memory that the pass owns.
void visit_bytes(Pass *pass, void (*visit)(Bytes *bytes, void *user), void *user);
Pass *new_pass(void);
void free_pass(Pass *pass);

// Of all the process's threads.
double cpu_seconds(void);
