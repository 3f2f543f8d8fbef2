// Lets the process end while another thread compiles, by keeping `exit` from destroying LLVM's globals.
#pragma once

#include <stdbool.h>

// Around each use of LLVM. False if the process is ending and LLVM must be left alone.
bool enter_llvm(void);
void leave_llvm(void);
