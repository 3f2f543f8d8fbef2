#include "rivals.h"

#include "speed.h"
#include "timing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Rounding moves a few pixels across a triangle's edge, or across the end of a chaotic loop.
static const double share_of_stray_pixels = 0.002;
static const float float_tolerance = 1e-3f;
enum { PIXEL_BYTES = 4, CHANNEL_TOLERANCE = 2 };

Rival swizzle_rival(Work *work, swz_engine engine, swz_vector_unit unit, uint32_t threads)
{
    return (Rival){.backend = &swizzle_backend,
                   .context = {.size = sizeof(swz_context_options), .threads = threads, .vector_unit = unit},
                   .run = {.size = sizeof(swz_run_options), .engine = engine},
                   .work = work,
                   .repeats = 1};
}

Rival llvmpipe_rival(Work *work)
{
    Rival rival = {.work = work, .repeats = 1};
#ifdef HAVE_MESA
    bool is_sm4 = work->kind == WORK_DISPATCH || is_sm4_stage(&work->stages[SWZ_STAGE_VERTEX]);
    rival.backend = is_sm4 ? &vulkan_backend : &opengl_backend;
#endif
    return rival;
}

static _Noreturn void give_up(const char *who, const char *why)
{
    fprintf(stderr, "%s: %s\n", who, why);
    exit(EXIT_FAILURE);
}

bool open_rival(Rival *rival)
{
    Failure failure = {0};
    if (!rival->backend)
        return false;
    rival->device = rival->backend->open(&rival->context, &rival->run, &failure);
    if (!rival->device)
        note_skipped(rival->backend->name, failure.text);
    return rival->device;
}

bool prepare_rival(Rival *rival)
{
    Failure failure = {0};
    rival->job = rival->backend->prepare(rival->device, rival->work, &failure);
    if (rival->job && rival->backend->run(rival->job, &failure))
        return true;
    if (failure.status != SWZ_ERROR_UNSUPPORTED)
        give_up(rival->backend->name, failure.text);
    note_skipped(rival->backend->name, failure.text);
    close_rival(rival);
    return false;
}

void run_rival(void *handle)
{
    const Rival *rival = handle;
    Failure failure;
    for (unsigned i = 0; i < rival->repeats; i++)
        if (!rival->backend->run(rival->job, &failure))
            give_up(rival->backend->name, failure.text);
}

void close_rival(Rival *rival)
{
    if (rival->job)
        rival->backend->release(rival->job);
    if (rival->device)
        rival->backend->close(rival->device);
    rival->job = rival->device = NULL;
}

static bool pictures_agree(const uint8_t *one, const uint8_t *other, size_t size)
{
    size_t strays = 0, pixels = size / PIXEL_BYTES;
    for (size_t at = 0; at < size; at += PIXEL_BYTES) {
        bool differs = false;
        for (size_t i = at; i < at + PIXEL_BYTES; i++)
            differs |= abs(one[i] - other[i]) > CHANNEL_TOLERANCE;
        strays += differs;
    }
    return (double)strays <= (double)pixels * share_of_stray_pixels;
}

static bool floats_agree(const float *one, const float *other, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!(fabsf(one[i] - other[i]) <= float_tolerance * (1 + fabsf(one[i]))))
            return false;
    return true;
}

static bool gives_integers(const char *name)
{
    return strcmp(name, "hash") == 0;
}

static bool outputs_agree(const Work *work, const void *expected, bool exactly)
{
    Bytes output = output_of(work);
    if (exactly)
        return memcmp(expected, output.data, output.size) == 0;
    return work->kind == WORK_DRAW ? pictures_agree(expected, output.data, output.size)
                                   : floats_agree(expected, output.data, output.size / sizeof(float));
}

void check_rivals(const char *name, Rival *rivals, size_t count)
{
    // All start before any result is collected, so that none is handed another's.
    for (size_t i = 0; i < count; i++)
        if (open_rival(&rivals[i]))
            prepare_rival(&rivals[i]);
    const Rival *first = NULL;
    Bytes expected = {0};
    for (Rival *rival = rivals; rival < rivals + count; rival++) {
        if (!rival->job || (first && rival->work != first->work))
            continue;
        Bytes output = output_of(rival->work);
        memset(output.data, 0, output.size);
        rival->backend->collect(rival->job);
        if (!first) {
            first = rival;
            expected = allocate_bytes(output.size);
            if (outputs_agree(rival->work, expected.data, true))
                give_up(name, "the work leaves its output blank");
            memcpy(expected.data, output.data, output.size);
        }
        if (!outputs_agree(rival->work, expected.data,
                           gives_integers(name) || rival->backend == first->backend)) {
            fprintf(stderr, "%s: %s disagrees with %s\n", name, rival->backend->name, first->backend->name);
            exit(EXIT_FAILURE);
        }
    }
    free(expected.data);
}

static void race_checked(Rival *rivals, size_t count, Routes *routes)
{
    Contender contenders[MOST_RIVALS + MOST_ROUTES];
    size_t entered = 0;
    for (size_t i = 0; i < count; i++)
        if (rivals[i].job)
            contenders[entered++] = (Contender){.run = run_rival, .work = &rivals[i]};
    race_for(contenders, entered + enter_routes(routes, contenders + entered), settings.seconds);
    for (size_t i = count; i-- > 0;) {
        rivals[i].seconds = rivals[i].job ? contenders[--entered].best_seconds / rivals[i].repeats : NAN;
        close_rival(&rivals[i]);
    }
}

void race_rivals(const char *name, Rival *rivals, size_t count)
{
    check_rivals(name, rivals, count);
    race_checked(rivals, count, &(Routes){0});
}

Routes race_beside_llvmpipe(const char *name, Rival *rivals, size_t count)
{
    check_rivals(name, rivals, count); // which leaves Swizzle's output in the work
    bool has_output = false;
    for (size_t i = 0; i < count; i++)
        has_output |= rivals[i].job != NULL;
    Pass *pass = as_pass(rivals->work);
    Routes routes = has_output ? open_routes(pass, settings.threads) : (Routes){0};
    for (const Route *route = routes.items; route < routes.items + routes.count; route++) {
        Bytes result = route_result(route, pass);
        if (!outputs_agree(rivals->work, result.data, gives_integers(name)))
            die("%s: llvmpipe (%s) disagrees with Swizzle", name, route->name);
        free(result.data);
    }
    free_pass(pass);
    race_checked(rivals, count, &routes);
    close_routes(&routes);
    return routes;
}
