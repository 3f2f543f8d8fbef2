// The number of CPUs and the time, from the operating system.
#pragma once

#include "base/bits.h"

#define NO_CPU_QUOTA UINT32_MAX

// The CPU time that the process's control groups allow, in CPUs, rounded up. `root` is the folder that holds
// proc and sys: "" for the real ones.
uint32_t os_cpu_quota(const char *root);
// The CPUs in the affinity mask, or the quota if that is less.
uint32_t os_cpu_count(const char *root);

// From an arbitrary start; never goes back.
uint64_t os_nanoseconds(void);
