// A function that can return to its caller midway and be resumed. It has a thread for the sake of its stack:
// it and its caller take turns, and never run at once.
#pragma once

#include "base/arena.h"

typedef struct Coroutine Coroutine;

// It must not be active when the arena is released.
Coroutine *coroutine_create(Arena *arena);
// Whether a body has begun and not returned.
bool coroutine_is_active(const Coroutine *coroutine);

// These return when the body yields or returns. Starting is false where no thread can be had.
bool coroutine_start(Coroutine *coroutine, void (*body)(void *argument), void *argument);
void coroutine_resume(Coroutine *coroutine);

// For the body.
void coroutine_yield(Coroutine *coroutine);
