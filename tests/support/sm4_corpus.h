// Runs a test for each SM4/5 shader of the corpus.
#pragma once

#include "support/sm4_load.h"

// The state of each is the path of the bytecode. Returns the program's exit status.
int sm4_run_on_corpus(const char *group, CMUnitTestFunction test);

// The listing beside the bytecode at `path`.
Sm4Load *sm4_load_listing(const char *path);
