// Where the debugger's commands come from: a terminal, with editing and history, or else a script.
#pragma once

#include "util.h"

typedef struct Console Console;

Console *console_open(void);
void console_close(Console *console);

// NULL at the end of the input. The line is trimmed, and lasts until the next call.
// Ctrl-C starts the line again.
const char *console_read(Console *console);
