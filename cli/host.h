// The command's hold on the libraries: the options that commands share, a context and a kit.
#pragma once

#include "options.h"
#include "report.h"

extern const Option dialect_option, define_option, include_option, output_option;
extern const Option engine_option, threads_option, vector_unit_option, float_option, precision_option,
    max_steps_option, stop_on_option;
extern const Option set_option, texture_option, sampler_option, buffer_option, dispatch_option;
extern const Option *const setting_options[]; // for each swz_setting_kind

// For a command's list of options: those of every command that loads a shader, and of those that run one.
#define LOAD_OPTIONS &dialect_option, &define_option, &include_option
#define RUN_OPTIONS \
    &engine_option, &threads_option, &vector_unit_option, &float_option, &precision_option, &max_steps_option
#define ATTACH_OPTIONS &texture_option, &sampler_option, &buffer_option

typedef struct Host {
    const Arguments *arguments;
    swz_context *context;
    swz_kit *kit;
    swz_run_options run_options;
    swz_setting *settings; // --set, --texture, --sampler and --buffer, in the order given
    uint32_t setting_count;
} Host;

// The caller destroys the shader. NULL on failure, which is reported.
swz_shader *host_load(const Host *host, const char *path, swz_purpose purpose);

// Reads an option like 4,2,1; an axis that it leaves out is `usual`. Reports its own failure.
bool parse_axes(const Arguments *arguments, const Option *option, uint32_t usual, uint32_t axes[3]);

// The whole of a command. Returns the exit status.
int with_host(const Arguments *arguments, bool (*work)(const Host *host));
// The whole of a command that works on one shader, its first operand. Returns the exit status.
int with_shader(const Arguments *arguments, swz_purpose purpose,
                bool (*work)(const Host *host, const swz_shader *shader));
