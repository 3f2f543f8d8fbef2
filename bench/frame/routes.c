#include "routes.h"

#include "mesa/messages.h"
#include "report.h"

#include <fcntl.h>
#include <glob.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct Way {
    const char *api;
    bool is_conda;
} Way;

static const Way ways[MOST_ROUTES] = {
    {OPENGL_NAME, false}, {VULKAN_NAME, false}, {OPENGL_NAME, true}, {VULKAN_NAME, true}};

// In the new process.
static void choose_mesa(const Way *way, uint32_t threads)
{
    char number[NAME_SIZE];
    snprintf(number, sizeof number, "%u", threads);
    setenv("LP_NUM_THREADS", number, true);
    setenv("LIBGL_ALWAYS_SOFTWARE", "true", true);
    setenv("MESA_SHADER_CACHE_DISABLE", "true", true);
    setenv("VKD3D_SHADER_DEBUG", "err", true); // it warns of what mesa/offsets.c mends
    if (!way->is_conda)
        return;
    glob_t drivers;
    bool has_lavapipe = glob(CONDA_MESA "/share/vulkan/icd.d/lvp_icd*.json", 0, NULL, &drivers) == 0;
    setenv("VK_ICD_FILENAMES", has_lavapipe ? drivers.gl_pathv[0] : CONDA_MESA "/none.json", true);
    unsetenv("VK_DRIVER_FILES");
    setenv("__EGL_VENDOR_LIBRARY_DIRS", CONDA_MESA "/share/glvnd/egl_vendor.d", true);
    setenv("LD_LIBRARY_PATH", CONDA_MESA "/lib", true);
}

static FILE *keep_end(int kept, int other, const char *mode)
{
    FILE *stream = fdopen(kept, mode);
    if (!stream || close(other) || fcntl(kept, F_SETFD, FD_CLOEXEC))
        die("cannot keep a pipe");
    return stream;
}

static Route start(const Way *way, uint32_t threads)
{
    int requests[2], answers[2];
    pid_t process = pipe(requests) || pipe(answers) ? -1 : fork();
    if (process < 0)
        die("cannot start %s", MESA_PROGRAM);
    if (!process) {
        dup2(requests[0], STDIN_FILENO);
        dup2(answers[1], STDOUT_FILENO);
        close(requests[1]);
        close(answers[0]);
        choose_mesa(way, threads);
        execl(MESA_PROGRAM, MESA_PROGRAM, way->api, (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    return (Route){.least = {NAN, NAN},
                   .process = process,
                   .requests = keep_end(requests[1], requests[0], "w"),
                   .answers = keep_end(answers[0], answers[1], "r")};
}

static void stop(const Route *route)
{
    fclose(route->requests);
    fclose(route->answers);
    waitpid(route->process, NULL, 0);
}

static void ask(const Route *route, int request, void *answer, size_t size)
{
    if (fputc(request, route->requests) == EOF || fflush(route->requests) ||
        fread(answer, size, 1, route->answers) != 1)
        die("llvmpipe (%s) has failed", route->name);
}

static void send_bytes(Bytes *bytes, void *stream)
{
    if (bytes->size)
        fwrite(bytes->data, bytes->size, 1, stream);
}

static bool is_offered(const Way *way, const Pass *pass)
{
    if (access(MESA_PROGRAM, X_OK)) {
        note_skipped("llvmpipe", "this was built without EGL, OSMesa, Vulkan, vkd3d-shader or MojoShader");
        return false;
    }
    if (way->is_conda && access(CONDA_MESA "/share/glvnd", F_OK)) {
        note_skipped("conda-forge's Mesa", "scripts/install-mesa.sh has not installed it");
        return false;
    }
    // Only MojoShader translates SM1-3, and only for OpenGL.
    return !is_direct3d_9(pass) || strcmp(way->api, OPENGL_NAME) == 0;
}

static bool open_route(const Way *way, Pass *pass, uint32_t threads, Route *route)
{
    const char *whose = way->is_conda ? "conda-forge's Mesa" : "the system's Mesa";
    *route = start(way, threads);
    Greeting greeting;
    if (fread(&greeting, sizeof greeting, 1, route->answers) != 1)
        die("%s fails to start with %s", whose, way->api);
    if (!greeting.is_ready) {
        note_skipped(whose, greeting.text);
        stop(route);
        return false;
    }
    snprintf(route->name, sizeof route->name, "%.20s %s", greeting.text, way->api);
    fwrite(pass, sizeof *pass, 1, route->requests);
    visit_bytes(pass, send_bytes, route->requests);
    Cost first;
    ask(route, REQUEST_RUN, &first, sizeof first);
    return true;
}

Routes open_routes(Pass *pass, uint32_t threads)
{
    signal(SIGPIPE, SIG_IGN); // so that a route which has ended is named
    Routes routes = {0};
    for (const Way *way = ways; way < ways + MOST_ROUTES; way++)
        if (is_offered(way, pass) && open_route(way, pass, threads, &routes.items[routes.count]))
            routes.count++;
    return routes;
}

void close_routes(Routes *routes)
{
    for (size_t i = 0; i < routes->count; i++)
        stop(&routes->items[i]);
}

Bytes route_result(const Route *route, const Pass *pass)
{
    Bytes result = allocate_bytes(result_size(pass));
    ask(route, REQUEST_RESULT, result.data, result.size);
    return result;
}

static void time_route(void *handle)
{
    Route *route = handle;
    Cost cost;
    ask(route, REQUEST_RUN, &cost, sizeof cost);
    route->least = (Cost){fmin(route->least.wall, cost.wall), fmin(route->least.cpu, cost.cpu)};
}

size_t enter_routes(Routes *routes, Contender *contenders)
{
    for (size_t i = 0; i < routes->count; i++)
        contenders[i] = (Contender){.run = time_route, .work = &routes->items[i]};
    return routes->count;
}

Route best_route(const Routes *routes)
{
    Route best = {.name = "-", .least = {NAN, NAN}};
    for (const Route *route = routes->items; route < routes->items + routes->count; route++) {
        double cpu = fmin(best.least.cpu, route->least.cpu);
        if (!(best.least.wall <= route->least.wall))
            best = *route;
        best.least.cpu = cpu;
    }
    return best;
}
