#include "lower/numeric/sample_positions.h"

// The pattern for n samples starts at n - 1.
// clang-format off
static const SampleOffset patterns[] = {
    {0, 0},
    {4, 4}, {-4, -4},
    {-2, -6}, {6, -2}, {-6, 2}, {2, 6},
    {1, -3}, {-1, 3}, {5, 1}, {-3, -5}, {-5, 5}, {-7, -1}, {3, 7}, {7, -7},
    {1, 1}, {-1, -3}, {-3, 2}, {4, -1}, {-5, -2}, {2, 5}, {5, 3}, {3, -5},
    {-2, 6}, {0, -7}, {-4, -6}, {-6, 4}, {-8, 0}, {7, -4}, {6, 7}, {-7, -8},
};
// clang-format on

const SampleOffset *sample_pattern(uint32_t count)
{
    return &patterns[count - 1];
}

Value sixteenths_of_pixel(Builder *b, Value word)
{
    Value at_top = IR(b, ITOF, IR(b, SHL, word, ir_word(b, 28)));
    return IR(b, FMUL, at_top, ir_float(b, 0x1p-32f));
}

Vector sample_position(Builder *b, uint32_t count, Value index)
{
    Vector position = replicate(ir_float(b, 0));
    for (uint32_t i = 0; i < count; i++) {
        Value is_this = IR(b, EQ, index, ir_word(b, i));
        SampleOffset offset = sample_pattern(count)[i];
        position.at[0] = IR(b, SELECT, is_this, ir_float(b, offset.x / 16.0f), position.at[0]);
        position.at[1] = IR(b, SELECT, is_this, ir_float(b, offset.y / 16.0f), position.at[1]);
    }
    return position;
}
