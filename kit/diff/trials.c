// Draws the values of a trial from the seed and the trial's number.
#include "diff/trials.h"

#include <float.h>
#include <math.h>

enum { SMALL_INTEGERS = 9, MOST_LOOP_COUNT = 255, WIDEST_SIGNED_EXPONENT = 7, FRACTION_BITS = 24 };

const swz_diff_class_info *swz_diff_class_get_info(swz_diff_class input_class)
{
    static const swz_diff_class_info infos[DIFF_CLASS_COUNT] = {
        [SWZ_DIFF_ORDINARY] = {"ordinary", "between 0 and 1"},
        [SWZ_DIFF_SIGNED] = {"signed", "of either sign, up to 128"},
        [SWZ_DIFF_LITERALS] = {"literals", "the shaders' own numbers and their neighbours"},
        [SWZ_DIFF_TIES] = {"ties", "whole numbers, halves and equal values"},
        [SWZ_DIFF_ZEROS] = {"zeros", "0, -0, 1 and -1"},
        [SWZ_DIFF_EXTREME] = {"extreme", "tiny and huge"},
        [SWZ_DIFF_NON_FINITE] = {"non-finite", "infinities and NaN"},
    };
    return (unsigned)input_class < DIFF_CLASS_COUNT ? &infos[input_class] : NULL;
}

static const float zeros[] = {0, 0, 0, -0.0f, 1, 1, -1};
static const float extremes[] = {FLT_TRUE_MIN, FLT_MIN, 1e-20f,  FLT_EPSILON, 65504,
                                 0x1p24f,      0x1p31f, 0x1p32f, 1e20f,       FLT_MAX};
static const float non_finite[] = {INFINITY, -INFINITY, NAN, 0};
static const uint32_t extreme_integers[] = {
    31, 32, UINT8_MAX, INT16_MAX, UINT16_MAX, UINT16_MAX + 1, INT32_MAX, INT32_MAX + 1u, UINT32_MAX};

typedef struct Dice {
    uint64_t state;
} Dice;

// SplitMix64.
static uint32_t roll(Dice *dice)
{
    uint64_t z = dice->state += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    return (uint32_t)((z ^ z >> 31) >> 32);
}

static uint32_t below(Dice *dice, size_t limit)
{
    return (uint32_t)(roll(dice) % limit);
}

#define PICK(dice, array) ((array)[below(dice, COUNT_OF(array))])

static float fraction(Dice *dice)
{
    return ldexpf((float)below(dice, 1 << FRACTION_BITS), -FRACTION_BITS);
}

static float either_sign(Dice *dice, float number)
{
    return below(dice, 2) ? -number : number;
}

// Half of the time the word itself, and otherwise the one above or below.
static uint32_t near(Dice *dice, uint32_t word)
{
    static const uint32_t steps[] = {0, 0, 1, UINT32_MAX};
    return word + PICK(dice, steps);
}

static float float_literal(Dice *dice, const LiteralWords *literals)
{
    uint32_t word = literals->count ? literals->items[below(dice, literals->count)] : float_bits(1);
    float number = bits_float(isnormal(bits_float(word)) ? near(dice, word) : word);
    // A comparison with a threshold is often compiled as a sum with its negative.
    return isfinite(number) ? either_sign(dice, number) : 1;
}

static float special_float(Dice *dice, const DiffPlan *plan, swz_diff_class input_class)
{
    switch (input_class) {
    case SWZ_DIFF_SIGNED: {
        float number = either_sign(dice, fraction(dice));
        return ldexpf(number, (int)below(dice, WIDEST_SIGNED_EXPONENT + 1));
    }
    case SWZ_DIFF_LITERALS: return float_literal(dice, &plan->floats);
    case SWZ_DIFF_TIES: return either_sign(dice, (float)(1 + below(dice, SMALL_INTEGERS)) / 2);
    case SWZ_DIFF_ZEROS: return PICK(dice, zeros);
    case SWZ_DIFF_EXTREME: return either_sign(dice, PICK(dice, extremes));
    case SWZ_DIFF_NON_FINITE: return PICK(dice, non_finite);
    default: return fraction(dice);
    }
}

static uint32_t special_integer(Dice *dice, const DiffPlan *plan, swz_diff_class input_class)
{
    const LiteralWords *literals = &plan->integers;
    if (input_class == SWZ_DIFF_LITERALS && literals->count)
        return near(dice, literals->items[below(dice, literals->count)]);
    switch (input_class) {
    case SWZ_DIFF_SIGNED: return below(dice, 2 * SMALL_INTEGERS) - SMALL_INTEGERS;
    case SWZ_DIFF_ZEROS: return below(dice, 2);
    case SWZ_DIFF_EXTREME: return below(dice, 2) ? PICK(dice, extreme_integers) : roll(dice);
    default: return below(dice, SMALL_INTEGERS);
    }
}

static uint32_t make_value(Dice *dice, const DiffPlan *plan, VariableKind kind, swz_diff_class input_class)
{
    if (kind == VARIABLE_BOOLEAN || kind == VARIABLE_FACE)
        return below(dice, 2);
    if (kind == VARIABLE_INTEGER)
        return special_integer(dice, plan, input_class);
    if (kind == VARIABLE_INDEX) {
        uint32_t count =
            special_integer(dice, plan, input_class == SWZ_DIFF_LITERALS ? input_class : SWZ_DIFF_ORDINARY);
        return count <= MOST_LOOP_COUNT ? count : 1;
    }
    float number = special_float(dice, plan, input_class);
    const float *range = plan->options->range;
    if (range && (input_class == SWZ_DIFF_ORDINARY || !is_in_range(range, number)))
        number = (float)(range[0] + ((double)range[1] - range[0]) * fraction(dice));
    return float_bits(number);
}

uint32_t diff_classes_tried(const swz_diff_options *options)
{
    uint32_t classes = options->inputs ? options->inputs : (1u << DIFF_CLASS_COUNT) - 1;
    return options->finite || options->range ? classes & ~(1u << SWZ_DIFF_NON_FINITE) : classes;
}

static swz_diff_class nth_class(uint32_t classes, uint32_t n)
{
    for (; n; n--)
        classes &= classes - 1;
    return (swz_diff_class)lowest_bit(classes);
}

swz_diff_class diff_make_trial(const DiffPlan *plan, uint32_t number, uint32_t *values)
{
    uint64_t seed = plan->options->seed;
    Dice dice = {seed};
    dice.state = ((uint64_t)roll(&dice) << 32) + number + seed;
    uint32_t classes = diff_classes_tried(plan->options);
    swz_diff_class input_class = nth_class(classes, number % bit_count(classes));
    // Special values hide one another, so most trials have just some among ordinary ones.
    static const uint32_t rarities[] = {1, 1, 2, 4, 16};
    uint32_t rarity = PICK(&dice, rarities), integer_share = below(&dice, 2) ? 0 : 1 + below(&dice, 2);
    FOR_EACH (const Variable, variable, &plan->variables) {
        bool is_integer = variable->kind == VARIABLE_UNTYPED && below(&dice, 2) < integer_share;
        swz_diff_class own = below(&dice, rarity) ? SWZ_DIFF_ORDINARY : input_class;
        *values++ = variable->is_pinned
                        ? variable->resting
                        : make_value(&dice, plan, is_integer ? VARIABLE_INDEX : variable->kind, own);
    }
    return input_class;
}
