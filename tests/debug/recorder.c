#include "debug/recorder.h"

#include <stdio.h>

Recorder recorder;

#define APPEND(text, ...) snprintf((text) + strlen(text), sizeof(text) - strlen(text), __VA_ARGS__)

static void record_access(const swz_access *access)
{
    APPEND(recorder.accesses, " %s.", access->name);
    for (uint32_t mask = access->mask; mask; mask &= mask - 1)
        APPEND(recorder.accesses, "%c", "xyzw"[lowest_bit(mask)]);
    for (uint32_t mask = access->mask; mask; mask &= mask - 1) {
        uint32_t word = access->words[lowest_bit(mask)];
        APPEND(recorder.accesses, "%c%g", mask == access->mask ? '=' : ',',
               access->type == SWZ_TYPE_FLOAT ? (double)bits_float(word) : (double)(int32_t)word);
    }
}

static void record_accesses(const swz_invocation *invocation, const swz_step *step)
{
    APPEND(recorder.accesses, "%u:", step->line);
    for (size_t i = 0; swz_invocation_writes(invocation, i); i++)
        record_access(swz_invocation_writes(invocation, i));
    APPEND(recorder.accesses, " <-");
    for (size_t i = 0; swz_invocation_reads(invocation, i); i++)
        record_access(swz_invocation_reads(invocation, i));
    APPEND(recorder.accesses, "; ");
}

static bool record(void *user, swz_invocation *invocation, const swz_step *step)
{
    static uint64_t finished;
    static bool is_open;
    assert_int_equal(step->kind == SWZ_STEP_AFTER, is_open);
    assert_int_equal(step->number, finished);
    is_open = step->kind == SWZ_STEP_BEFORE;
    finished = step->kind == SWZ_STEP_END ? 0 : finished + !is_open;

    if (step->kind == SWZ_STEP_END)
        APPEND(recorder.lines, "end ");
    else if (is_open)
        APPEND(recorder.lines, "%.*s%u ", (int)step->depth, ">>>>", step->line);
    if (step->read_count || step->write_count)
        record_accesses(invocation, step);
    if (recorder.visit)
        recorder.visit(invocation, step);
    return true;
}

swz_watch_options recording(swz_stage stage, uint32_t x, uint32_t y)
{
    memset(&recorder, 0, sizeof recorder);
    return (swz_watch_options){
        .size = sizeof(swz_watch_options), .handler = record, .stage = stage, .id = {x, y}};
}

uint32_t peek_word(const swz_invocation *invocation, const char *name)
{
    uint32_t word;
    size_t count;
    assert_ok(swz_invocation_read(invocation, name, &word, 1, &count, fixture.diagnostics));
    assert_int_equal(count, 1);
    return word;
}

float peek_float(const swz_invocation *invocation, const char *name)
{
    return bits_float(peek_word(invocation, name));
}

void poke_float(swz_invocation *invocation, const char *name, float value)
{
    uint32_t word = float_bits(value);
    assert_ok(swz_invocation_write(invocation, name, &word, 1, fixture.diagnostics));
}
