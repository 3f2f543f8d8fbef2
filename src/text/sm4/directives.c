// The directives of SM4/5 text, and the spare tokens that a comment holds.
#include "base/limits.h"
#include "binary/decode.h"
#include "binary/sm4_encode.h"
#include "text/hex_block.h"
#include "text/sm4/header.h"
#include "text/sm4/parser.h"

// ---- .tokens ----

// The code of a shader with only these tokens.
static Text wrap_tokens(Parser *parser, const uint32_t *tokens, uint32_t count)
{
    Text code = {.arena = parser->task->result};
    sm4_encode_tokens(parser->task, &(Program){.version = parser->program->version}, &code);
    put_words(&code, tokens, count);
    store_word(&code, DXBC_WORD_BYTES, (uint32_t)(code.length / DXBC_WORD_BYTES));
    return code;
}

static const Program *decode_code(Task *task, const Text *code)
{
    return decode_sm4(task, NULL, (const uint8_t *)code->data, code->length);
}

static void try_decoding(Task *task, void *code)
{
    if (decode_code(task, code)->instructions.count != 1)
        task->status = SWZ_ERROR_SHADER;
}

// Decodes in a task of its own, since bad tokens would end the caller's.
static bool is_one_instruction(Parser *parser, Text *code)
{
    Arena arena = {0};
    swz_status status = task_run(&parser->task->scratch.allocator, &arena, NULL, try_decoding, code);
    arena_release(&arena);
    if (status == SWZ_ERROR_MEMORY)
        task_fail(parser->task, status, NOWHERE, "out-of-memory", "there is not enough memory");
    return status == SWZ_OK;
}

static void locate_operand(Operand *operand, Location where)
{
    operand->where = where;
    for (unsigned i = 0; i < operand->index_count; i++)
        if (operand->index[i].relative)
            locate_operand((Operand *)operand->index[i].relative, where);
}

static void add_tokens(Parser *parser, Location where, const uint32_t *tokens, uint32_t count)
{
    if (parser->failed)
        return;
    Text code = wrap_tokens(parser, tokens, count);
    if (!is_one_instruction(parser, &code)) {
        parser_error(parser, where, "bad-tokens", "these tokens are not one whole SM4/5 instruction");
        return;
    }
    Instruction instruction = decode_code(parser->task, &code)->instructions.items[0];
    instruction.raw = tokens;
    instruction.raw_count = count;
    instruction.where = where;
    for (uint32_t i = 0; i < instruction.operand_count; i++)
        locate_operand(&instruction.operands[i], where);
    parser_add_instruction(parser, &instruction);
}

static void parse_tokens(Parser *parser, Location where)
{
    uint32_t count;
    const uint32_t *tokens = parse_hex_words(parser, &count);
    add_tokens(parser, where, tokens, count);
}

// 3Dmigoto adds the tokens to the line, in hexadecimal without 0x.
bool sm4_accept_undecipherable(Parser *parser)
{
    Location where = parser->token.where;
    if (!parser_accept_word(parser, "undecipherable"))
        return false;
    if (!parser_accept_word(parser, "custom") || !parser_accept_word(parser, "data"))
        parser_expected(parser, "syntax", "'custom data'");
    Sm4Words tokens = {0};
    while (sm4_line_goes_on(parser)) {
        Token word = parser_take(parser);
        const char *number = arena_format(&parser->task->scratch, "0x%.*s", TOKEN_TEXT(word));
        uint32_t token = 0;
        if (!span_number((Span){number, strlen(number)}, &token))
            parser_error(parser, word.where, "bad-number", "'%.*s' is not a token like 0000101f",
                         TOKEN_TEXT(word));
        LIST_PUSH(parser->task->result, &tokens, token);
    }
    if (tokens.count)
        add_tokens(parser, where, tokens.items, tokens.count);
    else if (!parser->failed)
        task_warning(parser->task, where, "lost-custom-data",
                     "the listing does not hold this custom data, so it is left out");
    return true;
}

// ---- The container ----

static uint32_t parse_tag(Parser *parser)
{
    Token word = parser->token;
    if (word.kind == TOKEN_NUMBER)
        return sm4_parse_number(parser, "the tag", UINT32_MAX);
    if (!sm4_line_goes_on(parser) || word.kind != TOKEN_WORD || word.length != DXBC_WORD_BYTES)
        return parser_expected(parser, "bad-chunk", "a tag of four characters, such as RDEF");
    return dxbc_word((const uint8_t *)parser_take(parser).text);
}

static void parse_chunk(Parser *parser, Location where, bool *has_code)
{
    Chunk chunk = {.tag = parse_tag(parser)};
    if (sm4_line_goes_on(parser)) {
        Text body = parse_hex_block(parser);
        chunk.size = (uint32_t)body.length;
        chunk.data = (const uint8_t *)text_string(&body);
    } else if (*has_code || (chunk.tag != TAG_SHDR && chunk.tag != TAG_SHEX)) {
        parser_error(parser, where, "bad-chunk",
                     "this chunk needs its bytes in braces; only the code's, one SHDR or SHEX, has none");
    } else {
        *has_code = true;
    }
    if (!parser->failed)
        LIST_PUSH(parser->task->result, &parser->program->chunks, chunk);
}

static void parse_restoration(Parser *parser, Location where)
{
    Restoration *restoration = NEW(parser->task->result, Restoration);
    restoration->file_size = sm4_parse_number(parser, "the file's size", LIMIT_SHADER_BYTES);
    parser_expect(parser, ',');
    restoration->offset = sm4_parse_number(parser, "the offset", restoration->file_size);
    for (size_t i = 0; i < COUNT_OF(restoration->checksum); i++) {
        parser_expect(parser, ',');
        restoration->checksum[i] = sm4_parse_number(parser, "a word of the checksum", UINT32_MAX);
    }
    Text bytes = parse_hex_block(parser);
    restoration->size = (uint32_t)bytes.length;
    restoration->data = (const uint8_t *)bytes.data;
    if (bytes.length > restoration->file_size - restoration->offset)
        parser_error(parser, where, "bad-restore",
                     "these bytes run past the size that is given for the file");
    if (!parser->failed)
        parser->program->restoration = restoration;
}

void sm4_parse_directive(Parser *parser, bool *has_code_chunk)
{
    Location where = parser->token.where;
    if (parser_accept_directive(parser, "tokens"))
        parse_tokens(parser, where);
    else if (parser_accept_directive(parser, "chunk"))
        parse_chunk(parser, where, has_code_chunk);
    else if (parser_accept_directive(parser, "restore"))
        parse_restoration(parser, where);
    else if (!parser_accept_format(parser))
        parser_error(parser, where, "unknown-directive",
                     "the directives of Shader Models 4 and 5 are .format, .tokens, .chunk and .restore");
}

// ---- Spare tokens ----

// The comment on the line of the token that was taken last, after it. NULL if there is none.
static const Comment *trailing_comment(const Parser *parser)
{
    Location last = parser->previous.where;
    const Comment *first = NULL;
    for (uint32_t i = parser->comments.count; i-- > 0;) {
        const Comment *comment = &parser->comments.items[i];
        if (comment->where.source != last.source || comment->where.offset < last.offset)
            break;
        first = comment;
    }
    return first && first->where.line == last.line ? first : NULL;
}

void sm4_read_spare_words(Parser *parser, Instruction *instruction)
{
    const Comment *comment = trailing_comment(parser);
    if (!comment || instruction->opcode == SM4_CUSTOMDATA)
        return;
    Header header = {.next = comment, .end = comment + 1};
    HeaderLine line;
    if (!header_next_line(&header, &line) || !span_spells(line.words[0], SM4_SPARE))
        return;
    uint32_t count = instruction->word_count;
    uint32_t *words = NEW_ARRAY(parser->task->result, uint32_t, count + line.count);
    for (uint32_t i = 0; i < count; i++)
        words[i] = instruction->words[i];
    for (uint32_t i = 1; i < line.count; i++)
        if (line.words[i].length != strlen("0x12345678") || !same_word(line.words[i].text, 2, "0x") ||
            !span_number(line.words[i], &words[count++]))
            return; // someone's own remark
    instruction->words = words;
    instruction->word_count = count;
}
