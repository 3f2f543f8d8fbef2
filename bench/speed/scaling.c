// How time and memory change with the size of the work, and with threads.
#include "rivals.h"
#include "speed.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { SMALL_CALL = 64, LARGE_BATCH = 16384, GROWTH_VERTICES = 400000, TENFOLD = 10 };
static const double mebibyte = 1 << 20;

// ---- What the library asks of its host ----

typedef struct Usage {
    atomic_size_t allocations, bytes, peak_bytes, wake_ups;
} Usage;

typedef union Header {
    size_t bytes;
    max_align_t alignment;
} Header;

static void *counted_allocate(void *user, size_t bytes)
{
    Usage *usage = user;
    Header *header = malloc(sizeof *header + bytes);
    if (!header)
        return NULL;
    header->bytes = bytes;
    usage->allocations++;
    size_t now = atomic_fetch_add(&usage->bytes, bytes) + bytes, peak = usage->peak_bytes;
    while (now > peak && !atomic_compare_exchange_weak(&usage->peak_bytes, &peak, now))
        continue;
    return header + 1;
}

static void counted_release(void *user, void *memory)
{
    if (!memory)
        return;
    Header *header = (Header *)memory - 1;
    ((Usage *)user)->bytes -= header->bytes;
    free(header);
}

static void counted_parallel_for(void *user, uint32_t count, void (*job)(void *, uint32_t), void *argument)
{
    ((Usage *)user)->wake_ups += count > 1;
    for (uint32_t i = 0; i < count; i++)
        job(argument, i);
}

static Rival watched(Rival rival, Usage *usage)
{
    rival.context.user = usage;
    rival.context.allocate = counted_allocate;
    rival.context.release = counted_release;
    return rival;
}

// ---- A call on 64 vertices ----

// Counted over many calls after the first, with a second thread on offer.
static void count_requests(Rival rival, double *allocations, double *wake_ups)
{
    Usage usage = {0};
    rival = watched(rival, &usage);
    rival.context.threads = 2;
    rival.context.parallel_for = counted_parallel_for;
    *allocations = *wake_ups = NAN;
    if (!open_rival(&rival) || !prepare_rival(&rival))
        return;
    usage.allocations = usage.wake_ups = 0;
    run_rival(&rival);
    *allocations = (double)usage.allocations;
    *wake_ups = (double)usage.wake_ups;
    close_rival(&rival);
}

static void small_call(const char *name, swz_engine engine)
{
    static const Target time = {"A call on 64 vertices: time for each, over a large batch's", AT_MOST, 2,
                                "x"};
    static const Target requests = {"The same: allocations and thread wake-ups", AT_MOST, 0, ""};
    Work *small = vertex_work(name, SMALL_CALL), *large = vertex_work(name, LARGE_BATCH);
    Rival rivals[] = {swizzle_rival(small, engine, SWZ_VECTOR_BEST, settings.threads),
                      swizzle_rival(large, engine, SWZ_VECTOR_BEST, 1)};
    rivals[0].repeats = LARGE_BATCH / SMALL_CALL;
    double allocations, wake_ups;
    count_requests(rivals[0], &allocations, &wake_ups);
    race_rivals(name, rivals, COUNT_OF(rivals));
    double in_small = rivals[0].seconds / SMALL_CALL, in_large = rivals[1].seconds / LARGE_BATCH;
    begin_row("%s, %s", name, engine == SWZ_ENGINE_JIT ? "JIT" : "interpreter");
    add_cell(in_small * NANOSECONDS, 2, "");
    add_cell(in_large * NANOSECONDS, 2, "");
    add_cell(in_small / in_large, 2, "x");
    add_cell(allocations, 0, "");
    add_cell(wake_ups, 0, "");
    end_row();
    hold_to(&time, in_small / in_large, name);
    hold_to(&requests, allocations + wake_ups, NULL);
    discard_work(small);
    discard_work(large);
}

void measure_small_calls(void)
{
    static const char *const workloads[] = {"skinning.vs_3_0", "m4x4"};
    begin_table("A call on 64 vertices",
                "Workload | Of 64, ns each | Of 16,384, ns each | Ratio | Allocations | Wake-ups");
    for (size_t i = 0; i < COUNT_OF(workloads); i++) {
        if (!is_chosen(workloads[i]))
            continue;
        small_call(workloads[i], SWZ_ENGINE_JIT);
        if (!settings.jit_only)
            small_call(workloads[i], SWZ_ENGINE_INTERP);
    }
}

// ---- Threads ----

void measure_threads(void)
{
    static const char *const workloads[] = {"lighting", "mandelbrot", "raymarch", "nbody"};
    static const Target target = {"Two threads over one, compute-bound", AT_LEAST, 1.8, "x"};
    begin_table("Two threads", "Workload | One, ms | Two, ms | Speed");
    for (size_t i = 0; i < COUNT_OF(workloads); i++) {
        if (!is_chosen(workloads[i]))
            continue;
        Work *work = named_work(workloads[i]);
        Rival rivals[] = {swizzle_rival(work, SWZ_ENGINE_JIT, SWZ_VECTOR_BEST, 1),
                          swizzle_rival(work, SWZ_ENGINE_JIT, SWZ_VECTOR_BEST, 2)};
        race_rivals(workloads[i], rivals, COUNT_OF(rivals));
        begin_row("%s", workloads[i]);
        add_cell(rivals[0].seconds * MILLISECONDS, 2, "");
        add_cell(rivals[1].seconds * MILLISECONDS, 2, "");
        add_cell(rivals[0].seconds / rivals[1].seconds, 2, "x");
        end_row();
        hold_to(&target, rivals[0].seconds / rivals[1].seconds, workloads[i]);
        discard_work(work);
    }
}

// ---- Ten times the work ----

static Work *sized_work(const char *name, bool tenfold)
{
    if (strstr(name, "skinning"))
        return vertex_work(name, tenfold ? TENFOLD * GROWTH_VERTICES : GROWTH_VERTICES);
    return strcmp(name, "mesh") == 0 ? mesh_work(tenfold) : scene_work(name, tenfold);
}

// The library allocates the targets, but they are the caller's data.
static double own_mebibytes(const Rival *rival, const Usage *usage)
{
    size_t targets = rival->work->targets[0].bytes.size + rival->work->depth.bytes.size;
    return isnan(rival->seconds) ? NAN : ((double)usage->peak_bytes - (double)targets) / mebibyte;
}

static void growth(const char *name)
{
    static const Target time = {"Ten times the work: time", AT_MOST, 11, "x"};
    static const Target memory = {"The same: memory beyond the caller's data, without LLVM", AT_MOST, 16,
                                  " MiB"};
    Usage usages[2] = {0};
    Rival rivals[2];
    for (size_t i = 0; i < COUNT_OF(rivals); i++)
        rivals[i] =
            watched(swizzle_rival(sized_work(name, i), SWZ_ENGINE_JIT, SWZ_VECTOR_BEST, settings.threads),
                    &usages[i]);
    race_rivals(name, rivals, COUNT_OF(rivals));
    begin_row("%s", name);
    add_cell(rivals[0].seconds * MILLISECONDS, 2, "");
    add_cell(rivals[1].seconds * MILLISECONDS, 2, "");
    add_cell(rivals[1].seconds / rivals[0].seconds, 2, "x");
    hold_to(&time, rivals[1].seconds / rivals[0].seconds, name);
    hold_to(&memory, own_mebibytes(&rivals[1], &usages[1]), name);
    for (size_t i = 0; i < COUNT_OF(rivals); i++) {
        add_cell(own_mebibytes(&rivals[i], &usages[i]), 2, "");
        discard_work(rivals[i].work);
    }
    end_row();
}

void measure_growth(void)
{
    static const char *const workloads[] = {"lighting", "skinning.vs_3_0", "mesh"};
    begin_table("Ten times the work",
                "Workload | Once, ms | Tenfold, ms | Growth | Once, MiB | Tenfold, MiB");
    for (size_t i = 0; i < COUNT_OF(workloads); i++)
        if (is_chosen(workloads[i]))
            growth(workloads[i]);
    measure_command_growth();
}
