// Finds compiled shaders at any byte offset of any file.
#include "base/limits.h"
#include "binary/decode.h"
#include "binary/dxbc.h"
#include "binary/foreign.h"
#include "binary/sm1_tokens.h"
#include "isa/sm1.h"
#include "pipeline/context.h"

#include <swizzle/tools.h>

enum {
    WORD = DXBC_WORD_BYTES,
    CONTAINER_VERSION = 1,
    MOST_CHUNKS = 64,        // compilers write about a dozen; a bound keeps each look at a header short
    RETRIES_OF_EACH_BYTE = 4 // false starts may read the file this many times over
};

typedef struct Search {
    Task *task;
    const uint8_t *data;
    size_t size;
    swz_extract_handler *found;
    void *user;
    bool stopped;
    uint64_t wasted; // bytes read after false starts
    size_t dxil, unreadable, cut_short;
} Search;

static void report_shader(Search *search, size_t offset, size_t size, Version version)
{
    ProfileName profile = profile_name(version);
    swz_found_shader shader = {.offset = offset, .size = size, .profile = profile.text};
    search->stopped = !search->found(search->user, &shader);
}

// ---- DXBC ----

typedef struct Contents {
    const uint8_t *code; // the first word of the SM4/5 program, or NULL
    bool has_dxil;
} Contents;

static bool read_chunk_table(const uint8_t *container, uint32_t size, uint32_t count, Contents *contents)
{
    uint32_t body = DXBC_HEADER_BYTES + count * WORD;
    if (size < body + DXBC_CHUNK_HEADER_BYTES)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t offset = dxbc_word(container + DXBC_HEADER_BYTES + i * WORD);
        if (offset < body || offset > size - DXBC_CHUNK_HEADER_BYTES)
            return false;
        uint32_t tag = dxbc_word(container + offset), length = dxbc_word(container + offset + WORD);
        if (length > size - offset - DXBC_CHUNK_HEADER_BYTES)
            return false;
        if ((tag == TAG_SHDR || tag == TAG_SHEX) && length >= WORD)
            contents->code = container + offset + DXBC_CHUNK_HEADER_BYTES;
        contents->has_dxil |= tag == TAG_DXIL;
    }
    return true;
}

// Returns how many bytes to pass over. A container without code, such as an effect, may hold others.
static size_t try_container(Search *search, size_t offset)
{
    const uint8_t *container = search->data + offset;
    size_t left = search->size - offset;
    if (left < DXBC_HEADER_BYTES || dxbc_word(container + DXBC_VERSION_AT) != CONTAINER_VERSION)
        return 1;
    uint32_t size = dxbc_word(container + DXBC_SIZE_AT), count = dxbc_word(container + DXBC_CHUNK_COUNT_AT);
    if (count == 0 || count > MOST_CHUNKS)
        return 1;
    Contents contents = {0};
    if (size > left || !read_chunk_table(container, size, count, &contents)) {
        search->cut_short++;
        return 1;
    }
    Version version;
    if (contents.code && decode_sm4_version(dxbc_word(contents.code), &version))
        report_shader(search, offset, size, version);
    else if (contents.has_dxil)
        search->dxil++;
    else if (contents.code)
        search->unreadable++;
    else
        return 1;
    return size;
}

// ---- SM1-3 ----

// Tokens have no header but their version, so what follows it has to be instructions, up to an end token.
typedef struct Stream {
    const uint8_t *data;
    size_t size;    // as far as it was read
    size_t skipped; // in comments, which cost nothing to pass
} Stream;

// A quick look at the framing. Zeros read as nops, so some instruction must have an operand.
static bool find_end(Stream *stream, size_t limit)
{
    bool has_operands = false;
    while (stream->size + WORD <= limit) {
        uint32_t token = dxbc_word(stream->data + stream->size);
        stream->size += WORD;
        Opcode opcode;
        if (token == SM1_END_TOKEN)
            return has_operands;
        if (bit_field(token, SM1_OPERAND_MARK)) {
            has_operands = true;
        } else if (!sm1_find_token(bit_field(token, SM1_INSTRUCTION_OPCODE), &opcode)) {
            return false;
        } else if (opcode == SM1_COMMENT) {
            size_t bytes = (size_t)bit_field(token, SM1_COMMENT_LENGTH) * WORD;
            stream->size += bytes;
            stream->skipped += bytes;
        } else if (sm1_word_count(opcode)) {
            stream->size += (size_t)(sm1_infos[opcode].destinations + sm1_word_count(opcode)) * WORD;
            has_operands = true;
        }
    }
    return false;
}

static void decode_stream(Task *task, void *argument)
{
    Stream *stream = argument;
    const Program *program = decode_sm1(task, NULL, stream->data, stream->size);
    stream->size = program->end.offset + WORD;
}

static bool decodes(Search *search, Stream *stream)
{
    Arena arena;
    swz_status status = task_run(&search->task->scratch.allocator, &arena, NULL, decode_stream, stream);
    arena_release(&arena);
    if (status == SWZ_ERROR_MEMORY)
        task_fail(search->task, status, NOWHERE, "out-of-memory", "there is not enough memory");
    return status == SWZ_OK;
}

static bool is_exhausted(const Search *search)
{
    return search->wasted / RETRIES_OF_EACH_BYTE > search->size;
}

// Returns how many bytes to pass over.
static size_t try_tokens(Search *search, size_t offset, uint32_t first)
{
    Version version;
    if (!decode_sm1_version(first, &version))
        return 1;
    Stream stream = {.data = search->data + offset, .size = WORD};
    bool is_framed = find_end(&stream, MIN(search->size - offset, (size_t)LIMIT_SHADER_BYTES));
    if (is_framed && decodes(search, &stream)) {
        report_shader(search, offset, stream.size, version);
        return stream.size;
    }
    // A shader may start inside a false one. Looking there each time would be quadratic in a file made for
    // it.
    search->wasted += stream.size - (is_framed ? 0 : stream.skipped);
    return is_exhausted(search) ? MAX(stream.size - WORD, 1) : 1;
}

// ---- The search ----

static void report_omissions(const Search *search)
{
    Task *task = search->task;
    const ForeignFormat *format = find_foreign_format(search->data, search->size);
    if (format && format->hides_shaders)
        task_warning(task, NOWHERE, "hidden-shaders",
                     "the file is %s, which hides shaders from the search; %s", format->what, format->advice);
    if (search->dxil)
        task_warning(task, NOWHERE, "dxil-input",
                     "left out %zu of DXIL (Shader Model 6), which 'dxc -dumpbin' lists", search->dxil);
    if (search->unreadable)
        task_warning(
            task, NOWHERE, "unknown-version",
            "left out %zu whose code is not of a shader from 4.0 to 5.1, such as a library's functions",
            search->unreadable);
    if (search->cut_short)
        task_warning(task, NOWHERE, "bad-container",
                     "left out %zu with a DXBC header but a body that is damaged, cut short or compressed",
                     search->cut_short);
    if (is_exhausted(search))
        task_warning(task, NOWHERE, "false-starts",
                     "the file is full of false starts of shaders; any that lie inside one were missed");
}

static void search_file(Task *task, void *argument)
{
    Search *search = argument;
    search->task = task;
    for (size_t offset = 0; offset + WORD <= search->size && !search->stopped;) {
        uint32_t word = dxbc_word(search->data + offset);
        if (word == TAG_DXBC)
            offset += try_container(search, offset);
        else if (bit_field(word, SM1_VERSION_KIND) >= SM1_KIND_VERTEX)
            offset += try_tokens(search, offset, word);
        else
            offset++;
    }
    report_omissions(search);
}

swz_status swz_extract(swz_context *context, const void *data, size_t size, swz_extract_handler *found,
                       void *user, swz_diagnostics *diagnostics)
{
    if (!context || (!data && size) || !found)
        return bad_call(diagnostics, __func__);
    Search search = {.data = data, .size = size, .found = found, .user = user};
    return task_run(&context->allocator, NULL, diagnostics, search_file, &search);
}
