// Flow control: walks the program, inlining its calls.
#pragma once

#include "lower/lowering.h"

void lower_main_routine(Lowering *l);
// Inlines it where l->instruction calls it.
void lower_subroutine(Lowering *l, Register label);
