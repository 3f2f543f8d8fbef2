// Puts all 2^32 floats through every form of exp, expp, log and logp, against double arithmetic.
#include "base/bits.h"
#include "maths/claims.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { THREADS = 2, MAGNITUDES_PER_BLOCK = 2048, BLOCK = 2 * MAGNITUDES_PER_BLOCK };

// Far past the range of floats, yet clear of the C library's slow handling of overflow.
#define LARGEST_POWER 200.0

typedef struct Sweep {
    uint32_t first_magnitude;
    swz_engine engine;
    uint64_t swept;
    Worst worst[CLAIM_COUNT];
    float inputs[BLOCK], results[BLOCK];
    Truth truths[BLOCK];
} Sweep;

// A float and its negative share the work of the reference.
static void fill_block(Sweep *sweep, uint32_t first_magnitude)
{
    for (uint32_t i = 0; i < MAGNITUDES_PER_BLOCK; i++) {
        uint32_t bits = first_magnitude + i, negative = MAGNITUDES_PER_BLOCK + i;
        sweep->inputs[i] = bits_float(bits);
        sweep->inputs[negative] = bits_float(bits | FLOAT_SIGN);
        float v = flushed(sweep->inputs[i]);
        double power = exp2(v > LARGEST_POWER ? LARGEST_POWER : v), logarithm = log2((double)v);
        derive_truth(&sweep->truths[i], v, power, logarithm);
        derive_truth(&sweep->truths[negative], -v, 1.0 / power, logarithm);
    }
}

static void *run_sweep(void *argument)
{
    Sweep *sweep = argument;
    Rig rigs[CLAIM_COUNT];
    for (size_t i = 0; i < CLAIM_COUNT; i++)
        rigs[i] = rig_open(&claims[i].snippet, sweep->engine);
    for (uint32_t first = sweep->first_magnitude; first < FLOAT_SIGN;
         first += THREADS * MAGNITUDES_PER_BLOCK) {
        fill_block(sweep, first);
        for (size_t i = 0; i < CLAIM_COUNT; i++)
            measure_claim(&claims[i], &rigs[i], sweep->inputs, sweep->truths, sweep->results, BLOCK,
                          &sweep->worst[i]);
        sweep->swept += BLOCK;
    }
    for (size_t i = 0; i < CLAIM_COUNT; i++)
        rig_close(&rigs[i]);
    return NULL;
}

static bool report(const Claim *claim, Worst worst)
{
    bool holds = worst.error <= claim->bound;
    printf("%-20s %-7s", claim->name, holds ? "ok" : "BROKEN");
    if (worst.error == 0)
        printf("exact\n");
    else
        printf("relative error %.3g = 2^%.2f at %.9g (0x%08x), bound %.3g\n", worst.error, log2(worst.error),
               worst.input, float_bits(worst.input), claim->bound);
    return holds;
}

int main(void)
{
    static Sweep sweeps[THREADS];
    pthread_t threads[THREADS];
    swz_engine engine = fastest_engine();
    for (uint32_t t = 0; t < THREADS; t++) {
        sweeps[t].first_magnitude = t * MAGNITUDES_PER_BLOCK;
        sweeps[t].engine = engine;
        if (pthread_create(&threads[t], NULL, run_sweep, &sweeps[t]) != 0) {
            fputs("cannot start a thread\n", stderr);
            return EXIT_FAILURE;
        }
    }
    unsigned long long swept = 0;
    for (size_t t = 0; t < THREADS; t++) {
        pthread_join(threads[t], NULL);
        swept += sweeps[t].swept;
    }

    printf("%llu floats on the %s\n", swept, engine == SWZ_ENGINE_JIT ? "JIT" : "interpreter");
    bool all_hold = true;
    for (size_t i = 0; i < CLAIM_COUNT; i++) {
        Worst worst = {0};
        for (size_t t = 0; t < THREADS; t++)
            if (sweeps[t].worst[i].error > worst.error)
                worst = sweeps[t].worst[i];
        all_hold &= report(&claims[i], worst);
    }
    return all_hold ? EXIT_SUCCESS : EXIT_FAILURE;
}
