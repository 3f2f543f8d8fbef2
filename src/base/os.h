// Every call that the library makes to the operating system.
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
void condition_wake_all(Condition *condition);

// The thread takes only the signals that its own faults raise. The others are for the host's threads.
bool thread_start(Thread *thread, void *(*run)(void *argument), void *argument);
void thread_join(Thread thread);

#define NO_CPU_QUOTA UINT32_MAX

// The CPU time that the process's control groups allow, in CPUs, rounded up. `root` is the folder that holds
// proc and sys: "" for the real ones.
uint32_t os_cpu_quota(const char *root);
// The CPUs in the affinity mask, or the quota if that is less.
uint32_t os_cpu_count(const char *root);

// From an arbitrary start; never goes back.
uint64_t os_nanoseconds(void);

// The folder of the file that holds this code, be it the shared library or a program.
bool os_own_folder(char *folder, size_t capacity);

// A module stays loaded for the life of the process. NULL on failure, with the reason in `error`.
void *os_load_symbol(const char *module_path, const char *symbol, char *error, size_t error_capacity);
bool os_module_is_loaded(const char *module_path);
bool os_file_exists(const char *path);
