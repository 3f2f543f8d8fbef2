#include "timing.h"

#include <math.h>
#include <time.h>

#define SECONDS_PER_NANOSECOND 1e-9

static double time_once(const Contender *contender)
{
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    contender->run(contender->work);
    clock_gettime(CLOCK_MONOTONIC, &end);
    return (double)(end.tv_sec - start.tv_sec) +
           (double)(end.tv_nsec - start.tv_nsec) * SECONDS_PER_NANOSECOND;
}

void race(Contender *contenders, size_t count, unsigned rounds)
{
    for (size_t i = 0; i < count; i++)
        contenders[i].best_seconds = INFINITY;
    for (unsigned round = 0; round < rounds; round++) {
        for (size_t i = 0; i < count; i++) {
            double seconds = time_once(&contenders[i]);
            if (seconds < contenders[i].best_seconds)
                contenders[i].best_seconds = seconds;
        }
    }
}
