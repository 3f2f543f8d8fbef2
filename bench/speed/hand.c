#include "hand.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

// Both the device and its one job.
typedef struct Crew {
    HandKernel *kernel;
    Work *work;
    void *output;
    uint32_t units, thread_count;
    atomic_uint next_unit;
    bool is_closing;
    pthread_barrier_t barrier; // passed at the start of a run, and at its end
    pthread_t threads[];
} Crew;

static bool take_part(Crew *crew)
{
    pthread_barrier_wait(&crew->barrier);
    if (crew->is_closing)
        return false;
    for (uint32_t unit; (unit = crew->next_unit++) < crew->units;)
        crew->kernel(crew->work, crew->output, unit);
    pthread_barrier_wait(&crew->barrier);
    return true;
}

static void *serve(void *crew)
{
    while (take_part(crew))
        continue;
    return NULL;
}

static void *open_crew(const swz_context_options *context, const swz_run_options *run, Failure *failure)
{
    (void)run, (void)failure;
    Crew *crew = allocate_bytes(sizeof *crew + context->threads * sizeof(pthread_t)).data;
    crew->kernel = ((const HandChoice *)context->user)->kernel;
    crew->thread_count = context->threads;
    pthread_barrier_init(&crew->barrier, NULL, crew->thread_count);
    for (uint32_t i = 1; i < crew->thread_count; i++)
        if (pthread_create(&crew->threads[i], NULL, serve, crew) != 0)
            abort();
    return crew;
}

static void close_crew(void *handle)
{
    Crew *crew = handle;
    crew->is_closing = true;
    take_part(crew);
    for (uint32_t i = 1; i < crew->thread_count; i++)
        pthread_join(crew->threads[i], NULL);
    pthread_barrier_destroy(&crew->barrier);
    free(crew);
}

static void *prepare(void *device, Work *work, Failure *failure)
{
    (void)failure;
    Crew *crew = device;
    crew->work = work;
    crew->units =
        work->kind == WORK_DRAW ? work->targets[0].shape.height / BAND_ROWS : work->count / RUN_VERTICES;
    if (posix_memalign(&crew->output, CACHE_LINE, output_of(work).size) != 0)
        abort();
    memset(crew->output, 0, output_of(work).size);
    return crew;
}

static bool run(void *job, Failure *failure)
{
    (void)failure;
    Crew *crew = job;
    crew->next_unit = 0;
    return take_part(crew);
}

static void collect(void *job)
{
    const Crew *crew = job;
    memcpy(output_of(crew->work).data, crew->output, output_of(crew->work).size);
}

static void release(void *job)
{
    free(((Crew *)job)->output);
}

const Backend hand_backend = {"hand-written code", open_crew, prepare, run, collect, release, close_crew};
