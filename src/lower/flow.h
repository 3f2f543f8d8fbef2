// Flow control (D3D11.3 section 22.7): walks the program, turns its blocks into IR regions, inlines its
// calls, and counts the steps of its loops against the limit.
#pragma once

#include "lower/lowering.h"

void lower_main_routine(Lowering *l);
// Inlines the subroutine at l->instruction, which calls it.
void lower_subroutine(Lowering *l, Register label);
