// Encodes a Program as SM1-3 tokens (sm1_tokens.h).
#include "binary/encode.h"
#include "binary/sm1_instruction.h"
#include "binary/sm1_tokens.h"
#include "isa/sm1.h"

// The longest is texldd with a predicate: the opcode, then six operands that each have an index.
enum { MOST_TOKENS = 13 };

typedef struct Tokens {
    bool from_version_2;
    uint32_t count, items[MOST_TOKENS];
} Tokens;

// The reverse of bit_field.
static uint32_t field(uint32_t value, unsigned first, unsigned count)
{
    return bit_field(value, 0, count) << first;
}

static void write_words(Text *bytes, const uint32_t *words, uint32_t count)
{
    for (const uint32_t *word = words; count--; word++) {
        uint8_t little[] = {(uint8_t)*word, (uint8_t)(*word >> 8), (uint8_t)(*word >> 16),
                            (uint8_t)(*word >> 24)};
        text_append(bytes, (const char *)little, sizeof little);
    }
}

static void write_word(Text *bytes, uint32_t word)
{
    write_words(bytes, &word, 1);
}

static uint32_t register_token(const Operand *operand)
{
    uint32_t type = (uint32_t)register_infos[operand->file].sm1_type, number = operand->index[0].offset;
    if (operand->file == REG_CONSTANT && number >= SM1_BANK_SIZE)
        type = SM1_TYPE_SECOND_BANK + number / SM1_BANK_SIZE - 1;
    return field(1, SM1_OPERAND_MARK) | field(number, SM1_OPERAND_NUMBER) |
           field(type, SM1_OPERAND_TYPE_LOW) | field(type >> SM1_TYPE_LOW_BITS, SM1_OPERAND_TYPE_HIGH) |
           field(operand->index[0].relative != NULL, SM1_OPERAND_RELATIVE) |
           field(operand->min_precision, SM1_OPERAND_PRECISION);
}

static uint32_t source_token(const Operand *operand)
{
    uint32_t swizzle = 0;
    for (unsigned i = 0; i < 4; i++)
        swizzle |= field(operand->swizzle[i], 2 * i, 2);
    return register_token(operand) | field(swizzle, SM1_SOURCE_SWIZZLE) |
           field(operand->modifier, SM1_SOURCE_MODIFIER);
}

static uint32_t destination_token(const Instruction *instruction)
{
    return register_token(instruction->operands) | field(instruction->operands->mask, SM1_DESTINATION_MASK) |
           field(instruction->saturate, SM1_DESTINATION_SATURATE) |
           field(instruction->partial_precision, SM1_DESTINATION_PARTIAL) |
           field(instruction->centroid, SM1_DESTINATION_CENTROID) |
           field((uint32_t)instruction->shift, SM1_DESTINATION_SHIFT) |
           (instruction->reserved_bits & SM1_DESTINATION_RESERVED);
}

static void add_operand(Tokens *tokens, const Operand *operand, uint32_t token)
{
    tokens->items[tokens->count++] = token;
    if (operand->index[0].relative && tokens->from_version_2)
        tokens->items[tokens->count++] = source_token(operand->index[0].relative);
}

static void add_words(Tokens *tokens, const Instruction *instruction)
{
    for (uint32_t i = 0; i < instruction->word_count; i++)
        tokens->items[tokens->count++] = instruction->words[i];
}

void encode_sm1_instruction(Version version, const Instruction *instruction, Text *bytes)
{
    const Sm1Info *info = &sm1_infos[instruction->opcode];
    if (info->form == SM1_FORM_COMMENT) {
        write_word(bytes, info->token | field(instruction->word_count, SM1_COMMENT_LENGTH));
        write_words(bytes, instruction->words, instruction->word_count);
        return;
    }
    Tokens tokens = {.from_version_2 = version.major >= 2, .count = 1};
    if (info->form == SM1_FORM_DECLARE)
        add_words(&tokens, instruction);
    if (info->destinations)
        add_operand(&tokens, instruction->operands, destination_token(instruction));
    if (instruction->predicate)
        add_operand(&tokens, instruction->predicate, source_token(instruction->predicate));
    for (uint32_t i = info->destinations; i < instruction->operand_count; i++)
        add_operand(&tokens, &instruction->operands[i], source_token(&instruction->operands[i]));
    if (info->form != SM1_FORM_DECLARE)
        add_words(&tokens, instruction);

    tokens.items[0] = info->token | instruction->controls |
                      field(instruction->coissue, SM1_INSTRUCTION_COISSUE) |
                      field(instruction->predicate != NULL, SM1_INSTRUCTION_PREDICATED) |
                      field(tokens.from_version_2 ? tokens.count - 1 : 0, SM1_INSTRUCTION_LENGTH) |
                      (instruction->reserved_bits & ~(uint32_t)SM1_DESTINATION_RESERVED);
    write_words(bytes, tokens.items, tokens.count);
}

static bool has_comments(const Program *program)
{
    FOR_EACH (const Instruction, instruction, &program->instructions)
        if (instruction->opcode == SM1_COMMENT)
            return true;
    return false;
}

// Writes the comments that stand at `*at`, and steps over the instruction after them.
static void copy_original_comments(const Program *like, uint32_t *at, Text *bytes)
{
    while (like && *at < like->instructions.count) {
        const Instruction *instruction = &like->instructions.items[(*at)++];
        if (instruction->opcode != SM1_COMMENT)
            return;
        encode_sm1_instruction(like->version, instruction, bytes);
    }
}

void encode_sm1(Task *task, const Program *program, const Program *like, Text *bytes)
{
    (void)task; // every Program has an encoding
    Version version = program->version;
    write_word(bytes,
               field(version.stage == SWZ_STAGE_PIXEL ? SM1_KIND_PIXEL : SM1_KIND_VERTEX, SM1_VERSION_KIND) |
                   field(version.major, SM1_VERSION_MAJOR) | field(version.minor, SM1_VERSION_MINOR));

    // Each of the original's comments keeps its place, so an unedited listing gives the original file.
    const Program *original = has_comments(program) ? NULL : like;
    uint32_t lent = 0;
    FOR_EACH (const Instruction, instruction, &program->instructions) {
        copy_original_comments(original, &lent, bytes);
        encode_sm1_instruction(version, instruction, bytes);
    }
    while (original && lent < original->instructions.count)
        copy_original_comments(original, &lent, bytes);
    write_word(bytes, SM1_END_TOKEN);

    Chunk trailer = like && !program->sm1_trailer.size ? like->sm1_trailer : program->sm1_trailer;
    text_append(bytes, (const char *)trailer.data, trailer.size);
}
