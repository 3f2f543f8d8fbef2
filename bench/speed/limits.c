// The JIT beside hand-written intrinsics, and a bare m4x4 beside memcpy.
#include "hand.h"
#include "rivals.h"
#include "speed.h"

#include <string.h>

static void add_pair(const Rival *jit, const Rival *hand)
{
    add_cell(hand->seconds * MILLISECONDS, 2, "");
    add_cell(jit->seconds * MILLISECONDS, 2, "");
    add_cell(jit->seconds / hand->seconds, 2, "x");
}

static Rival hand_rival(Work *work, HandChoice *choice)
{
    return (Rival){.backend = choice->kernel ? &hand_backend : NULL,
                   .context = {.threads = settings.threads, .user = choice},
                   .work = work,
                   .repeats = 1};
}

// NULL if this CPU lacks the unit.
static HandKernel *kernel_for(HandWorkload workload, swz_vector_unit unit)
{
#ifdef __x86_64__
    if (unit == SWZ_VECTOR_AVX512 && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return hand_avx512[workload];
    if (unit == SWZ_VECTOR_AVX2 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return hand_avx2[workload];
#endif
    (void)workload, (void)unit;
    return NULL;
}

static void copy_run(const Work *work, void *output, uint32_t run)
{
    size_t bytes = (size_t)RUN_VERTICES * work->vertex_stride;
    memcpy((char *)output + run * bytes, (char *)work->vertices.data + run * bytes, bytes);
}

// Hand-written code does `hand_work`.
static void compare(const char *name, Work *work, Work *hand_work, HandChoice choices[2],
                    const Target targets[2])
{
    enum { JIT_512, JIT_2, HAND_512, HAND_2 };
    Rival rivals[] = {swizzle_rival(work, SWZ_ENGINE_JIT, SWZ_VECTOR_AVX512, settings.threads),
                      swizzle_rival(work, SWZ_ENGINE_JIT, SWZ_VECTOR_AVX2, settings.threads),
                      hand_rival(hand_work, &choices[0]), hand_rival(hand_work, &choices[1])};
    race_rivals(name, rivals, COUNT_OF(rivals));
    begin_row("%s", name);
    for (int unit = 0; unit < 2; unit++) {
        add_pair(&rivals[JIT_512 + unit], &rivals[HAND_512 + unit]);
        hold_to(&targets[unit], rivals[JIT_512 + unit].seconds / rivals[HAND_512 + unit].seconds, name);
    }
    end_row();
}

static void beside_memcpy(void)
{
    static const Target targets[] = {{"A bare `m4x4` over `memcpy`'s time, AVX-512", AT_MOST, 1.5, "x"},
                                     {"The same, AVX2", AT_MOST, 1.5, "x"}};
    Work *checked = named_work("m4x4"), *work = named_work("m4x4"), *copied = named_work("m4x4");
    // A copy is no check of the results, so llvmpipe gives one.
    Rival check[] = {swizzle_rival(checked, SWZ_ENGINE_JIT, SWZ_VECTOR_BEST, settings.threads),
                     llvmpipe_rival(checked)};
    check_rivals("m4x4", check, COUNT_OF(check));
    for (size_t i = 0; i < COUNT_OF(check); i++)
        close_rival(&check[i]);
    discard_work(checked);
    compare("m4x4", work, copied, (HandChoice[]){{copy_run}, {copy_run}}, targets);
    discard_work(work);
    discard_work(copied);
}

void measure_limits(void)
{
    static const struct {
        const char *name;
        HandWorkload hand;
    } workloads[] = {{"tonemap", HAND_TONEMAP},
                     {"mandelbrot", HAND_MANDELBROT},
                     {"skinning.vs_1_1", HAND_SKINNING},
                     {"skinning.vs_3_0", HAND_SKINNING},
                     {"skinning.vs_4_0", HAND_SKINNING}};
    static const Target targets[] = {{"JIT time over hand-written intrinsics, AVX-512", AT_MOST, 1.5, "x"},
                                     {"The same, AVX2", AT_MOST, 1.5, "x"}};
    begin_table("Beside hand-written code",
                "Workload | AVX-512 by hand, ms | JIT, ms | Time | AVX2 by hand, ms | JIT, ms | Time");
    for (size_t i = 0; i < COUNT_OF(workloads); i++) {
        if (!is_chosen(workloads[i].name))
            continue;
        Work *work = named_work(workloads[i].name);
        HandChoice choices[] = {{kernel_for(workloads[i].hand, SWZ_VECTOR_AVX512)},
                                {kernel_for(workloads[i].hand, SWZ_VECTOR_AVX2)}};
        compare(workloads[i].name, work, work, choices, targets);
        discard_work(work);
    }
    if (is_chosen("m4x4"))
        beside_memcpy();
}
