// What one double instruction costs a shader of floats.
#include "rivals.h"
#include "speed.h"

static const struct {
    const char *name;
    swz_engine engine;
    swz_vector_unit unit;
} forms[] = {{"JIT", SWZ_ENGINE_JIT, SWZ_VECTOR_BEST},
             {"JIT with AVX2", SWZ_ENGINE_JIT, SWZ_VECTOR_AVX2},
             {"Interpreter", SWZ_ENGINE_INTERP, SWZ_VECTOR_BEST},
             {"Interpreter with AVX2", SWZ_ENGINE_INTERP, SWZ_VECTOR_AVX2}};

static const Target cost = {"A shader with one double instruction over one without", AT_MOST, 1.5, "x"};

void measure_doubles(void)
{
    enum { VERTICES = 100000 };
    if (!is_chosen("hundred"))
        return;
    begin_table("One double instruction", "Engine | With add, ms | With dadd, ms | Time");
    Work *floats = hundred_and_sum_work("add", VERTICES), *doubles = hundred_and_sum_work("dadd", VERTICES);
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        Rival rivals[] = {swizzle_rival(floats, forms[i].engine, forms[i].unit, 1),
                          swizzle_rival(doubles, forms[i].engine, forms[i].unit, 1)};
        race_rivals("hundred", rivals, COUNT_OF(rivals));
        double ratio = rivals[1].seconds / rivals[0].seconds;
        begin_row("%s", forms[i].name);
        add_cell(rivals[0].seconds * MILLISECONDS, 2, "");
        add_cell(rivals[1].seconds * MILLISECONDS, 2, "");
        add_cell(ratio, 2, "x");
        end_row();
        hold_to(&cost, ratio, forms[i].name);
    }
    discard_work(floats);
    discard_work(doubles);
}
