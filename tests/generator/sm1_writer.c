// Random SM1-3 programs, within each profile's limits on read ports, slots and nesting.
#include "generator/writer.h"
#include "isa/profiles.h"

enum { TEMPS = 4, INPUTS = 2, MAIN_STATEMENTS = 28, SUBROUTINE_STATEMENTS = 5 };
enum { STATIC_BRANCHES = 16 }; // all that vs_2_x allows

typedef struct Sm1Writer {
    Writer *w;
    ProfileSet profile;
    uint32_t function; // 0 is the main one, which is followed by l0 and so on
    int statements_left, branches_left;
    bool can_break, has_loop_register;

    // Of the instruction being written, which may read one constant and one input.
    uint32_t destination;
    bool has_constant, has_input;
} Sm1Writer;

// %D is a destination, which %m or a fixed mask follows; %v a vector source and %x a scalar one; %r a bare
// temporary other than the destination; %M the first row of a matrix; %_ the result modifiers.
static const struct {
    ProfileSet profiles;
    const char *pattern;
} arithmetic[] = {
    {VS_ALL | PS_3_0, "mov%_ %D%m, %v"},
    {VS_ALL | PS_3_0, "add%_ %D%m, %v, %v"},
    {VS_ALL | PS_3_0, "sub%_ %D%m, %v, %v"},
    {VS_ALL | PS_3_0, "mul%_ %D%m, %v, %v"},
    {VS_ALL | PS_3_0, "mad%_ %D%m, %v, %v, %v"},
    {VS_ALL | PS_3_0, "dp3%_ %D%m, %v, %v"},
    {VS_ALL | PS_3_0, "dp4%_ %D%m, %v, %v"},
    {VS_ALL | PS_3_0, "min%_ %D%m, %v, %v"},
    {VS_ALL | PS_3_0, "max%_ %D%m, %v, %v"},
    {VS_ALL | PS_3_0, "rcp%_ %D%m, %x"},
    {VS_ALL | PS_3_0, "rsq%_ %D%m, %x"},
    {VS_ALL | PS_3_0, "exp%_ %D%m, %x"},
    {VS_ALL | PS_3_0, "log%_ %D%m, %x"},
    {VS_ALL | PS_3_0, "m4x4 %D, %r, %M"},
    {VS_ALL | PS_3_0, "m4x3 %D.xyz, %r, %M"},
    {VS_ALL | PS_3_0, "m3x4 %D, %r, %M"},
    {VS_ALL | PS_3_0, "m3x3 %D.xyz, %r, %M"},
    {VS_ALL | PS_3_0, "m3x2 %D.xy, %r, %M"},
    {VS_ALL, "slt %D%m, %v, %v"},
    {VS_ALL, "sge %D%m, %v, %v"},
    {VS_ALL, "expp %D%m, %x"},
    {VS_ALL, "logp %D%m, %x"},
    {VS_ALL, "lit %D%m, %v"},
    {VS_ALL, "dst %D%m, %v, %v"},
    {VS_1_1, "frc %D.xy, %v"},
    {VS_1_1, "mov a0.x, %x"},
    {VS_2_UP, "mova a0%m, %v"},
    {VS_2_UP, "sgn %D%m, %v, r10, r11"},
    {VS_2_X, "sincos %D.xy, %r%c, c14, c15"},
    {VS_3_0 | PS_3_0, "sincos %D.xy, %r%c"},
    {VS_2_UP | PS_3_0, "frc %D%m, %v"},
    {VS_2_UP | PS_3_0, "abs%_ %D%m, %v"},
    {VS_2_UP | PS_3_0, "lrp%_ %D%m, %r, %v, %r"},
    {VS_2_UP | PS_3_0, "pow%_ %D%m, %x, %r%c"},
    {VS_2_UP | PS_3_0, "crs %D.xyz, %r, %r"},
    {VS_2_UP | PS_3_0, "nrm %D, %r"},
    {VS_2_UP | PS_3_0, "nrm %D.xyz, %r"},
    {VS_2_UP | PS_3_0, "setp%< p0%m, %v, %v"},
    {PS_3_0, "cmp%_ %D%m, %v, %v, %v"},
    {PS_3_0, "dp2add%_ %D%m, %v, %v, %x"},
    {PS_1_4, "mov%_ %D%m, %v"},
    {PS_1_4, "add%_ %D%m, %v, %v"},
    {PS_1_4, "sub%_ %D%m, %v, %v"},
    {PS_1_4, "mul%_ %D%m, %v, %v"},
    {PS_1_4, "mad%_ %D%m, %v, %v, %v"},
    {PS_1_4, "lrp%_ %D%m, %v, %v, %v"},
    {PS_1_4, "cnd%_ %D%m, %v, %v, %v"},
    {PS_1_4, "cmp%_ %D%m, %v, %v, %v"},
    {PS_1_4, "dp3%_ %D%m, %v, %v"},
    {PS_1_4, "dp4%_ %D%m, %v, %v"},
    {PS_1_4, "mul%_ %D.rgb, %v, %v\n+add%_ %D.a, %v, %v"},
    {PS_1_4, "dp3%_ %D.rgb, %v, %v\n+cnd%_ %D.a, %v, %v, %v"},
};

// ---- Operands ----

static uint32_t temps(const Sm1Writer *s)
{
    return s->profile == PS_1_4 ? 2 : TEMPS;
}

static void put_constant(Sm1Writer *s, uint32_t rows)
{
    Writer *w = s->w;
    uint32_t number = below(w, CONSTANT_REGISTERS - rows + 1);
    if (!(s->profile & VS_ALL) || w->tame || one_in(w, 2)) {
        put(w, "c%u", number);
        return;
    }
    put(w, "c[");
    put_choice(w, s->profile == VS_1_1   ? "a0.x"
                  : s->has_loop_register ? "aL/aL/a0.x/a0.w"
                                         : "a0.x/a0.y/a0.z/a0.w");
    put(w, " + %u]", number);
}

static void put_source(Sm1Writer *s, bool scalar)
{
    Writer *w = s->w;
    bool is_constant = !s->has_constant && one_in(w, 4);
    bool is_input = !is_constant && !s->has_input && one_in(w, 3);
    s->has_constant |= is_constant;
    s->has_input |= is_input;
    bool takes_modifiers = s->profile != PS_1_4 || !is_constant;
    bool complements = s->profile == PS_1_4 && takes_modifiers && one_in(w, 6);
    put(w, "%s", complements ? "1-" : takes_modifiers && one_in(w, 5) ? "-" : "");

    if (is_constant)
        put_constant(s, 1);
    else if (is_input && s->has_loop_register && s->profile & (VS_3_0 | PS_3_0) && one_in(w, 2))
        put(w, "v[aL]");
    else
        put(w, "%c%u", is_input ? 'v' : 'r', below(w, is_input ? INPUTS : temps(s)));

    if (takes_modifiers && !complements && s->profile & (PS_1_4 | VS_3_0 | PS_3_0))
        put_choice(w, s->profile == PS_1_4 ? "///_bias/_bx2/_x2" : "////_abs");
    if (s->profile == PS_1_4)
        put_choice(w, "///.r/.g/.b/.a");
    else
        (scalar ? put_component : put_swizzle)(w);
}

static void put_result_modifiers(Sm1Writer *s)
{
    if (s->profile == PS_1_4)
        put_choice(s->w, "//////_x2/_x4/_x8/_d2/_d4/_d8");
    if (s->profile & (PS_ALL | VS_3_0))
        put_choice(s->w, s->profile == PS_3_0 ? "////_sat/_pp" : "////_sat");
}

static void expand(void *user, char letter)
{
    Sm1Writer *s = user;
    Writer *w = s->w;
    switch (letter) {
    case 'D':
        s->destination = below(w, temps(s));
        s->has_constant = s->has_input = false;
        put(w, "r%u", s->destination);
        break;
    case 'r': put(w, "r%u", (s->destination + 1 + below(w, TEMPS - 1)) % TEMPS); break;
    case 'v': put_source(s, false); break;
    case 'x': put_source(s, true); break;
    case 'M': put_constant(s, 4); break;
    case '_': put_result_modifiers(s); break;
    case 'm': put_mask(w); break;
    case 'c': put_component(w); break;
    case 's': put_swizzle(w); break;
    case 'k': put(w, "%u", below(w, CONTROL_REGISTERS)); break;
    case 'l': put(w, "l%u", s->function + below(w, SUBROUTINES - s->function)); break;
    case 'p': put_choice(w, "p0/!p0"); break;
    case '#': put_choice(w, w->tame ? "1/-1/0.5/-0.25/0.75" : "0/1/-1/0.5/-0.25/2/3.5/1e-30/-1e30"); break;
    default: put_choice(w, "_lt/_le/_gt/_ge/_eq/_ne"); break;
    }
}

static void lines(Sm1Writer *s, const char *pattern)
{
    s->has_constant = s->has_input = false;
    put_lines(s->w, pattern, expand, s);
}

// ---- Statements ----

static void write_block(Sm1Writer *s, uint32_t statements);

// Whether MojoShader translates it, and to what it means.
static bool is_tame(const Sm1Writer *s, const char *pattern)
{
    if (s->profile == PS_1_4) // these may read what they write
        return !strchr(pattern, '+') && !strstr(pattern, "cmp") && !strstr(pattern, "cnd");
    return !strstr(pattern, "setp") && !strstr(pattern, "sgn") && !strstr(pattern, "nrm") &&
           !(s->profile == VS_1_1 && strstr(pattern, "expp"));
}

// Keeps the operand of a reciprocal, logarithm or power positive and the result of `cmp` off its sources, and
// gives `dst` and `lit` a full mask.
static bool write_tamed(Sm1Writer *s, const char *pattern)
{
    char text[128];
    int length = (int)strcspn(pattern, "% ");
    if (strstr(pattern, "rcp") || strstr(pattern, "rsq") || strstr(pattern, "log") || strstr(pattern, "pow"))
        snprintf(text, sizeof text, "mov r9, %%v\nmax r9, r9, -r9\nadd r9, r9, c9\n%.*s %%D%%m, r9%%c%s",
                 length, pattern, strstr(pattern, "pow") ? ", %r%c" : "");
    else if (strstr(pattern, "cmp") && s->profile == PS_3_0)
        snprintf(text, sizeof text, "cmp%%_ r9, %%v, %%v, %%v\nmov %%D%%m, r9");
    else if (strstr(pattern, "dst") || strstr(pattern, "lit"))
        snprintf(text, sizeof text, "%.*s %%D%s", length, pattern, strchr(pattern, ','));
    else
        return false;
    lines(s, text);
    return true;
}

static void write_arithmetic(Sm1Writer *s)
{
    static const char *const predicates[] = {"(%p) ", "(%p%c) "};
    uint32_t row;
    do
        row = below(s->w, COUNT_OF(arithmetic));
    while (!(arithmetic[row].profiles & s->profile) || (s->w->tame && !is_tame(s, arithmetic[row].pattern)));
    bool predicated = s->profile & (VS_2_X_UP | PS_3_0) && strstr(arithmetic[row].pattern, "%D") &&
                      !s->w->tame && one_in(s->w, 6);
    const char *predicate = strstr(arithmetic[row].pattern, "sincos") ? "(%p%c) " : PICK(s->w, predicates);
    if (s->w->tame && write_tamed(s, arithmetic[row].pattern))
        return;
    char pattern[128];
    snprintf(pattern, sizeof pattern, "%s%s", predicated ? predicate : "", arithmetic[row].pattern);
    lines(s, pattern);
}

static void write_inner(Sm1Writer *s)
{
    s->w->depth++;
    write_block(s, 1 + below(s->w, 4));
    s->w->depth--;
}

static void write_if(Sm1Writer *s)
{
    static const char *const openings[] = {"if%< %x, %x", "if%< %x, %x", "if %p%c", "if b%k"};
    const char *opening = PICK(s->w, openings);
    lines(s, s->w->tame && strstr(opening, "%p") ? openings[0] : opening);
    write_inner(s);
    if (one_in(s->w, 2)) {
        lines(s, "else");
        write_inner(s);
    }
    if (s->can_break && one_in(s->w, 3))
        lines(s, "  break");
    lines(s, "endif");
}

// Loops nest four deep at most, and subroutines have none, since a loop may call them.
static void write_loop(Sm1Writer *s)
{
    if (s->function > 0)
        return;
    Sm1Writer outer = *s;
    bool counts = !s->w->tame && one_in(s->w, 2);
    s->can_break = true;
    s->has_loop_register |= counts;
    lines(s, counts ? "loop aL, i%k" : "rep i%k");
    write_inner(s);
    lines(s, counts ? "endloop" : "endrep");
    s->can_break = outer.can_break;
    s->has_loop_register = outer.has_loop_register;
}

static void write_call(Sm1Writer *s)
{
    static const char *const calls[] = {"call %l", "callnz %l, b%k", "callnz %l, %p%c"};
    if (s->function < SUBROUTINES && !s->w->tame)
        lines(s, PICK(s->w, calls));
}

static void write_block(Sm1Writer *s, uint32_t statements)
{
    static void (*const branches[])(Sm1Writer *) = {write_if, write_if, write_loop, write_loop, write_call};
    static const char *const breaks[] = {"break%< %x, %x", "breakp %p%c"};
    Writer *w = s->w;
    for (; statements > 0 && s->statements_left-- > 0; statements--) {
        if (s->branches_left >= 2 && w->depth < DEEPEST_BLOCK && one_in(w, 4)) {
            s->branches_left -= s->profile == VS_2_X ? 2 : 1; // `else` counts too
            PICK(w, branches)(s);
        } else if (s->can_break && one_in(w, 6)) {
            lines(s, w->tame ? breaks[0] : PICK(w, breaks));
        } else if (s->profile == PS_3_0 && one_in(w, 24)) {
            lines(s, w->tame ? "mov r9, %r.xyzz\ntexkill r9" : "texkill %r");
        } else {
            write_arithmetic(s);
        }
    }
}

// ---- Programs ----

// Eight arithmetic slots leave room for five drawn instructions.
static void write_ps_1_4(Sm1Writer *s)
{
    lines(s, "def c3, %#, %#, %#, %#");
    lines(s, s->w->tame ? "mov r0, v0\nmov r1, v1" : "texcrd r0.rgb, t0\ntexcrd r1.rgb, t1");
    if (!s->w->tame && one_in(s->w, 2))
        lines(s, "texkill t2");
    if (!s->w->tame)
        lines(s, "mov r0.a, v0.a\nmov r1.a, v1.b");
    s->statements_left = 5;
    write_block(s, MAIN_STATEMENTS);
    lines(s, "add r0, r0, r1");
}

static void write_preamble(Sm1Writer *s)
{
    Writer *w = s->w;
    lines(s, "def c3, %#, %#, %#, %#");
    if (w->tame)
        lines(s, "def c9, 0.125, 0.25, 0.5, 1");
    if (s->profile != VS_1_1)
        lines(s, "defi i1, %k, %k, 1, 0\ndefb b1, true");
    if (s->profile == VS_2_X) // the series that sincos takes
        lines(s, "def c14, -1.5500992e-6, -2.1701389e-5, 0.0026041667, 0.00026041668\n"
                 "def c15, -0.020833334, -0.125, 1, 0.5");
    lines(s, "dcl_texcoord0 v0\ndcl_texcoord1 v1");
    if (s->profile == VS_3_0)
        lines(s, "dcl_position o0\ndcl_texcoord0 o1\ndcl_texcoord1 o2\ndcl_color o3");
    lines(s, "mov r0, v0%s\nmov r1, v1%s\nmov r2, c%k%s\nmov r3, v0%s");
    if (s->profile & VS_ALL)
        put(w, s->profile == VS_1_1 ? "mov a0.x, v1.x\n" : "mova a0, v1\n");
    if (s->profile != VS_1_1 && !w->tame)
        lines(s, "setp%< p0, v0%s, r1");
}

void write_sm1(Writer *w)
{
    Sm1Writer s = {.w = w, .profile = profile_bit(w->version), .statements_left = MAIN_STATEMENTS};
    if (s.profile == PS_1_4) {
        write_ps_1_4(&s);
        return;
    }
    write_preamble(&s);
    s.branches_left = s.profile == VS_1_1 ? 0 : STATIC_BRANCHES;
    write_block(&s, MAIN_STATEMENTS);
    lines(&s, s.profile == PS_3_0   ? "mov oC0, r0\nmov oC1, r1\nmov oC2, r2\nmov oC3, r3"
              : s.profile == VS_3_0 ? "mov o0, r0\nmov o1, r1\nmov o2, r2\nmov o3, r3"
                                    : "mov oPos, r0\nmov oT0, r1\nmov oT1, r2\nmov oT2, r3\nmov oD0, r0");
    if (s.profile == VS_1_1 || w->tame)
        return;
    for (s.function = 1; s.function <= SUBROUTINES; s.function++) {
        put(w, "ret\nlabel l%u\n", s.function - 1);
        s.statements_left = SUBROUTINE_STATEMENTS;
        write_block(&s, SUBROUTINE_STATEMENTS);
    }
    put(w, "ret\n");
}
