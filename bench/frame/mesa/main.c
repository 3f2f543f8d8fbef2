// Runs a pass on llvmpipe for a benchmark, as messages.h describes. The environment chooses the Mesa.
#include "api.h"
#include "messages.h"
#include "timing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void answer(const void *data, size_t size)
{
    if (fwrite(data, 1, size, stdout) != size || fflush(stdout))
        exit(EXIT_FAILURE);
}

static void receive_bytes(Bytes *bytes, void *user)
{
    (void)user;
    *bytes = bytes->size ? allocate_bytes(bytes->size) : (Bytes){0};
    if (bytes->size && fread(bytes->data, bytes->size, 1, stdin) != 1)
        exit(EXIT_FAILURE);
}

static bool greet(const Api *api)
{
    Failure failure;
    const char *description = api->open(&failure);
    const char *version = description ? strstr(description, "Mesa ") : NULL;
    Greeting greeting = {.is_ready = version};
    if (version)
        sscanf(version, "Mesa %20[0-9.]", greeting.text);
    else
        snprintf(greeting.text, sizeof greeting.text, "%s", description ? description : failure.text);
    answer(&greeting, sizeof greeting);
    return greeting.is_ready;
}

// The kernel adds another thread's latest CPU time to the process's when that thread sleeps.
static double settled_cpu_seconds(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    return cpu_seconds();
}

static Cost time_run(const Api *api, const Pass *pass)
{
    api->restore(pass);
    double cpu = settled_cpu_seconds(), start = clock_seconds();
    api->run(pass);
    double wall = clock_seconds() - start;
    return (Cost){wall, settled_cpu_seconds() - cpu};
}

int main(int count, char **words)
{
    if (count != 2)
        die("this program serves the benchmarks `frame` and `speed`");
    const Api *api = strcmp(words[1], OPENGL_NAME) == 0 ? &opengl_api : &vulkan_api;
    static Pass pass;
    if (!greet(api) || fread(&pass, sizeof pass, 1, stdin) != 1)
        return EXIT_SUCCESS;
    visit_bytes(&pass, receive_bytes, NULL);
    api->prepare(&pass);
    Bytes result = allocate_bytes(result_size(&pass));
    for (int request; (request = getchar()) != EOF;) {
        if (request == REQUEST_RUN) {
            Cost cost = time_run(api, &pass);
            answer(&cost, sizeof cost);
        } else {
            api->read_result(&pass, result.data);
            answer(result.data, result.size);
        }
    }
    // Mesa's threads are still there, and its destructors would run under them.
    _Exit(EXIT_SUCCESS);
}
