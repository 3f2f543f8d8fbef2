// Decodes SM1-3 tokens (sm1_tokens.h) into a Program.
#include "base/limits.h"
#include "binary/ctab.h"
#include "binary/decode.h"
#include "binary/sm1_instruction.h"
#include "binary/sm1_tokens.h"
#include "isa/sm1.h"

enum { TOKEN_BYTES = 4 };

typedef struct Decoder {
    Task *task;
    Location origin; // in text, every token is located here
    const uint8_t *data;
    size_t size, at;
    Program *program;
    ProfileSet profile;
} Decoder;

#define FAIL(decoder, where, ...) task_fail((decoder)->task, SWZ_ERROR_SHADER, where, __VA_ARGS__)

static uint32_t token_at(const uint8_t *data)
{
    return data[0] | (uint32_t)data[1] << 8 | (uint32_t)data[2] << 16 | (uint32_t)data[3] << 24;
}

static Location here(const Decoder *decoder)
{
    if (decoder->origin.line)
        return decoder->origin;
    return (Location){.source = decoder->origin.source, .offset = (uint32_t)decoder->at};
}

static uint32_t take(Decoder *decoder)
{
    if (decoder->size - decoder->at < TOKEN_BYTES)
        FAIL(decoder, here(decoder), "truncated",
             decoder->origin.line ? "these tokens stop in the middle of an instruction"
                                  : "the bytecode stops before its end token; the file is cut short");
    decoder->at += TOKEN_BYTES;
    return token_at(decoder->data + decoder->at - TOKEN_BYTES);
}

// Two types mean different files in different profiles.
static bool file_applies(RegisterFile file, ProfileSet profile)
{
    switch (file) {
    case REG_ADDRESS: return profile & VS_ALL;
    case REG_OUTPUT: return profile & VS_3_UP;
    default: return true;
    }
}

static bool find_register(ProfileSet profile, uint32_t token, Operand *operand)
{
    int type = (int)(bit_field(token, SM1_OPERAND_TYPE_HIGH) << SM1_TYPE_LOW_BITS |
                     bit_field(token, SM1_OPERAND_TYPE_LOW));
    int number = (int)bit_field(token, SM1_OPERAND_NUMBER);
    if (type >= SM1_TYPE_SECOND_BANK && type <= SM1_TYPE_LAST_BANK) {
        number += (type - SM1_TYPE_SECOND_BANK + 1) * SM1_BANK_SIZE;
        type = register_infos[REG_CONSTANT].sm1_type;
    }
    for (RegisterFile file = 0; file < REGISTER_FILE_COUNT; file++) {
        const RegisterInfo *info = &register_infos[file];
        if (info->sm1_type == type &&
            (info->sm1_number == REGISTER_ANY_NUMBER || info->sm1_number == number) &&
            file_applies(file, profile)) {
            *operand = sm1_operand(file, (uint32_t)number, operand->where);
            return true;
        }
    }
    return false;
}

// What sources and destinations share. Returns the token.
static uint32_t read_register(Decoder *decoder, Operand *operand)
{
    operand->where = here(decoder);
    uint32_t token = take(decoder);
    if (!bit_field(token, SM1_OPERAND_MARK))
        FAIL(decoder, operand->where, "missing-operand", "expected an operand, but found the token 0x%08x",
             token);
    if (!find_register(decoder->profile, token, operand))
        FAIL(decoder, operand->where, "unknown-register", "the operand token 0x%08x names no register",
             token);
    operand->min_precision = (uint8_t)bit_field(token, SM1_OPERAND_PRECISION);
    return token;
}

static void read_swizzle_and_modifier(Decoder *decoder, uint32_t token, Operand *operand)
{
    for (unsigned i = 0; i < 4; i++)
        operand->swizzle[i] = (uint8_t)bit_field(bit_field(token, SM1_SOURCE_SWIZZLE), 2 * i, 2);
    operand->modifier = (SourceModifier)bit_field(token, SM1_SOURCE_MODIFIER);
    if (operand->modifier > MODIFIER_NOT)
        FAIL(decoder, operand->where, "bad-modifier", "there is no source modifier %u", operand->modifier);
}

static void read_relative(Decoder *decoder, uint32_t token, Operand *operand)
{
    if (!bit_field(token, SM1_OPERAND_RELATIVE))
        return;
    Operand *relative = NEW(decoder->task->result, Operand);
    operand->index[0].relative = relative;
    if (decoder->program->version.major == 1) { // a0.x is implied
        *relative = sm1_operand(REG_ADDRESS, 0, operand->where);
        memset(relative->swizzle, 0, sizeof relative->swizzle);
        return;
    }
    token = read_register(decoder, relative);
    read_swizzle_and_modifier(decoder, token, relative);
    if (bit_field(token, SM1_OPERAND_RELATIVE) ||
        (relative->file != REG_ADDRESS && relative->file != REG_LOOP))
        FAIL(decoder, relative->where, "bad-index", "only a0 and aL can index a register");
}

static void read_source(Decoder *decoder, Operand *operand)
{
    uint32_t token = read_register(decoder, operand);
    read_swizzle_and_modifier(decoder, token, operand);
    read_relative(decoder, token, operand);
}

static void read_destination(Decoder *decoder, Instruction *instruction)
{
    enum { SHIFT_SIGN = 8 };
    Operand *operand = instruction->operands;
    uint32_t token = read_register(decoder, operand);
    operand->selection = SELECT_MASK;
    operand->mask = (uint8_t)bit_field(token, SM1_DESTINATION_MASK);
    instruction->saturate = bit_field(token, SM1_DESTINATION_SATURATE);
    instruction->partial_precision = bit_field(token, SM1_DESTINATION_PARTIAL);
    instruction->centroid = bit_field(token, SM1_DESTINATION_CENTROID);
    instruction->shift = (int8_t)((int)(bit_field(token, SM1_DESTINATION_SHIFT) ^ SHIFT_SIGN) - SHIFT_SIGN);
    instruction->reserved_bits |= token & SM1_DESTINATION_RESERVED;
    read_relative(decoder, token, operand);
}

static void read_words(Decoder *decoder, Instruction *instruction, uint32_t count)
{
    instruction->word_count = count;
    instruction->words = count ? NEW_ARRAY(decoder->task->result, uint32_t, count) : NULL;
    for (uint32_t i = 0; i < count; i++)
        instruction->words[i] = take(decoder);
}

static void read_arguments(Decoder *decoder, Instruction *instruction, bool predicated)
{
    Opcode opcode = instruction->opcode;
    const Sm1Info *info = &sm1_infos[opcode];
    instruction->operand_count = info->destinations + sm1_source_count(opcode, decoder->profile);
    instruction->operands = NEW_ARRAY(decoder->task->result, Operand, instruction->operand_count);
    if (info->form == SM1_FORM_DECLARE)
        read_words(decoder, instruction, sm1_word_count(opcode));
    if (info->destinations)
        read_destination(decoder, instruction);
    if (predicated) {
        Operand *predicate = NEW(decoder->task->result, Operand);
        read_source(decoder, predicate);
        instruction->predicate = predicate;
    }
    for (uint32_t i = info->destinations; i < instruction->operand_count; i++)
        read_source(decoder, &instruction->operands[i]);
    if (info->form != SM1_FORM_DECLARE)
        read_words(decoder, instruction, sm1_word_count(opcode));
}

static Instruction read_instruction(Decoder *decoder, uint32_t token, Location where)
{
    Instruction instruction = {.where = where};
    if (!sm1_find_token(bit_field(token, SM1_INSTRUCTION_OPCODE), &instruction.opcode) ||
        bit_field(token, SM1_OPERAND_MARK))
        FAIL(decoder, where, "unknown-opcode", "the token 0x%08x is not an instruction", token);
    if (instruction.opcode == SM1_COMMENT) {
        read_words(decoder, &instruction, bit_field(token, SM1_COMMENT_LENGTH));
        return instruction;
    }
    bool from_version_2 = decoder->program->version.major >= 2;
    instruction.controls = bit_field(token, SM1_INSTRUCTION_CONTROLS) << SM1_CONTROLS_SHIFT;
    instruction.coissue = bit_field(token, SM1_INSTRUCTION_COISSUE);
    instruction.reserved_bits = token & (from_version_2 ? SM1_INSTRUCTION_RESERVED : SM1_VERSION_1_RESERVED);
    size_t start = decoder->at;
    read_arguments(decoder, &instruction, from_version_2 && bit_field(token, SM1_INSTRUCTION_PREDICATED));

    size_t length = (decoder->at - start) / TOKEN_BYTES;
    if (from_version_2 && length != bit_field(token, SM1_INSTRUCTION_LENGTH))
        FAIL(decoder, where, "instruction-length", "this %s claims %u tokens, but its operands take %zu",
             opcode_mnemonics[instruction.opcode], bit_field(token, SM1_INSTRUCTION_LENGTH), length);
    return instruction;
}

static bool is_version_token(uint32_t token)
{
    uint32_t kind = bit_field(token, SM1_VERSION_KIND);
    return kind == SM1_KIND_VERTEX || kind == SM1_KIND_PIXEL;
}

bool decode_sm1_version(uint32_t token, Version *version)
{
    bool is_pixel = bit_field(token, SM1_VERSION_KIND) == SM1_KIND_PIXEL;
    *version = (Version){.stage = is_pixel ? SWZ_STAGE_PIXEL : SWZ_STAGE_VERTEX,
                         .major = (uint8_t)bit_field(token, SM1_VERSION_MAJOR),
                         .minor = (uint8_t)bit_field(token, SM1_VERSION_MINOR)};
    return is_version_token(token) && find_profile(*version);
}

static void read_version(Decoder *decoder)
{
    Program *program = decoder->program;
    program->where = here(decoder);
    uint32_t token = take(decoder);
    if (!decode_sm1_version(token, &program->version))
        FAIL(decoder, program->where, "unknown-profile",
             "the first token, 0x%08x, is not the version of an SM1-3 shader", token);
    decoder->profile = profile_bit(program->version);
    choose_dialect(decoder->task, program, SWZ_DIALECT_AUTO);
}

bool looks_like_sm1(const uint8_t *data, size_t size)
{
    return size >= TOKEN_BYTES && is_version_token(token_at(data));
}

Program *decode_sm1(Task *task, const Source *source, const uint8_t *data, size_t size)
{
    Program *program = NEW(task->result, Program);
    Decoder decoder = {
        .task = task, .origin = {.source = source}, .data = data, .size = size, .program = program};
    read_version(&decoder);
    for (;;) {
        task_step(task);
        program->end = here(&decoder);
        uint32_t token = take(&decoder);
        if (token == SM1_END_TOKEN)
            break;
        if (program->instructions.count == LIMIT_INSTRUCTIONS)
            task_fail(task, SWZ_ERROR_LIMIT, program->end, "too-many-instructions",
                      "a shader may have at most %d instructions", LIMIT_INSTRUCTIONS);
        LIST_PUSH(task->result, &program->instructions, read_instruction(&decoder, token, program->end));
    }
    if (decoder.at < size)
        program->sm1_trailer =
            (Chunk){.size = (uint32_t)(size - decoder.at),
                    .data = arena_copy(task->result, data + decoder.at, size - decoder.at)};
    name_from_constant_table(task, program);
    return program;
}

Instruction decode_sm1_instruction(Task *task, Program *program, Location where, const uint8_t *data,
                                   size_t size, size_t *at)
{
    Decoder decoder = {task, where, data, size, *at, program, profile_bit(program->version)};
    Instruction instruction = read_instruction(&decoder, take(&decoder), where);
    *at = decoder.at;
    return instruction;
}
