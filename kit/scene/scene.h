// A parsed scene: the steps of a .shader_test file, in order. docs/scenes.md describes the format.
#pragma once

#include "report.h"
#include "values/values.h"

enum { STAGE_COUNT = SWZ_STAGE_COMPUTE + 1, ALL_STAGES = (1 << STAGE_COUNT) - 1 };

enum { LARGEST_SCENE = 256 << 20 };

// Bit n is set when the condition holds for shader model n / 10.
typedef uint64_t Condition;
#define ALWAYS UINT64_MAX
#define MODEL_NUMBER(major, minor) ((major)*10 + (minor))

typedef enum SlotKind {
    SLOT_SRV,
    SLOT_UAV,
    SLOT_RTV,
    SLOT_DSV,
    SLOT_VB,
    SLOT_IB,
    SLOT_CB,
    SLOT_SAMPLER
} SlotKind;

typedef struct Slot {
    SlotKind kind;
    uint32_t index, space;
} Slot;

typedef struct Bytes {
    char *data;
    size_t size, capacity;
} Bytes;

typedef enum ShaderForm { FORM_ASSEMBLY, FORM_HEX, FORM_FILE } ShaderForm;

typedef struct ShaderStep {
    swz_stage stage;
    ShaderForm form; // the step's data is text, bytecode or a path
    swz_dialect dialect;
    Condition must_fail;
} ShaderStep;

typedef enum Content { CONTENT_NONE, CONTENT_VALUES, CONTENT_BYTES, CONTENT_FILE } Content;

typedef struct ResourceStep {
    Slot slot;
    Content content; // what the step's data is
    const swz_format_info *format;
    swz_resource_options shape; // without its format and data
    swz_view view;
    uint32_t counter;
    bool has_format, has_size, is_raw, is_counter, generates_mips;
} ResourceStep;

// The data of STEP_LAYOUT is an array of these.
typedef struct LayoutElement {
    char name[64];
    uint32_t slot, offset, instance_step;
    const swz_format_info *format;
} LayoutElement;

typedef struct Tolerance {
    uint32_t ulps;
    float distance;
    bool is_relative; // the distance is a fraction of the wanted value
} Tolerance;

typedef struct Table Table;

typedef struct ProbeStep {
    Slot slot;
    uint32_t layer, level, sample;
    uint32_t left, top, right, bottom, slice;
    bool has_sample, is_everywhere, is_counter, is_wide; // wide: of 64 bits
    swz_type type;
    uint32_t count;
    uint64_t wanted[COMPONENTS];
    uint32_t ignored, as_bits; // masks of `wanted`
    Tolerance tolerance;
} ProbeStep;

typedef enum StepKind {
    STEP_SHADER,
    STEP_RESOURCE,
    STEP_SAMPLER,
    STEP_LAYOUT,
    STEP_SKIP, // stands for all that an unmet requirement, its place, left out
    // The rest are directives of [test].
    STEP_UNIFORM,  // the data is its words
    STEP_SET,      // the data is REG=VALUES
    STEP_INSTANCE, // the data is the interface's name and the instance's, each with a NUL
    STEP_CLEAR,    // its place is that of the values, whose type is the resource's
    STEP_RASTER,
    STEP_VIEWPORT,
    STEP_SCISSOR,
    STEP_BLEND,
    STEP_BLEND_CONSTANT,
    STEP_WRITE_MASK,
    STEP_COPY,
    STEP_GENERATE_MIPS,
    STEP_UNBIND,
    STEP_UNBIND_SHADER,
    STEP_DRAW_QUAD,
    STEP_DRAW,
    STEP_DISPATCH,
    STEP_TITLE, // the data is its text
    STEP_TABLE,
    STEP_PROBE
} StepKind;

typedef struct Step {
    StepKind kind;
    Place place;
    Condition when, todo;
    Bytes data; // with a NUL after it
    union {
        ShaderStep shader;
        ResourceStep resource;
        ProbeStep probe;
        Table *table;
        struct {
            Slot slot;
            swz_sampler state;
        } sampler;
        swz_instance instance; // without its name
        uint32_t first_word;   // STEP_UNIFORM
        uint32_t stages;       // STEP_SET and STEP_UNBIND_SHADER: a bit for each
        Slot slots[2];         // a copy's source and destination; others have one
        struct {
            size_t offset; // of a field of swz_raster_state
            uint32_t value;
        } raster;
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

typedef struct Scene {
    const char *name;
    Bytes text; // as UTF-8; the places point into it
    Step *steps;
    size_t step_count, step_capacity;
} Scene;

// These report the first error. `name` must outlive the scene. Release the scene either way.
// Parsing reads nothing but `bytes`.
bool scene_parse(const char *name, Span bytes, Scene *scene);
bool scene_read(const char *path, Scene *scene);
void scene_release(Scene *scene);

// By its content, as opposed to a shader.
bool looks_like_scene(Span bytes);

// The step lasts until the next one is added.
Step *scene_add(Scene *scene, StepKind kind, Place place);
void bytes_append(Bytes *bytes, const void *data, size_t size);

const char *stage_name(swz_stage stage);

// As a scene spells it: "srv 3 space 1".
typedef struct SlotName {
    char text[48];
} SlotName;

SlotName slot_name(Slot slot);
