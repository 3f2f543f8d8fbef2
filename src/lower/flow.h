// Flow control: walks the program, inlining its calls.
#pragma once

#include "lower/lowering.h"

void lower_main_routine(Lowering *l);
