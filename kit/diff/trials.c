#include "diff/trials.h"

#include <float.h>
#include <math.h>

enum { SMALL_INTEGERS = 9, MOST_LOOP_COUNT = 255, WIDEST_SIGNED_EXPONENT = 7, FRACTION_BITS = 24 };

const ClassInfo input_classes[CLASS_COUNT] = {
    {"ordinary", "between 0 and 1"},
    {"signed", "of either sign, up to 128"},
    {"literals", "the shaders' own numbers and their neighbours"},
    {"ties", "whole numbers, halves and equal values"},
    {"zeros", "0, -0, 1 and -1"},
    {"extreme", "tiny and huge"},
    {"non-finite", "infinities and NaN"},
};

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

static float float_literal(Dice *dice, const Literals *literals)
{
    uint32_t word = literals->count ? literals->words[below(dice, literals->count)] : bits_of(1);
    float number = float_of(isnormal(float_of(word)) ? near(dice, word) : word);
    // A comparison with a threshold is often compiled as a sum with its negative.
    return isfinite(number) ? either_sign(dice, number) : 1;
}

static float special_float(Dice *dice, const Plan *plan, InputClass input_class)
{
    switch (input_class) {
    case CLASS_SIGNED: {
        float number = either_sign(dice, fraction(dice));
        return ldexpf(number, (int)below(dice, WIDEST_SIGNED_EXPONENT + 1));
    }
    case CLASS_LITERALS: return float_literal(dice, &plan->floats);
    case CLASS_TIES: return either_sign(dice, (float)(1 + below(dice, SMALL_INTEGERS)) / 2);
    case CLASS_ZEROS: return PICK(dice, zeros);
    case CLASS_EXTREME: return either_sign(dice, PICK(dice, extremes));
    case CLASS_NON_FINITE: return PICK(dice, non_finite);
    default: return fraction(dice);
    }
}

static uint32_t special_integer(Dice *dice, const Plan *plan, InputClass input_class)
{
    const Literals *literals = &plan->integers;
    if (input_class == CLASS_LITERALS && literals->count)
        return near(dice, literals->words[below(dice, literals->count)]);
    switch (input_class) {
    case CLASS_SIGNED: return below(dice, 2 * SMALL_INTEGERS) - SMALL_INTEGERS;
    case CLASS_ZEROS: return below(dice, 2);
    case CLASS_EXTREME: return below(dice, 2) ? PICK(dice, extreme_integers) : roll(dice);
    default: return below(dice, SMALL_INTEGERS);
    }
}

bool domain_allows(const Domain *domain, float number)
{
    return !domain->has_range || (number >= domain->low && number <= domain->high);
}

static uint32_t make_value(Dice *dice, const Plan *plan, const Domain *domain, Role role,
                           InputClass input_class)
{
    if (role == ROLE_BOOLEAN || role == ROLE_FACE)
        return below(dice, 2);
    if (role == ROLE_INTEGER)
        return special_integer(dice, plan, input_class);
    if (role == ROLE_COUNT) {
        uint32_t count =
            special_integer(dice, plan, input_class == CLASS_LITERALS ? input_class : CLASS_ORDINARY);
        return count <= MOST_LOOP_COUNT ? count : 1;
    }
    float number = special_float(dice, plan, input_class);
    if (!domain_allows(domain, number) || (domain->has_range && input_class == CLASS_ORDINARY))
        number = (float)(domain->low + ((double)domain->high - domain->low) * fraction(dice));
    return bits_of(number);
}

InputClass make_trial(const Plan *plan, const Domain *domain, uint64_t seed, uint64_t number,
                      uint32_t *values)
{
    Dice dice = {seed};
    dice.state = ((uint64_t)roll(&dice) << 32) + number + seed;
    InputClass input_class = domain->classes[number % domain->class_count];
    // Special values hide one another, so most trials have just some among ordinary ones.
    static const uint32_t rarities[] = {1, 1, 2, 4, 16};
    uint32_t rarity = PICK(&dice, rarities), integer_share = below(&dice, 2) ? 0 : 1 + below(&dice, 2);
    for (size_t i = 0; i < plan->cell_count; i++) {
        const Cell *cell = &plan->cells[i];
        Role role = cell->role == ROLE_UNTYPED && below(&dice, 2) < integer_share ? ROLE_COUNT : cell->role;
        InputClass own = below(&dice, rarity) ? CLASS_ORDINARY : input_class;
        values[i] = cell->is_pinned ? cell->plain : make_value(&dice, plan, domain, role, own);
    }
    return input_class;
}
