// Properties that the functional specification gives the tessellator, checked by geometry and counting.
#include "support/random.h"
#include "support/test.h"
#include "tessellator/tessellator.h"

#include <math.h>
#include <stdlib.h>

#define INTEGER SM4_PARTITIONING_INTEGER
#define ODD SM4_PARTITIONING_FRACTIONAL_ODD
#define EVEN SM4_PARTITIONING_FRACTIONAL_EVEN
#define ISOLINE SM4_DOMAIN_ISOLINE
#define TRIANGLE SM4_DOMAIN_TRIANGLE
#define QUAD SM4_DOMAIN_QUAD
#define FACTORS(...) ((const float[MAX_PATCH_FACTORS]){__VA_ARGS__})

enum { ONE = DOMAIN_ONE, RANDOM_PATCHES = 300 };

static Tessellator tessellator;

static const Pattern *next_patch(const float *factors)
{
    uint32_t bits[MAX_PATCH_FACTORS];
    memcpy(bits, factors, sizeof bits);
    return tessellate(&tessellator, bits);
}

static const Pattern *with_output(Sm4TessOutput output, Sm4Domain domain, Sm4Partitioning partitioning,
                                  const float *factors)
{
    TessellatorSettings settings = {domain, partitioning, output, float_bits(INFINITY)};
    assert_true(tessellator_accepts(&settings));
    tessellator_init(&tessellator, &settings);
    return next_patch(factors);
}

static const Pattern *patch(Sm4Domain domain, Sm4Partitioning partitioning, const float *factors)
{
    return with_output(domain == ISOLINE ? SM4_TESS_OUTPUT_LINE : SM4_TESS_OUTPUT_TRIANGLE_CW, domain,
                       partitioning, factors);
}

static uint32_t segments_of(Sm4Partitioning partitioning, float factor)
{
    if (partitioning == ODD)
        return 2 * (uint32_t)ceil((fmin(fmax(factor, 1), 63) - 1) / 2) + 1;
    if (partitioning == EVEN)
        return 2 * (uint32_t)ceil(fmin(fmax(factor, 2), 64) / 2);
    return (uint32_t)ceil(fmin(fmax(factor, 1), 64));
}

// Twice that of each triangle, which must have the sign.
static int64_t total_area(const Pattern *pattern, int sign)
{
    int64_t total = 0;
    for (uint32_t i = 0; i < pattern->index_count; i += 3) {
        DomainPoint a = pattern->points[pattern->indices[i]], b = pattern->points[pattern->indices[i + 1]],
                    c = pattern->points[pattern->indices[i + 2]];
        int64_t area =
            ((int64_t)b.u - a.u) * ((int64_t)c.v - a.v) - ((int64_t)b.v - a.v) * ((int64_t)c.u - a.u);
        assert_true(area * sign >= 0);
        total += area * sign;
    }
    return total;
}

static int compare_words(const void *a, const void *b)
{
    return (*(const uint32_t *)a > *(const uint32_t *)b) - (*(const uint32_t *)a < *(const uint32_t *)b);
}

// Edges are numbered as their factors are. Gives the distance from the edge, and the place along it.
static uint32_t distance_from_edge(Sm4Domain domain, uint32_t edge, DomainPoint p, uint32_t *along)
{
    *along = edge % 2 ? p.u : p.v;
    if (domain == TRIANGLE && edge == 2)
        return ONE - p.u - p.v;
    uint32_t across = edge % 2 ? p.v : p.u;
    return edge < 2 ? across : ONE - across;
}

// The sides of triangles that no other triangle has, the other way round, must lie on the edges and divide
// each as a line with its factor is divided.
static void check_outline(const Pattern *pattern, Sm4Domain domain, Sm4Partitioning partitioning,
                          const float *factors)
{
    static uint32_t sides[MAX_PATTERN_INDICES];
    uint32_t count = pattern->index_count, open = 0, wanted_open = 0;
    DomainPoint outline[4 * MAX_SEGMENTS];
    for (uint32_t i = 0; i < count; i++)
        sides[i] = (uint32_t)pattern->indices[i] << 16 | pattern->indices[i % 3 == 2 ? i - 2 : i + 1];
    qsort(sides, count, sizeof *sides, compare_words);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t reverse = sides[i] << 16 | sides[i] >> 16;
        assert_true(i == 0 || sides[i] != sides[i - 1]);
        if (bsearch(&reverse, sides, count, sizeof *sides, compare_words))
            continue;
        assert_true(open < COUNT_OF(outline));
        outline[open++] = pattern->points[sides[i] >> 16];
    }
    for (uint32_t edge = 0; edge < (domain == QUAD ? 4 : 3); edge++) {
        uint32_t places[COUNT_OF(outline)], found = 0, segments = segments_of(partitioning, factors[edge]);
        for (uint32_t i = 0; i < open; i++)
            found += distance_from_edge(domain, edge, outline[i], &places[found]) == 0;
        qsort(places, found, sizeof *places, compare_words);
        assert_int_equal(found, segments + 1);
        const Pattern *line = patch(ISOLINE, partitioning, FACTORS(factors[edge], 1));
        for (uint32_t i = 0; i <= segments; i++) {
            assert_int_equal(places[i], ONE - places[segments - i]);
            assert_int_equal(places[i], line->points[i].u);
        }
        wanted_open += segments;
    }
    assert_int_equal(open, wanted_open);
}

static void check_patch(Sm4Domain domain, Sm4Partitioning partitioning, const float *factors)
{
    uint32_t edges = domain == QUAD ? 4 : 3, outline = 0, inside = 0;
    for (uint32_t edge = 0; edge < edges; edge++)
        outline += segments_of(partitioning, factors[edge]);
    float across = factors[edges], down = domain == QUAD ? factors[edges + 1] : across;
    if (outline > edges || across > 1 || down > 1) {
        uint32_t n = segments_of(partitioning, fmaxf(across, 1.5f));
        uint32_t m = segments_of(partitioning, fmaxf(down, 1.5f));
        inside = domain == QUAD ? (n - 1) * (m - 1)
                 : n % 2        ? 3 * (n / 2) * (n / 2)
                                : 3 * (n / 2) * (n / 2 - 1) + 1;
    }
    int64_t area = (int64_t)ONE * ONE * (domain == QUAD ? 2 : 1);
    assert_int_equal(total_area(with_output(SM4_TESS_OUTPUT_TRIANGLE_CCW, domain, partitioning, factors), -1),
                     area);
    assert_int_equal(with_output(SM4_TESS_OUTPUT_POINT, domain, partitioning, factors)->index_count,
                     outline + inside);
    const Pattern *pattern = patch(domain, partitioning, factors);
    assert_int_equal(pattern->point_count, outline + inside);
    assert_int_equal(pattern->index_count / 3, outline + 2 * inside - 2); // by Euler's formula
    assert_int_equal(total_area(pattern, 1), area);
    check_outline(pattern, domain, partitioning, factors);
}

static void patches_tile_their_domains(void **state)
{
    uint64_t seed = 1;
    for (Sm4Domain domain = TRIANGLE; domain <= QUAD; domain++) {
        for (Sm4Partitioning partitioning = INTEGER; partitioning <= EVEN; partitioning++) {
            for (uint32_t n = 1; n <= MAX_SEGMENTS + 1; n++)
                check_patch(domain, partitioning, FACTORS(n, n, n, n, n, n));
            for (uint32_t i = 0; i < RANDOM_PATCHES; i++) {
                float factors[MAX_PATCH_FACTORS];
                for (uint32_t f = 0; f < MAX_PATCH_FACTORS; f++)
                    factors[f] =
                        (float)(1 + random_below(&seed, random_below(&seed, 3) ? 5 * 64 : 70 * 64)) / 64;
                check_patch(domain, partitioning, factors);
            }
        }
    }
}

static void assert_line(Sm4Partitioning partitioning, float factor, const double *half, uint32_t segments)
{
    const Pattern *line = patch(ISOLINE, partitioning, FACTORS(factor, 1));
    assert_int_equal(line->point_count, segments + 1);
    for (uint32_t i = 1; i <= segments / 2; i++)
        assert_int_equal(line->points[i].u, lround(half[i - 1] * ONE));
}

static void vertices_split_by_the_ruler_function(void **state)
{
    assert_line(INTEGER, 4.01f, (double[]){0.2, 0.4}, 5);
    assert_line(SM4_PARTITIONING_POW2, 3, (double[]){1 / 3.0}, 3);
    assert_line(ODD, 2, (double[]){1 / 6.0}, 3);
    assert_line(EVEN, 3, (double[]){0.375, 0.5}, 4);
    assert_line(EVEN, 5, (double[]){(1 / 4.0 + 1 / 6.0) / 2, (1 / 4.0 + 2 / 6.0) / 2, 0.5}, 6);
    // Just above a whole factor, the new vertex is still at its parent.
    const float just = 1.0f / ONE;
    assert_line(EVEN, 6 + just, (double[]){1 / 6.0, 2 / 6.0, 0.5, 0.5}, 8);
    assert_line(EVEN, 8 + just, (double[]){0.125, 0.125, 0.25, 0.375, 0.5}, 10);
    assert_line(EVEN, 10 + just, (double[]){0.1, 0.2, 0.3, 0.3, 0.4, 0.5}, 12);
    assert_line(ODD, 5 + just, (double[]){0.2, 0.2, 0.4}, 7);
    assert_line(ODD, 5 + just / 2, (double[]){0.2, 0.4}, 5); // a tie, which rounds to 5
}

static bool joins(const Pattern *pattern, uint32_t parts, DomainPoint from, DomainPoint to)
{
    for (uint32_t i = 0; i < pattern->index_count; i++) {
        DomainPoint a = pattern->points[pattern->indices[i]];
        DomainPoint b = pattern->points[pattern->indices[i % 3 == 2 ? i - 2 : i + 1]];
        DomainPoint ends[] = {{(a.u * parts + ONE / 2) / ONE, (a.v * parts + ONE / 2) / ONE},
                              {(b.u * parts + ONE / 2) / ONE, (b.v * parts + ONE / 2) / ONE}};
        if (memcmp(ends, (DomainPoint[]){from, to}, sizeof ends) == 0)
            return true;
    }
    return false;
}

static void diagonals_point_at_corners(void **state)
{
    static const char *const picture[] = {"\\\\\\//", "\\\\\\//", "/////", "//\\\\\\", "//\\\\\\"};
    const Pattern *pattern = patch(QUAD, ODD, FACTORS(5, 5, 5, 5, 5, 5));
    for (uint32_t v = 0; v < 5; v++)
        for (uint32_t u = 0; u < 5; u++)
            assert_int_equal(joins(pattern, 5, (DomainPoint){u, v}, (DomainPoint){u + 1, v + 1}),
                             picture[v][u] == '\\');
    assert_true(
        joins(patch(QUAD, ODD, FACTORS(1, 1, 1, 1, 1, 1)), 1, (DomainPoint){1, 0}, (DomainPoint){0, 1}));
}

static void isolines_stop_short_of_the_far_edge(void **state)
{
    const Pattern *pattern = patch(ISOLINE, EVEN, FACTORS(2, 2.5f));
    static const uint32_t rows[] = {0, 21845, 43691};
    assert_int_equal(pattern->index_count, 3 * 2 * 2);
    for (uint32_t i = 0; i < pattern->index_count; i++) {
        DomainPoint point = pattern->points[pattern->indices[i]];
        assert_int_equal(point.u, (i % 4 + 1) / 2 * (ONE / 2));
        assert_int_equal(point.v, rows[i / 4]);
    }
    assert_int_equal(patch(ISOLINE, INTEGER, FACTORS(INFINITY, 1e9f))->point_count, 65 * 64);
}

static void only_edge_factors_cull(void **state)
{
    const float culling[] = {0, -0.0f, -1, NAN, -NAN, -INFINITY, 1e-40f};
    for (size_t i = 0; i < COUNT_OF(culling); i++) {
        float bad = culling[i];
        assert_null(patch(QUAD, INTEGER, FACTORS(1, 1, 1, bad, 1, 1)));
        assert_null(patch(TRIANGLE, ODD, FACTORS(bad, 1, 1, 1)));
        assert_null(patch(ISOLINE, EVEN, FACTORS(1, bad)));
        assert_int_equal(patch(QUAD, INTEGER, FACTORS(1, 1, 1, 1e-30f, bad, bad))->point_count, 4);
        assert_int_equal(patch(TRIANGLE, EVEN, FACTORS(1, 1, 1, bad))->point_count, 7);
    }
}

static void a_declared_maximum_clamps(void **state)
{
    tessellator_init(&tessellator,
                     &(TessellatorSettings){QUAD, INTEGER, SM4_TESS_OUTPUT_POINT, float_bits(3)});
    assert_int_equal(next_patch(FACTORS(9, 9, 9, 9, 9, 9))->point_count, 16);
}

static void a_pattern_is_kept_only_for_equal_factors(void **state)
{
    assert_int_equal(patch(QUAD, INTEGER, FACTORS(2, 2, 2, 2, 2, 2))->point_count, 9);
    assert_null(next_patch(FACTORS(0, 2, 2, 2, 2, 2)));
    assert_int_equal(next_patch(FACTORS(2, 2, 2, 2, 2, 1.5f))->point_count, 9);
    assert_int_equal(next_patch(FACTORS(2, 2, 2, 2, 2, 3))->point_count, 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(patches_tile_their_domains),
        cmocka_unit_test(vertices_split_by_the_ruler_function),
        cmocka_unit_test(diagonals_point_at_corners),
        cmocka_unit_test(isolines_stop_short_of_the_far_edge),
        cmocka_unit_test(only_edge_factors_cull),
        cmocka_unit_test(a_declared_maximum_clamps),
        cmocka_unit_test(a_pattern_is_kept_only_for_equal_factors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
