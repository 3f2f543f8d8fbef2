#include "embed/host.h"

#include "base/thread.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

// A block begins with its size.
static void *allocate(void *user, size_t bytes)
{
    Host *host = user;
    max_align_t *block = malloc(sizeof *block + bytes);
    memcpy(block, &bytes, sizeof bytes);
    host->calls++;
    host->bytes += bytes;
    return block + 1;
}

static void release(void *user, void *memory)
{
    Host *host = user;
    max_align_t *block = (max_align_t *)memory - 1;
    size_t bytes;
    memcpy(&bytes, block, sizeof bytes);
    host->calls++;
    host->bytes -= bytes;
    free(block);
}

void host_open(Host *host, swz_context_options options)
{
    *host = (Host){0};
    options.size = sizeof options;
    options.user = host;
    options.allocate = allocate;
    options.release = release;
    assert_ok(swz_context_create(&options, &host->context));
}

void host_close(Host *host)
{
    swz_context_destroy(host->context);
    assert_int_equal(host->bytes, 0);
}

void require_jit(void)
{
    swz_context *context;
    assert_ok(swz_context_create(NULL, &context));
    bool can_compile = have_jit(context);
    swz_context_destroy(context);
    if (!can_compile)
        skip();
}

char *long_source(uint32_t count)
{
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    fputs("vs_5_0\ndcl_input v0.xyzw\ndcl_output o0.xyzw\ndcl_temps 1\nmov r0, v0\n", stream);
    for (uint32_t i = 0; i < count; i++)
        fputs("add r0, r0, v0\n", stream);
    fputs("mov o0, r0\nret\n", stream);
    fclose(stream);
    return text;
}

void long_batch_open(LongBatch *made, swz_context *context, uint32_t count, swz_engine engine)
{
    *made = (LongBatch){.input = {1, 2, 3, 4}};
    char *source = long_source(count);
    assert_ok(swz_shader_load(context, source, strlen(source), NULL, &made->shader, NULL));
    free(source);
    swz_run_options options = {sizeof options, .engine = engine};
    assert_ok(swz_batch_create(made->shader, &options, &made->batch, NULL));
    assert_ok(swz_batch_input(made->batch, "v0", made->input, sizeof made->input, NULL));
    assert_ok(swz_batch_output(made->batch, "o0", made->output, sizeof made->output, NULL));
}

void long_batch_close(LongBatch *made)
{
    swz_batch_destroy(made->batch);
    swz_shader_destroy(made->shader);
}

static uint32_t count_threads(void)
{
    DIR *folder = opendir("/proc/self/task");
    assert_non_null(folder);
    uint32_t count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    closedir(folder);
    return count;
}

static void *wait_for_unlocking(void *mutex)
{
    mutex_lock(mutex);
    mutex_unlock(mutex);
    return NULL;
}

// A sanitizer may start a thread of its own along with the program's first.
static uint32_t count_lasting_threads(void)
{
    Mutex mutex;
    Thread thread;
    mutex_init(&mutex);
    mutex_lock(&mutex);
    assert_true(thread_start(&thread, wait_for_unlocking, &mutex));
    uint32_t with_ours = count_threads();
    mutex_unlock(&mutex);
    thread_join(thread);
    mutex_destroy(&mutex);
    while (count_threads() == with_ours)
        sleep_milliseconds(1);
    return with_ours - 1;
}

uint32_t count_compiler_threads(void)
{
    static uint32_t lasting;
    if (!lasting)
        lasting = count_lasting_threads();
    return count_threads() - lasting;
}

void wait_for_compiler_threads(void)
{
    while (count_compiler_threads())
        sleep_milliseconds(1);
}

void sleep_milliseconds(uint32_t milliseconds)
{
    nanosleep(&(struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000L}, NULL);
}
