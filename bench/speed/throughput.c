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
    swz_engine engine;
    swz_vector_unit unit;
    Target mean;
} forms[] = {
    {SWZ_ENGINE_JIT,
     SWZ_VECTOR_BEST,
     {"JIT over llvmpipe, geometric mean of the seven scenes", AT_LEAST, 4, "x"}},
    {SWZ_ENGINE_JIT, SWZ_VECTOR_AVX2, {"The same, with AVX2", AT_LEAST, 1, "x"}},
    {SWZ_ENGINE_INTERP,
     SWZ_VECTOR_BEST,
     {"Interpreter over llvmpipe, geometric mean of the seven scenes", AT_LEAST, 1, "x"}},
    {SWZ_ENGINE_INTERP, SWZ_VECTOR_AVX2, {0}},
};
enum { FORMS = COUNT_OF(forms), LLVMPIPE = FORMS };

static const Target each = {"JIT over llvmpipe, each workload", AT_LEAST, 1.5, "x"};

static void measure(const char *name, double ratios[FORMS])
{
    Work *work = named_work(name);
    Rival rivals[FORMS + 1];
    for (size_t i = 0; i < FORMS; i++) {
        rivals[i] = swizzle_rival(work, forms[i].engine, forms[i].unit, settings.threads);
        if (i > 0 && settings.jit_only)
            rivals[i].backend = NULL;
    }
    rivals[LLVMPIPE] = llvmpipe_rival(work);
    race_rivals(name, rivals, COUNT_OF(rivals));
    discard_work(work);

    begin_row("%s", name);
    add_cell(rivals[LLVMPIPE].seconds * MILLISECONDS, 2, "");
    for (size_t i = 0; i < FORMS; i++) {
        ratios[i] = rivals[LLVMPIPE].seconds / rivals[i].seconds;
        add_cell(rivals[i].seconds * MILLISECONDS, 2, "");
        add_cell(ratios[i], 2, "x");
    }
    end_row();
    hold_to(&each, ratios[0], name);
}

static void print_means(double ratios[][FORMS], size_t count)
{
    begin_row("**Geometric mean of %s** |", count == SCENES ? "the seven scenes" : "all");
    for (size_t form = 0; form < FORMS; form++) {
        double product = 1;
        for (size_t i = 0; i < count; i++)
            product *= ratios[i][form];
        double mean = pow(product, 1 / (double)count);
        add_cell(NAN, 0, "");
        add_cell(mean, 2, "x");
        if (count == SCENES && forms[form].mean.measure)
            hold_to(&forms[form].mean, mean, NULL);
    }
    end_row();
}

void measure_throughput(void)
{
    double ratios[COUNT_OF(workloads)][FORMS];
    begin_table("Beside llvmpipe", "Workload | llvmpipe, ms | JIT, ms | Speed | JIT with AVX2, ms | Speed | "
                                   "Interpreter, ms | Speed | Interpreter with AVX2, ms | Speed");
    for (size_t i = 0; i < COUNT_OF(workloads); i++)
        if (is_chosen(workloads[i]))
            measure(workloads[i], ratios[i]);
    if (settings.workload)
        return;
    print_means(ratios, SCENES);
    print_means(ratios, COUNT_OF(workloads));
}
