// Runs one subject here and on its peer, and judges the results.
#include "base/bits.h"
#include "compare.h"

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

typedef struct Value {
    uint32_t bits;
    ValueKind kind;
    const char *place; // a format for the two numbers
    uint32_t number, index;
} Value;

typedef struct Values {
    Value *items;
    size_t count, capacity;
} Values;

static void add_value(Values *values, Value value)
{
    if (value.kind == VALUE_UNWRITTEN)
        return;
    if (values->count == values->capacity) {
        values->capacity = 2 * values->capacity + 1;
        Value *grown = realloc(values->items, values->capacity * sizeof *grown);
        if (!grown)
            abort();
        values->items = grown;
    }
    values->items[values->count++] = value;
}

// The kinds repeat with a period.
static void add_words(Values *values, Bytes bytes, const ValueKind *kinds, size_t period, const char *place,
                      uint32_t number)
{
    for (uint32_t i = 0; i < bytes.size / sizeof(uint32_t); i++)
        add_value(values, (Value){((uint32_t *)bytes.data)[i], kinds[i % period], place, number, i});
}

static Values list_values(const Trial *trial)
{
    const Work *work = &trial->work;
    Values values = {0};
    uint32_t period = capture_stride(work) / sizeof(uint32_t);
    add_words(&values, work->captured, trial->kinds, period, "vertices of %u words, word %u", period);
    for (uint32_t i = 0; i < work->target_count; i++)
        add_words(&values, work->targets[i].bytes, &trial->kinds[i * 4], 4, "target %u, word %u", i);
    add_words(&values, work->depth.bytes, &(ValueKind){VALUE_FLOAT}, 1, "depth %u, word %u", 0);
    for (int s = 0; s < STAGE_COUNT; s++) {
        for (uint32_t i = 0; i < work->stages[s].binding_count; i++) {
            const Binding *uav = &work->stages[s].bindings[i];
            if (uav->kind != SWZ_RESOURCE_UAV)
                continue;
            add_words(&values, uav->surface.bytes, &(ValueKind){VALUE_UNTYPED}, 1, "u%u, word %u", uav->slot);
            add_value(&values, (Value){uav->surface.counter, VALUE_INTEGER, "u%u, counter %u", uav->slot, 0});
        }
    }
    return values;
}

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

// An untyped word that could be a small integer must be exact.
static float distance(Value a, Value b)
{
    float x = bits_float(a.bits), y = bits_float(b.bits);
    if (a.bits == b.bits ||
        (a.kind != VALUE_INTEGER && (x == y || (isnan(x) && isnan(y))) && fpclassify(x) != FP_SUBNORMAL))
        return 0;
    bool are_floats = a.kind == VALUE_FLOAT || (a.kind == VALUE_UNTYPED && fpclassify(x) != FP_SUBNORMAL &&
                                                fpclassify(y) != FP_SUBNORMAL);
    return are_floats && isfinite(x) && isfinite(y) ? fabsf(x - y) / fmaxf(1, fmaxf(fabsf(x), fabsf(y)))
                                                    : INFINITY;
}

// How far each of our results moves when the inputs are nudged.
static float *measure_spread(const Subject *subject, const Values *ours)
{
    float *spread = allocate_bytes(ours->count * sizeof *spread).data;
    for (uint64_t nudge = 1; nudge <= NUDGES; nudge++) {
        Values moved = {0};
        Failure failure;
        try_subject(subject, &swizzle_backend, nudge, &moved, &failure);
        for (size_t i = 0; i < moved.count; i++)
            spread[i] = fmaxf(spread[i], distance(ours->items[i], moved.items[i]));
        free(moved.items);
    }
    return spread;
}

static void judge(const Subject *subject, const Values *ours, const Values *theirs, float tolerance,
                  Report *report)
{
    float *spread = NULL;
    size_t differing = 0, first = 0;
    for (size_t i = 0; i < ours->count; i++) {
        float apart = distance(ours->items[i], theirs->items[i]);
        if (apart <= tolerance)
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
             place, (double)bits_float(a.bits), a.bits, (double)bits_float(b.bits), b.bits);
}

static void conclude(Report *report, Verdict verdict, const char *text)
{
    report->verdict = verdict;
    snprintf(report->text, sizeof report->text, "%s", text);
}

// vkd3d-shader leaves out what it cannot translate, and says so only on the standard error stream.
static bool log_admits_gap(FILE *log)
{
    char line[512];
    bool found = false;
    rewind(log);
    while (fgets(line, sizeof line, log)) {
        if (getenv("PEERS_LOG"))
            fputs(line, stdout);
        bool is_harmless = strstr(line, "instruction_modifier") || strstr(line, " flags ");
        found |= !is_harmless && (strstr(line, "Unhandled") || strstr(line, "Unrecognized") ||
                                  strstr(line, "not implemented") || strstr(line, "Skipping"));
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
    bool ran = try_subject(subject, NULL, 0, &theirs, &failure);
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
    else if (ours.count == 0)
        conclude(report, SKIPPED, "it writes nothing");
    else
        ask_peer(subject, &ours, trial->is_rough ? ROUGH_TOLERANCE : PLAIN_TOLERANCE, report);
    free(ours.items);
    free_work(&trial->work);
    free(trial);
}
