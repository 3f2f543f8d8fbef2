// Lowers LowerMode.shown: keeps a register's value at one place in the shader, and makes a colour of it.
#pragma once

#include "lower/lowering.h"

// Lowering has come to the instruction at this position, or has just passed it. Does nothing unless that is
// the one shown.
void show_at(Lowering *l, uint32_t position);

// The colour of the kept value. Call it after the body.
Vector shown_colour(Lowering *l);
