#include "isa/sm4.h"

#include "isa/stage_sets.h"

enum {
    SAT = SM4_FLAG_SATURATE,
    OFFSET = SM4_FLAG_OFFSETS,
    DCL = SM4_FLAG_DECLARATION,
    RANGE = SM4_FLAG_DECLARATION | SM4_FLAG_RANGE
};

static const Sm4Info infos[] = {
#define SM4(name, mnemonic, token, destinations, sources, words, control, ...) \
    {mnemonic,                                                                 \
     destinations sources,                                                     \
     words,                                                                    \
     SM4_CONTROL_##control,                                                    \
     token,                                                                    \
     sizeof(destinations) - 1,                                                 \
     sizeof(destinations sources) - 1,                                         \
     __VA_ARGS__},
#include "isa/sm4.def"
#undef SM4
};

const Sm4Info *sm4_info(Opcode opcode)
{
    return &infos[opcode - SM1_OPCODE_COUNT];
}

Opcode sm4_opcode_of_token(uint32_t token)
{
    switch (token) {
#define SM4(name, mnemonic, number, ...) \
    case number:                         \
        return SM4_##name;
#include "isa/sm4.def"
#undef SM4
    default: return OPCODE_COUNT;
    }
}

RegisterFile sm4_file_of_type(uint32_t type)
{
    RegisterFile file = 0;
    while (file < REGISTER_FILE_COUNT && register_infos[file].sm4_type != (int64_t)type)
        file++;
    return file;
}

uint32_t sm4_fixed_words(Opcode opcode, Version version)
{
    const Sm4Info *info = sm4_info(opcode);
    uint32_t count = 0;
    while (info->words[count] && info->words[count] != SM4_WORD_LIST)
        count++;
    if (info->flags & SM4_FLAG_RANGE && version_at_least(version, 5, 1))
        count += opcode == SM4_DCL_CONSTANTBUFFER ? 2 : 1;
    return count;
}

void sm4_select(Operand *operand, Selection selection)
{
    bool is_scalar = selection == SELECT_SCALAR;
    operand->selection = selection;
    operand->mask = is_scalar ? MASK_X : MASK_ALL;
    for (size_t i = 0; i < COUNT_OF(operand->swizzle); i++)
        operand->swizzle[i] = is_scalar ? 0 : (uint8_t)i;
}

void sm4_unpack_return_types(uint32_t word, uint8_t types[4])
{
    for (unsigned i = 0; i < 4; i++)
        types[i] = (uint8_t)bit_field(word, i * SM4_RETURN_TYPE_BITS, SM4_RETURN_TYPE_BITS);
}

uint32_t sm4_primitive_vertices(Sm4Primitive primitive)
{
    if (primitive >= SM4_PRIMITIVE_PATCH_1 && primitive <= SM4_PRIMITIVE_PATCH_32)
        return primitive - SM4_PRIMITIVE_PATCH_1 + 1;
    switch (primitive) {
    case SM4_PRIMITIVE_POINT: return 1;
    case SM4_PRIMITIVE_LINE: return 2;
    case SM4_PRIMITIVE_TRIANGLE: return 3;
    case SM4_PRIMITIVE_LINE_ADJACENT: return 4;
    case SM4_PRIMITIVE_TRIANGLE_ADJACENT: return 6;
    default: return 0;
    }
}

Sm4Binding sm4_binding(const Instruction *declaration, Version version)
{
    const Index *index = declaration->operands[0].index;
    bool is_buffer = declaration->opcode == SM4_DCL_CONSTANTBUFFER;
    uint32_t id = index[0].offset;
    if (!version_at_least(version, 5, 1))
        return (Sm4Binding){.id = id, .first = id, .last = id, .registers = is_buffer ? index[1].offset : 0};
    return (Sm4Binding){.id = id,
                        .space = declaration->words[sm4_fixed_words(declaration->opcode, version) - 1],
                        .first = index[1].offset,
                        .last = index[2].offset,
                        .registers = is_buffer ? declaration->words[0] : 0};
}
