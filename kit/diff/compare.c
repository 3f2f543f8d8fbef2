// Compares outputs, discards, emitted vertices, UAVs, and whether the shaders end.
#include "diff/compare.h"

#include "diff/variables.h"

#include <math.h>
#include <stdlib.h>

enum { QUICK_STEPS = 50000, PATIENT_STEPS = 1000000, MOST_LONG_TRIALS = 20, WORD_BYTES = sizeof(uint32_t) };
#define ROUNDING_LIMIT 1e-3

typedef struct Judging {
    const DiffPlan *plan;
    const DiffMachine *machines[DIFF_SIDES];
    TrialOutcome *outcome;
    ResultName name; // of what is being compared
} Judging;

const char *diff_result_name(Arena *arena, ResultName name)
{
    Text text = {.arena = arena};
    if (name.instance)
        text_format(&text, "instance %u ", name.instance - 1);
    if (name.vertex)
        text_format(&text, "vertex %u ", name.vertex - 1);
    if (name.uav)
        text_format(&text, "%s ", name.uav);
    text_add(&text, name.noun);
    if (name.word)
        text_format(&text, " %zu", name.word - 1);
    return text_string(&text);
}

// ---- Values ----

// Floats in order, with both zeros at 0.
static int64_t rank_of(uint32_t word)
{
    return word & FLOAT_SIGN ? -(int64_t)(word & ~FLOAT_SIGN) : word;
}

static double number_of(swz_diff_value value)
{
    return value.type == SWZ_TYPE_FLOAT ? (double)bits_float(value.word)
           : value.type == SWZ_TYPE_INT ? (double)(int32_t)value.word
                                        : (double)value.word;
}

static swz_mismatch judge(const Judging *j, swz_diff_value a, swz_diff_value b)
{
    if (!a.exists || !b.exists)
        return a.exists == b.exists ? SWZ_MISMATCH_NONE : SWZ_MISMATCH_PLAIN;
    if (a.word == b.word)
        return SWZ_MISMATCH_NONE;
    double x = number_of(a), y = number_of(b);
    if (a.type != SWZ_TYPE_FLOAT || b.type != SWZ_TYPE_FLOAT)
        return x == y ? SWZ_MISMATCH_NONE : SWZ_MISMATCH_PLAIN;
    if (!isfinite(x) || !isfinite(y))
        return isnan(x) && isnan(y) ? SWZ_MISMATCH_NONE : SWZ_MISMATCH_NON_FINITE;
    double gap = fabs(x - y);
    j->outcome->largest_gap = fmax(j->outcome->largest_gap, gap);
    const swz_diff_options *options = j->plan->options;
    if (llabs(rank_of(a.word) - rank_of(b.word)) <= options->ulps || gap <= options->tolerance)
        return SWZ_MISMATCH_NONE;
    return gap < ROUNDING_LIMIT * fmax(fmax(fabs(x), fabs(y)), ROUNDING_LIMIT) ? SWZ_MISMATCH_ROUNDING
                                                                               : SWZ_MISMATCH_PLAIN;
}

static void compare_values(Judging *j, const char *noun, swz_diff_value a, swz_diff_value b)
{
    TrialOutcome *outcome = j->outcome;
    swz_mismatch mismatch = judge(j, a, b);
    if (mismatch == SWZ_MISMATCH_NONE)
        return;
    outcome->mismatch = MAX(outcome->mismatch, mismatch);
    j->name.noun = noun;
    if (outcome->count < MOST_DIFFERENCES)
        outcome->differences[outcome->count] = (DifferingResult){j->name, {a, b}};
    outcome->count++;
}

static void compare_words(Judging *j, const char *noun, swz_type type, uint32_t a, uint32_t b)
{
    compare_values(j, noun, (swz_diff_value){true, type, a}, (swz_diff_value){true, type, b});
}

// ---- Outputs ----

static swz_diff_value read_output(const Judging *j, const OutputPair *pair, size_t side, size_t element)
{
    const Runner *runner = &j->machines[side]->runner;
    if (pair->port[side] == SWZ_NO_PORT || !vertex_has(runner, element, &runner->results[pair->port[side]]))
        return (swz_diff_value){0};
    const Result *result = &runner->results[pair->port[side]];
    swz_diff_value value = {true, result->types[pair->component[side]],
                            result_word(result, element, pair->component[side])};
    if (pair->is_clamped && value.type == SWZ_TYPE_FLOAT)
        value.word = float_bits(fminf(fmaxf(bits_float(value.word), 0), 1));
    return value;
}

static void compare_outputs(Judging *j, size_t in_a, size_t in_b)
{
    FOR_EACH (const OutputPair, pair, &j->plan->outputs)
        compare_values(j, pair->name, read_output(j, pair, 0, in_a), read_output(j, pair, 1, in_b));
}

static void compare_emitted(Judging *j, uint32_t instance)
{
    const Runner *a = &j->machines[0]->runner, *b = &j->machines[1]->runner;
    j->name = (ResultName){.instance = a->instances > 1 ? instance + 1 : 0};
    compare_words(j, "emitted", SWZ_TYPE_UINT, a->emitted[instance], b->emitted[instance]);
    for (uint32_t vertex = 0; vertex < a->emitted[instance] && vertex < b->emitted[instance]; vertex++) {
        size_t in_a = (size_t)instance * a->vertices + vertex, in_b = (size_t)instance * b->vertices + vertex;
        j->name.vertex = vertex + 1;
        compare_words(j, "stream", SWZ_TYPE_UINT, a->streams[in_a], b->streams[in_b]);
        compare_words(j, "strip", SWZ_TYPE_UINT, a->strips[in_a], b->strips[in_b]);
        compare_outputs(j, in_a, in_b);
    }
}

// ---- UAVs ----

// A UAV as words. One that is not bound has none.
typedef struct UavWords {
    const char *memory;
    size_t bytes;
    swz_type type;
    bool is_untyped;
} UavWords;

static UavWords words_of_uav(const Attachment *uav)
{
    if (!uav)
        return (UavWords){.memory = ""};
    const swz_resource_options *info = swz_resource_get_info(uav->resource);
    const swz_format_info *format = swz_format_get_info(info->format);
    bool is_packed = format && format->bytes != format->channels * WORD_BYTES;
    return (UavWords){info->memory, info->data_size, is_packed ? SWZ_TYPE_UINT : uav->type, !format};
}

// In a buffer with no format, what would be a denormal or an odd NaN is taken as an integer.
static swz_diff_value read_uav(const UavWords *uav, size_t index)
{
    size_t offset = index * WORD_BYTES;
    if (offset >= uav->bytes)
        return (swz_diff_value){0};
    swz_diff_value value = {true, uav->type, 0};
    memcpy(&value.word, uav->memory + offset, MIN(uav->bytes - offset, WORD_BYTES));
    float number = bits_float(value.word);
    bool is_odd =
        fpclassify(number) == FP_SUBNORMAL || (isnan(number) && (value.word & ~FLOAT_SIGN) != FLOAT_NAN);
    if (uav->is_untyped && is_odd && uav->type == SWZ_TYPE_FLOAT)
        value.type = SWZ_TYPE_INT;
    return value;
}

static void compare_uav(Judging *j, size_t pair_number)
{
    const UavPair *pair = &j->plan->uavs.items[pair_number];
    const Attachment *a = j->machines[0]->uavs[pair_number], *b = j->machines[1]->uavs[pair_number];
    j->name = (ResultName){.uav = pair->name[!pair->name[0]]};
    if (a && b)
        compare_words(j, "counter", SWZ_TYPE_UINT, swz_resource_counter(a->resource),
                      swz_resource_counter(b->resource));
    UavWords in_a = words_of_uav(a), in_b = words_of_uav(b);
    if (in_a.bytes == in_b.bytes && memcmp(in_a.memory, in_b.memory, in_a.bytes) == 0)
        return;
    for (size_t i = 0; i * WORD_BYTES < MAX(in_a.bytes, in_b.bytes); i++) {
        swz_diff_value x = read_uav(&in_a, i), y = read_uav(&in_b, i);
        if (x.type != y.type && x.exists && y.exists)
            x.type = y.type = SWZ_TYPE_INT;
        j->name.word = i + 1;
        compare_values(j, "word", x, y);
    }
}

// ---- Trials ----

static void compare_results(Judging *j)
{
    const Runner *a = &j->machines[0]->runner, *b = &j->machines[1]->runner;
    bool a_discarded = a->discarded && *a->discarded, b_discarded = b->discarded && *b->discarded;
    compare_words(j, "discarded", SWZ_TYPE_BOOL, a_discarded, b_discarded);
    for (uint32_t instance = 0; a->is_geometry && instance < a->instances; instance++)
        compare_emitted(j, instance);
    if (!a->is_geometry && !a_discarded && !b_discarded)
        compare_outputs(j, 0, 0);
    for (size_t i = 0; i < j->plan->uavs.count; i++)
        compare_uav(j, i);
}

// Gives more steps to what did not end: always if the other shader ended, and otherwise just a few times.
static bool retry_patiently(Comparer *comparer, Judging *j)
{
    bool neither_ended = !j->machines[0]->has_ended && !j->machines[1]->has_ended;
    if (comparer->patient_steps == comparer->quick_steps ||
        (neither_ended && comparer->long_trials++ >= MOST_LONG_TRIALS))
        return true;
    for (size_t s = 0; s < DIFF_SIDES; s++) {
        DiffMachine *patient = &comparer->patient[s];
        if (j->machines[s]->has_ended)
            continue;
        if (!patient->side &&
            !diff_machine_open(patient, j->plan, &j->plan->sides[s], comparer->patient_steps))
            return false;
        if (!diff_machine_run(patient))
            return false;
        j->machines[s] = patient;
    }
    return true;
}

bool diff_compare(Comparer *comparer, const uint32_t *values, TrialOutcome *outcome)
{
    const DiffPlan *plan = comparer->plan;
    *outcome = (TrialOutcome){0};
    Judging j = {.plan = plan, .machines = {&comparer->quick[0], &comparer->quick[1]}, .outcome = outcome};
    for (size_t s = 0; s < DIFF_SIDES; s++) {
        diff_apply(plan, &plan->sides[s], values);
        if (!diff_machine_run(&comparer->quick[s]))
            return false;
    }
    if (!retry_patiently(comparer, &j))
        return false;
    bool a_ended = j.machines[0]->has_ended, b_ended = j.machines[1]->has_ended;
    outcome->neither_ended = !a_ended && !b_ended;
    outcome->only_one_ended = a_ended != b_ended;
    compare_words(&j, "ended", SWZ_TYPE_BOOL, a_ended, b_ended);
    if (a_ended && b_ended)
        compare_results(&j);
    return true;
}

bool diff_comparer_open(Comparer *comparer, const DiffPlan *plan)
{
    uint64_t given = plan->job->kit->run.max_steps;
    *comparer = (Comparer){.plan = plan,
                           .quick_steps = given ? given : QUICK_STEPS,
                           .patient_steps = given ? given : PATIENT_STEPS};
    for (size_t s = 0; s < DIFF_SIDES; s++)
        if (!diff_machine_open(&comparer->quick[s], plan, &plan->sides[s], comparer->quick_steps))
            return false;
    return true;
}
