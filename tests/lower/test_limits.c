// Programs that are not valid, or do not end, stop with an error at the right line.
#include "base/limits.h"
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <swizzle/swizzle.h>

typedef struct Case {
    const char *source;
    swz_status status;
    uint32_t line;    // of the error; 0 for any
    const char *rule; // NULL for any
    uint64_t max_steps;
} Case;

static void check_run(swz_shader *shader, swz_diagnostics *diagnostics, const Case *c, bool unoptimized)
{
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = SWZ_ENGINE_INTERP;
    options.unoptimized = unoptimized;
    options.max_steps = c->max_steps;
    swz_diagnostics_clear(diagnostics);
    swz_batch *batch = NULL;
    swz_status status = swz_batch_create(shader, &options, &batch, diagnostics);
    if (status == SWZ_OK)
        status = swz_batch_run(batch, NULL, 3, diagnostics);
    swz_batch_destroy(batch);

    const swz_diagnostic *error = swz_diagnostics_get(diagnostics, 0);
    bool as_wanted = status == c->status && (!c->line || error->line == c->line) &&
                     (!c->rule || strcmp(error->rule, c->rule) == 0);
    if (!as_wanted)
        fail_msg("%.300s\ngave: %s", c->source, error ? error->text : "no error");
}

static void check(Case c)
{
    swz_context *context;
    swz_diagnostics *diagnostics;
    swz_shader *shader;
    assert_int_equal(swz_context_create(NULL, &context), SWZ_OK);
    assert_int_equal(swz_diagnostics_create(context, &diagnostics), SWZ_OK);
    if (swz_shader_load(context, c.source, strlen(c.source), NULL, &shader, diagnostics) != SWZ_OK)
        fail_msg("%s", swz_diagnostics_get(diagnostics, 0)->text);
    check_run(shader, diagnostics, &c, false);
    check_run(shader, diagnostics, &c, true);
    swz_shader_destroy(shader);
    swz_diagnostics_destroy(diagnostics);
    swz_context_destroy(context);
}

static void refuses(const char *source, uint32_t line, const char *rule)
{
    check((Case){.source = source, .status = SWZ_ERROR_SHADER, .line = line, .rule = rule});
}

// With `line` 0, the program must end.
static void stops(const char *source, uint64_t max_steps, uint32_t line)
{
    check((Case){
        .source = source, .status = line ? SWZ_ERROR_STEPS : SWZ_OK, .line = line, .max_steps = max_steps});
}

static void blocks_must_nest(void **state)
{
    refuses("vs_3_0\nendif", 2, "unmatched-block");
    refuses("vs_3_0\nif b0\nelse\nelse\nendif", 4, "unmatched-block");
    refuses("vs_3_0\nrep i0\nendloop", 3, "unmatched-block");
    refuses("vs_3_0\nif b0\nbreak\nendif", 3, "unmatched-block");
    refuses("vs_3_0\nnop\nrep i0", 3, "unclosed-block");
    refuses("vs_3_0\nrep i0\nif b0\nendrep\nendif", 3, "unclosed-block");
    refuses("vs_4_0\nloop\nlabel l0\nendloop", 2, "unclosed-block");
    refuses("vs_4_0\ncase l(0)", 2, "unmatched-block");
    refuses("vs_4_0\nswitch r0.x\ndefault\ndefault\nendswitch", 4, "unmatched-block");
    refuses("vs_4_0\nswitch r0.x\ndefault\ncontinue\nendswitch", 4, "unmatched-block");
    refuses("vs_4_0\nloop\ncall l0\nendloop\nret\nlabel l0\nbreak\nret", 7, "unmatched-block");
}

static void calls_need_one_subroutine(void **state)
{
    refuses("vs_3_0\ncall l1\nret\nlabel l0\nret", 2, "undefined-label");
    refuses("vs_3_0\nret\nlabel l0\nret\nlabel l0\nret", 5, "duplicate-label");
    refuses("vs_3_0\ncall l0\nret\nlabel l0\ncall l1\nret\nlabel l1\ncallnz l0, b0\nret", 8,
            "recursive-call");
}

static void registers_must_suit_their_use(void **state)
{
    refuses("vs_4_0\nmov v0, r0", 2, "read-only-register");
    refuses("vs_4_0\nmov r0, s0", 2, "bad-operand");
    refuses("vs_4_0\nmov r0, x0[r1.x + 0]", 2, "undeclared-register");
    refuses("vs_4_0\nmov r0, x[r1.x + 0][0]", 2, "relative-address");
    refuses("vs_3_0\nrep i0\n(p0) break\nendrep", 3, "predicated-flow");
    refuses("vs_4_0\nemit", 2, "wrong-stage");
    refuses("gs_5_0\ndcl_maxout 1\nemit_stream m4", 3, "bad-operand");
    check((Case){.source = "vs_4_0\ndcl_indexableTemp x0[4096], 4\ndcl_indexableTemp x1[1], 4",
                 .status = SWZ_ERROR_LIMIT,
                 .line = 3});
}

// Each of `depth` subroutines calls the next `calls` times. The last is a switch with `cases`.
static void check_call_tree(int depth, int calls, int cases, swz_status status, const char *rule)
{
    char *source;
    size_t size;
    FILE *text = open_memstream(&source, &size);
    fputs("vs_4_0\n", text);
    for (int level = 0; level < depth; level++) {
        for (int i = 0; i < calls; i++)
            fprintf(text, "call l%d\n", level);
        fprintf(text, "ret\nlabel l%d\n", level);
    }
    for (int i = 0; i < cases; i++)
        fprintf(text, "%scase l(1)\n%s", i ? "" : "switch v0.x\n", i + 1 < cases ? "" : "endswitch\n");
    fputs("ret\n", text);
    fclose(text);
    check((Case){.source = source, .status = status, .rule = rule});
    free(source);
}

static void inlining_is_bounded(void **state)
{
    check_call_tree(LIMIT_NESTING, 1, 0, SWZ_OK, NULL);
    check_call_tree(LIMIT_NESTING + 1, 1, 0, SWZ_ERROR_LIMIT, "nesting-limit");
    check_call_tree(64, 2, 0, SWZ_ERROR_LIMIT, "inlining-limit");
    check_call_tree(19, 2, 2000, SWZ_ERROR_LIMIT, NULL); // a billion cases, which add no operation
}

static void an_iteration_costs_its_instructions(void **state)
{
    // 10 iterations of a call, the two instructions that it runs before `ret`, and `endrep`.
    const char *source =
        "vs_3_0\ndefi i0, 10, 0, 0, 0\nrep i0\ncall l0\nendrep\nret\nlabel l0\nnop\nnop\nret";
    stops(source, 40, 0);
    stops(source, 39, 3);
}

static void the_endless_loop_is_named(void **state)
{
    stops("vs_4_0\nloop\nloop\nendloop\nendloop", 1000, 3);
    stops("vs_4_0\nloop\nloop\nbreak\nendloop\ncontinue\nendloop", 1000, 2);
    stops("vs_4_0\nloop\nbreak\nendloop\nloop\nendloop", 1000, 5);
}

static void inner_loops_count_towards_outer_ones(void **state)
{
    // The middle loop never completes an iteration. The innermost takes 100 steps each time.
    const char *source =
        "vs_3_0\ndefi i0, 100, 0, 0, 0\nrep i0\nrep i0\nrep i0\nendrep\nbreak\nendrep\nendrep";
    stops(source, 11000, 0);
    stops(source, 9000, 3);
}

static void a_discard_can_end_a_loop(void **state)
{
    stops("ps_4_0\nloop\ndiscard_z v0.x\nendloop", 0, 0);
    stops("ps_4_0\ndiscard_z v0.x\nloop\nloop\nendloop\nendloop", 100, 0);
    stops("ps_4_0\nloop\ndiscard_nz v0.x\nendloop", 100, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_must_nest),
        cmocka_unit_test(calls_need_one_subroutine),
        cmocka_unit_test(registers_must_suit_their_use),
        cmocka_unit_test(inlining_is_bounded),
        cmocka_unit_test(an_iteration_costs_its_instructions),
        cmocka_unit_test(the_endless_loop_is_named),
        cmocka_unit_test(inner_loops_count_towards_outer_ones),
        cmocka_unit_test(a_discard_can_end_a_loop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
