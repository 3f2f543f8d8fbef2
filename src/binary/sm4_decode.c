// SM4/5 tokens to a Program.
#include "base/limits.h"
#include "binary/decode.h"
#include "binary/level9.h"
#include "binary/rdef.h"
#include "binary/sm4_tokens.h"

enum { HEADER_WORDS = 2 }; // the version, and the length in words

typedef struct Decoder {
    const Dxbc *file;
    Arena *arena;
    Program *program;
    const uint8_t *at, *end; // within the instruction
    const char *mnemonic;
} Decoder;

// About the token that was read last.
#define FAIL(decoder, ...) DXBC_FAIL((decoder)->file, (decoder)->at - DXBC_WORD_BYTES, __VA_ARGS__)

static uint32_t words_left(const Decoder *decoder)
{
    return (uint32_t)(decoder->end - decoder->at) / DXBC_WORD_BYTES;
}

static void need_words(const Decoder *decoder, uint64_t count)
{
    if (count > words_left(decoder))
        FAIL(decoder, "bad-instruction-length", "'%s' needs more tokens than its length gives it",
             decoder->mnemonic);
}

static uint32_t next_token(Decoder *decoder)
{
    need_words(decoder, 1);
    decoder->at += DXBC_WORD_BYTES;
    return dxbc_word(decoder->at - DXBC_WORD_BYTES);
}

// ---- Operands ----

static void decode_selection(Decoder *decoder, uint32_t token, Operand *operand)
{
    uint32_t components = sm4_field(token, SM4_OPERAND_COMPONENTS);
    uint32_t mode = sm4_field(token, SM4_OPERAND_SELECTION);
    if (components > SM4_COMPONENTS_4 || (components == SM4_COMPONENTS_4 && mode > SM4_SELECTS_ONE))
        FAIL(decoder, "bad-operand-token", "operand token 0x%08x selects components in an unknown way",
             token);
    if (components != SM4_COMPONENTS_4) {
        sm4_select(operand, components == SM4_COMPONENTS_1 ? SELECT_SCALAR : SELECT_NOTHING);
    } else if (mode == SM4_SELECTS_MASK) {
        sm4_select(operand, SELECT_MASK);
        operand->mask = (uint8_t)sm4_field(token, SM4_OPERAND_MASK);
    } else {
        sm4_select(operand, mode == SM4_SELECTS_ONE ? SELECT_ONE : SELECT_SWIZZLE);
        uint32_t swizzle = sm4_field(token, SM4_OPERAND_SWIZZLE);
        unsigned step = mode == SM4_SELECTS_ONE ? 0 : SM4_SWIZZLE_BITS;
        for (unsigned i = 0; i < COUNT_OF(operand->swizzle); i++)
            operand->swizzle[i] = (uint8_t)bit_field(swizzle, i * step, SM4_SWIZZLE_BITS);
    }
}

static void decode_operand_extensions(Decoder *decoder, uint32_t token, Operand *operand)
{
    while (token & SM4_TOKEN_EXTENDED) {
        token = next_token(decoder);
        operand->has_extended_token = true;
        uint32_t type = sm4_field(token, SM4_EXTENSION_TYPE),
                 modifier = sm4_field(token, SM4_OPERAND_MODIFIER);
        if (type == SM4_EXTENDS_NOTHING)
            continue;
        if (type != SM4_EXTENDS_MODIFIER || modifier >= COUNT_OF(sm4_token_modifiers))
            FAIL(decoder, "bad-operand-token", "0x%08x is not a known extension of an operand", token);
        operand->modifier = sm4_token_modifiers[modifier];
        operand->min_precision = (uint8_t)sm4_field(token, SM4_OPERAND_PRECISION);
        operand->non_uniform = token & SM4_OPERAND_NON_UNIFORM;
    }
}

static void decode_operand(Decoder *decoder, Operand *operand, unsigned depth);

static void decode_index(Decoder *decoder, uint32_t form, Index *index, unsigned depth)
{
    if (form > SM4_INDEX_64_PLUS_RELATIVE)
        FAIL(decoder, "bad-operand-token", "an index of '%s' has the unknown form %u", decoder->mnemonic,
             form);
    index->representation = (uint8_t)form;
    // The high word is first.
    if ((form == SM4_INDEX_64 || form == SM4_INDEX_64_PLUS_RELATIVE) && next_token(decoder))
        FAIL(decoder, "bad-operand-token", "an index of '%s' does not fit in 32 bits", decoder->mnemonic);
    if (form != SM4_INDEX_RELATIVE)
        index->offset = next_token(decoder);
    if (form >= SM4_INDEX_RELATIVE) {
        Operand *relative = NEW(decoder->arena, Operand);
        decode_operand(decoder, relative, depth + 1);
        index->relative = relative;
    }
}

static void decode_literal(Decoder *decoder, Operand *operand)
{
    if (operand->index_count || operand->selection == SELECT_NOTHING)
        FAIL(decoder, "bad-operand-token", "a literal must have one value or four, and no index");
    if (operand->selection != SELECT_SCALAR)
        sm4_select(operand, SELECT_MASK); // the token's mask is empty and means nothing
    for (size_t i = 0; i < sm4_literal_words(operand); i++)
        operand->literal[i] = next_token(decoder);
}

static void decode_operand(Decoder *decoder, Operand *operand, unsigned depth)
{
    operand->where = dxbc_location(decoder->file, decoder->at);
    uint32_t token = next_token(decoder);
    if (depth > LIMIT_INDEX_DEPTH)
        FAIL(decoder, "index-too-deep", "indices nest more than %d deep", LIMIT_INDEX_DEPTH);
    uint32_t type = sm4_field(token, SM4_OPERAND_TYPE);
    operand->file = sm4_file_of_type(type);
    if (operand->file == REGISTER_FILE_COUNT)
        FAIL(decoder, "unknown-register", "an operand of '%s' has the unknown register type %u",
             decoder->mnemonic, type);
    operand->index_count = (uint8_t)sm4_field(token, SM4_OPERAND_INDEX_COUNT);
    decode_selection(decoder, token, operand);
    decode_operand_extensions(decoder, token, operand);

    if (operand->file == REG_LITERAL || operand->file == REG_DOUBLE_LITERAL)
        decode_literal(decoder, operand);
    uint32_t forms = sm4_field(token, SM4_OPERAND_INDEX_FORMS);
    for (unsigned i = 0; i < operand->index_count; i++)
        decode_index(decoder, bit_field(forms, i * SM4_INDEX_FORM_BITS, SM4_INDEX_FORM_BITS),
                     &operand->index[i], depth);
}

static void decode_operands(Decoder *decoder, Instruction *instruction, uint32_t count)
{
    need_words(decoder, count);
    instruction->operand_count = count;
    instruction->operands = NEW_ARRAY(decoder->arena, Operand, count);
    for (uint32_t i = 0; i < count; i++)
        decode_operand(decoder, &instruction->operands[i], 0);
}

// ---- Instructions ----

static void decode_extensions(Decoder *decoder, uint32_t token, Extensions *extensions)
{
    while (token & SM4_TOKEN_EXTENDED) {
        token = next_token(decoder);
        switch (sm4_field(token, SM4_EXTENSION_TYPE)) {
        case SM4_EXTENDS_NOTHING: break;
        case SM4_EXTENDS_OFFSETS:
            extensions->has_offsets = true;
            for (unsigned i = 0; i < COUNT_OF(extensions->offsets); i++) {
                uint32_t offset =
                    bit_field(sm4_field(token, SM4_EXTENSION_OFFSETS), i * SM4_OFFSET_BITS, SM4_OFFSET_BITS);
                extensions->offsets[i] = (int8_t)((int)(offset ^ -SM4_LEAST_OFFSET) + SM4_LEAST_OFFSET);
            }
            break;
        case SM4_EXTENDS_DIMENSION:
            extensions->has_dimension = true;
            extensions->dimension = (uint8_t)sm4_field(token, SM4_EXTENSION_DIMENSION);
            extensions->stride = (uint16_t)sm4_field(token, SM4_EXTENSION_STRIDE);
            break;
        case SM4_EXTENDS_RETURN_TYPES:
            extensions->has_return_types = true;
            sm4_unpack_return_types(sm4_field(token, SM4_EXTENSION_RETURN_TYPES), extensions->return_types);
            break;
        default: FAIL(decoder, "bad-opcode-token", "0x%08x is not a known extension of an opcode", token);
        }
    }
}

// `leading` words, which were read before the operands, and all that are left.
static void decode_words(Decoder *decoder, Instruction *instruction, const uint32_t *leading,
                         uint32_t leading_count)
{
    instruction->word_count = leading_count + words_left(decoder);
    if (instruction->word_count)
        instruction->words = NEW_ARRAY(decoder->arena, uint32_t, instruction->word_count);
    for (uint32_t i = 0; i < instruction->word_count; i++)
        instruction->words[i] = i < leading_count ? leading[i] : next_token(decoder);
}

static void decode_message(Decoder *decoder, Instruction *instruction)
{
    uint32_t header[SM4_MESSAGE_TEXT];
    for (unsigned i = 0; i < COUNT_OF(header); i++)
        header[i] = next_token(decoder);
    uint32_t operand_count = next_token(decoder);
    next_token(decoder); // their length, which decoding them tells too
    if (operand_count > LIMIT_MESSAGE_ARGUMENTS)
        FAIL(decoder, "too-many-operands", "a message has more than %d arguments", LIMIT_MESSAGE_ARGUMENTS);
    decode_operands(decoder, instruction, operand_count);
    need_words(decoder, header[SM4_MESSAGE_LENGTH] / DXBC_WORD_BYTES + 1);
    decode_words(decoder, instruction, header, COUNT_OF(header));
}

static void decode_custom_data(Decoder *decoder, uint32_t token, Instruction *instruction)
{
    instruction->controls = token & ~(uint32_t)SM4_OPCODE_NUMBER;
    if (sm4_custom_class(instruction) == SM4_CUSTOM_MESSAGE)
        decode_message(decoder, instruction);
    else
        decode_words(decoder, instruction, NULL, 0);
}

// Narrows the decoder to the instruction that starts at `start`.
static void set_length(Decoder *decoder, const uint8_t *start, uint32_t length)
{
    uint32_t read = (uint32_t)(decoder->at - start) / DXBC_WORD_BYTES;
    if (length < read || length - read > words_left(decoder))
        FAIL(decoder, "bad-instruction-length",
             "'%s' has a length of %u tokens, but it must be from %u to %u here", decoder->mnemonic, length,
             read, read + words_left(decoder));
    decoder->end = start + (size_t)length * DXBC_WORD_BYTES;
}

static void decode_body(Decoder *decoder, Instruction *instruction)
{
    uint32_t call_site = 0, leading = instruction->opcode == SM4_FCALL;
    if (leading)
        call_site = next_token(decoder);
    decode_operands(decoder, instruction, sm4_info(instruction->opcode)->operand_count);
    need_words(decoder, sm4_fixed_words(instruction->opcode, decoder->program->version) - leading);
    decode_words(decoder, instruction, &call_site, leading);

    uint64_t listed = 0;
    if (instruction->opcode == SM4_DCL_FUNCTION_TABLE)
        listed = instruction->words[1];
    else if (instruction->opcode == SM4_DCL_INTERFACE)
        listed = bit_field(instruction->words[2], 0, SM4_INTERFACE_COUNT_BITS);
    if (listed &&
        listed > instruction->word_count - sm4_fixed_words(instruction->opcode, decoder->program->version))
        FAIL(decoder, "bad-instruction-length", "'%s' lists fewer entries than it counts", decoder->mnemonic);
}

static Instruction decode_instruction(Decoder *decoder)
{
    const uint8_t *start = decoder->at;
    uint32_t token = next_token(decoder);
    Instruction instruction = {.opcode = sm4_opcode_of_token(sm4_field(token, SM4_OPCODE_NUMBER)),
                               .where = dxbc_location(decoder->file, start)};
    if (instruction.opcode == OPCODE_COUNT)
        FAIL(decoder, "unknown-opcode", "Shader Models 4.0 to 5.1 have no opcode %u",
             sm4_field(token, SM4_OPCODE_NUMBER));
    const Sm4Info *info = sm4_info(instruction.opcode);
    decoder->mnemonic = info->mnemonic;

    if (instruction.opcode == SM4_CUSTOMDATA) {
        set_length(decoder, start, next_token(decoder));
        decode_custom_data(decoder, token, &instruction);
        return instruction;
    }
    // A list of functions may be too long for the opcode token, and then its length follows.
    if (token & SM4_TOKEN_EXTENDED && strchr(info->words, SM4_WORD_LIST)) {
        set_length(decoder, start, next_token(decoder));
    } else {
        set_length(decoder, start, sm4_field(token, SM4_OPCODE_LENGTH));
        decode_extensions(decoder, token, &instruction.extensions);
    }
    instruction.saturate = token & SM4_OPCODE_SATURATE && sm4_has_saturate_bit(info);
    instruction.controls = token & SM4_OPCODE_CONTROLS & ~(instruction.saturate ? SM4_OPCODE_SATURATE : 0u);
    decode_body(decoder, &instruction);
    return instruction;
}

// ---- The program ----

bool decode_sm4_version(uint32_t token, Version *version)
{
    uint32_t stage = sm4_field(token, SM4_VERSION_STAGE);
    uint32_t major = sm4_field(token, SM4_VERSION_MAJOR), minor = sm4_field(token, SM4_VERSION_MINOR);
    if (stage >= COUNT_OF(sm4_token_stages) || token & SM4_VERSION_RESERVED || major < 4 || major > 5 ||
        minor > 1)
        return false;
    *version = (Version){sm4_token_stages[stage], (uint8_t)major, (uint8_t)minor};
    return major == 5 || (version->stage != SWZ_STAGE_HULL && version->stage != SWZ_STAGE_DOMAIN);
}

static void decode_code(const Dxbc *file, const uint8_t *code, size_t size, Program *program)
{
    size_t words = size / DXBC_WORD_BYTES;
    if (words < HEADER_WORDS)
        DXBC_FAIL(file, code + size, "truncated-bytecode", "the code ends before its version and length");
    if (!decode_sm4_version(dxbc_word(code), &program->version))
        DXBC_FAIL(file, code, "unknown-version", "0x%08x is not the version of a shader from 4.0 to 5.1",
                  dxbc_word(code));
    uint32_t length = dxbc_word(code + DXBC_WORD_BYTES);
    if (length > words)
        DXBC_FAIL(file, code + size, "truncated-bytecode",
                  "the code ends after %zu of its %u tokens; get a whole copy", words, length);
    if (length < HEADER_WORDS)
        DXBC_FAIL(file, code + DXBC_WORD_BYTES, "bad-program-length",
                  "the code's length, %u, leaves out its own header", length);

    const uint8_t *end = code + (size_t)length * DXBC_WORD_BYTES;
    program->where = dxbc_location(file, code);
    program->end = dxbc_location(file, end);
    Decoder decoder = {.file = file,
                       .arena = file->task->result,
                       .program = program,
                       .at = code + HEADER_WORDS * DXBC_WORD_BYTES};
    while (decoder.at < end) {
        task_step(file->task);
        if (program->instructions.count == LIMIT_INSTRUCTIONS)
            task_fail(file->task, SWZ_ERROR_LIMIT, dxbc_location(file, decoder.at), "too-many-instructions",
                      "the shader has more than %d instructions", LIMIT_INSTRUCTIONS);
        decoder.end = end;
        LIST_PUSH(decoder.arena, &program->instructions, decode_instruction(&decoder));
    }
}

static bool is_container(const uint8_t *data, size_t size)
{
    return size >= DXBC_WORD_BYTES && dxbc_word(data) == TAG_DXBC;
}

bool looks_like_sm4(const uint8_t *data, size_t size)
{
    Version version;
    return is_container(data, size) ||
           (size >= DXBC_WORD_BYTES && decode_sm4_version(dxbc_word(data), &version));
}

static void decode_level9(const Dxbc *file, Program *program)
{
    for (size_t i = 0; i < COUNT_OF(level9_tags); i++) {
        const Chunk *chunk = dxbc_find_chunk(program, level9_tags[i]);
        Level9 level9;
        if (!chunk)
            continue;
        if (level9_decode(file->task, file->source, chunk, &level9))
            LIST_PUSH(file->task->result, &program->level9, level9);
        else
            task_warning(file->task, dxbc_location(file, chunk->data), "bad-level9-chunk",
                         "the SM2 program for Direct3D 9 hardware is damaged, so only the SM4 one is read");
    }
}

Program *decode_sm4(Task *task, const Source *source, const uint8_t *data, size_t size)
{
    Dxbc file = {task, source, data, size};
    Program *program = NEW(task->result, Program);
    program->dialect = SWZ_DIALECT_D3D9;
    program->file = data;
    program->file_size = size;
    if (!is_container(data, size)) {
        decode_code(&file, data, size, program);
        return program;
    }
    const Chunk *code = dxbc_read_chunks(&file, program);
    decode_code(&file, code->data, code->size, program);
    dxbc_read_signatures(&file, program);
    decode_level9(&file, program);
    const Chunk *rdef = dxbc_find_chunk(program, TAG_RDEF);
    const Reflection *reflection = rdef ? rdef_decode(&file, rdef) : NULL;
    if (reflection)
        reflection_attach(task, program, reflection);
    return program;
}
