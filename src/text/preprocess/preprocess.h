// The C preprocessor, as a stream of tokens.
#pragma once

#include "text/lexer.h"

#include <swizzle/shader.h>

typedef struct Preprocessor Preprocessor;

// In task->scratch. Included files go to task->result, since locations point into them.
Preprocessor *preprocessor_start(Task *task, const Source *source, const swz_load_options *options,
                                 CommentList *comments);
// After the last token, every call gives TOKEN_END.
Token preprocessor_next(Preprocessor *preprocessor);
