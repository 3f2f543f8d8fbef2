// Times rivals against each other on a machine that may be busy.
#pragma once

#include <stddef.h>

typedef struct Contender {
    const char *name;
    void (*run)(void *work);
    void *work;
    double best_seconds;
} Contender;

// Runs each in turn, round after round, so that all meet the same noise, and keeps each one's best time.
void race(Contender *contenders, size_t count, unsigned rounds);
// Likewise, for that long and at least three rounds.
void race_for(Contender *contenders, size_t count, double seconds);

double clock_seconds(void);
