// What the debugger's commands share.
#pragma once

#include "report.h"

typedef struct Prompt {
    swz_debugger *debugger;
    char *repeated;       // what an empty line does, or NULL
    uint64_t announced;   // where the invocation that was last named begins, or NOT_ANNOUNCED
    uint32_t next_listed; // the line with which a bare `list` goes on, or 0
    bool is_done;
} Prompt;

#define NOT_ANNOUNCED UINT64_MAX
#define BLANKS " \t"

// For "%.*s": no more of what was typed than suits a message.
enum { LONGEST_QUOTE = 60 };
#define QUOTED(text, length) (int)((length) < LONGEST_QUOTE ? (length) : LONGEST_QUOTE), (text)

static inline const swz_step *paused_step(const Prompt *prompt)
{
    return swz_debugger_get_pause(prompt->debugger)->step;
}
