#include "debugger/coroutine.h"

#include "base/os.h"
#include "base/thread.h"

#include <stdatomic.h>

// Waking a thread takes far longer than a step, so each side spins before it sleeps. After spinning in vain,
// as when both share one CPU, it sleeps at once for some turns.
enum { SPIN_NANOSECONDS = 100000, TURNS_WITHOUT_SPINNING = 100 };

struct Coroutine {
    void (*body)(void *argument);
    void *argument;
    Thread thread;
    Mutex mutex;
    Condition turn_changed;
    bool is_active;
    atomic_bool has_turn;
    uint32_t turns_without_spinning[2]; // of the caller, and of the body
};

Coroutine *coroutine_create(Arena *arena)
{
    return NEW(arena, Coroutine);
}

bool coroutine_is_active(const Coroutine *coroutine)
{
    return coroutine->is_active;
}

static void give_turn(Coroutine *coroutine, bool is_for_body)
{
    mutex_lock(&coroutine->mutex);
    coroutine->has_turn = is_for_body;
    mutex_unlock(&coroutine->mutex);
    condition_wake_all(&coroutine->turn_changed);
}

static bool spin_for_turn(const Coroutine *coroutine, bool is_body)
{
    for (uint64_t deadline = os_nanoseconds() + SPIN_NANOSECONDS; coroutine->has_turn != is_body;)
        if (os_nanoseconds() > deadline)
            return false;
    return true;
}

static void await_turn(Coroutine *coroutine, bool is_body)
{
    uint32_t *turns = &coroutine->turns_without_spinning[is_body];
    if (!*turns && spin_for_turn(coroutine, is_body))
        return;
    *turns = *turns ? *turns - 1 : TURNS_WITHOUT_SPINNING;
    mutex_lock(&coroutine->mutex);
    while (coroutine->has_turn != is_body)
        condition_wait(&coroutine->turn_changed, &coroutine->mutex);
    mutex_unlock(&coroutine->mutex);
}

static void *run_body(void *argument)
{
    Coroutine *coroutine = argument;
    await_turn(coroutine, true);
    coroutine->body(coroutine->argument);
    coroutine->is_active = false;
    give_turn(coroutine, false);
    return NULL;
}

static void release(Coroutine *coroutine)
{
    condition_destroy(&coroutine->turn_changed);
    mutex_destroy(&coroutine->mutex);
    coroutine->is_active = false;
}

bool coroutine_start(Coroutine *coroutine, void (*body)(void *argument), void *argument)
{
    *coroutine = (Coroutine){.body = body, .argument = argument, .is_active = true};
    mutex_init(&coroutine->mutex);
    condition_init(&coroutine->turn_changed);
    if (!thread_start(&coroutine->thread, run_body, coroutine)) {
        release(coroutine);
        return false;
    }
    coroutine_resume(coroutine);
    return true;
}

void coroutine_resume(Coroutine *coroutine)
{
    give_turn(coroutine, true);
    await_turn(coroutine, false);
    if (!coroutine->is_active) {
        thread_join(coroutine->thread);
        release(coroutine);
    }
}

void coroutine_yield(Coroutine *coroutine)
{
    give_turn(coroutine, false);
    await_turn(coroutine, true);
}
