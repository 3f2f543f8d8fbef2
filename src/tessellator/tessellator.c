// A triangle or quad domain has a regular interior and a frame, whose sides join the interior to the outer
// edges (D3D11.3 section 11.7.6). All primitives are made clockwise, as seen with u to the right and v
// downwards.
#include "tessellator/tessellator.h"

enum { TRIANGLE_SIDES = 3, QUAD_SIDES = 4 };

// The points along one side of a ring, with both its corners.
typedef struct Side {
    uint32_t segments;
    uint16_t points[MAX_SEGMENTS + 1];
} Side;

DomainFactors domain_factors(Sm4Domain domain)
{
    switch (domain) {
    case SM4_DOMAIN_ISOLINE: return (DomainFactors){SM4_NAME_LINE_DETAIL, 2, 2};
    case SM4_DOMAIN_TRIANGLE:
        return (DomainFactors){SM4_NAME_TRIANGLE_U0_EDGE, TRIANGLE_SIDES, TRIANGLE_SIDES + 1};
    default: return (DomainFactors){SM4_NAME_QUAD_U0_EDGE, QUAD_SIDES, QUAD_SIDES + 2};
    }
}

uint32_t tessellator_corners(const TessellatorSettings *settings)
{
    return settings->output == SM4_TESS_OUTPUT_POINT ? 1 : settings->output == SM4_TESS_OUTPUT_LINE ? 2 : 3;
}

bool tessellator_accepts(const TessellatorSettings *settings)
{
    return settings->domain >= SM4_DOMAIN_ISOLINE && settings->domain <= SM4_DOMAIN_QUAD &&
           settings->partitioning >= SM4_PARTITIONING_INTEGER &&
           settings->partitioning <= SM4_PARTITIONING_FRACTIONAL_EVEN &&
           settings->output >= SM4_TESS_OUTPUT_POINT && settings->output <= SM4_TESS_OUTPUT_TRIANGLE_CCW &&
           tessellator_corners(settings) != (settings->domain == SM4_DOMAIN_ISOLINE ? 3 : 2);
}

void tessellator_init(Tessellator *tessellator, const TessellatorSettings *settings)
{
    tessellator->settings = *settings;
    memset(tessellator->factors, 0, sizeof tessellator->factors);
}

// ---- Parts of a pattern ----

static uint16_t add_point(Pattern *pattern, DomainPoint point)
{
    pattern->points[pattern->point_count] = point;
    return (uint16_t)pattern->point_count++;
}

static void add_index(Pattern *pattern, uint32_t point)
{
    pattern->indices[pattern->index_count++] = (uint16_t)point;
}

static void add_triangle(Pattern *pattern, uint32_t first, uint32_t second, uint32_t third)
{
    add_index(pattern, first);
    add_index(pattern, second);
    add_index(pattern, third);
}

// Each side ends where the next begins.
static void close_ring(Side *ring, uint32_t sides)
{
    for (uint32_t side = 0; side < sides; side++)
        ring[side].points[ring[side].segments] = ring[(side + 1) % sides].points[0];
}

static DividedEdge edge_of(const Tessellator *tessellator, Sm4Name name)
{
    uint32_t factor = tessellator->factors[name - domain_factors(tessellator->settings.domain).first];
    return divide_edge(factor, tessellator->settings.partitioning);
}

// ---- The frame ----

typedef struct Seam {
    Pattern *pattern;
    const uint16_t *outer, *inner; // the points reached
} Seam;

static void take_outer(Seam *seam, bool has_segment)
{
    if (has_segment) {
        add_triangle(seam->pattern, seam->outer[0], seam->outer[1], seam->inner[0]);
        seam->outer++;
    }
}

static void take_inner(Seam *seam, bool has_segment)
{
    if (has_segment) {
        add_triangle(seam->pattern, seam->inner[0], seam->outer[0], seam->inner[1]);
        seam->inner++;
    }
}

// Segments in the same slot make a quad, whose diagonal points at the nearer corner; one alone makes a
// triangle. The inner side is an edge without its first and last segments.
static void stitch(Pattern *pattern, const Side *outer, const Side *inner)
{
    Seam seam = {pattern, outer->points, inner->points};
    uint32_t outer_slots = filled_slots(outer->segments),
             inner_slots = filled_slots(inner->segments + 2) & ~1u;
    for (uint32_t slot = 0; slot < HALF_EDGE_SLOTS; slot++) {
        take_inner(&seam, inner_slots >> slot & 1);
        take_outer(&seam, outer_slots >> slot & 1);
    }
    take_inner(&seam, inner->segments % 2);
    take_outer(&seam, outer->segments % 2);
    for (uint32_t slot = HALF_EDGE_SLOTS; slot-- > 0;) {
        take_outer(&seam, outer_slots >> slot & 1);
        take_inner(&seam, inner_slots >> slot & 1);
    }
}

// ---- Triangles ----

// Side 0 runs from the corner u = 1 to v = 1, and `inset` is its w.
static DomainPoint triangle_point(uint32_t side, uint32_t along, uint32_t inset)
{
    uint32_t weights[TRIANGLE_SIDES];
    weights[side] = DOMAIN_ONE - along - inset;
    weights[(side + 1) % TRIANGLE_SIDES] = along;
    weights[(side + 2) % TRIANGLE_SIDES] = inset;
    return (DomainPoint){weights[0], weights[1]};
}

// The edge without `depth` segments at each end, moved straight inwards until it meets the other sides.
static void add_triangle_side(Pattern *pattern, Side *points, uint32_t side, const DividedEdge *edge,
                              uint32_t depth)
{
    uint32_t half_inset = edge->at[depth] / 3, inset = 2 * half_inset;
    points->segments = edge->segments - 2 * depth;
    points->points[0] = add_point(pattern, triangle_point(side, inset, inset));
    for (uint32_t i = 1; i < points->segments; i++)
        points->points[i] = add_point(pattern, triangle_point(side, edge->at[depth + i] - half_inset, inset));
}

static void add_inner_ring(Pattern *pattern, Side *ring, const DividedEdge *inside, uint32_t depth)
{
    if (2 * depth == inside->segments) {
        uint16_t centre = add_point(pattern, (DomainPoint){DOMAIN_ONE / 3, DOMAIN_ONE / 3});
        for (uint32_t side = 0; side < TRIANGLE_SIDES; side++)
            ring[side] = (Side){.points = {centre}};
        return;
    }
    for (uint32_t side = 0; side < TRIANGLE_SIDES; side++)
        add_triangle_side(pattern, &ring[side], side, inside, depth);
    close_ring(ring, TRIANGLE_SIDES);
}

static void tessellate_triangle(Tessellator *tessellator)
{
    static const Sm4Name edge_names[] = {SM4_NAME_TRIANGLE_W0_EDGE, SM4_NAME_TRIANGLE_U0_EDGE,
                                         SM4_NAME_TRIANGLE_V0_EDGE};
    Pattern *pattern = &tessellator->pattern;
    Side outer[TRIANGLE_SIDES], inner[TRIANGLE_SIDES];
    for (uint32_t side = 0; side < TRIANGLE_SIDES; side++) {
        DividedEdge edge = edge_of(tessellator, edge_names[side]);
        add_triangle_side(pattern, &outer[side], side, &edge, 0);
    }
    close_ring(outer, TRIANGLE_SIDES);

    DividedEdge inside = edge_of(tessellator, SM4_NAME_TRIANGLE_INSIDE);
    for (uint32_t depth = 1; depth <= inside.segments / 2; depth++) {
        add_inner_ring(pattern, inner, &inside, depth);
        for (uint32_t side = 0; side < TRIANGLE_SIDES; side++)
            stitch(pattern, &outer[side], &inner[side]);
        memcpy(outer, inner, sizeof outer);
    }
    if (inside.segments % 2)
        add_triangle(pattern, outer[0].points[0], outer[1].points[0], outer[2].points[0]);
}

// ---- Quads ----

// Side 0 runs from (0, 0) to (1, 0), around a rectangle whose far corner is `size`.
static DomainPoint rectangle_point(uint32_t side, uint32_t along, DomainPoint size)
{
    switch (side) {
    case 0: return (DomainPoint){along, 0};
    case 1: return (DomainPoint){size.u, along};
    case 2: return (DomainPoint){size.u - along, size.v};
    default: return (DomainPoint){0, size.v - along};
    }
}

// Rows of points, one after another in the pattern.
typedef struct Grid {
    uint32_t first;
    DomainPoint quads;
} Grid;

static uint16_t grid_point(const Grid *grid, DomainPoint at)
{
    return (uint16_t)(grid->first + at.v * (grid->quads.u + 1) + at.u);
}

// A diagonal points at the nearest corner. Midway between two it follows a spiral that leaves the centre
// anticlockwise, and in the centre it makes a Z.
static void add_grid_quad(Pattern *pattern, const Grid *grid, DomainPoint at)
{
    uint32_t top = grid_point(grid, at), bottom = grid_point(grid, (DomainPoint){at.u, at.v + 1});
    int right = (int)(2 * at.u + 1) - (int)grid->quads.u, down = (int)(2 * at.v + 1) - (int)grid->quads.v;
    bool from_top_left = down != 0 && right * down >= 0;
    add_triangle(pattern, top, top + 1, bottom + from_top_left);
    add_triangle(pattern, top + !from_top_left, bottom + 1, bottom);
}

// Adds the interior of a quad, leaving out `margin` segments at each end of both edges.
static Grid add_grid(Pattern *pattern, const DividedEdge *across, const DividedEdge *down, uint32_t margin)
{
    Grid grid = {pattern->point_count, {across->segments - 2 * margin, down->segments - 2 * margin}};
    for (uint32_t v = 0; v <= grid.quads.v; v++)
        for (uint32_t u = 0; u <= grid.quads.u; u++)
            add_point(pattern, (DomainPoint){across->at[margin + u], down->at[margin + v]});
    for (uint32_t v = 0; v < grid.quads.v; v++)
        for (uint32_t u = 0; u < grid.quads.u; u++)
            add_grid_quad(pattern, &grid, (DomainPoint){u, v});
    return grid;
}

static void tessellate_quad(Tessellator *tessellator)
{
    static const Sm4Name edge_names[] = {SM4_NAME_QUAD_V0_EDGE, SM4_NAME_QUAD_U1_EDGE, SM4_NAME_QUAD_V1_EDGE,
                                         SM4_NAME_QUAD_U0_EDGE};
    Pattern *pattern = &tessellator->pattern;
    DividedEdge across = edge_of(tessellator, SM4_NAME_QUAD_U_INSIDE),
                down = edge_of(tessellator, SM4_NAME_QUAD_V_INSIDE);
    bool has_frame = across.segments > 1;
    Grid grid = add_grid(pattern, &across, &down, has_frame);
    if (!has_frame)
        return;

    Side outer[QUAD_SIDES];
    for (uint32_t side = 0; side < QUAD_SIDES; side++) {
        DividedEdge edge = edge_of(tessellator, edge_names[side]);
        outer[side].segments = edge.segments;
        for (uint32_t i = 0; i < edge.segments; i++)
            outer[side].points[i] =
                add_point(pattern, rectangle_point(side, edge.at[i], (DomainPoint){DOMAIN_ONE, DOMAIN_ONE}));
    }
    close_ring(outer, QUAD_SIDES);
    for (uint32_t side = 0; side < QUAD_SIDES; side++) {
        Side inner = {.segments = side % 2 ? grid.quads.v : grid.quads.u};
        for (uint32_t i = 0; i <= inner.segments; i++)
            inner.points[i] = grid_point(&grid, rectangle_point(side, i, grid.quads));
        stitch(pattern, &outer[side], &inner);
    }
}

// ---- Isolines ----

static void tessellate_isolines(Tessellator *tessellator)
{
    Pattern *pattern = &tessellator->pattern;
    DividedEdge line = edge_of(tessellator, SM4_NAME_LINE_DETAIL);
    DividedEdge rows = divide_edge(tessellator->factors[SM4_NAME_LINE_DENSITY - SM4_NAME_LINE_DETAIL],
                                   SM4_PARTITIONING_INTEGER);
    for (uint32_t row = 0; row < rows.segments; row++) {
        add_point(pattern, (DomainPoint){0, rows.at[row]});
        for (uint32_t i = 1; i <= line.segments; i++) {
            add_index(pattern, pattern->point_count - 1);
            add_index(pattern, add_point(pattern, (DomainPoint){line.at[i], rows.at[row]}));
        }
    }
}

// ---- Patches ----

// Whether an edge factor culls its patch: NaN, negative or 0, where a denormal counts as 0.
static bool culls(uint32_t bits)
{
    return bits > FLOAT_EXPONENT || !(bits & FLOAT_EXPONENT);
}

// False if the patch is culled.
static bool round_factors(const TessellatorSettings *settings, const uint32_t *bits, uint32_t *factors)
{
    DomainFactors layout = domain_factors(settings->domain);
    bool divided = false;
    for (uint32_t i = 0; i < layout.count; i++) {
        if (i < layout.edges && culls(bits[i]))
            return false;
        bool is_density = layout.first + i == SM4_NAME_LINE_DENSITY;
        factors[i] = round_factor(bits[i], is_density ? SM4_PARTITIONING_INTEGER : settings->partitioning,
                                  settings->max_factor);
        divided |= factors[i] > DOMAIN_ONE;
    }
    // A frame needs a point inside it, so there the least factor is the next above 1.
    uint32_t step = settings->partitioning == SM4_PARTITIONING_FRACTIONAL_ODD ? 1 : DOMAIN_ONE;
    for (uint32_t i = layout.edges; i < layout.count && divided; i++)
        factors[i] = MAX(factors[i], DOMAIN_ONE + step);
    return true;
}

static void apply_output(Pattern *pattern, Sm4TessOutput output)
{
    if (output == SM4_TESS_OUTPUT_POINT) {
        pattern->index_count = 0;
        for (uint32_t point = 0; point < pattern->point_count; point++)
            add_index(pattern, point);
    } else if (output == SM4_TESS_OUTPUT_TRIANGLE_CCW) {
        for (uint32_t i = 0; i < pattern->index_count; i += 3) {
            uint16_t second = pattern->indices[i + 1];
            pattern->indices[i + 1] = pattern->indices[i + 2];
            pattern->indices[i + 2] = second;
        }
    }
}

const Pattern *tessellate(Tessellator *tessellator, const uint32_t *factors)
{
    Pattern *pattern = &tessellator->pattern;
    uint32_t rounded[MAX_PATCH_FACTORS] = {0};
    if (!round_factors(&tessellator->settings, factors, rounded))
        return NULL;
    if (memcmp(rounded, tessellator->factors, sizeof rounded) == 0)
        return pattern;

    memcpy(tessellator->factors, rounded, sizeof rounded);
    pattern->point_count = pattern->index_count = 0;
    switch (tessellator->settings.domain) {
    case SM4_DOMAIN_ISOLINE: tessellate_isolines(tessellator); break;
    case SM4_DOMAIN_TRIANGLE: tessellate_triangle(tessellator); break;
    default: tessellate_quad(tessellator); break;
    }
    apply_output(pattern, tessellator->settings.output);
    return pattern;
}
