// Loads shaders with the kit's macros and includes.
#pragma once

#include "job/files.h"

// The core takes no more, so reading further would only waste memory.
enum { LARGEST_SHADER = 64 << 20 };

// `arena` owns the shader. NULL on failure, which is reported. SWZ_DIALECT_AUTO stands for the kit's dialect.
swz_shader *load_shader(Job *job, Arena *arena, FileData code, swz_purpose purpose, swz_dialect dialect);
// The same, but the messages stay in job->diagnostics.
swz_status try_load_shader(Job *job, FileData code, swz_purpose purpose, swz_dialect dialect,
                           swz_shader **shader);

const char *stage_name(swz_stage stage);
