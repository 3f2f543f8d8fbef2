// A parsed scene: the steps of a .shader_test file, in order. docs/scenes.md describes the format.
#pragma once

#include "job/load.h"
#include "values/values.h"

#include <swizzle/kit/scenes.h>

enum { STAGE_COUNT = SWZ_STAGE_COMPUTE + 1, ALL_STAGES = (1 << STAGE_COUNT) - 1 };

enum { LARGEST_SCENE = 256 << 20, MOST_VERTEX_BUFFERS = 32 };

// Bit n is set when the condition holds for shader model n / 10.
typedef uint64_t Condition;
#define ALWAYS UINT64_MAX
#define MODEL_NUMBER(major, minor) ((major)*10 + (minor))

// The first four are those of swz_scene_slot. Those up to SLOT_SO hold a swz_resource.
typedef enum SlotKind {
    SLOT_SRV,
    SLOT_UAV,
    SLOT_RTV,
    SLOT_DSV,
    SLOT_SO,
    SLOT_VB,
    SLOT_IB,
    SLOT_CB,
    SLOT_SAMPLER
} SlotKind;

typedef struct Slot {
    SlotKind kind;
    uint32_t index, space;
} Slot;

typedef enum ShaderForm { FORM_ASSEMBLY, FORM_HEX, FORM_FILE } ShaderForm;

typedef struct ShaderStep {
    swz_stage stage;
    ShaderForm form; // the step's data is text, bytecode or a path
    swz_dialect dialect;
    Condition must_fail;
} ShaderStep;

typedef enum Content { CONTENT_NONE, CONTENT_VALUES, CONTENT_BYTES, CONTENT_FILE } Content;

// A value such as `2` that no format types. It is stored as a float until plain_numbers.c has settled it.
typedef struct WholeNumber {
    uint32_t offset; // in the step's data
    uint32_t integer;
} WholeNumber;

enum { PALETTE_COLOURS = 256 };

typedef struct ResourceStep {
    Slot slot;
    Content content; // what the step's data is
    const swz_format_info *format;
    swz_resource_options shape; // without its format and data
    swz_view view;
    float (*palette)[4]; // NULL, or PALETTE_COLOURS of them
    uint32_t counter;
    LIST(WholeNumber) whole_numbers;
    bool has_format, is_typeless, has_size, is_raw, is_counter, generates_mips;
    bool has_stride; // that of a vertex buffer may be 0
} ResourceStep;

// The data of STEP_LAYOUT is an array of these.
typedef struct LayoutElement {
    char name[64];
    uint32_t slot, offset, instance_step;
    const swz_format_info *format;
} LayoutElement;

// The bytes from one vertex of a vb to the next.
uint32_t vertex_stride(const ResourceStep *buffer, const LayoutElement *elements, size_t count);

// The data of STEP_STREAM_OUTPUT is an array of these.
typedef struct StreamElement {
    char name[64];          // empty for a gap
    swz_stream_entry entry; // without its name
} StreamElement;

enum { STREAM_OFFSET, STREAM_WRITTEN, STREAM_NEEDED };

// A buffer's offset, or one of a stream's counts.
typedef struct StreamNumber {
    uint32_t kind, index, value;
} StreamNumber;

typedef struct Tolerance {
    uint32_t ulps;
    float distance;
    bool is_relative; // the distance is a fraction of the wanted value
} Tolerance;

typedef struct Table Table;

typedef struct ProbeStep {
    Slot slot;
    uint32_t layer, level, sample;
    bool is_stencil, is_sample_count;
    uint32_t left, top, right, bottom, slice;
    bool has_sample, is_everywhere, is_counter, is_wide; // wide: of 64 bits
    bool has_file; // the step's data is its path; the resource gives the type and count
    swz_type type;
    uint32_t count;
    uint64_t wanted[COMPONENTS];
    uint32_t ignored, as_bits; // masks of `wanted`
    Tolerance tolerance;
} ProbeStep;

// What directives change a field at a time. It starts as all zeros; `size` fields are not used.
typedef struct FixedState {
    swz_linking linking;
    swz_raster_state raster;
    swz_clip_planes clip_planes;
    uint32_t is_plane_on[SWZ_MAX_CLIP_PLANES];
    swz_shading shading;
    swz_points points;
    swz_depth_bias depth_bias;
    swz_depth_bounds depth_bounds;
    uint32_t has_depth_bounds;
    swz_stencil stencil;
    swz_alpha_test alpha_test;
    swz_fog fog;
    uint32_t writes_srgb;
    uint32_t counts_samples;
    uint64_t sample_count; // draws add to it
} FixedState;

// The data of STEP_STATE is an array of these.
typedef struct StateChange {
    uint32_t offset; // in FixedState
    uint32_t word;
} StateChange;

typedef enum StepKind {
    STEP_SHADER,
    STEP_RESOURCE,
    STEP_SAMPLER,
    STEP_LAYOUT,
    STEP_HLSL, // a section that tests an HLSL compiler
    STEP_STREAM_OUTPUT,
    STEP_SKIP, // stands for all that an unmet requirement, its place, left out
    // The rest are directives of [test].
    STEP_UNIFORM,       // the data is its words
    STEP_SET,           // the data is REG=VALUES
    STEP_INSTANCE,      // the data is the interface's name and the instance's, each with a NUL
    STEP_CLEAR,         // its place is that of the values, whose type is the resource's
    STEP_CLEAR_STENCIL, // likewise
    STEP_STATE,
    STEP_VIEWPORT,
    STEP_SCISSOR,
    STEP_BLEND,
    STEP_BLEND_CONSTANT,
    STEP_WRITE_MASK,
    STEP_STREAM_OFFSET,
    STEP_STREAM_PROBE,
    STEP_COPY,
    STEP_GENERATE_MIPS,
    STEP_UNBIND,
    STEP_UNBIND_SHADER,
    STEP_DRAW_QUAD,
    STEP_DRAW,
    STEP_DRAW_AUTO, // of as many vertices as vb 0 holds
    STEP_DISPATCH,
    STEP_TITLE, // the data is its text
    STEP_TABLE,
    STEP_PROBE
} StepKind;

typedef struct Step {
    StepKind kind;
    Place place;
    Condition when, todo;
    Text data; // with a NUL after it
    union {
        ShaderStep shader;
        ResourceStep resource;
        ProbeStep probe;
        Table *table;
        swz_stream_output stream_output; // without its entries
        StreamNumber stream_number;
        struct {
            Slot slot;
            swz_sampler state;
        } sampler;
        swz_instance instance; // without its name
        uint32_t first_word;   // STEP_UNIFORM
        uint32_t stages;       // STEP_SET and STEP_UNBIND_SHADER: a bit for each
        Slot slots[2];         // a copy's source and destination; others have one
        struct {
            uint32_t index;
            swz_viewport state; // a step gives either the scissor or the rest; all 0 turns it off
        } viewport;
        struct {
            uint32_t slot;
            swz_blend state; // a step gives the constant, the mask or the rest
        } blend;
        // With index_bytes not 0 if indexed. A quad is one large triangle, or a strip of two that fits.
        swz_draw_options draw;
        uint32_t groups[3];
    };
} Step;

// One that is made in code starts as (Scene){.arena = arena}.
typedef struct Scene {
    Arena *arena;     // holds all of it, and the text that its places point into
    const char *name; // NULL if it was made in code
    LIST(Step) steps;
} Scene;

struct swz_scene {
    Job *job;
    Scene scene;
};

// These report the first error. Parsing reads nothing but the file's content.
bool scene_parse(Job *job, Arena *arena, FileData file, Scene *scene);
// Adds a lone shader, in any form, as the section of its stage.
bool scene_add_shader(Job *job, Scene *scene, FileData file, swz_stage *stage);
// Adds a draw of two triangles that fill the target.
void scene_add_quad(Scene *scene);

// The step lasts until the next one is added.
static inline Step *scene_add(Scene *scene, StepKind kind, Place place)
{
    Step step;
    memset(&step, 0, sizeof step);
    step.kind = kind;
    step.place = place;
    step.when = ALWAYS;
    step.data.arena = scene->arena;
    LIST_PUSH(scene->arena, &scene->steps, step);
    return LIST_LAST(&scene->steps);
}

static inline bool step_is_run(const Step *step)
{
    return step->kind == STEP_DRAW || step->kind == STEP_DRAW_AUTO || step->kind == STEP_DRAW_QUAD ||
           step->kind == STEP_DISPATCH;
}

// As a scene spells it: "srv 3 space 1".
typedef struct SlotName {
    char text[48];
} SlotName;

SlotName slot_name(Slot slot);
