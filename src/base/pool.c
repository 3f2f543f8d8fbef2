#include "base/pool.h"

#include "base/cpu.h"
#include "base/os.h"

// Jobs come in bursts, such as the phases of a draw. This outlasts the serial work between those.
enum { SPIN_NANOSECONDS = 200000 };

void pool_init(Pool *pool)
{
    mutex_init(&pool->in_use);
    mutex_init(&pool->lock);
    condition_init(&pool->work_posted);
    condition_init(&pool->work_done);
}

void pool_destroy(Pool *pool)
{
    mutex_lock(&pool->lock);
    pool->closing = true;
    condition_wake_all(&pool->work_posted);
    mutex_unlock(&pool->lock);
    for (uint32_t i = 0; i < pool->worker_count; i++)
        thread_join(pool->workers[i]);
    condition_destroy(&pool->work_done);
    condition_destroy(&pool->work_posted);
    mutex_destroy(&pool->lock);
    mutex_destroy(&pool->in_use);
}

// Gives `word` a moment to change, with the lock released.
static void spin_while_unchanged(Pool *pool, const atomic_uint *word)
{
    unsigned seen = atomic_load(word);
    mutex_unlock(&pool->lock);
    uint64_t deadline = os_nanoseconds() + SPIN_NANOSECONDS;
    while (atomic_load(word) == seen && os_nanoseconds() < deadline)
        continue;
    mutex_lock(&pool->lock);
}

// The lock is held before and after.
static void take_shares(Pool *pool)
{
    while (pool->next_share < pool->shares) {
        uint32_t share = pool->next_share++;
        mutex_unlock(&pool->lock);
        pool->job(pool->argument, share);
        mutex_lock(&pool->lock);
        if (atomic_fetch_sub(&pool->unfinished, 1) == 1)
            condition_wake_all(&pool->work_done);
    }
}

static void *work(void *argument)
{
    Pool *pool = argument;
    mutex_lock(&pool->lock);
    while (!pool->closing) {
        take_shares(pool);
        spin_while_unchanged(pool, &pool->jobs_posted);
        while (!pool->closing && pool->next_share == pool->shares)
            condition_wait(&pool->work_posted, &pool->lock);
    }
    mutex_unlock(&pool->lock);
    return NULL;
}

// A thread that will not start only makes jobs slower.
static void start_workers(Pool *pool, uint32_t shares)
{
    while (pool->worker_count + 1 < MIN(shares, pool->threads) &&
           thread_start(&pool->workers[pool->worker_count], work, pool))
        pool->worker_count++;
}

void pool_start_workers(Pool *pool)
{
    if (pool->host_parallel_for || !mutex_try_lock(&pool->in_use))
        return;
    start_workers(pool, pool->threads);
    mutex_unlock(&pool->in_use);
}

static void run_on_workers(Pool *pool, uint32_t shares, PoolJob *job, void *argument)
{
    start_workers(pool, shares);
    mutex_lock(&pool->lock);
    pool->job = job;
    pool->argument = argument;
    pool->shares = shares;
    pool->next_share = 0;
    atomic_store(&pool->unfinished, shares);
    atomic_fetch_add(&pool->jobs_posted, 1);
    condition_wake_all(&pool->work_posted);
    take_shares(pool);
    if (atomic_load(&pool->unfinished))
        spin_while_unchanged(pool, &pool->unfinished);
    while (atomic_load(&pool->unfinished))
        condition_wait(&pool->work_done, &pool->lock);
    mutex_unlock(&pool->lock);
}

void pool_run(Pool *pool, uint32_t shares, PoolJob *job, void *argument)
{
    if (shares > 1 && pool->host_parallel_for) {
        FloatMode callers_mode = float_environment_enter();
        pool->host_parallel_for(pool->host_user, shares, job, argument);
        float_environment_restore(callers_mode);
    } else if (shares > 1 && mutex_try_lock(&pool->in_use)) {
        run_on_workers(pool, shares, job, argument);
        mutex_unlock(&pool->in_use);
    } else {
        for (uint32_t share = 0; share < shares; share++)
            job(argument, share);
    }
}
