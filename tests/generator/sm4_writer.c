// Random SM4/5 programs. Arithmetic comes from the opcode table, so a new row is drawn at once.
//
// Each working register holds one class of value. Only the exact class, which never gets a computed NaN,
// feeds integer instructions, indices and branches.
#include "generator/writer.h"
#include "isa/sm4.h"

typedef enum Class { FLOATS, EXACT, DOUBLES } Class;

// r0-r2 hold floats, r3-r5 exact bits and r6-r7 doubles; each goes to the output of the same number.
static const struct {
    uint32_t first, count;
    swz_type type;
} classes[] = {
    [FLOATS] = {0, 3, SWZ_TYPE_FLOAT}, [EXACT] = {3, 3, SWZ_TYPE_UINT}, [DOUBLES] = {6, 2, SWZ_TYPE_DOUBLE}};

#define INDEX "r8"  // small, and sometimes past the end of an array
#define VERTEX "r9" // 0 or 1
#define SCRATCH "r10"
#define UNIFORM "r11" // made from constants alone
enum { FIRST_COUNTER = 12, COUNTERS = (SUBROUTINES + 1) * DEEPEST_BLOCK };
enum { INPUTS = 2, ARRAY_LENGTH = 3, MOST_VERTICES = 6, MAIN_STATEMENTS = 40, SUBROUTINE_STATEMENTS = 8 };

typedef struct Sm4Writer {
    Writer *w;
    uint32_t function; // 0 is the main one, which is followed by l0 and so on
    int statements_left;
    bool can_break, can_continue;
    uint32_t counter; // for %n
} Sm4Writer;

static bool has_doubles(const Writer *w)
{
    return w->version.major >= 5;
}

static uint32_t working_registers(const Writer *w)
{
    return has_doubles(w) ? GENERATED_OUTPUTS : classes[DOUBLES].first;
}

// ---- Operands ----

// A number below `bound`, or a relative index.
static void put_index(Writer *w, uint32_t bound)
{
    bool relative = one_in(w, 2);
    put(w, "[");
    if (relative) {
        put(w, INDEX);
        put_component(w);
        put(w, " + ");
    }
    put(w, "%u]", below(w, relative ? bound / 2 : bound));
}

// Returns what tells it from other places that can be written.
static uint32_t put_variable(Writer *w, Class class, uint32_t avoid)
{
    uint32_t array = GENERATED_OUTPUTS + class;
    if (class != DOUBLES && avoid != array && one_in(w, 6)) {
        put(w, "x%d", class);
        put_index(w, ARRAY_LENGTH);
        return array;
    }
    uint32_t number;
    do
        number = classes[class].first + below(w, classes[class].count);
    while (number == avoid);
    put(w, "r%u", number);
    return number;
}

static void put_input(Writer *w)
{
    if (w->version.stage == SWZ_STAGE_GEOMETRY) {
        put_choice(w, "v[0]/v[1]/v[2]/v[" VERTEX ".x + 0]/v[" VERTEX ".y + 1]");
        put(w, "[%u]", below(w, INPUTS));
    } else {
        put_choice(w, "v0/v1/v0/v1/v[" VERTEX ".z + 0]");
    }
}

static void put_words(Writer *w, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        put(w, "%s0x%08x", i ? ", " : "", edge_word(&w->random));
}

static void put_readable(Writer *w, Class class)
{
    uint32_t choice = below(w, 12);
    if (choice < 3) {
        put_input(w);
    } else if (choice < 5) {
        put_choice(w, "cb0/cb0/icb");
        put_index(w, CONSTANT_REGISTERS);
    } else if (choice == 5 && class != DOUBLES) {
        put(w, UNIFORM);
    } else {
        put_variable(w, class == FLOATS && one_in(w, 12) ? EXACT : class, UINT32_MAX);
    }
}

static void put_source(Writer *w, Class class, bool may_negate)
{
    if (one_in(w, 8)) {
        if (class == DOUBLES) {
            put_choice(w, "d(0.0l, -0.0l)/d(1.0l, 0.5l)/d(-2.5l, 4294967296.0l)");
            return;
        }
        put(w, "l(");
        put_words(w, 4);
        put(w, ")");
        return;
    }
    const char *bar = class != EXACT && one_in(w, 6) ? "|" : "";
    put(w, "%s%s", may_negate && one_in(w, 5) ? "-" : "", bar);
    put_readable(w, class);
    if (class == DOUBLES)
        put_choice(w, ".xyzw/.xyxy/.zwxy/.zwzw");
    else
        put_swizzle(w);
    put(w, "%s", bar);
}

static void expand(void *user, char letter)
{
    Sm4Writer *s = user;
    Writer *w = s->w;
    switch (letter) {
    case 'F':
    case 'E':
        put_variable(w, letter == 'F' ? FLOATS : EXACT, UINT32_MAX);
        put_mask(w);
        break;
    case 'f': put_source(w, FLOATS, true); break;
    case 'e': put_source(w, EXACT, false); break;
    case 'v': put_input(w); break;
    case 'u': put(w, "cb0[%u]", CONSTANT_REGISTERS + below(w, CONTROL_REGISTERS)); break;
    case 'n': put(w, "r%u", s->counter); break;
    case 'l': put(w, "l%u", s->function + below(w, SUBROUTINES - s->function)); break;
    case 'c': put_component(w); break;
    case 'm': put_mask(w); break;
    case 's': put_swizzle(w); break;
    case 'z': put_choice(w, "_z/_nz"); break;
    case '<': put_choice(w, "lt/ge/lt/ge/eq/ne"); break;
    default: put_choice(w, "iadd/xor/umin/ushr"); break;
    }
}

static void lines(Sm4Writer *s, const char *pattern)
{
    put_lines(s->w, pattern, expand, s);
}

// ---- Arithmetic ----

static Class operand_class(char kind, Class untyped)
{
    return kind == SM4_KIND_FLOAT     ? FLOATS
           : kind == SM4_KIND_DOUBLE  ? DOUBLES
           : kind == SM4_KIND_UNTYPED ? untyped
                                      : EXACT;
}

static void put_destinations(Writer *w, const Sm4Info *info, Class untyped)
{
    uint32_t previous = UINT32_MAX;
    uint32_t unwanted = info->destination_count > 1 ? below(w, 6) : UINT32_MAX;
    for (uint32_t i = 0; i < info->destination_count; i++) {
        Class class = operand_class(info->operands[i], untyped);
        if (i == unwanted) {
            put(w, "null, ");
            continue;
        }
        previous = put_variable(w, class, previous);
        if (class == DOUBLES)
            put_choice(w, ".xy/.zw/.xyzw");
        else if (strchr(info->operands, SM4_KIND_DOUBLE))
            put_choice(w, ".x/.y/.z/.w/.xy/.zw/.xw");
        else
            put_mask(w);
        put(w, ", ");
    }
}

static void write_arithmetic(Sm4Writer *s)
{
    Writer *w = s->w;
    Opcode opcode;
    do
        opcode = (Opcode)(SM4_ADD + below(w, (one_in(w, 4) ? SM4_SWAPC : SM4_UTOD) - SM4_ADD + 1));
    while (sm4_info(opcode)->model > w->version.major * 10);
    if (opcode == SM4_F32TOF16) {
        lines(s, "max " SCRATCH ".xyzw, %f, l(0xff800000, 0xff800000, 0xff800000, 0xff800000)\n"
                 "f32tof16 %E, " SCRATCH "%s");
        return;
    }

    const Sm4Info *info = sm4_info(opcode);
    Class untyped = one_in(w, 2) ? FLOATS : EXACT;
    bool saturates = info->flags & SM4_FLAG_SATURATE && operand_class(info->operands[0], untyped) != EXACT;
    bool negates_integers =
        opcode == SM4_IADD || opcode == SM4_IMAD || opcode == SM4_IMUL || opcode == SM4_IMAX;
    put_indent(w);
    put(w, "%s%s ", info->mnemonic, saturates && one_in(w, 6) ? "_sat" : "");
    put_destinations(w, info, opcode == SM4_SWAPC ? EXACT : untyped);
    for (uint32_t i = info->destination_count; i < info->operand_count; i++) {
        Class class = operand_class(info->operands[i], opcode == SM4_SWAPC ? EXACT : untyped);
        put_source(w, class, class != EXACT || negates_integers);
        put(w, i + 1 < info->operand_count ? ", " : "\n");
    }
}

static void write_bookkeeping(Sm4Writer *s)
{
    static const char *const patterns[] = {
        "and " INDEX "%m, %e, l(1, 3, 3, 7)",
        "mov " INDEX "%m, %u%s",
        "and " VERTEX "%m, %e, l(1, 1, 1, 1)",
        "%i " UNIFORM "%m, " UNIFORM "%s, %u%s",
        "mov %F, %e",
        // The bits of a float, with 0 for NaN.
        ("mov " SCRATCH ".xyzw, %f\neq r3.xyzw, " SCRATCH ".xyzw, " SCRATCH
         ".xyzw\nand r3.xyzw, r3.xyzw, " SCRATCH ".xyzw"),
    };
    lines(s, PICK(s->w, patterns));
}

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
    lines(s, text);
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
    lines(s, s->w->version.major >= 5 ? PICK(s->w, streamed) : PICK(s->w, plain));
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
    if (!exit)
        return;
    if (exit[0] == 'r' && s->function == 0)
        write_outputs(s);
    char mnemonic[16];
    snprintf(mnemonic, sizeof mnemonic, "%sc", exit);
    if (conditional)
        write_test(s, mnemonic, "");
    else
        lines(s, exit);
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
        lines(s, "else");
        write_arm(s);
    }
    lines(s, "endif");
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
    lines(&inner, PICK(w, trips));
    lines(&inner, "mov %n.x, l(0)\nloop");
    w->depth++;
    if (tests_first)
        lines(&inner, test);
    if (one_in(w, 2))
        lines(&inner, "mov " INDEX "%m, %n.xxxx");
    lines(&inner, "iadd %n.x, %n.x, l(1)");
    write_block(&inner, 1 + below(w, 5));
    if (!tests_first)
        lines(&inner, test);
    w->depth--;
    lines(&inner, "endloop\niadd %E, %e, %n.xxxx");
    s->statements_left = inner.statements_left;
}

static void write_switch(Sm4Writer *s)
{
    static const char *const selectors[] = {"and " SCRATCH ".x, %e, l(3, 3, 3, 3)\nswitch " SCRATCH ".x",
                                            "switch " INDEX "%c", "switch %u%c"};
    static const char *const labels[] = {"case l(0)", "case l(3)", "default", "case l(1)", "case l(2)"};
    Writer *w = s->w;
    bool could_break = s->can_break;
    s->can_break = true;
    lines(s, PICK(w, selectors));
    for (uint32_t label = below(w, COUNT_OF(labels)), left = 1 + below(w, 4); left-- > 0; label++) {
        lines(s, labels[label % COUNT_OF(labels)]);
        if (left > 0 && one_in(w, 4))
            continue;
        write_arm(s);
        lines(s, "  break");
    }
    lines(s, "endswitch");
    s->can_break = could_break;
}

static void write_call(Sm4Writer *s)
{
    if (s->function == SUBROUTINES)
        return;
    if (one_in(s->w, 2))
        lines(s, "call %l");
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
    static void (*const others[])(Sm4Writer *) = {
        write_bookkeeping,      write_bookkeeping, write_conditional_exit,
        write_conditional_exit, write_call,        write_stage_action};
    for (; statements > 0 && s->statements_left-- > 0; statements--) {
        if (s->w->depth < DEEPEST_BLOCK && one_in(s->w, 5))
            PICK(s->w, nesting)(s);
        else if (one_in(s->w, 3))
            PICK(s->w, others)(s);
        else
            write_arithmetic(s);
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
        lines(s, "dcl_input v[3][0].xyzw\ndcl_input v[3][1].xyzw\ndcl_inputprimitive triangle");
        put(w, "%sdcl_outputtopology linestrip\ndcl_maxout %d\n",
            w->version.major >= 5 ? "dcl_stream m0\n" : "", MOST_VERTICES);
    } else {
        for (uint32_t i = 0; i < INPUTS; i++)
            put(w, "dcl_input%s v%u.xyzw\n", w->version.stage == SWZ_STAGE_PIXEL ? "_ps constant" : "", i);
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
    lines(s, "and " VERTEX ".xyzw, %u%s, l(1, 1, 1, 1)\nand " INDEX ".xyzw, %v%s, l(1, 1, 3, 3)\nmov " UNIFORM
             ".xyzw, %u%s");
    for (uint32_t i = 0; i < working_registers(w); i++) {
        put(w, "mov r%u.xyzw, ", i);
        lines(s, one_in(w, 4) ? "cb0[0]%s" : "%v%s");
    }
    for (uint32_t i = 0; i < DOUBLES * ARRAY_LENGTH; i++) {
        put(w, "mov x%u[%u].xyzw, ", i / ARRAY_LENGTH, i % ARRAY_LENGTH);
        lines(s, one_in(w, 2) ? "cb0[1]%s" : "%v%s");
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
    (w->version.stage == SWZ_STAGE_GEOMETRY ? write_emit : write_outputs)(&s);
    for (s.function = 1; s.function <= SUBROUTINES; s.function++) {
        put(w, "ret\nlabel l%u\n", s.function - 1);
        s.statements_left = SUBROUTINE_STATEMENTS;
        write_block(&s, SUBROUTINE_STATEMENTS);
    }
    put(w, "ret\n");
}
