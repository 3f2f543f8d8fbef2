// The state of a scene being played, for the files that run its steps.
#pragma once

#include "player/constant_log.h"
#include "player/play.h"

enum { MOST_VERTEX_INPUTS = 32, QUAD_CORNERS = 4 };

typedef struct Stage {
    swz_shader *shader;
    swz_bindings *bindings;
    size_t constants_applied, inputs_applied; // positions in State.constants
    uint32_t set_masks[MOST_VERTEX_INPUTS];   // the components of each input that `set` has given
    uint32_t set_words[MOST_VERTEX_INPUTS][COMPONENTS];
    bool has_warned;
} Stage;

// What is in a slot.
typedef struct Entry {
    Slot slot;
    const Step *step;       // NULL for the default target
    swz_resource *resource; // of an srv, uav, rtv or dsv
    Bytes data;             // of a vb, ib or cb
    Size written_size;      // of a target that PlayOptions.size changed; otherwise 0
} Entry;

// All that playing again starts afresh.
typedef struct State {
    Stage stages[STAGE_COUNT];
    Entry *entries;
    size_t entry_count;
    ConstantLog constants;
    const Step *layout;
    const char *title;    // or NULL
    swz_stage last_stage; // of the last shader, for tables
    swz_raster_state raster;
    swz_viewport viewports[SWZ_MAX_VIEWPORTS];
    swz_blend blends[SWZ_MAX_TARGETS];
    uint32_t model; // of the last shader, for conditions
    enum { RUNNING, AFTER_FAILED_DRAW, AFTER_REFUSED_SHADER, AFTER_FAILED_SHADER } progress;
    double seconds;
    size_t runs;
} State;

struct Player {
    const Host *host;
    const Scene *scene;
    PlayOptions options;
    swz_pipeline *pipeline;
    swz_shader **shaders; // for each step
    const Step *step;     // the one being run
    Scene overrides;      // a STEP_SET for each --set
    bool *is_overridden;  // for each of those: some shader had its name
    State state;
    uint32_t inputs[MOST_VERTEX_INPUTS][QUAD_CORNERS][COMPONENTS]; // the attributes that no buffer gives
};

// The functions of these files report their failures, at the current step.

// play.c
bool player_check(const Player *player, swz_status status);
bool player_holds(const Player *player, Condition condition);
void player_judge(const Player *player, Verdict verdict, const char *message);
void player_judge_at(const Player *player, Place place, Verdict verdict, const char *message);

// play_shaders.c
bool play_shader(Player *player);
void remove_shader(Player *player, swz_stage stage);
void add_overrides(Player *player);
// After the last step.
bool check_overrides(Player *player);
bool play_set(Player *player);
bool play_instance(const Player *player);
// The one that a draw's attributes feed: the vertex shader, or without one the pixel shader. May be NULL.
const swz_shader *first_shader(const Player *player);
// Whether the step is a set that names a constant of `shader`, which may be NULL, or the first one's input.
bool sets_stage(const Player *player, const Step *step, const swz_shader *shader, swz_name_info *info);
// Brings a stage's constants, resources and samplers up to date.
bool bind_stage(Player *player, Stage *stage);
// Takes the slot from every stage.
void unbind_everywhere(const Player *player, Slot slot);

// play_resources.c
Entry *find_entry(const Player *player, Slot slot);
Entry *require_entry(const Player *player, Slot slot);
void remove_entry(Player *player, Slot slot);
bool play_resource(Player *player);
bool play_sampler(Player *player);
bool make_default_target(Player *player);
bool play_clear(Player *player);
bool play_copy(const Player *player);

// play_draw.c
bool play_draw(Player *player);
bool play_dispatch(Player *player);

// play_vertices.c: gives the pipeline its attributes, and `draw` its indices.
bool set_vertices(Player *player, swz_draw_options *draw);

// play_probe.c
bool play_probe(const Player *player);
bool probe_matches(const ProbeStep *probe, uint32_t index, uint64_t actual);

enum { LONGEST_VALUE = 32 };

typedef struct ProbeText {
    char text[COMPONENTS * LONGEST_VALUE];
} ProbeText;

// As many values as the probe has, in its type.
ProbeText probe_text(const ProbeStep *probe, const uint64_t values[COMPONENTS], uint32_t ignored);

// play_table.c
bool play_table(Player *player);
