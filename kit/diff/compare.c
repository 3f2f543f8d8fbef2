#include "diff/compare.h"

#include <math.h>

enum { QUICK_STEPS = 50000, PATIENCE = 20, MOST_LONG_TRIALS = 20, WORD_BYTES = sizeof(uint32_t) };
#define ROUNDING_LIMIT 1e-3
#define MAGNITUDE_BITS 0x7fffffffu

typedef struct Judging {
    const Plan *plan;
    const Tolerance *tolerance;
    const Machine *machines[SIDES];
    Verdict *verdict;
} Judging;

// Floats in order, with both zeros at 0.
static int64_t rank_of(uint32_t word)
{
    return word > MAGNITUDE_BITS ? -(int64_t)(word & MAGNITUDE_BITS) : word;
}

static double number_of(Reading reading)
{
    return reading.type == SWZ_TYPE_FLOAT ? (double)float_of(reading.word)
           : reading.type == SWZ_TYPE_INT ? (double)(int32_t)reading.word
                                          : (double)reading.word;
}

static Severity judge(const Judging *j, Reading a, Reading b)
{
    if (!a.exists || !b.exists)
        return a.exists == b.exists ? SEVERITY_NONE : SEVERITY_PLAIN;
    if (a.word == b.word)
        return SEVERITY_NONE;
    double x = number_of(a), y = number_of(b);
    if (a.type != SWZ_TYPE_FLOAT || b.type != SWZ_TYPE_FLOAT)
        return x == y ? SEVERITY_NONE : SEVERITY_PLAIN;
    if (!isfinite(x) || !isfinite(y))
        return isnan(x) && isnan(y) ? SEVERITY_NONE : SEVERITY_NON_FINITE;
    double gap = fabs(x - y);
    j->verdict->largest = fmax(j->verdict->largest, gap);
    if ((uint64_t)llabs(rank_of(a.word) - rank_of(b.word)) <= j->tolerance->ulps ||
        gap <= j->tolerance->absolute)
        return SEVERITY_NONE;
    return gap < ROUNDING_LIMIT * fmax(fmax(fabs(x), fabs(y)), ROUNDING_LIMIT) ? SEVERITY_ROUNDING
                                                                               : SEVERITY_PLAIN;
}

// Returns the label to fill in, or NULL if they agree or enough differences are on record.
static char *differ(const Judging *j, Reading a, Reading b)
{
    Verdict *verdict = j->verdict;
    Severity severity = judge(j, a, b);
    if (severity > verdict->severity)
        verdict->severity = severity;
    if (severity == SEVERITY_NONE || verdict->count++ >= MOST_DIFFERENCES)
        return NULL;
    Difference *difference = &verdict->differences[verdict->count - 1];
    *difference = (Difference){.readings = {a, b}};
    return difference->label;
}

static void compare_words(const Judging *j, const char *prefix, const char *name, swz_type type, uint32_t a,
                          uint32_t b)
{
    char *label = differ(j, (Reading){true, type, a}, (Reading){true, type, b});
    if (label)
        snprintf(label, LABEL_SIZE, "%s%s", prefix, name);
}

static Reading read_output(const Runner *runner, const OutputPair *pair, size_t side, size_t element)
{
    if (pair->port[side] == SWZ_NO_PORT || !vertex_has(runner, element, &runner->results[pair->port[side]]))
        return (Reading){0};
    const Result *result = &runner->results[pair->port[side]];
    return (Reading){true, result->types[pair->component[side]],
                     result_word(result, element, pair->component[side])};
}

static Reading clamped(Reading reading)
{
    if (reading.type == SWZ_TYPE_FLOAT)
        reading.word = bits_of(fminf(fmaxf(float_of(reading.word), 0), 1));
    return reading;
}

static void compare_outputs(const Judging *j, const char *prefix, size_t in_a, size_t in_b)
{
    for (size_t i = 0; i < j->plan->output_count; i++) {
        const OutputPair *pair = &j->plan->outputs[i];
        Reading a = read_output(&j->machines[0]->runner, pair, 0, in_a);
        Reading b = read_output(&j->machines[1]->runner, pair, 1, in_b);
        char *label = pair->is_clamped ? differ(j, clamped(a), clamped(b)) : differ(j, a, b);
        if (label)
            snprintf(label, LABEL_SIZE, "%s%s", prefix, pair->key);
    }
}

static void compare_emitted(const Judging *j, uint32_t instance)
{
    const Runner *a = &j->machines[0]->runner, *b = &j->machines[1]->runner;
    char prefix[LABEL_SIZE / 2] = "";
    size_t length = a->instances > 1 ? (size_t)snprintf(prefix, sizeof prefix, "instance %u ", instance) : 0;
    compare_words(j, prefix, "emitted", SWZ_TYPE_UINT, a->emitted[instance], b->emitted[instance]);
    for (uint32_t vertex = 0; vertex < a->emitted[instance] && vertex < b->emitted[instance]; vertex++) {
        size_t in_a = (size_t)instance * a->vertices + vertex, in_b = (size_t)instance * b->vertices + vertex;
        snprintf(prefix + length, sizeof prefix - length, "vertex %u ", vertex);
        compare_words(j, prefix, "stream", SWZ_TYPE_UINT, a->streams[in_a], b->streams[in_b]);
        compare_words(j, prefix, "strip", SWZ_TYPE_UINT, a->strips[in_a], b->strips[in_b]);
        compare_outputs(j, prefix, in_a, in_b);
    }
}

// In a buffer with no format, what would be a denormal or an odd NaN is taken as an integer.
static Reading read_uav(const Attachment *uav, size_t index)
{
    const swz_resource_options *info = uav ? swz_resource_get_info(uav->resource) : NULL;
    if (!info || index * WORD_BYTES >= info->data_size)
        return (Reading){0};
    Reading reading = {true, uav->type, 0};
    size_t left = info->data_size - index * WORD_BYTES;
    memcpy(&reading.word, (const char *)info->memory + index * WORD_BYTES,
           left < WORD_BYTES ? left : WORD_BYTES);
    const swz_format_info *format = swz_format_get_info(info->format);
    float number = float_of(reading.word);
    bool is_odd = fpclassify(number) == FP_SUBNORMAL ||
                  (isnan(number) && (reading.word & MAGNITUDE_BITS) != bits_of(NAN));
    if (format ? format->bytes != format->channels * WORD_BYTES : is_odd && uav->type == SWZ_TYPE_FLOAT)
        reading.type = format ? SWZ_TYPE_UINT : SWZ_TYPE_INT;
    return reading;
}

static void compare_uav(const Judging *j, const UavPair *pair)
{
    const Attachment *a = machine_attachment(j->machines[0], pair->name[0]),
                     *b = machine_attachment(j->machines[1], pair->name[1]);
    const char *name = pair->name[!pair->name[0]];
    if (a && b)
        compare_words(j, name, " counter", SWZ_TYPE_UINT, swz_resource_counter(a->resource),
                      swz_resource_counter(b->resource));
    for (size_t i = 0;; i++) {
        Reading x = read_uav(a, i), y = read_uav(b, i);
        if (!x.exists && !y.exists)
            return;
        if (x.type != y.type && x.exists && y.exists)
            x.type = y.type = SWZ_TYPE_INT;
        char *label = differ(j, x, y);
        if (label)
            snprintf(label, LABEL_SIZE, "%s word %zu", name, i);
    }
}

static void compare_results(const Judging *j)
{
    const Runner *a = &j->machines[0]->runner, *b = &j->machines[1]->runner;
    bool a_discarded = a->discarded && *a->discarded, b_discarded = b->discarded && *b->discarded;
    compare_words(j, "", "discarded", SWZ_TYPE_BOOL, a_discarded, b_discarded);
    for (uint32_t instance = 0; a->is_geometry && instance < a->instances; instance++)
        compare_emitted(j, instance);
    if (!a->is_geometry && !a_discarded && !b_discarded)
        compare_outputs(j, "", 0, 0);
    for (size_t i = 0; i < j->plan->uav_count; i++)
        compare_uav(j, &j->plan->uavs[i]);
}

// Gives more steps to what did not end: always if the other shader ended, and otherwise just a few times.
static bool retry_patiently(Comparer *comparer, Judging *j)
{
    bool neither_ended = !j->machines[0]->has_ended && !j->machines[1]->has_ended;
    if (comparer->patient_steps == comparer->quick_steps ||
        (neither_ended && comparer->long_trials++ >= MOST_LONG_TRIALS))
        return true;
    for (size_t s = 0; s < SIDES; s++) {
        Machine *patient = &comparer->patient[s];
        if (j->machines[s]->has_ended)
            continue;
        if ((!patient->is_open &&
             !machine_open(patient, j->plan, &j->plan->sides[s], comparer->patient_steps)) ||
            !machine_run(patient))
            return false;
        j->machines[s] = patient;
    }
    return true;
}

bool compare_trial(Comparer *comparer, const uint32_t *values, Verdict *verdict)
{
    const Plan *plan = comparer->plan;
    *verdict = (Verdict){0};
    Judging j = {plan, &comparer->tolerance, {&comparer->quick[0], &comparer->quick[1]}, verdict};
    for (size_t s = 0; s < SIDES; s++) {
        plan_apply(plan, &plan->sides[s], values);
        if (!machine_run(&comparer->quick[s]))
            return false;
    }
    if (!retry_patiently(comparer, &j))
        return false;
    bool a_ended = j.machines[0]->has_ended, b_ended = j.machines[1]->has_ended;
    verdict->is_unfinished = !a_ended && !b_ended;
    verdict->is_one_sided = a_ended != b_ended;
    compare_words(&j, "", "ended", SWZ_TYPE_BOOL, a_ended, b_ended);
    if (a_ended && b_ended)
        compare_results(&j);
    return true;
}

bool comparer_open(Comparer *comparer, const Plan *plan, Tolerance tolerance)
{
    uint64_t given = plan->host->run_options.max_steps;
    *comparer = (Comparer){.plan = plan,
                           .tolerance = tolerance,
                           .quick_steps = given ? given : QUICK_STEPS,
                           .patient_steps = given ? given : (uint64_t)QUICK_STEPS * PATIENCE};
    for (size_t s = 0; s < SIDES; s++)
        if (!machine_open(&comparer->quick[s], plan, &plan->sides[s], comparer->quick_steps))
            return false;
    return true;
}

void comparer_close(Comparer *comparer)
{
    for (size_t s = 0; s < SIDES; s++) {
        machine_close(&comparer->quick[s]);
        machine_close(&comparer->patient[s]);
    }
}
