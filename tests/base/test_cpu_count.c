// The count of CPUs follows the quotas of control groups, here mock files in a temporary folder.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for sched_getaffinity

#include "base/os.h"
#include "support/command.h"

#include <sched.h>
#include <stdio.h>
#include <sys/stat.h>

#define GROUPS "proc/self/cgroup"
#define V2 "sys/fs/cgroup/"
#define V1 "sys/fs/cgroup/cpu/"

// Makes the folders too.
static void mock_file(const char *path, const char *text)
{
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        char folder[256];
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, S_IRWXU);
    }
    write_text(path, text);
}

static void a_quota_is_rounded_up(void **state)
{
    static const struct {
        const char *text;
        uint32_t cpus;
    } cases[] = {{"1000 100000\n", 1},           {"200000 100000\n", 2},
                 {"200001 100000\n", 3},         {"75000 10000\n", 8},
                 {"max 100000\n", NO_CPU_QUOTA}, {"", NO_CPU_QUOTA},
                 {"100000\n", NO_CPU_QUOTA},     {"100000 0\n", NO_CPU_QUOTA},
                 {"0 100000\n", NO_CPU_QUOTA},   {"99999999999999999999 1\n", NO_CPU_QUOTA}};
    mock_file(GROUPS, "0::/\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        mock_file(V2 "cpu.max", cases[i].text);
        assert_int_equal(os_cpu_quota("."), cases[i].cpus);
    }
}

static void the_least_quota_on_the_path_counts(void **state)
{
    mock_file(GROUPS, "0::/pods/pod:1/app\n");
    mock_file(V2 "pods/other/cpu.max", "100000 100000\n");
    mock_file(V2 "pods/pod:1/app/cpu.max", "600000 100000\n");
    assert_int_equal(os_cpu_quota("."), 6);
    mock_file(V2 "pods/pod:1/cpu.max", "max 100000\n");
    mock_file(V2 "pods/cpu.max", "400000 100000\n");
    mock_file(V2 "cpu.max", "500000 100000\n");
    assert_int_equal(os_cpu_quota("."), 4);
    mock_file(V2 "cpu.max", "300000 100000\n");
    assert_int_equal(os_cpu_quota("."), 3);
}

static void version_1_follows_the_cpu_controller(void **state)
{
    mock_file(GROUPS, "5:cpuset:/other\n4:cpuacct,cpu:/docker/app\n1:name=systemd:/other\n0::/\n");
    mock_file(V1 "other/cpu.cfs_quota_us", "100000\n");
    mock_file(V1 "other/cpu.cfs_period_us", "100000\n");
    mock_file(V1 "cpu.cfs_quota_us", "-1\n");
    mock_file(V1 "cpu.cfs_period_us", "100000\n");
    assert_int_equal(os_cpu_quota("."), NO_CPU_QUOTA);
    mock_file(V1 "cpu.cfs_quota_us", "450000\n"); // as seen from a container, with no folder docker/app
    assert_int_equal(os_cpu_quota("."), 5);
    mock_file(V1 "docker/app/cpu.cfs_quota_us", "125000\n");
    mock_file(V1 "docker/app/cpu.cfs_period_us", "50000\n");
    assert_int_equal(os_cpu_quota("."), 3);
}

static void an_unreadable_list_sets_no_quota(void **state)
{
    char too_long[20000] = "0::/";
    memset(too_long + strlen(too_long), 'a', sizeof too_long / 2);
    const char *const lists[] = {"", "\n\n", "0", "0:", too_long};
    mock_file(V2 "cpu.max", "100000 100000\n");
    assert_int_equal(os_cpu_quota("."), NO_CPU_QUOTA);
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        mock_file(GROUPS, lists[i]);
        assert_int_equal(os_cpu_quota("."), NO_CPU_QUOTA);
    }
}

static void the_count_is_the_lesser_of_quota_and_affinity(void **state)
{
    cpu_set_t allowed;
    assert_int_equal(sched_getaffinity(0, sizeof allowed, &allowed), 0);
    mock_file(GROUPS, "0::/\n");
    mock_file(V2 "cpu.max", "100000000 1000\n");
    assert_int_equal(os_cpu_count("."), CPU_COUNT(&allowed));
    mock_file(V2 "cpu.max", "50000 100000\n");
    assert_int_equal(os_cpu_count("."), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(a_quota_is_rounded_up), COMMAND_TEST(the_least_quota_on_the_path_counts),
        COMMAND_TEST(version_1_follows_the_cpu_controller), COMMAND_TEST(an_unreadable_list_sets_no_quota),
        COMMAND_TEST(the_count_is_the_lesser_of_quota_and_affinity)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
