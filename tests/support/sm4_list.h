// Prints an SM4/5 Program.
#pragma once

#include "support/sm4_assemble.h"

#include <swizzle/tools.h>

// Fails the test unless that succeeds. The caller frees the result.
char *sm4_list(const Program *program, swz_listing_style style);
// Fails the test unless the listing assembles to the program's file or, in the exact style, to its tokens.
void sm4_expect_round_trip(const Program *program, swz_listing_style style);
