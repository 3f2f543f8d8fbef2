#include "timing.h"

#include <stdbool.h>
#include <time.h>

#define SECONDS_PER_NANOSECOND 1e-9

enum { FEWEST_ROUNDS = 3 };

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * SECONDS_PER_NANOSECOND;
}

static void run_round(Contender *contenders, size_t count, bool is_first)
{
    for (Contender *contender = contenders; contender < contenders + count; contender++) {
        double start = clock_seconds();
        contender->run(contender->work);
        double seconds = clock_seconds() - start;
        if (is_first || seconds < contender->best_seconds)
            contender->best_seconds = seconds;
    }
}

void race(Contender *contenders, size_t count, unsigned rounds)
{
    for (unsigned round = 0; round < rounds; round++)
        run_round(contenders, count, round == 0);
}

void race_for(Contender *contenders, size_t count, double seconds)
{
    double end = clock_seconds() + seconds;
    race(contenders, count, FEWEST_ROUNDS);
    while (count && clock_seconds() < end)
        run_round(contenders, count, false);
}
