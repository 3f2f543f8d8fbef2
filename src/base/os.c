#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for sched_getaffinity

#include "base/os.h"

#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static uint32_t allowed_cpu_count(void)
{
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (uint32_t)CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (uint32_t)online : 1;
}

// The text is empty if the file cannot be read.
static void read_text(const char *folder, const char *name, char *text, size_t capacity)
{
    char path[PATH_MAX];
    bool fits = (size_t)snprintf(path, sizeof path, "%s/%s", folder, name) < sizeof path;
    int file = fits ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    ssize_t length = file < 0 ? 0 : read(file, text, capacity - 1);
    text[MAX(length, 0)] = '\0';
    if (file >= 0)
        close(file);
}

// Version 2 has "QUOTA PERIOD" in one file, with "max" for no quota. Version 1 has two files, and -1.
static uint32_t group_quota(const char *folder, bool is_v2)
{
    char text[64], *period_text = text;
    read_text(folder, is_v2 ? "cpu.max" : "cpu.cfs_quota_us", text, sizeof text);
    long long quota = strtoll(text, is_v2 ? &period_text : NULL, 10);
    if (quota <= 0)
        return NO_CPU_QUOTA;
    if (!is_v2)
        read_text(folder, "cpu.cfs_period_us", text, sizeof text);
    long long period = strtoll(period_text, NULL, 10);
    return period > 0 ? (uint32_t)MIN((quota - 1) / period + 1, NO_CPU_QUOTA) : NO_CPU_QUOTA;
}

// Of the group and those above it. A container may have only its own group, mounted at the top, so a folder
// that is missing does not end the search.
static uint32_t least_quota(const char *root, const char *group, bool is_v2)
{
    char folder[PATH_MAX];
    size_t top = (size_t)snprintf(folder, sizeof folder, "%s/sys/fs/cgroup%s", root, is_v2 ? "" : "/cpu");
    if (top + strlen(group) >= sizeof folder)
        return NO_CPU_QUOTA;
    if (strcmp(group, "/") != 0)
        memcpy(folder + top, group, strlen(group) + 1);
    uint32_t least = NO_CPU_QUOTA;
    for (;;) {
        uint32_t quota = group_quota(folder, is_v2);
        least = MIN(least, quota);
        char *last_part = strrchr(folder + top, '/');
        if (!last_part)
            return least;
        *last_part = '\0';
    }
}

static bool lists_cpu(char *controllers)
{
    char *rest;
    for (char *name = strtok_r(controllers, ",", &rest); name; name = strtok_r(NULL, ",", &rest))
        if (strcmp(name, "cpu") == 0)
            return true;
    return false;
}

// The line is "ID:CONTROLLERS:GROUP", with no controllers for version 2: see cgroups(7).
static uint32_t hierarchy_quota(const char *root, char *line)
{
    char *controllers = strchr(line, ':'), *group = controllers ? strchr(++controllers, ':') : NULL;
    if (!group)
        return NO_CPU_QUOTA;
    *group++ = '\0';
    bool is_v2 = !*controllers;
    return is_v2 || lists_cpu(controllers) ? least_quota(root, group, is_v2) : NO_CPU_QUOTA;
}

uint32_t os_cpu_quota(const char *root)
{
    char lines[2 * PATH_MAX], *rest;
    read_text(root, "proc/self/cgroup", lines, sizeof lines);
    uint32_t least = NO_CPU_QUOTA;
    for (char *line = strtok_r(lines, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        uint32_t quota = hierarchy_quota(root, line);
        least = MIN(least, quota);
    }
    return least;
}

uint32_t os_cpu_count(const char *root)
{
    uint32_t allowed = allowed_cpu_count(), quota = os_cpu_quota(root);
    return MIN(allowed, quota);
}

uint64_t os_nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000u + (uint64_t)now.tv_nsec;
}
