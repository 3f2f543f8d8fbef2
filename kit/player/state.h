// The state of a scene being played, for the files that run its steps.
#pragma once

#include "player/constant_log.h"
#include "player/play.h"
#include "settings/attach.h"

enum { MOST_VERTEX_INPUTS = 32, QUAD_CORNERS = 4, MOST_RETIRED = 256 };

typedef struct Size {
    uint32_t width, height;
} Size;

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
    Arena arena;            // owns the resource or the data
    const Step *step;       // NULL for the default target
    swz_resource *resource; // of an srv, uav, rtv, dsv or so
    Span data;              // of a vb, ib or cb
    Size written_size;      // of a target that the options resized; otherwise 0
} Entry;

// What the settings have bound for the last draw, or the last dispatch.
typedef struct Attached {
    Arena arena;
    Attachments attachments;
} Attached;

// What recorded draws borrow, until they are flushed.
typedef struct Pending {
    bool has_draws;
    Arena inputs;                // copies of Player.inputs
    Arena retired[MOST_RETIRED]; // of the entries that have been removed
    uint32_t retired_count;
    size_t kept_bytes; // in both
} Pending;

// The parts of the state that the pipeline or the bindings have, so that a draw need not send them.
enum { SENT_TARGETS = 1, SENT_VERTICES = 2, SENT_DRAW_STAGES = 4, SENT_COMPUTE_STAGE = 8 };

// All that playing again starts afresh.
typedef struct State {
    Arena arena;
    Stage stages[STAGE_COUNT];
    LIST(Entry) entries;
    Attached of_draw, of_dispatch;
    Pending pending;
    uint32_t sent;
    ConstantLog constants;
    const Step *layout;
    const char *title;    // or NULL
    swz_stage last_stage; // of the last shader, for tables
    FixedState fixed;
    swz_viewport viewports[SWZ_MAX_VIEWPORTS];
    swz_blend blends[SWZ_MAX_TARGETS];
    size_t stream_offsets[SWZ_MAX_STREAM_BUFFERS];
    swz_stream_counts stream_counts; // of the last draw
    uint32_t model;                  // of the last shader, for conditions
    enum { RUNNING, AFTER_FAILED_DRAW, AFTER_REFUSED_SHADER, AFTER_FAILED_SHADER } progress;
    swz_play_info info;
    bool is_shown_attached; // info.shown is in the slot options.show.target
    const char *show_miss;  // why the last pixel shader had nothing to show
} State;

struct Player {
    Job *job;
    Arena arena;
    const Scene *scene;
    PlayOptions options;
    swz_pipeline *pipeline;
    swz_shader **shaders; // for each step
    const Step *step;     // the one being run
    Scene overrides;      // a STEP_SET for each setting of a value
    bool *is_overridden;  // for each of those: some shader had its name
    State state;
    uint32_t inputs[MOST_VERTEX_INPUTS][QUAD_CORNERS][COMPONENTS]; // the attributes that no buffer gives
};

// The functions of these files report their failures, at the current step.

// state.c
Entry *find_entry(const Player *player, Slot slot);
Entry *require_entry(const Player *player, Slot slot);
bool player_check(const Player *player, swz_status status);
bool player_holds(const Player *player, Condition condition);
// After a step has failed: if that is a known failure, judges it so and returns true.
bool excuse(Player *player);
void player_judge(Player *player, swz_verdict verdict, const char *words);
void player_judge_at(Player *player, Place place, swz_verdict verdict, const char *words);

// shaders.c
bool play_shader(Player *player);
void remove_shader(Player *player, swz_stage stage);

// bind.c
void add_overrides(Player *player);
// After the last step.
bool check_overrides(Player *player);
bool play_set(Player *player);
bool play_instance(const Player *player);
// The one that a draw's attributes feed: the vertex shader, or without one the pixel shader. May be NULL.
const swz_shader *first_shader(const Player *player);
// Whether the step is a set that names a constant of `shader`, which may be NULL, or the first one's input.
bool sets_stage(const Player *player, const Step *step, const swz_shader *shader, swz_name_info *info);
// These two bring a stage up to date.
bool bind_entries(const Player *player, const Stage *stage);
bool apply_constants(Player *player, Stage *stage);
// Binds the textures, samplers and buffers of the settings to those stages.
bool bind_settings(Player *player, swz_stage first, swz_stage last);
// Takes the slot from every stage.
void unbind_everywhere(const Player *player, Slot slot);

// resources.c
void remove_entry(Player *player, Slot slot);
bool play_resource(Player *player);
bool play_sampler(Player *player);
bool make_default_target(Player *player);
// The format of the entry's view, or NULL if that has no stencil.
const swz_format_info *stencil_format(const Entry *entry);
bool play_clear(Player *player);
bool play_copy(const Player *player);

// fixed.c: gives the pipeline all of State.fixed but the raster state, which depends on the targets.
bool set_fixed_state(Player *player);
bool play_state(Player *player);

// show.c: before each draw, and after the last step.
bool prepare_show(Player *player);
bool check_shown(const Player *player);

// draw.c
bool play_draw(Player *player);
bool play_dispatch(Player *player);

// pending.c
// Counts the time since `start`, and passes on the messages of the run.
bool finish_timed(Player *player, uint64_t start, swz_status status, const Step *cause);
// Records the current step's draw, or else makes it.
bool submit_draw(Player *player, const swz_draw_options *draw);
// These two report a failure at the step of its own draw. The first flushes only if the step needs that.
bool flush_for_step(Player *player);
bool flush_pending(Player *player);
void drop_pending(Player *player);
// Releases the entry's memory once no draw borrows it.
void retire_entry(Player *player, Entry *entry);
// The data, at an address that lasts until the current draw is done.
const void *keep_input(Player *player, const void *data, size_t bytes);

// vertices.c: gives the pipeline its attributes, and `draw` its indices.
bool set_vertices(Player *player, swz_draw_options *draw);

// streams.c
bool play_stream_output(const Player *player);
bool bind_stream_buffer(Player *player, const Entry *entry);
bool play_stream_offset(Player *player);
bool play_stream_probe(Player *player);
// Replaces the data of a vb with what an so holds before its offset.
void copy_streamed_vertices(const Player *player, const Entry *source, Entry *destination);

// probe.c
bool play_probe(Player *player);
bool probe_matches(const ProbeStep *probe, uint32_t index, uint64_t actual);

enum { LONGEST_VALUE = 32 };

typedef struct ProbeText {
    char text[COMPONENTS * LONGEST_VALUE];
} ProbeText;

// As many values as the probe has, in its type.
ProbeText probe_text(const ProbeStep *probe, const uint64_t values[COMPONENTS], uint32_t ignored);

// probe_file.c: four words for each texel of `part`, or one for each element if there is no format. They are
// in the scratch arena; NULL on failure.
const char *read_wanted(const Player *player, const swz_format_info *format, const swz_subresource *part,
                        bool is_buffer);

// table.c
bool play_table(Player *player);
