// A Program to SM4/5 tokens.
#include "binary/sm4_encode.h"

#include "binary/sm4_tokens.h"

enum { LONGEST_INSTRUCTION = SM4_OPCODE_LENGTH >> 24 };

static uint32_t words_since(const Text *bytes, size_t start)
{
    return (uint32_t)((bytes->length - start) / DXBC_WORD_BYTES);
}

// ---- Operands ----

static bool is_literal(const Operand *operand)
{
    return operand->file == REG_LITERAL || operand->file == REG_DOUBLE_LITERAL;
}

static uint32_t selection_fields(const Operand *operand)
{
    uint32_t swizzle = 0;
    switch (operand->selection) {
    case SELECT_NOTHING: return SM4_COMPONENTS_0;
    case SELECT_SCALAR: return SM4_COMPONENTS_1;
    case SELECT_MASK:
        return SM4_COMPONENTS_4 | sm4_place(is_literal(operand) ? 0 : operand->mask, SM4_OPERAND_MASK);
    case SELECT_ONE:
        return SM4_COMPONENTS_4 | sm4_place(SM4_SELECTS_ONE, SM4_OPERAND_SELECTION) |
               sm4_place(operand->swizzle[0], SM4_OPERAND_SWIZZLE);
    case SELECT_SWIZZLE: break;
    }
    for (unsigned i = 0; i < COUNT_OF(operand->swizzle); i++)
        swizzle |= (uint32_t)operand->swizzle[i] << i * SM4_SWIZZLE_BITS;
    return SM4_COMPONENTS_4 | sm4_place(SM4_SELECTS_SWIZZLE, SM4_OPERAND_SELECTION) |
           sm4_place(swizzle, SM4_OPERAND_SWIZZLE);
}

static uint32_t operand_extension(const Operand *operand)
{
    uint32_t fields = sm4_place(operand->min_precision, SM4_OPERAND_PRECISION) |
                      sm4_place(operand->non_uniform, SM4_OPERAND_NON_UNIFORM);
    for (uint32_t i = 0; i < COUNT_OF(sm4_token_modifiers); i++)
        if (sm4_token_modifiers[i] == operand->modifier)
            fields |= sm4_place(i, SM4_OPERAND_MODIFIER);
    return SM4_EXTENDS_MODIFIER | fields;
}

static void encode_operand(Text *bytes, const Operand *operand);

static void encode_index(Text *bytes, const Index *index)
{
    if (index->representation == SM4_INDEX_64 || index->representation == SM4_INDEX_64_PLUS_RELATIVE)
        put_word(bytes, 0);
    if (index->representation != SM4_INDEX_RELATIVE)
        put_word(bytes, index->offset);
    if (index->relative)
        encode_operand(bytes, index->relative);
}

static void encode_operand(Text *bytes, const Operand *operand)
{
    uint32_t forms = 0;
    for (unsigned i = 0; i < operand->index_count; i++)
        forms |= (uint32_t)operand->index[i].representation << i * SM4_INDEX_FORM_BITS;
    uint32_t extension = operand_extension(operand);
    bool is_extended = operand->has_extended_token || extension != SM4_EXTENDS_MODIFIER;
    put_word(bytes, selection_fields(operand) |
                        sm4_place((uint32_t)register_infos[operand->file].sm4_type, SM4_OPERAND_TYPE) |
                        sm4_place(operand->index_count, SM4_OPERAND_INDEX_COUNT) |
                        sm4_place(forms, SM4_OPERAND_INDEX_FORMS) |
                        sm4_place(is_extended, SM4_TOKEN_EXTENDED));
    if (is_extended)
        put_word(bytes, extension);
    if (is_literal(operand))
        put_words(bytes, operand->literal, sm4_literal_words(operand));
    for (unsigned i = 0; i < operand->index_count; i++)
        encode_index(bytes, &operand->index[i]);
}

static void encode_operands(Text *bytes, const Instruction *instruction)
{
    for (uint32_t i = 0; i < instruction->operand_count; i++)
        encode_operand(bytes, &instruction->operands[i]);
}

// ---- Instructions ----

// Marks the token before it as having one more to follow.
static void put_extension(Text *bytes, uint32_t token)
{
    size_t last = bytes->length - DXBC_WORD_BYTES;
    store_word(bytes, last, dxbc_word((const uint8_t *)bytes->data + last) | SM4_TOKEN_EXTENDED);
    put_word(bytes, token);
}

static void encode_extensions(Text *bytes, const Extensions *extensions)
{
    uint32_t offsets = 0, types = 0;
    if (extensions->has_offsets) {
        for (unsigned i = 0; i < COUNT_OF(extensions->offsets); i++)
            offsets |= bit_field((uint8_t)extensions->offsets[i], 0, SM4_OFFSET_BITS) << i * SM4_OFFSET_BITS;
        put_extension(bytes, SM4_EXTENDS_OFFSETS | sm4_place(offsets, SM4_EXTENSION_OFFSETS));
    }
    if (extensions->has_dimension)
        put_extension(bytes, SM4_EXTENDS_DIMENSION |
                                 sm4_place(extensions->dimension, SM4_EXTENSION_DIMENSION) |
                                 sm4_place(extensions->stride, SM4_EXTENSION_STRIDE));
    if (extensions->has_return_types) {
        for (unsigned i = 0; i < COUNT_OF(extensions->return_types); i++)
            types |= (uint32_t)extensions->return_types[i] << i * SM4_RETURN_TYPE_BITS;
        put_extension(bytes, SM4_EXTENDS_RETURN_TYPES | sm4_place(types, SM4_EXTENSION_RETURN_TYPES));
    }
}

// `leading` words go before the operands, and the rest after.
static void encode_trailing_words(Text *bytes, const Instruction *instruction, uint32_t leading)
{
    for (uint32_t i = leading; i < instruction->word_count; i++)
        put_word(bytes, instruction->words[i]);
}

static void encode_message(Text *bytes, const Instruction *instruction)
{
    put_words(bytes, instruction->words, SM4_MESSAGE_TEXT);
    PUT_WORDS(bytes, instruction->operand_count, 0);
    size_t operands = bytes->length;
    encode_operands(bytes, instruction);
    store_word(bytes, operands - DXBC_WORD_BYTES, words_since(bytes, operands));
    encode_trailing_words(bytes, instruction, SM4_MESSAGE_TEXT);
}

// The form whose length is the token after the opcode's.
static void encode_long_form(Text *bytes, uint32_t token, const Instruction *instruction)
{
    size_t start = bytes->length;
    PUT_WORDS(bytes, token, 0);
    if (instruction->opcode == SM4_CUSTOMDATA && sm4_custom_class(instruction) == SM4_CUSTOM_MESSAGE)
        encode_message(bytes, instruction);
    else
        encode_trailing_words(bytes, instruction, 0);
    store_word(bytes, start + DXBC_WORD_BYTES, words_since(bytes, start));
}

static void encode_short_form(Task *task, Text *bytes, uint32_t token, const Instruction *instruction)
{
    size_t start = bytes->length;
    put_word(bytes, token);
    encode_extensions(bytes, &instruction->extensions);
    uint32_t leading = instruction->opcode == SM4_FCALL;
    put_words(bytes, instruction->words, leading);
    encode_operands(bytes, instruction);
    encode_trailing_words(bytes, instruction, leading);

    uint32_t length = words_since(bytes, start);
    if (length > LONGEST_INSTRUCTION)
        task_error(task, instruction->where, "instruction-too-long",
                   "this takes %u tokens, but an instruction has at most %d; move an index to a temporary",
                   length, LONGEST_INSTRUCTION);
    store_word(bytes, start,
               dxbc_word((const uint8_t *)bytes->data + start) | sm4_place(length, SM4_OPCODE_LENGTH));
}

static void encode_instruction(Task *task, Text *bytes, const Instruction *instruction)
{
    const Sm4Info *info = sm4_info(instruction->opcode);
    uint32_t token =
        info->token | instruction->controls | sm4_place(instruction->saturate, SM4_OPCODE_SATURATE);
    if (instruction->raw_count)
        put_words(bytes, instruction->raw, instruction->raw_count);
    else if (instruction->opcode == SM4_CUSTOMDATA)
        encode_long_form(bytes, token, instruction);
    else if (instruction->word_count >= LONGEST_INSTRUCTION && strchr(info->words, SM4_WORD_LIST))
        encode_long_form(bytes, token | SM4_TOKEN_EXTENDED, instruction);
    else
        encode_short_form(task, bytes, token, instruction);
}

static uint32_t version_token(Version version)
{
    uint32_t stage = 0;
    while (sm4_token_stages[stage] != version.stage)
        stage++;
    return sm4_place(stage, SM4_VERSION_STAGE) | sm4_place(version.major, SM4_VERSION_MAJOR) |
           sm4_place(version.minor, SM4_VERSION_MINOR);
}

void sm4_encode_tokens(Task *task, const Program *program, Text *bytes)
{
    PUT_WORDS(bytes, version_token(program->version), 0);
    FOR_EACH (const Instruction, instruction, &program->instructions)
        encode_instruction(task, bytes, instruction);
    store_word(bytes, DXBC_WORD_BYTES, words_since(bytes, 0));
}
