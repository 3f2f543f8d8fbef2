#include "shader/rules.h"

#include "shader/shader.h"
#include "validate/validate.h"

#include <swizzle/tools.h>

// Whether a breach of the rule is real even if statements are missing because they did not parse.
static bool survives_syntax_errors(const char *rule)
{
    static const char *const rules[] = {"bad-declaration",
                                        "bad-index",
                                        "bad-modifier",
                                        "bad-offset",
                                        "bad-predicate",
                                        "bad-saturate",
                                        "bad-swizzle",
                                        "bad-sync",
                                        "bad-write-mask",
                                        "declaration-range",
                                        "destination-register",
                                        "index-count",
                                        "instruction-not-in-profile",
                                        "macro-overlap",
                                        "modifier-not-in-profile",
                                        "operand-kind",
                                        "read-ports",
                                        "register-not-in-profile",
                                        "register-range",
                                        "relative-address",
                                        "scalar-source",
                                        "source-modifier",
                                        "source-register",
                                        "source-swizzle",
                                        "swizzle-not-in-profile",
                                        "unavailable-register",
                                        "undefined-modifier",
                                        "undefined-saturate",
                                        "write-mask",
                                        "wrong-model",
                                        "wrong-stage"};
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (!strcmp(rules[i], rule))
            return true;
    return false;
}

void check_rules(Task *task, const Program *program)
{
    task->reports_rule = task->errors ? survives_syntax_errors : NULL;
    (is_sm4(program->version) ? validate_sm4 : validate_sm1)(task, program);
    task->reports_rule = NULL;
}

typedef struct Checking {
    const Program *program;
    bool only_warn;
    Cancellation cancellation;
} Checking;

static void check(Task *task, void *argument)
{
    const Checking *checking = argument;
    task->demote_errors = checking->only_warn;
    task->cancellation = checking->cancellation;
    check_rules(task, checking->program);
}

swz_status check_shader(const swz_shader *shader, bool only_warn, Cancellation cancellation,
                        swz_diagnostics *diagnostics)
{
    Checking checking = {shader->program, only_warn, cancellation};
    Arena arena;
    swz_status status = task_run(&shader->context->allocator, &arena, diagnostics, check, &checking);
    arena_release(&arena);
    return status;
}

swz_status swz_shader_check(const swz_shader *shader, const swz_check_options *options,
                            swz_diagnostics *diagnostics)
{
    swz_check_options chosen;
    if (!shader || !copy_options(&chosen, sizeof chosen, options) || chosen.reserved)
        return bad_call(diagnostics, __func__);
    return check_shader(shader, chosen.only_warn, (Cancellation){0}, diagnostics);
}
