#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for pthread_sigmask

#include "base/thread.h"

#include <signal.h>
#include <time.h>

void mutex_init(Mutex *mutex)
{
    pthread_mutex_init(mutex, NULL);
}

void mutex_destroy(Mutex *mutex)
{
    pthread_mutex_destroy(mutex);
}

void mutex_lock(Mutex *mutex)
{
    pthread_mutex_lock(mutex);
}

bool mutex_try_lock(Mutex *mutex)
{
    return pthread_mutex_trylock(mutex) == 0;
}

void mutex_unlock(Mutex *mutex)
{
    pthread_mutex_unlock(mutex);
}

void condition_init(Condition *condition)
{
    pthread_cond_init(condition, NULL);
}

void condition_destroy(Condition *condition)
{
    pthread_cond_destroy(condition);
}

void condition_wait(Condition *condition, Mutex *mutex)
{
    pthread_cond_wait(condition, mutex);
}

void condition_wait_at_most(Condition *condition, Mutex *mutex, uint32_t nanoseconds)
{
    enum { SECOND = 1000000000 };
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    int64_t end = (int64_t)now.tv_nsec + nanoseconds;
    pthread_cond_timedwait(condition, mutex,
                           &(struct timespec){.tv_sec = now.tv_sec + end / SECOND, .tv_nsec = end % SECOND});
}

void condition_wake_all(Condition *condition)
{
    pthread_cond_broadcast(condition);
}

bool thread_start(Thread *thread, void *(*run)(void *argument), void *argument)
{
    // Some C libraries give a thread only 128 KiB.
    enum { LEAST_STACK_BYTES = 1 << 20 };
    pthread_attr_t attributes;
    size_t stack_bytes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    if (pthread_attr_getstacksize(&attributes, &stack_bytes) == 0 && stack_bytes < LEAST_STACK_BYTES)
        pthread_attr_setstacksize(&attributes, LEAST_STACK_BYTES);

    // A fault that is blocked kills the process, whatever handler the host has.
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
    sigset_t blocked, old;
    sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_SETMASK, &blocked, &old);
    bool started = pthread_create(thread, &attributes, run, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &old, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

void thread_join(Thread thread)
{
    pthread_join(thread, NULL);
}

bool thread_start_detached(void *(*run)(void *argument), void *argument)
{
    Thread thread;
    if (!thread_start(&thread, run, argument))
        return false;
    pthread_detach(thread);
    return true;
}
