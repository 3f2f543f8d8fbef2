// Runs one subject here and on its peer, and judges the results.
#include "base/bits.h"
#include "compare_values.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

// Relative to the value, or to 1 if that is more. Direct3D lets a filter weigh texels with only 8 bits,
// and expp and logp have 10.
static const float PLAIN_TOLERANCE = 0x1p-14f, ROUGH_TOLERANCE = 0x1p-8f;

// A float is unstable where nudging the inputs moves our own result by this share of the difference.
static const float UNSTABLE_SHARE = 0.25f;
enum { NUDGES = 32, MAX_STEPS = 200000 };

static bool execute(const Backend *backend, swz_engine engine, Trial *trial, Values *values, Failure *failure)
{
    swz_run_options options = {.size = sizeof options, .max_steps = MAX_STEPS, .engine = engine};
    void *device = backend->open(NULL, &options, failure);
    void *job = device ? backend->prepare(device, &trial->work, failure) : NULL;
    bool ran = job && backend->run(job, failure);
    if (ran) {
        backend->collect(job);
        *values = list_values(trial);
    }
    if (job)
        backend->release(job);
    if (device)
        backend->close(device);
    return ran;
}

// A `nudge` of 0 leaves the inputs alone; a NULL back end is the subject's peer.
static bool try_subject(const Subject *subject, const Backend *backend, uint64_t nudge, Values *values,
                        Failure *failure)
{
    Trial *trial = allocate_bytes(sizeof *trial).data;
    bool ran = build_trial(subject, trial, failure);
    if (ran && nudge)
        nudge_trial(trial, nudge);
    ran = ran && execute(backend ? backend : trial->peer, SWZ_ENGINE_INTERP, trial, values, failure);
    free_work(&trial->work);
    free(trial);
    return ran;
}

// How far each of our results moves when the inputs are nudged. A run that gives another number of vertices
// says nothing.
static float *measure_spread(const Subject *subject, const Values *ours)
{
    float *spread = allocate_bytes(ours->count * sizeof *spread).data;
    for (uint64_t nudge = 1; nudge <= NUDGES; nudge++) {
        Values moved = {0};
        Failure failure;
        try_subject(subject, &swizzle_backend, nudge, &moved, &failure);
        align_values(ours, &moved);
        for (size_t i = 0; i < moved.count && moved.count == ours->count; i++)
            spread[i] = fmaxf(spread[i], distance(ours->items[i], moved.items[i]));
        free(moved.items);
    }
    return spread;
}

static double number_of(Value value)
{
    return value.kind == VALUE_INTEGER ? (double)value.bits : (double)bits_float(value.bits);
}

static void judge(const Subject *subject, const Values *ours, Values *theirs, float tolerance, Report *report)
{
    float *spread = NULL;
    size_t differing = 0, first = 0;
    align_values(ours, theirs);
    for (size_t i = 0; i < MIN(ours->count, theirs->count); i++) {
        float apart = distance(ours->items[i], theirs->items[i]);
        if (apart <= fmaxf(tolerance, ours->items[i].tolerance))
            continue;
        if (!spread)
            spread = measure_spread(subject, ours);
        if (ours->items[i].kind != VALUE_INTEGER && isfinite(apart) && spread[i] >= apart * UNSTABLE_SHARE)
            report->unstable++;
        else if (differing++ == 0)
            first = i;
    }
    free(spread);
    report->values = ours->count;
    report->verdict = differing ? DIFFERED : AGREED;
    if (!differing)
        return;
    Value a = ours->items[first], b = theirs->items[first];
    char place[NAME_SIZE];
    snprintf(place, sizeof place, a.place, a.number, a.index);
    snprintf(report->text, sizeof report->text,
             "%zu of %zu values; %s is %.9g (0x%08x) here and %.9g (0x%08x) there", differing, ours->count,
             place, number_of(a), a.bits, number_of(b), b.bits);
}

static void conclude(Report *report, Verdict verdict, const char *text)
{
    report->verdict = verdict;
    snprintf(report->text, sizeof report->text, "%s", text);
}

// vkd3d-shader leaves out what it cannot translate, and says so only on the standard error stream. It indexes
// patch constants rightly without their dcl_indexrange.
static bool log_admits_gap(FILE *log)
{
    char line[512];
    bool found = false;
    rewind(log);
    while (fgets(line, sizeof line, log)) {
        if (getenv("PEERS_LOG"))
            fputs(line, stdout);
        bool is_harmless = strstr(line, "instruction_modifier") || strstr(line, " flags ") ||
                           strstr(line, "index range write mask");
        found |= !is_harmless && (strstr(line, "Unhandled") || strstr(line, "Unrecognized") ||
                                  strstr(line, "not implemented") || strstr(line, "not supported") ||
                                  strstr(line, "Skipping"));
    }
    return found;
}

static void ask_peer(const Subject *subject, const Values *ours, float tolerance, Report *report)
{
    conclude(report, SKIPPED, "the peer crashes or hangs");
    FILE *log = tmpfile();
    if (!log || dup2(fileno(log), STDERR_FILENO) < 0)
        abort();
    Values theirs = {0};
    Failure failure;
    Subject given = *subject;
    given.source = subject->peers_source.data ? subject->peers_source : subject->source;
    bool ran = try_subject(&given, NULL, 0, &theirs, &failure);
    if (log_admits_gap(log)) {
        conclude(report, SKIPPED, "vkd3d-shader lacks something that it uses");
    } else if (!ran) {
        conclude(report, SKIPPED, failure.text);
    } else {
        conclude(report, FAILED, "Swizzle crashes or hangs");
        judge(subject, ours, &theirs, tolerance, report);
    }
    free(theirs.items);
    fclose(log);
}

void run_trial(const Subject *subject, Report *report)
{
    conclude(report, FAILED, "Swizzle crashes or hangs");
    Trial *trial = allocate_bytes(sizeof *trial).data;
    Values ours = {0};
    Failure failure;
    if (!build_trial(subject, trial, &failure))
        conclude(report, SKIPPED, failure.text);
    else if (!execute(&swizzle_backend, SWZ_ENGINE_INTERP, trial, &ours, &failure))
        conclude(report, failure.status == SWZ_ERROR_STEPS ? SKIPPED : FAILED,
                 failure.status == SWZ_ERROR_STEPS ? "it does not end on these inputs" : failure.text);
    else if (ours.count == 0 || (trial->work.kind == WORK_STREAM && !trial->work.captured_bytes))
        conclude(report, SKIPPED, "it writes nothing");
    else
        ask_peer(subject, &ours, trial->is_rough ? ROUGH_TOLERANCE : PLAIN_TOLERANCE, report);
    free(ours.items);
    free_work(&trial->work);
    free(trial);
}
