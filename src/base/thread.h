// Threads, mutexes and condition variables, as the operating system gives them.
#pragma once

#include "base/bits.h"

#include <pthread.h>

typedef pthread_mutex_t Mutex;
typedef pthread_cond_t Condition;
typedef pthread_t Thread;

void mutex_init(Mutex *mutex);
void mutex_destroy(Mutex *mutex);
void mutex_lock(Mutex *mutex);
bool mutex_try_lock(Mutex *mutex);
void mutex_unlock(Mutex *mutex);

void condition_init(Condition *condition);
void condition_destroy(Condition *condition);
void condition_wait(Condition *condition, Mutex *mutex);
void condition_wait_at_most(Condition *condition, Mutex *mutex, uint32_t nanoseconds);
void condition_wake_all(Condition *condition);

// The thread takes only the signals that its own faults raise. The others are for the host's threads.
bool thread_start(Thread *thread, void *(*run)(void *argument), void *argument);
void thread_join(Thread thread);
// The same, for a thread that nobody joins.
bool thread_start_detached(void *(*run)(void *argument), void *argument);
