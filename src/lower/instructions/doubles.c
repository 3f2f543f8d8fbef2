// Double precision (D3D11.3 sections 22.14 to 22.17). A register holds two doubles, in xy and zw.
#include "lower/lowering.h"

enum { HIGH_WORD_OF_ONE = 0x3ff00000 };

typedef struct Double {
    Value low, high;
} Double;

static Double double_at(Vector vector, uint32_t half)
{
    return (Double){vector.at[2 * half], vector.at[2 * half + 1]};
}

static Vector join(const Double halves[2])
{
    return (Vector){{halves[0].low, halves[0].high, halves[1].low, halves[1].high}};
}

static Double from_high_word(Builder *b, uint32_t high_word)
{
    Value low = ir_word(b, 0);
    return (Double){low, ir_word(b, high_word)};
}

static Double parts_of(Builder *b, Value tuple)
{
    Value low = ir_part(b, tuple, 0);
    return (Double){low, ir_part(b, tuple, 1)};
}

#define WORDS(x) (x).low, (x).high

static Double choose(Builder *b, Value condition, Double x, Double y)
{
    Value low = IR(b, SELECT, condition, x.low, y.low);
    return (Double){low, IR(b, SELECT, condition, x.high, y.high)};
}

static Double first_if_ordered(Builder *b, Value ordered, Double x, Double y)
{
    Value second_is_nan = ir_not(b, IR(b, DEQ, WORDS(y), WORDS(y)));
    return choose(b, IR(b, OR, ordered, second_is_nan), x, y);
}

Vector saturate_doubles(Builder *b, Vector doubles)
{
    Double zero = from_high_word(b, 0), one = from_high_word(b, HIGH_WORD_OF_ONE), halves[2];
    for (uint32_t half = 0; half < 2; half++) {
        // A mask may take one word of a double; then the other counts as 0.
        Double x = double_at(doubles, half);
        x = (Double){x.low ? x.low : zero.low, x.high ? x.high : zero.high};
        x = choose(b, IR(b, DLT, WORDS(zero), WORDS(x)), x, zero);
        halves[half] = choose(b, IR(b, DLT, WORDS(x), WORDS(one)), x, one);
    }
    return join(halves);
}

// ---- Results that are doubles ----

static Double wide_result(Builder *b, Opcode opcode, const Vector *s, uint32_t half)
{
    Double x = double_at(s[0], half), y = double_at(s[1], half), z = double_at(s[2], half);
    Value word = s[0].at[half];
    switch (opcode) {
    case SM4_DADD: return parts_of(b, IR(b, DADD, WORDS(x), WORDS(y)));
    case SM4_DMUL: return parts_of(b, IR(b, DMUL, WORDS(x), WORDS(y)));
    case SM4_DDIV: return parts_of(b, IR(b, DDIV, WORDS(x), WORDS(y)));
    case SM4_DFMA: return parts_of(b, IR(b, DFMA, WORDS(x), WORDS(y), WORDS(z)));
    case SM4_DRCP:
        y = from_high_word(b, HIGH_WORD_OF_ONE);
        return parts_of(b, IR(b, DDIV, WORDS(y), WORDS(x)));
    case SM4_DMIN: return first_if_ordered(b, IR(b, DLT, WORDS(x), WORDS(y)), x, y);
    case SM4_DMAX: return first_if_ordered(b, IR(b, DLE, WORDS(y), WORDS(x)), x, y);
    case SM4_DMOVC: return choose(b, is_nonzero(b, word), y, z);
    case SM4_FTOD: return parts_of(b, IR(b, FTOD, word));
    case SM4_ITOD: return parts_of(b, IR(b, ITOD, word));
    default: return parts_of(b, IR(b, UTOD, word));
    }
}

static Vector to_doubles(Lowering *l, const Vector *s)
{
    Double halves[2] = {0};
    for (uint32_t half = 0; half < 2; half++)
        if (writes_component(l, 0, 2 * half) || writes_component(l, 0, 2 * half + 1))
            halves[half] = wide_result(l->b, l->instruction->opcode, s, half);
    return join(halves);
}

// ---- Results of one word ----

static Value narrow_result(Builder *b, Opcode opcode, Double x, Double y)
{
    switch (opcode) {
    case SM4_DEQ: return truth_word(b, IR(b, DEQ, WORDS(x), WORDS(y)));
    case SM4_DNE: return truth_word(b, ir_not(b, IR(b, DEQ, WORDS(x), WORDS(y))));
    case SM4_DLT: return truth_word(b, IR(b, DLT, WORDS(x), WORDS(y)));
    case SM4_DGE: return truth_word(b, IR(b, DLE, WORDS(y), WORDS(x)));
    case SM4_DTOF: return IR(b, DTOF, WORDS(x));
    case SM4_DTOI: return IR(b, DTOI, WORDS(x));
    default: return IR(b, DTOU, WORDS(x));
    }
}

// The two results go to the first two components of the mask, whichever those are.
static Vector to_words(Lowering *l, const Vector *s)
{
    Vector result = {0};
    for (uint32_t c = 0, half = 0; c < 4 && half < 2; c++)
        if (writes_component(l, 0, c)) {
            result.at[c] =
                narrow_result(l->b, l->instruction->opcode, double_at(s[0], half), double_at(s[1], half));
            half++;
        }
    return result;
}

static const Rule rules[] = {
    {SM4_DADD, .whole = to_doubles}, {SM4_DMUL, .whole = to_doubles},  {SM4_DDIV, .whole = to_doubles},
    {SM4_DFMA, .whole = to_doubles}, {SM4_DRCP, .whole = to_doubles},  {SM4_DMIN, .whole = to_doubles},
    {SM4_DMAX, .whole = to_doubles}, {SM4_DMOVC, .whole = to_doubles}, {SM4_FTOD, .whole = to_doubles},
    {SM4_ITOD, .whole = to_doubles}, {SM4_UTOD, .whole = to_doubles},

    {SM4_DEQ, .whole = to_words},    {SM4_DNE, .whole = to_words},     {SM4_DLT, .whole = to_words},
    {SM4_DGE, .whole = to_words},    {SM4_DTOF, .whole = to_words},    {SM4_DTOI, .whole = to_words},
    {SM4_DTOU, .whole = to_words},
};

const Family double_family = {rules, COUNT_OF(rules)};
