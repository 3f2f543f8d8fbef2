// Reads the debugger's commands and obeys them.
#pragma once

#include "util.h"

// Starts the debugger, and takes commands until `quit` or the end of the input. Reports its own failure.
bool take_commands(swz_debugger *debugger);
