#include "tessellator/edge.h"

enum { SIGNIFICAND_BITS = 23, EXPONENT_BIAS = 127 };

static bool is_fractional(Sm4Partitioning partitioning)
{
    return partitioning == SM4_PARTITIONING_FRACTIONAL_ODD ||
           partitioning == SM4_PARTITIONING_FRACTIONAL_EVEN;
}

// Positive floats are in the order of their bits, and integers do not depend on the caller's rounding mode.
uint32_t round_factor(uint32_t bits, Sm4Partitioning partitioning, uint32_t max_bits)
{
    uint32_t least = float_bits(partitioning == SM4_PARTITIONING_FRACTIONAL_EVEN ? 2 : 1);
    uint32_t most =
        float_bits(partitioning == SM4_PARTITIONING_FRACTIONAL_ODD ? MAX_SEGMENTS - 1 : MAX_SEGMENTS);
    bits = bits > FLOAT_EXPONENT ? least : MAX(MIN(bits, MIN(most, max_bits)), least);

    const uint32_t one = 1u << SIGNIFICAND_BITS;
    uint32_t exact = (one | (bits & (one - 1))) << ((bits >> SIGNIFICAND_BITS) - EXPONENT_BIAS);
    if (!is_fractional(partitioning))
        return (exact + one - 1) / one * DOMAIN_ONE;
    const uint32_t unit = one / DOMAIN_ONE;
    return (exact + unit / 2 - 1 + (exact / unit & 1)) / unit; // ties go to even
}

static uint32_t power_of_two_in(uint32_t number)
{
    while (number & (number - 1))
        number &= number - 1;
    return number;
}

// Which vertex splits next on half of an edge that has `vertices` besides its corner. From each power of two
// on, those that there were then split in turn, from the corner inwards. With none, the corner splits.
static uint32_t splitting_vertex(uint32_t vertices)
{
    return vertices ? 2 * (vertices - power_of_two_in(vertices)) + 1 : 0;
}

uint32_t filled_slots(uint32_t segments)
{
    uint32_t slots = segments > 1;
    for (uint32_t vertices = 1; vertices < segments / 2; vertices++)
        slots |= 1u << (splitting_vertex(vertices) * HALF_EDGE_SLOTS / (2 * power_of_two_in(vertices)));
    return slots;
}

// Each vertex moves evenly from its parent's place among two segments fewer to its own.
static uint32_t place_vertex(uint32_t vertex, uint32_t segments, uint32_t factor)
{
    uint64_t remaining = segments * DOMAIN_ONE - factor, way = 2 * (uint64_t)DOMAIN_ONE;
    uint64_t fewer = remaining ? segments - 2 : 1;
    uint64_t parent = vertex - (vertex > splitting_vertex((uint32_t)fewer / 2));
    uint64_t sum = remaining * parent * segments + (way - remaining) * vertex * fewer;
    uint64_t divisor = 2 * fewer * segments;
    return (uint32_t)((sum + divisor / 2) / divisor);
}

DividedEdge divide_edge(uint32_t factor, Sm4Partitioning partitioning)
{
    DividedEdge edge = {.segments = (factor + DOMAIN_ONE - 1) / DOMAIN_ONE};
    if (is_fractional(partitioning) && edge.segments % 2 != (partitioning == SM4_PARTITIONING_FRACTIONAL_ODD))
        edge.segments++;
    edge.at[edge.segments] = DOMAIN_ONE;
    for (uint32_t vertex = 1; vertex <= edge.segments / 2; vertex++) {
        edge.at[vertex] = place_vertex(vertex, edge.segments, factor);
        edge.at[edge.segments - vertex] = DOMAIN_ONE - edge.at[vertex];
    }
    return edge;
}
