#include "support/sm1_write.h"

#include "binary/encode.h"
#include "text/print.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct Job {
    const Program *program, *like;
    const swz_listing_style *style; // NULL to encode
    Sm1Output output;
} Job;

static void write_job(Task *task, void *argument)
{
    Job *job = argument;
    Text text = {.arena = &task->scratch};
    if (job->style)
        print_sm1(task, job->program, *job->style, &text, NULL);
    else
        encode_sm1(task, job->program, job->like, &text);
    job->output = (Sm1Output){memcpy(malloc(text.length + 1), text.data, text.length + 1), text.length};
}

static Sm1Output run_job(Job job)
{
    assert_non_null(job.program);
    assert_int_equal(task_run(&(Allocator){0}, NULL, NULL, write_job, &job), SWZ_OK);
    return job.output;
}

Sm1Output sm1_encode(const Program *program, const Program *like)
{
    return run_job((Job){.program = program, .like = like});
}

Sm1Output sm1_list(const Program *program, swz_listing_style style)
{
    return run_job((Job){.program = program, .style = &style});
}

Sm1Output sm1_assemble(const char *text, const Program *like)
{
    Sm1Load load = sm1_load_text(text, strlen(text), NULL);
    if (!load.program)
        fail_msg("%s in:\n%s", sm1_messages(&load), text);
    Sm1Output bytes = sm1_encode(load.program, like);
    sm1_load_free(&load);
    return bytes;
}

void sm1_expect_round_trip(const Program *program, swz_listing_style style, const Program *like,
                           const void *data, size_t size)
{
    Sm1Output listing = sm1_list(program, style), bytes = sm1_assemble(listing.data, like);
    if (bytes.size != size || memcmp(bytes.data, data, size) != 0)
        fail_msg("this assembles to other bytes:\n%s", listing.data);
    free(listing.data);
    free(bytes.data);
}

static size_t visit_cases(const char *corpus, void (*visit)(const json_t *object, void *user), void *user)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/sm1-3-assembler.jsonl", corpus);
    size_t size, count = 0;
    char *text = read_whole_file(path, &size), *rest;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        json_t *object = json_loads(line, 0, NULL);
        assert_non_null(object);
        visit(object, user);
        json_decref(object);
        count++;
    }
    free(text);
    return count;
}

void for_each_assembler_case(void (*visit)(const json_t *object, void *user), void *user)
{
    assert_int_equal(visit_cases(CORPUS_SELECTION, visit, user), 1024);
    if (corpus_folder())
        assert_int_equal(visit_cases(corpus_folder(), visit, user), 5236);
}

Sm1Output assembler_case_tokens(const json_t *object)
{
    const char *hex = json_string_value(json_object_get(object, "tokens"));
    if (!hex)
        return (Sm1Output){0};
    uint32_t *tokens = calloc(strlen(hex) + 1, sizeof *tokens);
    size_t count = 0;
    for (char *end; *hex; hex = end)
        tokens[count++] = strtoul(hex, &end, 16);
    return (Sm1Output){(char *)tokens, count * sizeof *tokens};
}
