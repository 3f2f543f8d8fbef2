#include "isa/sm1.h"

#include "base/text.h"

const Sm1Info sm1_infos[SM1_OPCODE_COUNT] = {
#define SM1(name, mnemonic, token, form, ...) {token, SM1_FORM_##form, __VA_ARGS__},
#include "isa/sm1.def"
#undef SM1
};

const char *const sm1_comparison_names[SM1_COMPARISON_COUNT] = {NULL, "gt", "eq", "ge", "lt", "ne", "le"};

const char *const sm1_usage_names[SM1_USAGE_COUNT] = {
    "position", "blendweight", "blendindices", "normal", "psize", "texcoord", "tangent",
    "binormal", "tessfactor",  "positiont",    "color",  "fog",   "depth",    "sample"};

const char *const sm1_texture_type_names[SM1_TEXTURE_TYPE_COUNT] = {
    [SM1_TEXTURE_2D] = "2d", [SM1_TEXTURE_CUBE] = "cube", [SM1_TEXTURE_VOLUME] = "volume"};

const char *const sm1_shift_names[SM1_SHIFT_COUNT] = {"d8", "d4", "d2", NULL, "x2", "x4", "x8"};

const Sm1SourceSuffix sm1_source_suffixes[] = {
    {"abs", MODIFIER_ABS, MODIFIER_ABS_NEGATE, VS_3_UP | PS_3_UP},
    {"bias", MODIFIER_BIAS, MODIFIER_BIAS_NEGATE, PS_1_ALL},
    {"bx2", MODIFIER_SIGN, MODIFIER_SIGN_NEGATE, PS_1_ALL},
    {"x2", MODIFIER_X2, MODIFIER_X2_NEGATE, PS_1_ALL},
    {"dz", MODIFIER_DIVIDE_Z, MODIFIER_NONE, PS_1_ALL},
    {"db", MODIFIER_DIVIDE_Z, MODIFIER_NONE, PS_1_ALL},
    {"dw", MODIFIER_DIVIDE_W, MODIFIER_NONE, PS_1_ALL},
    {"da", MODIFIER_DIVIDE_W, MODIFIER_NONE, PS_1_ALL},
    {0},
};

// Every spelling of the tokens that have several. These come before the rows of sm1.def.
static const Sm1Spelling spellings[] = {
    {"texcoord", SM1_TEXCOORD, 0, PS_TO_1_3},
    {"texcrd", SM1_TEXCOORD, 0, PS_1_4},
    {"tex", SM1_TEX, 0, PS_TO_1_3},
    {"texld", SM1_TEX, 0, PS_1_4 | PS_2_UP},
    {"texldp", SM1_TEX, SM1_TEXLD_PROJECT, PS_2_UP},
    {"texldb", SM1_TEX, SM1_TEXLD_BIAS, PS_2_UP},
};

// Where some profiles differ from a column of sm1.def.
typedef struct Exception {
    Opcode opcode;
    ProfileSet profiles;
    uint8_t value;
} Exception;

static const Exception source_exceptions[] = {
    {SM1_TEXCOORD, PS_TO_1_3, 0},
    {SM1_TEX, PS_TO_1_3, 0},
    {SM1_TEX, PS_1_4, 1},
    {SM1_SINCOS, VS_2_ALL | PS_2_ALL, 3},
};

static const Exception slot_exceptions[] = {
    {SM1_NOP, PS_1_ALL, 0}, {SM1_DP4, PS_1_2 | PS_1_3, 2}, {SM1_CMP, PS_1_2 | PS_1_3, 2},
    {SM1_LRP, PS_1_ALL, 1}, {SM1_EXP, VS_1_ALL, 10},       {SM1_LOG, VS_1_ALL, 10},
    {SM1_FRC, VS_1_ALL, 3}, {SM1_LIT, VS_1_ALL, 1},        {SM1_TEXKILL, PS_1_ALL | PS_2_ALL, 1},
};

static uint32_t column_value(const Exception *exceptions, size_t count, Opcode opcode, ProfileSet profile,
                             uint32_t usual)
{
    for (size_t i = 0; i < count; i++)
        if (exceptions[i].opcode == opcode && exceptions[i].profiles & profile)
            return exceptions[i].value;
    return usual;
}

bool sm1_find_token(uint32_t token, Opcode *opcode)
{
    switch (token) {
#define SM1(name, mnemonic, value, ...) \
    case value:                         \
        *opcode = SM1_##name;           \
        return true;
#include "isa/sm1.def"
#undef SM1
    default: return false;
    }
}

bool sm1_find_mnemonic(const char *text, size_t length, bool compares, Sm1Spelling *spelling)
{
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        if (same_word(text, length, spellings[i].mnemonic)) {
            *spelling = spellings[i];
            return true;
        }
    }
    bool found = false;
    for (Opcode opcode = 0; opcode < SM1_OPCODE_COUNT; opcode++) {
        const Sm1Info *info = &sm1_infos[opcode];
        if (info->form == SM1_FORM_COMMENT || !same_word(text, length, opcode_mnemonics[opcode]))
            continue;
        *spelling = (Sm1Spelling){opcode_mnemonics[opcode], opcode, 0, info->profiles};
        found = true;
        if (compares == (info->form == SM1_FORM_COMPARE))
            break;
    }
    return found;
}

const char *sm1_mnemonic(const Instruction *instruction, ProfileSet profile)
{
    for (const Sm1Spelling *spelling = spellings; spelling < spellings + COUNT_OF(spellings); spelling++)
        if (spelling->opcode == instruction->opcode && spelling->controls == instruction->controls &&
            spelling->profiles & profile)
            return spelling->mnemonic;
    return opcode_mnemonics[instruction->opcode];
}

uint32_t sm1_source_count(Opcode opcode, ProfileSet profile)
{
    return column_value(source_exceptions, COUNT_OF(source_exceptions), opcode, profile,
                        sm1_infos[opcode].sources);
}

uint32_t sm1_word_count(Opcode opcode)
{
    switch (sm1_infos[opcode].form) {
    case SM1_FORM_FLOAT:
    case SM1_FORM_INTEGER: return 4;
    case SM1_FORM_DECLARE:
    case SM1_FORM_BOOLEAN: return 1;
    default: return 0;
    }
}

uint32_t sm1_slots(const Instruction *instruction, ProfileSet profile, bool cube)
{
    enum { CUBE_SLOTS = 3, PROJECT_SLOTS = 3, BIAS_SLOTS = 6 };
    Opcode opcode = instruction->opcode;
    uint32_t slots =
        column_value(slot_exceptions, COUNT_OF(slot_exceptions), opcode, profile, sm1_infos[opcode].slots);
    if (opcode == SM1_TEXLDL)
        return cube ? slots + CUBE_SLOTS : slots;
    if (opcode != SM1_TEX || !(profile & PS_3_UP))
        return slots;
    if (sm1_texld_biases(instruction))
        return BIAS_SLOTS;
    return cube ? slots + CUBE_SLOTS : sm1_texld_projects(instruction) ? PROJECT_SLOTS : slots;
}

Operand sm1_operand(RegisterFile file, uint32_t number, Location where)
{
    return (Operand){.file = file,
                     .selection = SELECT_SWIZZLE,
                     .mask = MASK_ALL,
                     .swizzle = {0, 1, 2, 3},
                     .index_count = 1,
                     .where = where,
                     .index = {{.offset = number}}};
}

ProfileSet sm1_relative_profiles(RegisterFile file)
{
    switch (file) {
    case REG_CONSTANT: return VS_ALL;
    case REG_INPUT: return VS_3_UP | PS_3_UP;
    case REG_OUTPUT: return VS_3_UP;
    default: return 0;
    }
}
