// LowerMode.shown: keeps a register's value at one place in the shader, and makes a colour of it.
#pragma once

#include "lower/lowering.h"

// Lowering has come to the instruction at this position, or has just passed it. Does nothing unless that is
// the one shown.
void show_at(Lowering *l, uint32_t position);

// After the body.
Vector shown_colour(Lowering *l);
