/* Reading and playing .shader_test files, which docs/scenes.md describes. Include <swizzle/kit.h>. */
#ifndef SWIZZLE_KIT_SCENES_H
#define SWIZZLE_KIT_SCENES_H

#include <swizzle/kit/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A parsed scene. Any number of threads may play one at once. */
typedef struct swz_scene swz_scene;

/* Whether a file that starts with these bytes is a scene, as opposed to a shader. */
SWZ_API bool swz_is_scene(const void *data, size_t size);

/* The caller owns the scene, which borrows the kit. The files that it names are read when it is played. */
SWZ_API swz_status swz_scene_load(const swz_kit *kit, const swz_source *source, swz_scene **scene,
                                  swz_diagnostics *diagnostics);
/* Likewise for one scene, or else for a shader of each of some stages, which the scene draws over a quad. */
SWZ_API swz_status swz_scene_gather(const swz_kit *kit, const swz_source *sources, size_t count,
                                    swz_scene **scene, swz_diagnostics *diagnostics);
SWZ_API void swz_scene_destroy(swz_scene *scene);

/* A scene being played, with its shaders and resources. For one thread at a time, except for
 * swz_player_cancel. */
typedef struct swz_player swz_player;

typedef enum swz_verdict {
    SWZ_VERDICT_PASSED,
    SWZ_VERDICT_FAILED,
    SWZ_VERDICT_TODO, /* a failure that the scene marks as known */
    SWZ_VERDICT_SKIPPED
} swz_verdict;

/* Hears of each probe, each shader that must fail, and all that is skipped. `message` lasts for the call. It
 * locates the line, has no `text`, and for a pass has no words. A failure's severity is that of an error. */
typedef void swz_verdict_handler(void *user, swz_verdict verdict, const swz_diagnostic *message);

typedef struct swz_play_options {
    size_t size;
    const swz_setting *settings; /* they win over the scene in each draw and dispatch */
    uint32_t setting_count;
    uint32_t is_timed; /* not 0: touch new memory at once, so that draws do not pay for its page faults */
    uint32_t width, height; /* not 0: the size of every target, whose probes are then skipped */
    /* Draws a register into a picture of its own, in each draw whose pixel shader has that line. The player
     * chooses the `target`. */
    const swz_show_options *show;
    swz_verdict_handler *judge;
    void *user;
} swz_play_options;

/* The caller owns the player, which copies the options and borrows the scene. */
SWZ_API swz_status swz_player_create(const swz_scene *scene, const swz_play_options *options,
                                     swz_player **player, swz_diagnostics *diagnostics);
SWZ_API void swz_player_destroy(swz_player *player);

/* Runs the scene from its start, until an error. A failed probe is no error. Playing again starts from the
 * same state, but keeps the shaders and their compiled code. */
SWZ_API swz_status swz_player_play(swz_player *player, swz_diagnostics *diagnostics);
/* From any thread or a signal handler: the play in progress, or else the next, ends at or within its next
 * draw or dispatch, with SWZ_ERROR_CANCELLED. */
SWZ_API void swz_player_cancel(swz_player *player);

/* What the functions below return belongs to the player, and lasts until it plays again. */

typedef struct swz_play_info {
    uint64_t verdicts[4]; /* how many of each swz_verdict */
    uint64_t runs;        /* draws and dispatches */
    double seconds;       /* spent in those, and in flushing recorded draws */
    swz_engine engine;    /* that finished the last */
    swz_resource *shown;  /* the picture of swz_play_options.show, or NULL */
} swz_play_info;

SWZ_API const swz_play_info *swz_player_get_info(const swz_player *player);

typedef enum swz_scene_slot { SWZ_SLOT_SRV, SWZ_SLOT_UAV, SWZ_SLOT_RTV, SWZ_SLOT_DSV } swz_scene_slot;

/* As the scene left them; NULL if there is none. */
SWZ_API swz_resource *swz_player_resource(const swz_player *player, swz_scene_slot kind, uint32_t index,
                                          uint32_t space);
SWZ_API const swz_shader *swz_player_shader(const swz_player *player, swz_stage stage);

#ifdef __cplusplus
}
#endif

#endif
