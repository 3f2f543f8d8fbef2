// Random SM4/5 operands and arithmetic. Instructions come from the opcode table, so a new row is drawn at
// once.
#include "generator/sm4_writer.h"
#include "isa/sm4.h"

// ---- Operands ----

// A number below `bound`, or a relative index.
static void put_index(Writer *w, uint32_t bound)
{
    bool relative = one_in(w, 2);
    put(w, "[");
    if (relative) {
        put(w, w->tame ? VERTEX : INDEX);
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
        put_choice(w, w->tame ? "v0/v1" : "v0/v1/v0/v1/v[" VERTEX ".z + 0]");
    }
}

void put_words(Writer *w, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        put(w, "%s0x%08x", i ? ", " : "", (w->tame ? ordinary_float : edge_word)(&w->random));
}

static void put_readable(Writer *w, Class class)
{
    uint32_t choice = below(w, 12);
    if (choice < 3) {
        put_input(w);
    } else if (choice < 5) {
        put_choice(w, "cb0/cb0/icb");
        put_index(w, CONSTANT_REGISTERS);
    } else if (choice == 5 && class != DOUBLES && (class == EXACT || !w->tame)) {
        put(w, UNIFORM);
    } else {
        put_variable(w, class == FLOATS && !w->tame && one_in(w, 12) ? EXACT : class, UINT32_MAX);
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

void sm4_lines(Sm4Writer *s, const char *pattern)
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
        else if (w->tame && info->destination_count > 1)
            put(w, ".xyzw");
        else
            put_mask(w);
        put(w, ", ");
    }
}

// Whether vkd3d-shader 1.2 translates it, and to what it means.
static bool is_tame(Opcode opcode)
{
    static const Opcode lacking[] = {SM4_UMAD, SM4_UMUL,     SM4_IMUL,        SM4_UADDC,       SM4_USUBB,
                                     SM4_MSAD, SM4_F32TOF16, SM4_FIRSTBIT_HI, SM4_FIRSTBIT_SHI};
    for (size_t i = 0; i < COUNT_OF(lacking); i++)
        if (opcode == lacking[i])
            return false;
    return !strchr(sm4_info(opcode)->operands, SM4_KIND_DOUBLE);
}

#define POSITIVE \
    "mov " SCRATCH ".xyzw, %f\nadd " SCRATCH ".xyzw, |" SCRATCH ".xyzw|, l(0.125, 0.25, 0.5, 1.0)\n"
#define FIELD "and " SCRATCH ".xyzw, %e, l(15, 15, 15, 15)\n"

// Keeps operands where SPIR-V defines the result, and an angle where Direct3D bounds the error.
static bool write_tamed(Sm4Writer *s, Opcode opcode)
{
    static const struct {
        Opcode opcode;
        const char *pattern;
    } tamed[] = {
        {SM4_FTOU, POSITIVE "ftou %E, " SCRATCH "%s"},
        {SM4_LOG, POSITIVE "log %F, " SCRATCH "%s"},
        {SM4_RSQ, POSITIVE "rsq %F, " SCRATCH "%s"},
        {SM4_SQRT, POSITIVE "sqrt %F, " SCRATCH "%s"},
        {SM4_UBFE, FIELD "ubfe %E, " SCRATCH "%s, " SCRATCH "%s, %e"},
        {SM4_IBFE, FIELD "ibfe %E, " SCRATCH "%s, " SCRATCH "%s, %e"},
        {SM4_BFI, FIELD "bfi %E, " SCRATCH "%s, " SCRATCH "%s, %e, %e"},
        {SM4_SINCOS, "max " SCRATCH ".xyzw, %f, l(-9.0, -9.0, -9.0, -9.0)\nmin " SCRATCH ".xyzw, " SCRATCH
                     ".xyzw, l(9.0, 9.0, 9.0, 9.0)\nsincos r0.xyzw, r1.xyzw, " SCRATCH "%s"},
    };
    for (size_t i = 0; i < COUNT_OF(tamed); i++) {
        if (tamed[i].opcode == opcode) {
            sm4_lines(s, tamed[i].pattern);
            return true;
        }
    }
    return false;
}

void write_sm4_arithmetic(Sm4Writer *s)
{
    Writer *w = s->w;
    Opcode opcode;
    do
        opcode = (Opcode)(SM4_ADD + below(w, (one_in(w, 4) ? SM4_SWAPC : SM4_UTOD) - SM4_ADD + 1));
    while (sm4_info(opcode)->model > w->version.major * 10 || (w->tame && !is_tame(opcode)));
    if (opcode == SM4_F32TOF16) {
        sm4_lines(s, "max " SCRATCH ".xyzw, %f, l(0xff800000, 0xff800000, 0xff800000, 0xff800000)\n"
                     "f32tof16 %E, " SCRATCH "%s");
        return;
    }

    const Sm4Info *info = sm4_info(opcode);
    if (w->tame && write_tamed(s, opcode))
        return;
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

void write_sm4_bookkeeping(Sm4Writer *s)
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
    enum { CHANGING_CLASS = 2 }; // the last ones
    sm4_lines(s, patterns[below(s->w, COUNT_OF(patterns) - (s->w->tame ? CHANGING_CLASS : 0))]);
}
