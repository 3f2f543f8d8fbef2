// Random SM4/5 programs: their declarations and flow control.
#include "generator/sm4_writer.h"

// ---- Flow control ----

static void write_block(Sm4Writer *s, uint32_t statements);

// Writes `pattern` and then its last operand, a condition that may or may not differ between invocations.
static void write_test(Sm4Writer *s, const char *pattern, const char *after)
{
    static const char *const conditions[][2] = {
        {"%< " SCRATCH ".xyzw, %f, %f\n", SCRATCH "%c"},
        {"%< " SCRATCH ".xyzw, %v%s, %f\n", SCRATCH "%c"},
        {"and " SCRATCH ".xyzw, %e, l(1, 2, 0x00400000, 0x80000000)\n", SCRATCH "%c"},
        {"", INDEX "%c"},
        {"", UNIFORM "%c"},
        {"", "%u%c"},
    };
    const char *const *condition = PICK(s->w, conditions);
    char text[256];
    snprintf(text, sizeof text, "%s%s%%z %s%s", condition[0], pattern, condition[1], after);
    sm4_lines(s, text);
}

static void write_outputs(Sm4Writer *s)
{
    for (uint32_t i = 0; i < working_registers(s->w); i++) {
        put_indent(s->w);
        put(s->w, "mov o%u.xyzw, r%u.xyzw\n", i, i);
    }
}

static void write_emit(Sm4Writer *s)
{
    static const char *const plain[] = {"emit", "emit", "emit_then_cut", "emit\ncut"};
    static const char *const streamed[] = {"emit_stream m0", "emit_then_cut_stream m0",
                                           "emit_stream m0\ncut_stream m0"};
    write_outputs(s);
    const char *const *lines = s->w->version.major >= 5 ? streamed : plain;
    const char *chosen = lines == streamed ? PICK(s->w, streamed) : PICK(s->w, plain);
    sm4_lines(s, s->w->tame && strstr(chosen, "then_cut") ? lines[0] : chosen);
}

// NULL when the way out that was drawn is not open here.
static const char *draw_exit(Sm4Writer *s)
{
    uint32_t choice = below(s->w, 5);
    if (choice < 2)
        return s->can_break ? "break" : NULL;
    if (choice < 4)
        return s->can_continue ? "continue" : NULL;
    return "ret";
}

static void write_exit(Sm4Writer *s, bool conditional)
{
    const char *exit = draw_exit(s);
    if (!exit || (s->w->tame && (!conditional || exit[0] == 'r')))
        return;
    if (exit[0] == 'r' && s->function == 0)
        write_outputs(s);
    char mnemonic[16];
    snprintf(mnemonic, sizeof mnemonic, "%sc", exit);
    if (conditional)
        write_test(s, mnemonic, "");
    else
        sm4_lines(s, exit);
}

static void write_arm(Sm4Writer *s)
{
    s->w->depth++;
    write_block(s, below(s->w, 4));
    if (one_in(s->w, 3))
        write_exit(s, false);
    s->w->depth--;
}

static void write_if(Sm4Writer *s)
{
    write_test(s, "if", "");
    write_arm(s);
    if (one_in(s->w, 2)) {
        sm4_lines(s, "else");
        write_arm(s);
    }
    sm4_lines(s, "endif");
}

// The counter is the same in every lane that is still looping, and differs afterwards.
static void write_loop(Sm4Writer *s)
{
    static const char *const trips[] = {"and %n.y, %e, l(3, 3, 3, 3)", "mov %n.y, %u%s", "mov %n.y, l(3)"};
    static const char test[] = "uge %n.z, %n.x, %n.y\nbreakc_nz %n.z";
    Writer *w = s->w;
    Sm4Writer inner = *s;
    bool tests_first = !one_in(w, 3);
    inner.counter = FIRST_COUNTER + s->function * DEEPEST_BLOCK + w->depth;
    inner.can_break = true;
    inner.can_continue = tests_first;
    sm4_lines(&inner, PICK(w, trips));
    sm4_lines(&inner, "mov %n.x, l(0)\nloop");
    w->depth++;
    if (tests_first)
        sm4_lines(&inner, test);
    if (one_in(w, 2))
        sm4_lines(&inner, "mov " INDEX "%m, %n.xxxx");
    sm4_lines(&inner, "iadd %n.x, %n.x, l(1)");
    write_block(&inner, 1 + below(w, 5));
    if (!tests_first)
        sm4_lines(&inner, test);
    w->depth--;
    sm4_lines(&inner, "endloop\niadd %E, %e, %n.xxxx");
    s->statements_left = inner.statements_left;
}

static void write_switch(Sm4Writer *s)
{
    static const char *const selectors[] = {"and " SCRATCH ".x, %e, l(3, 3, 3, 3)\nswitch " SCRATCH ".x",
                                            "switch " INDEX "%c", "switch %u%c"};
    static const char *const labels[] = {"case l(0)", "case l(3)", "default", "case l(1)", "case l(2)"};
    Writer *w = s->w;
    bool could_break = s->can_break;
    s->can_break = !w->tame;
    sm4_lines(s, PICK(w, selectors));
    for (uint32_t label = below(w, COUNT_OF(labels)), left = 1 + below(w, 4); left-- > 0; label++) {
        sm4_lines(s, labels[label % COUNT_OF(labels)]);
        if (left > 0 && one_in(w, 4))
            continue;
        write_arm(s);
        sm4_lines(s, "  break");
    }
    sm4_lines(s, "endswitch");
    s->can_break = could_break;
}

static void write_call(Sm4Writer *s)
{
    if (s->function == SUBROUTINES || s->w->tame)
        return;
    if (one_in(s->w, 2))
        sm4_lines(s, "call %l");
    else
        write_test(s, "callc", ", %l");
}

static void write_stage_action(Sm4Writer *s)
{
    if (s->w->version.stage == SWZ_STAGE_GEOMETRY)
        write_emit(s);
    else if (s->w->version.stage == SWZ_STAGE_PIXEL && one_in(s->w, 2))
        write_test(s, "discard", "");
}

static void write_conditional_exit(Sm4Writer *s)
{
    if (s->w->depth > 0 || s->function > 0)
        write_exit(s, true);
}

static void write_block(Sm4Writer *s, uint32_t statements)
{
    static void (*const nesting[])(Sm4Writer *) = {write_if, write_if, write_loop, write_loop, write_switch};
    static void (*const others[])(Sm4Writer *) = {write_sm4_bookkeeping,
                                                  write_sm4_bookkeeping,
                                                  write_conditional_exit,
                                                  write_conditional_exit,
                                                  write_call,
                                                  write_stage_action};
    for (; statements > 0 && s->statements_left-- > 0; statements--) {
        if (s->w->depth < DEEPEST_BLOCK && one_in(s->w, 5))
            PICK(s->w, nesting)(s);
        else if (one_in(s->w, 3))
            PICK(s->w, others)(s);
        else
            write_sm4_arithmetic(s);
    }
}

// ---- Programs ----

static void write_declarations(Sm4Writer *s)
{
    Writer *w = s->w;
    put(w, "dcl_globalFlags refactoringAllowed%s\n",
        has_doubles(w)
            ? " | enableDoublePrecisionFloatOps | enable11_1DoubleExtensions | enable11_1ShaderExtensions"
            : "");
    put(w, "dcl_immediateConstantBuffer {");
    for (uint32_t i = 0; i < CONSTANT_REGISTERS; i++) {
        put(w, i ? ",\n  { " : " { ");
        put_words(w, 4);
        put(w, " }");
    }
    put(w, " }\ndcl_constantbuffer cb0[%d], dynamicIndexed\n", CONSTANT_REGISTERS + CONTROL_REGISTERS);
    if (w->version.stage == SWZ_STAGE_GEOMETRY) {
        sm4_lines(s, "dcl_input v[3][0].xyzw\ndcl_input v[3][1].xyzw\ndcl_inputprimitive triangle");
        put(w, "%sdcl_outputtopology linestrip\ndcl_maxout %d\n",
            w->version.major >= 5 ? "dcl_stream m0\n" : "", MOST_VERTICES);
    } else {
        for (uint32_t i = 0; i < INPUTS; i++)
            put(w, "dcl_input%s v%u.xyzw\n", w->version.stage == SWZ_STAGE_PIXEL ? "_ps constant" : "", i);
        if (!w->tame)
            put(w, "dcl_indexrange v0.xyzw %d\n", INPUTS);
    }
    for (uint32_t i = 0; i < working_registers(w); i++)
        put(w, "dcl_output o%u.xyzw\n", i);
    put(w, "dcl_temps %d\n", FIRST_COUNTER + COUNTERS);
    for (Class class = FLOATS; class < DOUBLES; class ++)
        put(w, "dcl_indexableTemp x%d[%d], 4\n", class, ARRAY_LENGTH);
}

static void write_initial_values(Sm4Writer *s)
{
    Writer *w = s->w;
    sm4_lines(s, "and " VERTEX ".xyzw, %u%s, l(1, 1, 1, 1)\nand " INDEX
                 ".xyzw, %v%s, l(1, 1, 3, 3)\nmov " UNIFORM ".xyzw, %u%s");
    for (uint32_t i = 0; i < working_registers(w); i++) {
        put(w, "mov r%u.xyzw, ", i);
        sm4_lines(s, one_in(w, 4) ? "cb0[0]%s" : "%v%s");
    }
    for (uint32_t i = 0; i < DOUBLES * ARRAY_LENGTH; i++) {
        put(w, "mov x%u[%u].xyzw, ", i / ARRAY_LENGTH, i % ARRAY_LENGTH);
        sm4_lines(s, one_in(w, 2) ? "cb0[1]%s" : "%v%s");
    }
}

void write_sm4(Writer *w, swz_type output_types[GENERATED_OUTPUTS])
{
    for (size_t class = 0; class < COUNT_OF(classes); class ++)
        for (uint32_t i = 0; i < classes[class].count; i++)
            output_types[classes[class].first + i] = classes[class].type;

    Sm4Writer s = {.w = w, .statements_left = MAIN_STATEMENTS};
    write_declarations(&s);
    write_initial_values(&s);
    write_block(&s, MAIN_STATEMENTS);
    if (w->tame && w->version.stage == SWZ_STAGE_GEOMETRY) { // so that the last vertex ends a line
        write_outputs(&s);
        sm4_lines(&s, w->version.major >= 5 ? "emit_stream m0" : "emit");
    }
    (w->version.stage == SWZ_STAGE_GEOMETRY ? write_emit : write_outputs)(&s);
    for (s.function = 1; s.function <= SUBROUTINES && !w->tame; s.function++) {
        put(w, "ret\nlabel l%u\n", s.function - 1);
        s.statements_left = SUBROUTINE_STATEMENTS;
        write_block(&s, SUBROUTINE_STATEMENTS);
    }
    put(w, "ret\n");
}
