// The host's floating-point environment and locale change no result, and its fault handlers keep working.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for feenableexcept

#include "embed/jobs.h"
#include "support/command.h"
#include "support/fixture.h"

#include <fenv.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#if defined(__x86_64__)
#define CONTROL_REGISTER __mxcsr
#define FLUSH_BITS 0x8040u // FTZ and DAZ
#else
#define CONTROL_REGISTER __fpcr
#define FLUSH_BITS 0x1000000u // AArch64's FZ
#endif

// ---- The host's floating-point environment ----

typedef struct Environment {
    int rounding, traps, flags;
    unsigned flushes;
} Environment;

static const Environment usual = {.rounding = FE_TONEAREST},
                         hosts[] = {{.rounding = FE_TONEAREST},
                                    {.rounding = FE_UPWARD},
                                    {.rounding = FE_DOWNWARD},
                                    {.rounding = FE_TOWARDZERO, .flags = FE_DIVBYZERO | FE_OVERFLOW},
                                    {.flushes = FLUSH_BITS},
                                    {.traps = FE_ALL_EXCEPT}};

static Environment current_environment(void)
{
    fenv_t raw;
    fegetenv(&raw);
    return (Environment){fegetround(), fegetexcept(), fetestexcept(FE_ALL_EXCEPT),
                         raw.CONTROL_REGISTER & FLUSH_BITS};
}

// Returns what was set: not every CPU can trap.
static Environment set_environment(Environment wanted)
{
    fesetenv(FE_DFL_ENV);
    fesetround(wanted.rounding);
    feraiseexcept(wanted.flags);
    feenableexcept(wanted.traps);
    fenv_t raw;
    fegetenv(&raw);
    raw.CONTROL_REGISTER |= wanted.flushes;
    fesetenv(&raw);
    return current_environment();
}

typedef void Calls(void);

// The state is a Calls, which must do no arithmetic of its own.
static void in_every_environment(void **state)
{
    for (size_t i = 0; i < COUNT_OF(hosts); i++) {
        Environment before = set_environment(hosts[i]);
        (*(Calls **)*state)();
        Environment after = current_environment();
        set_environment(usual);
        assert_memory_equal(&after, &before, sizeof before);
    }
}

static int reset_environment(void **state)
{
    return fesetenv(FE_DFL_ENV);
}

#define HOSTED_TEST(calls)                                                \
    {                                                                     \
#calls, in_every_environment, NULL, reset_environment, &(Calls *) \
        {                                                                 \
            calls                                                         \
        }                                                                 \
    }

enum { QUIET_NAN = 0x7fc00000, SIGNALLING_NAN = 0x7f800001, INFINITE = 0x7f800000, DENORMAL = 1 };

static void literals_are_read_to_nearest(void)
{
    const float expected[] = {0.1f, 0.7f, 0.9f, bits_float(INFINITE)};
    float result[4];
    swz_batch *batch;
    fixture_load("vs_2_0\ndef c0, 0.1, 0.7, 0.9, 1e39\nmov oPos, c0\n");
    assert_ok(swz_batch_create(fixture.shader, NULL, &batch, NULL));
    assert_ok(swz_batch_output(batch, "oPos", result, sizeof result, NULL));
    assert_ok(swz_batch_run(batch, NULL, 1, NULL));
    swz_batch_destroy(batch);
    assert_memory_equal(result, expected, sizeof expected);
}

// The floats nearest to 0.1, 0.7 and 0.9, and the least denormal.
static void literals_are_listed_to_nearest(void)
{
    static const uint32_t tokens[] = {0xfffe0200, 0x05000051, 0xa00f0000, 0x3dcccccd,
                                      0x3f333333, 0x3f666666, DENORMAL,   0x0000ffff};
    swz_blob *listing;
    assert_ok(fixture_try_load(tokens, sizeof tokens, NULL));
    assert_ok(swz_shader_disassemble(fixture.shader, NULL, &listing, NULL));
    expect_text(swz_blob_data(listing), "0.100000001, 0.699999988, 0.899999976, 1.40129846e-");
    swz_blob_destroy(listing);
}

static void messages_show_the_same_numbers(void)
{
    const float operands[] = {0.7f, bits_float(DENORMAL), bits_float(SIGNALLING_NAN), 0.1f};
    swz_run_options options = {sizeof options, .stop_on = SWZ_STOP_ON_NAN};
    swz_batch *batch;
    float result[4];
    fixture_load("vs_4_0\ndcl_input v0.xyzw\ndcl_output o0.xyzw\nadd o0, v0, v0\nret");
    assert_ok(swz_batch_create(fixture.shader, &options, &batch, NULL));
    assert_ok(swz_batch_input(batch, "v0", operands, sizeof operands, NULL));
    assert_ok(swz_batch_output(batch, "o0", result, sizeof result, NULL));
    assert_int_equal(swz_batch_run(batch, NULL, 1, fixture.diagnostics), SWZ_ERROR_STOPPED);
    swz_batch_destroy(batch);
    assert_message("stop-on-nan", "(0.7, 1e-45, nan, 0.1)");
}

static swz_status set_viewport(swz_viewport viewport)
{
    swz_pipeline *pipeline;
    viewport.size = sizeof viewport;
    assert_ok(swz_pipeline_create(fixture.context, NULL, &pipeline, NULL));
    swz_status status = swz_pipeline_viewport(pipeline, 0, &viewport, NULL);
    swz_pipeline_destroy(pipeline);
    return status;
}

static void viewports_get_the_same_verdict(void)
{
    static const uint32_t wrong_widths[] = {QUIET_NAN, SIGNALLING_NAN, INFINITE, 1u << 31 | DENORMAL};
    for (size_t i = 0; i < COUNT_OF(wrong_widths); i++)
        assert_int_equal(set_viewport((swz_viewport){.width = bits_float(wrong_widths[i])}),
                         SWZ_ERROR_ARGUMENT);
    // The right edge rounds to the bound.
    assert_ok(set_viewport((swz_viewport){.x = 0x1p-20f, .width = 32768}));
}

static void samplers_get_the_same_verdict(void)
{
    static const uint32_t levels[] = {QUIET_NAN, SIGNALLING_NAN, INFINITE, DENORMAL};
    fixture_load("ps_2_0\ndcl t0\ndcl_2d s0\ntexld r0, t0, s0\nmov oC0, r0");
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        swz_sampler sampler = {sizeof sampler, .has_max_lod = 1};
        float *fields[] = {&sampler.lod_bias, &sampler.min_lod, &sampler.max_lod};
        for (size_t field = 0; field < COUNT_OF(fields); field++) {
            *fields[field] = bits_float(levels[i]);
            assert_int_equal(swz_bindings_sampler(fixture.bindings, "s0", &sampler, NULL),
                             levels[i] > INFINITE ? SWZ_ERROR_ARGUMENT : SWZ_OK);
            *fields[field] = 0;
        }
    }
}

static swz_status show_range(float low, float high)
{
    swz_pipeline *pipeline;
    swz_show_options options = {sizeof options, "r0", .line = 2, .low = low, .high = high};
    assert_ok(swz_pipeline_create(fixture.context, NULL, &pipeline, NULL));
    swz_status status = swz_pipeline_show(pipeline, fixture.shader, &options, NULL);
    swz_pipeline_destroy(pipeline);
    return status;
}

static void shown_ranges_get_the_same_verdict(void)
{
    fixture_load("ps_2_0\nmov r0, c0\nmov oC0, r0");
    assert_ok(show_range(0.1f, 1e9f));
    assert_int_equal(show_range(-3e38f, 3e38f), SWZ_ERROR_ARGUMENT);
    assert_int_equal(show_range(0, bits_float(DENORMAL)), SWZ_ERROR_ARGUMENT);
    assert_int_equal(show_range(bits_float(SIGNALLING_NAN), 1), SWZ_ERROR_ARGUMENT);
}

// 0.25 * 255 is 63.75, and 0.75 * 255 is 191.25.
static void texels_are_rounded_to_nearest(void)
{
    const float colour[] = {0.25f, 0.75f, bits_float(SIGNALLING_NAN), bits_float(INFINITE)};
    const uint8_t expected[] = {64, 191, 0, 255};
    swz_resource_options options = {sizeof options, SWZ_DIMENSION_2D, SWZ_FORMAT_R8G8B8A8_UNORM, 3, 3,
                                    .levels = 2};
    swz_subresource mip = SWZ_INIT(swz_subresource);
    swz_resource *texture;
    assert_ok(swz_resource_create(fixture.context, &options, &texture, NULL));
    assert_ok(swz_resource_clear(texture, colour));
    assert_ok(swz_resource_generate_mips(texture, NULL));
    assert_ok(swz_resource_locate(texture, 0, 1, &mip));
    assert_memory_equal(mip.memory, expected, sizeof expected);
    swz_resource_destroy(texture);
}

enum { SIDE = 256, ROUNDS = 5, THREADS = 2 };

static uint64_t hash_jobs(swz_context_options options, swz_engine engine)
{
    uint64_t hash = 0;
    swz_context *context;
    options.size = sizeof options;
    options.threads = THREADS;
    assert_ok(swz_context_create(&options, &context));
    for (JobKind kind = 0; kind < JOB_KINDS; kind++)
        assert_ok(
            perform_job_once((SharedJob){.context = context, .kind = kind, .side = SIDE, .rounds = ROUNDS},
                             engine, &hash, NULL));
    swz_context_destroy(context);
    return hash;
}

static void runs_give_the_same_bits(void)
{
    Environment host = current_environment();
    set_environment(usual);
    uint64_t expected = hash_jobs((swz_context_options){0}, SWZ_ENGINE_INTERP);
    swz_engine engine = have_jit(fixture.context) ? SWZ_ENGINE_JIT : SWZ_ENGINE_INTERP;
    set_environment(host);
    assert_int_equal(hash_jobs((swz_context_options){0}, engine), expected);
}

// ---- Callbacks ----

typedef enum Callback { ALLOCATE, RELEASE, PARALLEL_FOR, INCLUDE, FOUND, STEP, CALLBACKS } Callback;

static bool was_called[CALLBACKS];

static bool expect_default_environment(Callback callback)
{
    Environment seen = current_environment();
    seen.flags = 0;
    assert_memory_equal(&seen, &usual, sizeof seen);
    feraiseexcept(FE_ALL_EXCEPT);
    return was_called[callback] = true;
}

static void *allocate(void *user, size_t bytes)
{
    expect_default_environment(ALLOCATE);
    return malloc(bytes);
}

static void release(void *user, void *memory)
{
    expect_default_environment(RELEASE);
    free(memory);
}

// Its jobs run as on threads of the host that have an environment of their own.
static void parallel_for(void *user, uint32_t count, void (*job)(void *argument, uint32_t i), void *argument)
{
    expect_default_environment(PARALLEL_FOR);
    set_environment((Environment){.rounding = FE_UPWARD, .traps = FE_ALL_EXCEPT, .flushes = FLUSH_BITS});
    for (uint32_t i = 0; i < count; i++)
        job(argument, i);
    set_environment(usual);
}

static bool include(void *user, const char *path, const char *parent, bool angled, swz_included_file *file)
{
    *file = (swz_included_file){.data = "\n", .data_size = 1};
    return expect_default_environment(INCLUDE);
}

static bool found(void *user, const swz_found_shader *shader)
{
    return expect_default_environment(FOUND);
}

static bool step(void *user, swz_invocation *invocation, const swz_step *taken)
{
    return expect_default_environment(STEP);
}

static void call_handlers(void)
{
    static const char source[] = "#include \"empty.h\"\nvs_1_1\nmov oPos, c0";
    swz_blob *bytecode;
    swz_batch *batch;
    swz_load_options options = {sizeof options, .include = include};
    assert_ok(fixture_try_load(source, strlen(source), &options));
    assert_ok(swz_shader_assemble(fixture.shader, NULL, &bytecode, NULL));
    assert_ok(
        swz_extract(fixture.context, swz_blob_data(bytecode), swz_blob_size(bytecode), found, NULL, NULL));
    swz_blob_destroy(bytecode);
    assert_ok(swz_batch_create(fixture.shader, NULL, &batch, NULL));
    assert_ok(swz_batch_watch(batch, &(swz_watch_options){sizeof(swz_watch_options), .handler = step}, NULL));
    assert_ok(swz_batch_run(batch, NULL, 1, NULL));
    swz_batch_destroy(batch);
}

static void callbacks_see_the_default_environment(void)
{
    swz_context_options hooks = {.allocate = allocate, .release = release, .parallel_for = parallel_for};
    memset(was_called, 0, sizeof was_called);
    assert_int_equal(hash_jobs(hooks, SWZ_ENGINE_INTERP),
                     hash_jobs((swz_context_options){0}, SWZ_ENGINE_INTERP));
    call_handlers();
    for (Callback callback = 0; callback < CALLBACKS; callback++)
        assert_true(was_called[callback]);
}

// ---- The locale ----

static void a_decimal_comma_changes_nothing(void **state)
{
    if (SHELL("localedef -i de_DE -f ISO-8859-1 ./comma").status != 0)
        skip();
    setenv("LOCPATH", ".", 1);
    assert_non_null(setlocale(LC_ALL, "comma"));
    assert_string_equal(localeconv()->decimal_point, ",");
    literals_are_read_to_nearest();
    literals_are_listed_to_nearest();
    messages_show_the_same_numbers();
    setlocale(LC_ALL, "C");
}

// ---- Signals ----

enum { IMAGE_SIDE = 2048, IMAGE_BYTES = IMAGE_SIDE * IMAGE_SIDE * 4, MOST_WAITS = 10000 };

static pthread_t main_thread;
static atomic_bool worker_faulted;
static sigset_t worker_mask;
static void *image;

// The main thread waits here, so that the worker meets a protected page too.
static void allow_writes(int number, siginfo_t *info, void *interrupted)
{
    if (!pthread_equal(pthread_self(), main_thread)) {
        worker_mask = ((ucontext_t *)interrupted)->uc_sigmask;
        worker_faulted = true;
    }
    for (int i = 0; i < MOST_WAITS && !worker_faulted; i++)
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    mprotect(image, IMAGE_BYTES, PROT_READ | PROT_WRITE);
}

static void workers_take_faults_and_no_other_signals(void **state)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
    static const int others[] = {SIGINT, SIGTERM, SIGALRM, SIGCHLD, SIGUSR1, SIGPROF};
    main_thread = pthread_self();
    image = mmap(NULL, IMAGE_BYTES, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    swz_resource_options options = {sizeof options, SWZ_DIMENSION_2D, SWZ_FORMAT_R32_UINT,     IMAGE_SIDE,
                                    IMAGE_SIDE,     .memory = image,  .data_size = IMAGE_BYTES};
    swz_resource *target;
    assert_ok(swz_resource_create(fixture.context, &options, &target, NULL));
    // cmocka puts the earlier handler back.
    sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = allow_writes, .sa_flags = SA_SIGINFO}, NULL);
    assert_ok(swz_resource_clear(target, (uint32_t[4]){7}));
    assert_int_equal(((uint32_t *)image)[IMAGE_SIDE * IMAGE_SIDE - 1], 7);
    swz_resource_destroy(target);
    munmap(image, IMAGE_BYTES);

    assert_true(worker_faulted);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        assert_false(sigismember(&worker_mask, faults[i]));
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_true(sigismember(&worker_mask, others[i]));
}

int main(void)
{
    const struct CMUnitTest tests[] = {HOSTED_TEST(literals_are_read_to_nearest),
                                       HOSTED_TEST(literals_are_listed_to_nearest),
                                       HOSTED_TEST(messages_show_the_same_numbers),
                                       HOSTED_TEST(viewports_get_the_same_verdict),
                                       HOSTED_TEST(samplers_get_the_same_verdict),
                                       HOSTED_TEST(shown_ranges_get_the_same_verdict),
                                       HOSTED_TEST(texels_are_rounded_to_nearest),
                                       HOSTED_TEST(runs_give_the_same_bits),
                                       HOSTED_TEST(callbacks_see_the_default_environment),
                                       COMMAND_TEST(a_decimal_comma_changes_nothing),
                                       cmocka_unit_test(workers_take_faults_and_no_other_signals)};
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
