// Each engine and vector unit beside llvmpipe.
#include "rivals.h"
#include "speed.h"

#include <math.h>

enum { SCENES = 7 }; // the first of the workloads
static const char *const workloads[] = {"tonemap",
                                        "lighting",
                                        "mandelbrot",
                                        "raymarch",
                                        "blur",
                                        "nbody",
                                        "hash",
                                        "tonemap.ps_3_0",
                                        "lighting.ps_3_0",
                                        "mandelbrot.ps_3_0",
                                        "raymarch.ps_3_0",
                                        "blur.ps_3_0",
                                        "skinning.vs_1_1",
                                        "skinning.vs_3_0",
                                        "skinning.vs_4_0",
                                        "mesh"};

static const struct {
    const char *title;
    swz_vector_unit unit;
    Target mean, each, interpreted_mean;
} units[] = {{"Beside llvmpipe, with AVX2",
              SWZ_VECTOR_AVX2,
              {"Geometric mean of the seven scenes, AVX2", AT_LEAST, 3.5, "x"},
              {"Each workload, AVX2", AT_LEAST, 1.5, "x"},
              {0}},
             {"Beside llvmpipe, with AVX-512",
              SWZ_VECTOR_AVX512,
              {"Geometric mean of the seven scenes, AVX-512", AT_LEAST, 5, "x"},
              {"Each workload, AVX-512", AT_LEAST, 2, "x"},
              {"The interpreter, geometric mean of the seven scenes, AVX-512", AT_LEAST, 1, "x"}}};

enum { JIT, INTERPRETER, ENGINES };
enum { UNITS = COUNT_OF(units), WORKLOAD_COUNT = COUNT_OF(workloads) };

typedef struct Outcome {
    double seconds[UNITS][ENGINES];
    Routes routes;
} Outcome;

static Outcome measure(const char *name)
{
    Work *work = named_work(name);
    Rival rivals[UNITS * ENGINES];
    for (size_t i = 0; i < COUNT_OF(rivals); i++) {
        swz_engine engine = i % ENGINES == JIT ? SWZ_ENGINE_JIT : SWZ_ENGINE_INTERP;
        rivals[i] = swizzle_rival(work, engine, units[i / ENGINES].unit, settings.threads);
        if (engine != SWZ_ENGINE_JIT && settings.jit_only)
            rivals[i].backend = NULL;
    }
    Outcome outcome = {.routes = race_beside_llvmpipe(name, rivals, COUNT_OF(rivals))};
    discard_work(work);
    for (size_t i = 0; i < COUNT_OF(rivals); i++)
        outcome.seconds[i / ENGINES][i % ENGINES] = rivals[i].seconds;
    return outcome;
}

static void print_means(size_t unit, double ratios[][ENGINES], size_t count)
{
    begin_row("**Geometric mean of %s** | |", count == SCENES ? "the seven scenes" : "all");
    for (size_t engine = 0; engine < ENGINES; engine++) {
        double product = 1;
        for (size_t i = 0; i < count; i++)
            product *= ratios[i][engine];
        double mean = pow(product, 1 / (double)count);
        add_cell(NAN, 0, "");
        add_cell(mean, 2, "x");
        const Target *target = engine == JIT ? &units[unit].mean : &units[unit].interpreted_mean;
        if (count == SCENES && target->measure)
            hold_to(target, mean, NULL);
    }
    end_row();
}

static void print_unit(size_t unit, const Outcome outcomes[WORKLOAD_COUNT])
{
    double ratios[WORKLOAD_COUNT][ENGINES] = {0};
    begin_table(units[unit].title,
                "Workload | Fastest route | llvmpipe, ms | JIT, ms | Speed | Interpreter, ms | Speed");
    for (size_t i = 0; i < WORKLOAD_COUNT; i++) {
        if (!is_chosen(workloads[i]))
            continue;
        Route peer = best_route(&outcomes[i].routes);
        begin_row("%s | %s", workloads[i], peer.name);
        add_cell(peer.least.wall * MILLISECONDS, 2, "");
        for (size_t engine = 0; engine < ENGINES; engine++) {
            ratios[i][engine] = peer.least.wall / outcomes[i].seconds[unit][engine];
            add_cell(outcomes[i].seconds[unit][engine] * MILLISECONDS, 2, "");
            add_cell(ratios[i][engine], 2, "x");
        }
        end_row();
        hold_to(&units[unit].each, ratios[i][JIT], workloads[i]);
    }
    if (settings.workload)
        return;
    print_means(unit, ratios, SCENES);
    print_means(unit, ratios, WORKLOAD_COUNT);
}

void measure_throughput(void)
{
    static Outcome outcomes[WORKLOAD_COUNT];
    for (size_t i = 0; i < WORKLOAD_COUNT; i++)
        if (is_chosen(workloads[i]))
            outcomes[i] = measure(workloads[i]);
    for (size_t unit = 0; unit < UNITS; unit++)
        print_unit(unit, outcomes);
}
