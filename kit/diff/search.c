// Runs the trials and keeps the most telling one that differs. Then it drops or simplifies that one's values
// for as long as they show the same kind of difference.
#include "diff/search.h"

#include "base/number.h"

#include <math.h>

// Budgets, so that a shader that loops for ever does not make the search do so too.
enum { MOST_SHRINK_TRIALS = 4000, MOST_WITH_ONE_ENDING = 20, SHRINK_ROUNDS = 2, MOST_DIGITS = 6 };

static bool run_trial(DiffSearch *search, uint32_t done, const uint32_t *values, TrialOutcome *outcome)
{
    const DiffPlan *plan = search->comparer.plan;
    const swz_diff_options *options = plan->options;
    if (options->progress && !options->progress(options->user, done, options->count))
        return check(plan->job, SWZ_ERROR_CANCELLED);
    return diff_compare(&search->comparer, values, outcome);
}

// ---- Searching ----

static void count_outcome(swz_diff_tally *tally, const TrialOutcome *outcome)
{
    ++*(outcome->neither_ended ? &tally->unfinished : outcome->count ? &tally->differed : &tally->agreed);
}

// Rounding matters least. Of the rest, what happens to milder inputs matters most.
static bool tells_more(const DiffSearch *search, swz_mismatch mismatch, swz_diff_class input_class)
{
    swz_mismatch best = search->outcome.mismatch;
    if (!best || (best == SWZ_MISMATCH_ROUNDING) != (mismatch == SWZ_MISMATCH_ROUNDING))
        return mismatch > best;
    return input_class < search->input_class || (input_class == search->input_class && mismatch > best);
}

static bool run_trials(DiffSearch *search, uint32_t *values)
{
    const DiffPlan *plan = search->comparer.plan;
    uint32_t with_one_ending = 0;
    for (uint32_t number = 0; number < plan->options->count && with_one_ending < MOST_WITH_ONE_ENDING;
         number++) {
        TrialOutcome outcome = {0};
        swz_diff_class input_class = diff_make_trial(plan, number, values);
        if (!run_trial(search, number, values, &outcome))
            return false;
        count_outcome(&search->total, &outcome);
        count_outcome(&search->classes[input_class], &outcome);
        search->largest_gap = fmax(search->largest_gap, outcome.largest_gap);
        with_one_ending += outcome.only_one_ended;
        if (outcome.count && tells_more(search, outcome.mismatch, input_class)) {
            memcpy(search->example, values, plan->variables.count * sizeof *values);
            search->outcome = outcome;
            search->input_class = input_class;
        }
    }
    return true;
}

// ---- Shrinking ----

typedef struct Shrinking {
    DiffSearch *search;
    const DiffPlan *plan;
    uint32_t *candidate; // the same as the example between attempts
    uint32_t trials, with_one_ending;
    bool failed;
} Shrinking;

static bool can_go_on(const Shrinking *s)
{
    return !s->failed && s->trials < MOST_SHRINK_TRIALS && s->with_one_ending < MOST_WITH_ONE_ENDING;
}

// Keeps these values of the candidate if they still show the same kind of difference, or else undoes them.
static bool attempt(Shrinking *s, size_t first, size_t count)
{
    DiffSearch *search = s->search;
    uint32_t *old = search->example + first, *fresh = s->candidate + first;
    if (memcmp(old, fresh, count * sizeof *old) == 0)
        return true;
    TrialOutcome outcome = {0};
    s->trials++;
    s->failed = !run_trial(search, s->plan->options->count, s->candidate, &outcome);
    s->with_one_ending += outcome.only_one_ended;
    bool keeps = outcome.mismatch == search->outcome.mismatch &&
                 outcome.only_one_ended == search->outcome.only_one_ended;
    if (keeps)
        search->outcome = outcome;
    memcpy(keeps ? old : fresh, keeps ? fresh : old, count * sizeof *old);
    return keeps;
}

static bool may_take(const Shrinking *s, size_t index, uint32_t value)
{
    const Variable *variable = &s->plan->variables.items[index];
    return !variable->is_pinned &&
           (!holds_float(variable->kind) || is_in_range(s->plan->options->range, bits_float(value)));
}

// Gives as many variables as it can the value that needs no setting, by halves.
static void drop_values(Shrinking *s, size_t first, size_t count)
{
    if (!can_go_on(s))
        return;
    for (size_t i = first; i < first + count; i++)
        if (may_take(s, i, s->plan->variables.items[i].resting))
            s->candidate[i] = s->plan->variables.items[i].resting;
    if (attempt(s, first, count) || count == 1)
        return;
    drop_values(s, first + count / 2, count - count / 2);
    drop_values(s, first, count / 2);
}

static bool try_value(Shrinking *s, size_t index, uint32_t value)
{
    if (!can_go_on(s) || !may_take(s, index, value))
        return false;
    s->candidate[index] = value;
    return attempt(s, index, 1);
}

static void simplify_integer(Shrinking *s, size_t index)
{
    for (uint32_t value = 0; value <= 2 && !try_value(s, index, value); value++)
        continue;
}

static void simplify_float(Shrinking *s, size_t index)
{
    static const float simple[] = {1, 0, -1, 0.5f, 2};
    for (size_t i = 0; i < COUNT_OF(simple); i++)
        if (try_value(s, index, float_bits(simple[i])))
            return;
    float number = bits_float(s->candidate[index]), rounded;
    for (int digits = 1; isnormal(number) && digits <= MOST_DIGITS; digits++) {
        NumberText shorter = format_general(number, digits);
        if (parse_float(shorter.text, strlen(shorter.text), &rounded) && isfinite(rounded) &&
            try_value(s, index, float_bits(rounded)))
            return;
    }
}

static bool shrink_example(DiffSearch *search, uint32_t *candidate)
{
    const DiffPlan *plan = search->comparer.plan;
    const Variable *variables = plan->variables.items;
    Shrinking s = {.search = search, .plan = plan, .candidate = candidate};
    memcpy(candidate, search->example, plan->variables.count * sizeof *candidate);
    search->comparer.long_trials = 0;
    for (int round = 0; round < SHRINK_ROUNDS; round++) {
        drop_values(&s, 0, plan->variables.count);
        for (size_t i = 0; i < plan->variables.count && can_go_on(&s); i++)
            if (candidate[i] != variables[i].resting)
                (holds_float(variables[i].kind) ? simplify_float : simplify_integer)(&s, i);
    }
    return !s.failed;
}

bool diff_search(DiffSearch *search, const DiffPlan *plan)
{
    *search = (DiffSearch){.example = NEW_ARRAY(plan->arena, uint32_t, plan->variables.count)};
    uint32_t *values = NEW_ARRAY(plan->arena, uint32_t, plan->variables.count);
    return diff_comparer_open(&search->comparer, plan) && run_trials(search, values) &&
           (!search->total.differed || shrink_example(search, values));
}
