// What a user's name for a register, semantic or constant refers to.
#pragma once

#include "shader/shader.h"

typedef struct Name {
    swz_name_info info;
    Register reg; // the first
    // Constants: an index into Interface.constant_buffers, or SWZ_NO_PORT for a buffer that the shader lacks.
    uint32_t constant_buffer;
    uint32_t first_register; // within that buffer
    bool is_bare_register;
    bool is_whole_buffer; // "cb0", which is also a bare register: its first
} Name;

HashIndex index_names(Arena *arena, const Program *program);

// Allocates only to report a failure, and is quick: a batch may rebind its arrays at every call.
swz_status resolve_name(const swz_shader *shader, const char *text, swz_name_kind prefer, Name *name,
                        swz_diagnostics *diagnostics);

// Whether a declaration has room for that x# register.
bool indexable_temp_exists(const Program *program, Register reg);
