// The command's hold on the library: the options that commands share, a context, and loading shaders.
#pragma once

#include "options.h"

#include <swizzle/swizzle.h>

extern const Option dialect_option, define_option, include_option, output_option;
extern const Option engine_option, threads_option, vector_unit_option, float_option, precision_option,
    max_steps_option, stop_on_option;

// For a command's list of options: those of every command that loads a shader, and of those that run one.
#define LOAD_OPTIONS &dialect_option, &define_option, &include_option
#define RUN_OPTIONS \
    &engine_option, &threads_option, &vector_unit_option, &float_option, &precision_option, &max_steps_option

typedef struct Host {
    const Arguments *arguments;
    swz_context *context;
    swz_diagnostics *diagnostics;
    swz_dialect dialect;
    swz_run_options run_options;
} Host;

// Each of these reports its own failure. Close the host either way.
bool host_open(Host *host, const Arguments *arguments);
void host_close(Host *host);

typedef enum Purpose {
    LOAD_CODE,       // to list or assemble whatever parses or decodes
    LOAD_VALID_CODE, // likewise, but a broken rule is an error
    LOAD_TO_INSPECT, // with its inputs, outputs and names
    LOAD_TO_RUN      // likewise, and the first few broken rules are warnings
} Purpose;

// The caller destroys the shader. NULL on failure.
swz_shader *host_load_file(const Host *host, const char *path, Purpose purpose);
swz_shader *host_load(const Host *host, const char *name, Span content, Purpose purpose);
// Reports nothing: the messages stay in the host's list.
swz_status host_try_load(const Host *host, const char *name, Span content, Purpose purpose,
                         swz_shader **shader);

// The whole of a command. Returns the exit status.
int with_host(const Arguments *arguments, bool (*work)(const Host *host));
// The whole of a command that works on one shader, its first operand. Returns the exit status.
int with_shader(const Arguments *arguments, Purpose purpose,
                bool (*work)(const Host *host, const swz_shader *shader));

// Prints the messages of the library call that returned `status`, and says whether it succeeded.
bool host_check(const Host *host, swz_status status);
