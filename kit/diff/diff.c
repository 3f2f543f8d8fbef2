// The API of kit/diff.h: checks the options, matches the shaders, searches, and keeps only the findings.
#include "diff/match.h"
#include "diff/search.h"
#include "diff/variables.h"
#include "run/request.h"

#include <inttypes.h>
#include <math.h>

struct swz_diff {
    Job *job;
    swz_diff_info info;
    swz_diff_tally classes[DIFF_CLASS_COUNT];
    swz_diff_example example;
    swz_diff_replay replays[DIFF_SIDES];
    swz_difference differences[MOST_DIFFERENCES];
};

typedef struct DiffCall {
    const swz_shader *a, *b;
    swz_diff_options options;
    swz_diff **diff;
} DiffCall;

static bool check_options(Job *job, const swz_diff_options *options)
{
    const float *range = options->range;
    if (range && !(isfinite(range[0]) && isfinite(range[1]) && range[0] <= range[1]))
        return fail(job, "bad-value", "`range` takes two finite numbers in order");
    if (!isfinite(options->tolerance) || options->tolerance < 0)
        return fail(job, "bad-value", "`tolerance` takes a number from 0 up, like 1e-4");
    return diff_classes_tried(options) ||
           fail(job, "bad-value", "the options leave no class of input to try");
}

static void keep_example(swz_diff *diff, const DiffPlan *plan, const DiffSearch *search)
{
    Arena *arena = &diff->job->arena;
    const TrialOutcome *outcome = &search->outcome;
    diff->info.example = &diff->example;
    diff->example = (swz_diff_example){.input_class = search->input_class,
                                       .mismatch = outcome->mismatch,
                                       .difference_count = outcome->count,
                                       .replays = {&diff->replays[0], &diff->replays[1]},
                                       .only_one_ended = outcome->only_one_ended};
    for (size_t i = 0; i < MIN(outcome->count, MOST_DIFFERENCES); i++) {
        const DifferingResult *result = &outcome->differences[i];
        diff->differences[i] =
            (swz_difference){diff_result_name(arena, result->name), {result->values[0], result->values[1]}};
    }
    uint64_t max_steps =
        outcome->only_one_ended ? search->comparer.patient_steps : diff->job->kit->run.max_steps;
    for (size_t s = 0; s < DIFF_SIDES; s++) {
        const DiffSide *side = &plan->sides[s];
        diff_apply(plan, side, search->example);
        Settings settings = diff_write_settings(plan, side, arena);
        diff->replays[s] =
            (swz_diff_replay){settings.items, (uint32_t)settings.count, side->precision, max_steps};
    }
}

static swz_diff *keep_findings(const DiffPlan *plan, const DiffSearch *search)
{
    swz_diff *diff = NEW(&plan->job->arena, swz_diff);
    diff->job = plan->job;
    diff->info = (swz_diff_info){search->total, search->largest_gap, search->comparer.quick_steps, NULL};
    memcpy(diff->classes, search->classes, sizeof diff->classes);
    if (search->total.differed)
        keep_example(diff, plan, search);
    return diff;
}

static bool compare_shaders(Job *job, void *argument)
{
    const DiffCall *call = argument;
    const char *const *names = call->options.names;
    swz_precision precision = job->kit->run.precision;
    DiffPlan plan = {.job = job, .arena = job->scratch, .options = &call->options};
    plan.sides[0] = (DiffSide){.name = names[0] ? names[0] : "A",
                               .shader = call->a,
                               .precision = call->b ? precision : SWZ_PRECISION_FULL};
    plan.sides[1] = (DiffSide){.name = names[1] ? names[1] : "B",
                               .shader = call->b ? call->b : call->a,
                               .precision = call->b ? precision : SWZ_PRECISION_LOW};
    DiffSearch search;
    if (!check_options(job, &call->options) || !diff_match(&plan) || !diff_search(&search, &plan))
        return false;
    if (!search.total.agreed && !search.total.differed) {
        report(job, SWZ_SEVERITY_ERROR, NO_PLACE, "step-limit",
               "neither shader ended within %" PRIu64
               " steps on any input; raise `max_steps`, or pin the loop's count with `set`",
               search.comparer.quick_steps);
        job->status = SWZ_ERROR_STEPS;
        return false;
    }
    *call->diff = keep_findings(&plan, &search);
    return true;
}

static bool options_are_sound(const swz_diff_options *options)
{
    return are_settings(options->settings, options->setting_count) &&
           are_strings(options->ignore, options->ignore_count) &&
           are_strings(options->clamp, options->clamp_count) && !(options->inputs >> DIFF_CLASS_COUNT);
}

swz_status swz_diff_shaders(const swz_kit *kit, const swz_shader *a, const swz_shader *b,
                            const swz_diff_options *options, swz_diff **diff, swz_diagnostics *diagnostics)
{
    DiffCall call = {.a = a, .b = b, .diff = diff};
    if (diff)
        *diff = NULL;
    if (!kit || !a || !diff || !copy_options(&call.options, sizeof call.options, options) ||
        !options_are_sound(&call.options))
        return wrong_call(diagnostics, __func__);
    if (!call.options.count)
        call.options.count = SWZ_DEFAULT_DIFF_COUNT;
    return job_start(kit, diagnostics, compare_shaders, &call);
}

void swz_diff_destroy(swz_diff *diff)
{
    if (diff)
        job_destroy(diff->job);
}

const swz_diff_info *swz_diff_get_info(const swz_diff *diff)
{
    return diff ? &diff->info : NULL;
}

const swz_diff_tally *swz_diff_class_tally(const swz_diff *diff, swz_diff_class input_class)
{
    return diff && (unsigned)input_class < DIFF_CLASS_COUNT ? &diff->classes[input_class] : NULL;
}

const swz_difference *swz_diff_difference(const swz_diff *diff, size_t index)
{
    return diff && index < MIN(diff->example.difference_count, MOST_DIFFERENCES) ? &diff->differences[index]
                                                                                 : NULL;
}
