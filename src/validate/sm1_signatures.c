// What each instruction asks of its operands: their files, masks and swizzles, and that macros do not
// overlap.
#include "base/text.h"
#include "validate/sm1_validator.h"

// The low bits of a demand are the files that it allows; with none, those usual for a result or a source.
typedef uint32_t Demand;

#define FILE_BIT(name) (1 << REG_##name)

enum {
    TEMP = FILE_BIT(TEMP),
    CONSTANT = FILE_BIT(CONSTANT),
    INTEGER = FILE_BIT(INT_CONSTANT),
    BOOLEAN = FILE_BIT(BOOL_CONSTANT),
    PREDICATE = FILE_BIT(PREDICATE),
    ADDRESS = FILE_BIT(ADDRESS),
    SAMPLER = FILE_BIT(SAMPLER),
    LABEL = FILE_BIT(LABEL),
    TEXTURE = FILE_BIT(TEXTURE),
    INPUTS = FILE_BIT(INPUT) | TEXTURE | FILE_BIT(PIXEL_POSITION) | FILE_BIT(FACE),
    PIXEL_OUTPUTS = FILE_BIT(COLOR) | FILE_BIT(DEPTH),
    SOURCES = TEMP | CONSTANT | INPUTS,
    RESULTS = TEMP | PIXEL_OUTPUTS | FILE_BIT(OUTPUT) | FILE_BIT(POSITION) | FILE_BIT(FOG) |
              FILE_BIT(POINT_SIZE) | FILE_BIT(VERTEX_COLOR) | FILE_BIT(TEXCOORD),
    FILES = (PREDICATE << 1) - 1, // p0 is the last file of SM1-3

    SCALAR = PREDICATE << 1, // one component, repeated
    UNSWIZZLED = SCALAR << 1,
    UNMODIFIED = SCALAR << 2,
    APART = SCALAR << 3, // not the destination, which the macro writes before it has read this
    BARE = UNSWIZZLED | UNMODIFIED,
};

// Sets of write masks.
enum {
    X = 1 << MASK_X,
    Y = 1 << MASK_Y,
    XY = 1 << (MASK_X | MASK_Y),
    XYZ = 1 << MASK_XYZ,
    XYZW = 1 << MASK_ALL,
    WITHOUT_W = (XYZ << 1) - X,
    ANY_MASK = (XYZW << 1) - X,
};

enum { MOST_OPERANDS = 5, ALL = VS_ALL | PS_ALL };

typedef struct OperandRules {
    Opcode opcode;
    ProfileSet profiles;
    uint16_t masks;
    Demand operands[MOST_OPERANDS];
} OperandRules;

// The first row that matches counts. Instructions with no row make only the usual demands.
static const OperandRules signatures[] = {
    {SM1_MOV, VS_1_ALL, ANY_MASK, {RESULTS | ADDRESS}},
    {SM1_MOVA, ALL, ANY_MASK, {ADDRESS}},
    {SM1_RCP, ALL, ANY_MASK, {0, SCALAR}},
    {SM1_RSQ, ALL, ANY_MASK, {0, SCALAR}},
    {SM1_EXP, ALL, ANY_MASK, {0, SCALAR}},
    {SM1_EXPP, ALL, ANY_MASK, {0, SCALAR}},
    {SM1_LOG, ALL, ANY_MASK, {0, SCALAR}},
    {SM1_LOGP, ALL, ANY_MASK, {0, SCALAR}},
    {SM1_FRC, VS_1_ALL, Y | XY, {0}},
    {SM1_DP2ADD, ALL, ANY_MASK, {0, 0, 0, SCALAR}},
    {SM1_DSX, ALL, ANY_MASK, {0, UNMODIFIED}},
    {SM1_DSY, ALL, ANY_MASK, {0, UNMODIFIED}},
    {SM1_SETP, ALL, ANY_MASK, {PREDICATE}},

    {SM1_M4X4, ALL, XYZW, {0, APART, APART | BARE}},
    {SM1_M3X4, ALL, XYZW, {0, APART, APART | BARE}},
    {SM1_M4X3, ALL, XYZ, {0, APART, APART | BARE}},
    {SM1_M3X3, ALL, XYZ, {0, APART, APART | BARE}},
    {SM1_M3X2, ALL, XY, {0, APART, APART | BARE}},
    {SM1_LRP, ALL, ANY_MASK, {TEMP, APART, 0, APART}},
    {SM1_POW, ALL, ANY_MASK, {TEMP, SCALAR, SCALAR | APART}},
    {SM1_CRS, ALL, WITHOUT_W, {TEMP, UNSWIZZLED | APART, UNSWIZZLED | APART}},
    {SM1_NRM, ALL, XYZ | XYZW, {TEMP, APART}},
    {SM1_SGN, ALL, ANY_MASK, {0, 0, TEMP | BARE, TEMP | BARE}},
    {SM1_SINCOS, ALL, X | Y | XY, {TEMP, SCALAR | APART, CONSTANT | BARE, CONSTANT | BARE}},

    {SM1_TEX, PS_2_0, XYZW, {TEMP, TEMP | TEXTURE | BARE, SAMPLER | BARE}},
    {SM1_TEX, PS_2_ALL, XYZW, {TEMP, TEMP | TEXTURE | UNMODIFIED, SAMPLER | BARE}},
    {SM1_TEX, ALL, ANY_MASK, {0, 0, SAMPLER | UNMODIFIED}},
    {SM1_TEXLDD, PS_2_ALL, XYZW, {TEMP, TEMP | TEXTURE | UNMODIFIED, SAMPLER | BARE}},
    {SM1_TEXLDD, ALL, ANY_MASK, {0, 0, SAMPLER | UNMODIFIED}},
    {SM1_TEXLDL, ALL, ANY_MASK, {0, 0, SAMPLER | UNMODIFIED}},
    {SM1_TEXKILL, PS_2_ALL, XYZW, {TEMP | TEXTURE}},
    {SM1_TEXKILL, ALL, ANY_MASK, {TEMP | INPUTS}},

    {SM1_IF, ALL, 0, {BOOLEAN | PREDICATE | SCALAR}},
    {SM1_IFC, ALL, 0, {SCALAR, SCALAR}},
    {SM1_BREAKC, ALL, 0, {SCALAR, SCALAR}},
    {SM1_BREAKP, ALL, 0, {PREDICATE | SCALAR}},
    {SM1_LOOP, ALL, 0, {FILE_BIT(LOOP) | UNMODIFIED, INTEGER | BARE}},
    {SM1_REP, ALL, 0, {INTEGER | BARE}},
    {SM1_CALL, ALL, 0, {LABEL | UNMODIFIED}},
    {SM1_CALLNZ, ALL, 0, {LABEL | UNMODIFIED, BOOLEAN | PREDICATE | SCALAR}},
    {SM1_LABEL, ALL, 0, {LABEL | UNMODIFIED}},

    {SM1_DCL, ALL, ANY_MASK, {INPUTS | SAMPLER | FILE_BIT(OUTPUT)}},
    {SM1_DEF, ALL, XYZW, {CONSTANT}},
    {SM1_DEFI, ALL, XYZW, {INTEGER}},
    {SM1_DEFB, ALL, X | XYZW, {BOOLEAN}},
};

static const OperandRules *find_signature(Opcode opcode, ProfileSet profile)
{
    static const OperandRules usual = {.masks = ANY_MASK};
    for (const OperandRules *row = signatures; row < signatures + COUNT_OF(signatures); row++)
        if (row->opcode == opcode && row->profiles & profile)
            return row;
    return &usual;
}

// ---- Files ----

static const char *describe_files(Sm1Validator *validator, Demand files)
{
    Text text = {.arena = &validator->task->scratch};
    for (; files; files &= files - 1) {
        RegisterFile file = (RegisterFile)lowest_bit(files);
        const RegisterInfo *info = &register_infos[file];
        if (profiles_with_register(file) & validator->profile)
            text_format(&text, "%s%s%s", text.length ? ", " : "", info->spelling,
                        info->sm1_number == REGISTER_ANY_NUMBER ? "#" : "");
    }
    return text_string(&text);
}

static bool check_file(Sm1Validator *validator, const Instruction *instruction, uint32_t index, Demand demand)
{
    const Operand *operand = &instruction->operands[index];
    bool is_result = index < sm1_infos[instruction->opcode].destinations;
    Demand files = demand & FILES ? demand & FILES : is_result ? RESULTS : SOURCES;
    if (validator->profile & PS_2_ALL && instruction->opcode != SM1_MOV)
        files &= ~(Demand)PIXEL_OUTPUTS;
    if (files >> operand->file & 1)
        return true;
    if (!(profiles_with_register(operand->file) & validator->profile))
        return false; // reported as such
    const char *advice = "";
    if (is_result && operand->file == REG_ADDRESS)
        advice = validator->profile & VS_1_ALL ? "; write a0 with mov" : "; write a0 with mova";
    else if (is_result && register_infos[operand->file].role == ROLE_OUTPUT && files == TEMP)
        advice = "; copy the result with mov";
    SM1_ERROR(validator, operand->where, is_result ? "destination-register" : "source-register",
              "operand %u of %s cannot be %s, only %s%s", index + 1, sm1_name(validator, instruction),
              sm1_operand_name(operand).text, describe_files(validator, files), advice);
    return false;
}

// ---- Destinations ----

static const char *describe_masks(Sm1Validator *validator, uint32_t masks)
{
    Text text = {.arena = &validator->task->scratch};
    for (; masks; masks &= masks - 1) {
        const char *separator = !text.length ? "" : is_power_of_two(masks) ? " or " : ", ";
        text_format(&text, "%s.%s", separator, sm1_mask_name(lowest_bit(masks)).text);
    }
    return text_string(&text);
}

static void check_mask(Sm1Validator *validator, const Instruction *instruction, uint32_t masks)
{
    const Operand *result = instruction->operands;
    if (result->file == REG_ADDRESS && validator->profile & VS_1_ALL)
        masks = X;
    else if (result->file == REG_COLOR && validator->profile & PS_2_ALL)
        masks = XYZW;
    else if (sm1_is_scalar_output(result) && masks == ANY_MASK)
        masks = X | XYZW;
    if (!result->mask)
        SM1_ERROR(validator, result->where, "write-mask", "the write mask is empty");
    else if (!(masks >> result->mask & 1) &&
             !(sm1_matrix(instruction->opcode).rows && sm1_d3d8_allows(validator, result->where)))
        SM1_ERROR(validator, result->where, "write-mask", "in %s, %s needs the mask %s on %s",
                  validator->name.text, sm1_name(validator, instruction), describe_masks(validator, masks),
                  sm1_operand_name(result).text);
}

// What the destination adds to the demands on the sources.
static Demand demand_of_result(Sm1Validator *validator, const Instruction *instruction)
{
    const Operand *result = instruction->operands;
    Demand demand = sm1_is_scalar_output(result) && sm1_is_componentwise(instruction->opcode) ? SCALAR : 0;
    if (!(validator->profile & PS_2_ALL && PIXEL_OUTPUTS >> result->file & 1))
        return demand;
    if (instruction->saturate)
        SM1_ERROR(validator, instruction->where, "bad-modifier", "in %s, a write to %s cannot have _sat",
                  validator->name.text, sm1_operand_name(result).text);
    return result->file == REG_COLOR ? BARE : demand | UNMODIFIED;
}

// ---- Sources ----

static void check_overlap(Sm1Validator *validator, const Instruction *instruction, uint32_t index)
{
    const Operand *result = instruction->operands, *source = &instruction->operands[index];
    uint32_t rows = sm1_registers_read(instruction, index);
    if (source->file != result->file || sm1_number(result) - sm1_number(source) >= rows ||
        (index == 1 && sm1_d3d8_allows(validator, source->where)))
        return;
    SM1_ERROR(validator, source->where, "macro-overlap",
              "%s works in steps, and would overwrite %s before it has read it here; write another register",
              sm1_name(validator, instruction), sm1_operand_name(result).text);
}

static void check_source(Sm1Validator *validator, const Instruction *instruction, uint32_t index,
                         Demand demand)
{
    const Operand *source = &instruction->operands[index];
    const char *name = sm1_name(validator, instruction);
    bool has_one_component = source->file == REG_BOOL_CONSTANT || source->file == REG_FACE;
    if (demand & SCALAR && !has_one_component && !sm1_replicates(source) &&
        !sm1_d3d8_allows(validator, source->where))
        SM1_ERROR(validator, source->where, "scalar-source",
                  "this %s takes one component; choose it, as in %s.x", name, sm1_operand_name(source).text);
    if (demand & UNSWIZZLED && !sm1_swizzle_is(source, "xyzw"))
        SM1_ERROR(validator, source->where, "source-swizzle", "operand %u of this %s cannot have a swizzle",
                  index + 1, name);
    if (demand & UNMODIFIED && source->modifier != MODIFIER_NONE && source->modifier != MODIFIER_NOT)
        SM1_ERROR(validator, source->where, "source-modifier", "operand %u of this %s cannot have a modifier",
                  index + 1, name);
    if (demand & APART)
        check_overlap(validator, instruction, index);
}

// The last two operands of sgn are scratch space, and those of sincos are two tables.
static void check_helper_registers(Sm1Validator *validator, const Instruction *instruction)
{
    enum { FIRST_HELPER = 2 };
    const Operand *operands = instruction->operands;
    for (uint32_t i = FIRST_HELPER; i < instruction->operand_count; i++)
        if (sm1_same_register(&operands[i], &operands[1]) ||
            (i > FIRST_HELPER && sm1_same_register(&operands[i], &operands[FIRST_HELPER])))
            SM1_ERROR(validator, operands[i].where, "macro-overlap",
                      "the sources of %s must be three different registers",
                      sm1_name(validator, instruction));
}

void sm1_check_signature(Sm1Validator *validator, const Instruction *instruction)
{
    const OperandRules *signature = find_signature(instruction->opcode, validator->profile);
    uint32_t first_source = sm1_infos[instruction->opcode].destinations;
    Demand shared = 0;
    if (first_source && check_file(validator, instruction, 0, signature->operands[0])) {
        check_mask(validator, instruction, signature->masks);
        shared = demand_of_result(validator, instruction);
    }
    for (uint32_t i = first_source; i < instruction->operand_count; i++)
        if (check_file(validator, instruction, i, signature->operands[i]))
            check_source(validator, instruction, i, signature->operands[i] | shared);
    if (instruction->opcode == SM1_SGN || instruction->opcode == SM1_SINCOS)
        check_helper_registers(validator, instruction);
}
