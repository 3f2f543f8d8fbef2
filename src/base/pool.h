// Worker threads, started when first needed and asleep between jobs.
#pragma once

#include "base/limits.h"
#include "base/thread.h"

#include <stdatomic.h>

typedef void PoolJob(void *argument, uint32_t share);

typedef struct Pool {
    uint32_t threads; // counting the caller's
    void (*host_parallel_for)(void *user, uint32_t count, PoolJob *job, void *argument);
    void *host_user;

    Mutex in_use; // held for the length of a job
    Mutex lock;   // guards what follows
    Condition work_posted, work_done;
    Thread workers[LIMIT_THREADS];
    uint32_t worker_count;
    bool closing;
    PoolJob *job;
    void *argument;
    uint32_t shares, next_share;
    atomic_uint unfinished, jobs_posted;
} Pool;

// `pool` is zeroed but for the first three fields.
void pool_init(Pool *pool);
void pool_destroy(Pool *pool);

// Starts all the workers ahead of need, unless the pool is busy.
void pool_start_workers(Pool *pool);

// Calls job(argument, share) once for each share, and waits. Shares may run one after another, as they do
// when the pool is busy for another thread, so none may wait for another to start. A job that
// computes with floats must set the mode, as it may run on any thread.
void pool_run(Pool *pool, uint32_t shares, PoolJob *job, void *argument);
