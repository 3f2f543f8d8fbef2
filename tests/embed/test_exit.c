// A process may end at any moment of a compile. This one never loads LLVM itself, so each child has to.
#include "embed/host.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NO_JIT = 3, WAITED = 4, LINGER_MILLISECONDS = 100, QUICK_TO_COMPILE = 10 };

static bool must_be_compiling;

// Older than all that LLVM registers, so it runs after that, and gives the compiler time to trip.
static void linger(void)
{
    if (must_be_compiling && !count_compiler_threads())
        _exit(WAITED);
    sleep_milliseconds(LINGER_MILLISECONDS);
}

// With `is_warm`, an earlier compile has loaded LLVM and made all its globals.
static _Noreturn void exit_during_a_compile(bool is_warm, uint32_t milliseconds)
{
    static LongBatch quick, slow;
    static Host host;
    count_compiler_threads();
    atexit(linger);
    host_open(&host, (swz_context_options){.threads = 1});
    long_batch_open(&quick, host.context, QUICK_TO_COMPILE, SWZ_ENGINE_JIT);
    if (is_warm && swz_batch_prepare(quick.batch, NULL, NULL, NULL) != SWZ_OK)
        _exit(NO_JIT);
    wait_for_compiler_threads();
    long_batch_open(&slow, host.context, SLOW_TO_COMPILE, SWZ_ENGINE_AUTO);
    swz_prepare_options options = {sizeof options, .background = 1};
    assert_ok(swz_batch_prepare(slow.batch, NULL, &options, NULL));
    sleep_milliseconds(milliseconds);
    must_be_compiling = true;
    exit(EXIT_SUCCESS);
}

static int status_of_child(bool is_warm, uint32_t milliseconds)
{
    int status;
    fflush(NULL);
    pid_t child = fork();
    if (child == 0)
        exit_during_a_compile(is_warm, milliseconds);
    assert_int_equal(waitpid(child, &status, 0), child);
    if (!WIFEXITED(status))
        fail_msg("ending after %u ms raises signal %d", milliseconds, WTERMSIG(status));
    return WEXITSTATUS(status);
}

static void exit_neither_waits_nor_crashes(void **state)
{
    static const uint32_t delays[] = {0, 1, 3, 10, 20, 40, 60};
    for (size_t i = 0; i < COUNT_OF(delays); i++) {
        int status = status_of_child(true, delays[i]);
        if (status == NO_JIT)
            skip();
        assert_int_equal(status, EXIT_SUCCESS);
        assert_int_equal(status_of_child(false, delays[i]), EXIT_SUCCESS);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(exit_neither_waits_nor_crashes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
