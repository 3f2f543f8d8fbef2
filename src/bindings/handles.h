// swz_handle: a name that has been resolved. The calls that take a name make one on the stack.
#pragma once

#include "shader/names.h"

#include <swizzle/bindings.h>

// The results of a batch that are in no register: the SWZ_OUTPUT_ words.
typedef enum Special {
    SPECIAL_NONE,
    SPECIAL_DISCARDED,
    SPECIAL_EMITTED,
    SPECIAL_STREAM,
    SPECIAL_STRIP
} Special;

struct swz_handle {
    const swz_shader *shader;
    const char *text; // for messages
    Name name;
    Special special;
};

// The handle borrows `text`.
swz_status resolve_handle(const swz_shader *shader, const char *text, swz_name_kind prefer,
                          swz_handle *handle, swz_diagnostics *diagnostics);

// For a handle that is used with the batch or bindings of a shader other than its own.
swz_status report_foreign_handle(const swz_handle *handle, swz_diagnostics *diagnostics);
