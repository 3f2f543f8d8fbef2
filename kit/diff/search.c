#include "diff/search.h"

#include <math.h>

// Budgets, so that a shader that loops for ever does not make the search do so too.
enum { MOST_SHRINK_TRIALS = 4000, MOST_ONE_SIDED = 20, SHRINK_ROUNDS = 2, MOST_DIGITS = 6 };

static void count(Tally *tally, const Verdict *verdict)
{
    ++*(verdict->is_unfinished ? &tally->unfinished : verdict->count ? &tally->differed : &tally->agreed);
}

// Rounding matters least. Of the rest, what happens to milder inputs matters most.
static bool tells_more(const Search *search, const Verdict *verdict, InputClass input_class)
{
    Severity best = search->verdict.severity;
    if (!best || (best == SEVERITY_ROUNDING) != (verdict->severity == SEVERITY_ROUNDING))
        return verdict->severity > best;
    return input_class < search->input_class ||
           (input_class == search->input_class && verdict->severity > best);
}

bool search_run(Search *search)
{
    const Plan *plan = search->comparer.plan;
    uint32_t *values = allocate(plan->cell_count, sizeof *values), one_sided = 0;
    search->example = allocate(plan->cell_count, sizeof *values);
    bool ok = true;
    for (uint64_t number = 0; ok && number < search->count && one_sided < MOST_ONE_SIDED; number++) {
        Verdict verdict;
        InputClass input_class = make_trial(plan, &search->domain, search->seed, number, values);
        ok = compare_trial(&search->comparer, values, &verdict);
        count(&search->total, &verdict);
        count(&search->classes[input_class], &verdict);
        search->largest = fmax(search->largest, verdict.largest);
        one_sided += verdict.is_one_sided;
        if (verdict.count && tells_more(search, &verdict, input_class)) {
            memcpy(search->example, values, plan->cell_count * sizeof *values);
            search->verdict = verdict;
            search->input_class = input_class;
        }
    }
    free(values);
    return ok;
}

typedef struct Shrinking {
    Search *search;
    const Plan *plan;
    uint32_t *candidate; // the same as the example between attempts
    uint32_t trials, one_sided;
    bool failed;
} Shrinking;

static bool can_go_on(const Shrinking *s)
{
    return !s->failed && s->trials < MOST_SHRINK_TRIALS && s->one_sided < MOST_ONE_SIDED;
}

// Keeps the candidate's cells from `first` on if they still show the same kind of difference.
static bool attempt(Shrinking *s, size_t first, size_t count)
{
    Search *search = s->search;
    uint32_t *old = search->example + first, *fresh = s->candidate + first;
    if (memcmp(old, fresh, count * sizeof *old) == 0)
        return true;
    Verdict verdict = {0};
    s->trials++;
    s->failed = !compare_trial(&search->comparer, s->candidate, &verdict);
    s->one_sided += verdict.is_one_sided;
    bool keeps =
        verdict.severity == search->verdict.severity && verdict.is_one_sided == search->verdict.is_one_sided;
    if (keeps)
        search->verdict = verdict;
    memcpy(keeps ? old : fresh, keeps ? fresh : old, count * sizeof *old);
    return keeps;
}

static bool may_take(const Shrinking *s, size_t index, uint32_t value)
{
    const Cell *cell = &s->plan->cells[index];
    return !cell->is_pinned &&
           (!holds_float(cell->role) || domain_allows(&s->search->domain, float_of(value)));
}

// Leaves out as many settings as it can, by halves.
static void drop_cells(Shrinking *s, size_t first, size_t count)
{
    if (!can_go_on(s))
        return;
    for (size_t i = first; i < first + count; i++)
        if (may_take(s, i, s->plan->cells[i].plain))
            s->candidate[i] = s->plan->cells[i].plain;
    if (attempt(s, first, count) || count == 1)
        return;
    drop_cells(s, first + count / 2, count - count / 2);
    drop_cells(s, first, count / 2);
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
        if (try_value(s, index, bits_of(simple[i])))
            return;
    float number = float_of(s->candidate[index]);
    for (int digits = 1; isnormal(number) && digits <= MOST_DIGITS; digits++) {
        char text[VALUE_TEXT_SIZE];
        snprintf(text, sizeof text, "%.*g", digits, (double)number);
        float rounded = strtof(text, NULL);
        if (isfinite(rounded) && try_value(s, index, bits_of(rounded)))
            return;
    }
}

bool search_shrink(Search *search)
{
    const Plan *plan = search->comparer.plan;
    Shrinking s = {.search = search, .plan = plan, .candidate = allocate(plan->cell_count, sizeof(uint32_t))};
    memcpy(s.candidate, search->example, plan->cell_count * sizeof(uint32_t));
    search->comparer.long_trials = 0;
    for (int round = 0; round < SHRINK_ROUNDS; round++) {
        drop_cells(&s, 0, plan->cell_count);
        for (size_t i = 0; i < plan->cell_count; i++)
            if (s.candidate[i] != plan->cells[i].plain)
                (holds_float(plan->cells[i].role) ? simplify_float : simplify_integer)(&s, i);
    }
    free(s.candidate);
    for (size_t i = 0; i < SIDES; i++)
        plan_apply(plan, &plan->sides[i], search->example);
    return !s.failed;
}
