// Finds compiled shaders at any byte offset of any file.
#include "base/limits.h"
#include "binary/decode.h"
#include "binary/dxbc.h"
#include "binary/foreign.h"
#include "binary/sm1_tokens.h"
#include "context/context.h"
#include "isa/sm1.h"

#include <swizzle/tools.h>

enum {
    WORD = DXBC_WORD_BYTES,
    CONTAINER_VERSION = 1,
    MOST_CHUNKS = 64,         // compilers write about a dozen; a bound keeps each look at a header short
    RETRIES_OF_EACH_BYTE = 4, // false starts may read the file this many times over
    FREE_RETRIES = 64 << 20,  // and this many bytes more, since a stream's length is not known
    READ_BYTES = 1 << 20,
    MAGIC_BYTES = 16
};

typedef struct Search {
    Task *task;
    const uint8_t *at, *end; // the bytes in memory, from the place being tried
    size_t offset;           // of `at` in the file
    swz_read_handler *read;  // NULL once there is no more
    Arena *buffers[2];       // the one in use, and the next
    uint8_t *buffer;
    size_t capacity;

    swz_extract_handler *found;
    void *user;
    bool stopped, gave_up;
    uint64_t wasted; // bytes read after false starts
    size_t dxil, unreadable, cut_short;
} Search;

// Moves what is left to the start of a buffer with room for it, and for half as much again.
static void make_room(Search *search, size_t bytes)
{
    size_t left = (size_t)(search->end - search->at), capacity = bytes + bytes / 2 + READ_BYTES;
    if (capacity <= search->capacity) {
        memmove(search->buffer, search->at, left);
    } else {
        Arena *old = search->buffers[0], *fresh = search->buffers[1];
        search->capacity = capacity;
        search->buffer = memcpy(arena_allocate_uncleared(fresh, capacity, 1), search->at, left);
        arena_release(old);
        search->buffers[0] = fresh;
        search->buffers[1] = old;
    }
    search->at = search->buffer;
    search->end = search->buffer + left;
}

static bool read_more(Search *search, size_t bytes)
{
    if (search->read && (!search->buffer || (size_t)(search->at - search->buffer) + bytes > search->capacity))
        make_room(search, bytes);
    while (search->read && (size_t)(search->end - search->at) < bytes) {
        size_t used = (size_t)(search->end - search->buffer);
        size_t room = MIN(search->capacity - used, (size_t)READ_BYTES);
        size_t count = search->read(search->user, search->buffer + used, room);
        search->end += MIN(count, room);
        search->read = count ? search->read : NULL;
    }
    return (size_t)(search->end - search->at) >= bytes;
}

// Whether the file has this many bytes from `at` on. It may move them.
static inline bool has_bytes(Search *search, size_t bytes)
{
    return (size_t)(search->end - search->at) >= bytes ||
           (bytes <= LIMIT_SHADER_BYTES && read_more(search, bytes));
}

static void report_shader(Search *search, size_t size, Version version)
{
    ProfileName profile = profile_name(version);
    swz_found_shader shader = {
        .offset = search->offset, .size = size, .profile = profile.text, .data = search->at};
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
static size_t try_container(Search *search)
{
    if (!has_bytes(search, DXBC_HEADER_BYTES) || dxbc_word(search->at + DXBC_VERSION_AT) != CONTAINER_VERSION)
        return 1;
    uint32_t size = dxbc_word(search->at + DXBC_SIZE_AT), count = dxbc_word(search->at + DXBC_CHUNK_COUNT_AT);
    if (count == 0 || count > MOST_CHUNKS)
        return 1;
    Contents contents = {0};
    if (!has_bytes(search, size) || !read_chunk_table(search->at, size, count, &contents)) {
        search->cut_short++;
        return 1;
    }
    Version version;
    if (contents.code && decode_sm4_version(dxbc_word(contents.code), &version))
        report_shader(search, size, version);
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
static bool find_end(Search *search, Stream *stream)
{
    bool has_operands = false;
    while (stream->size + WORD <= LIMIT_SHADER_BYTES && has_bytes(search, stream->size + WORD)) {
        uint32_t token = dxbc_word(search->at + stream->size);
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
    stream->data = search->at;
    swz_status status = task_run(&search->task->scratch.allocator, &arena, NULL, decode_stream, stream);
    arena_release(&arena);
    if (status == SWZ_ERROR_MEMORY)
        task_fail(search->task, status, NOWHERE, "out-of-memory", "there is not enough memory");
    return status == SWZ_OK;
}

static bool is_exhausted(const Search *search)
{
    uint64_t seen = (uint64_t)search->offset + (uint64_t)(search->end - search->at);
    return search->wasted > seen * RETRIES_OF_EACH_BYTE + FREE_RETRIES;
}

// Returns how many bytes to pass over.
static size_t try_tokens(Search *search, uint32_t first)
{
    Version version;
    if (!decode_sm1_version(first, &version))
        return 1;
    Stream stream = {.size = WORD};
    bool is_framed = find_end(search, &stream);
    if (is_framed && decodes(search, &stream)) {
        report_shader(search, stream.size, version);
        return stream.size;
    }
    // A shader may start inside a false match. Searching every one again would take quadratic time on a
    // crafted file.
    search->wasted += stream.size - (is_framed ? 0 : stream.skipped);
    if (!is_exhausted(search))
        return 1;
    search->gave_up = true;
    return MAX(MIN(stream.size, (size_t)(search->end - search->at)) - WORD, 1);
}

// ---- The search ----

static void report_omissions(const Search *search, const ForeignFormat *format)
{
    Task *task = search->task;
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
    if (search->gave_up)
        task_warning(task, NOWHERE, "false-starts",
                     "the file is full of false starts of shaders; any that lie inside one were missed");
}

static bool may_start_shader(uint32_t word)
{
    return word == TAG_DXBC || bit_field(word, SM1_VERSION_KIND) >= SM1_KIND_VERTEX;
}

// Returns how many bytes to pass over.
static size_t try_here(Search *search)
{
    uint32_t word = dxbc_word(search->at);
    if (may_start_shader(word))
        return word == TAG_DXBC ? try_container(search) : try_tokens(search, word);
    const uint8_t *next = search->at + 1, *last = search->end - WORD;
    while (next <= last && !may_start_shader(dxbc_word(next)))
        next++;
    return (size_t)(next - search->at);
}

static void search_file(Task *task, void *argument)
{
    Search *search = argument;
    search->task = task;
    for (size_t i = 0; i < COUNT_OF(search->buffers); i++)
        search->buffers[i] = arena_child(&task->scratch);
    has_bytes(search, MAGIC_BYTES);
    const ForeignFormat *format = find_foreign_format(search->at, (size_t)(search->end - search->at));
    while (!search->stopped && has_bytes(search, WORD)) {
        size_t passed = try_here(search);
        search->at += passed;
        search->offset += passed;
    }
    report_omissions(search, format);
}

swz_status swz_extract(swz_context *context, const void *data, size_t size, swz_extract_handler *found,
                       void *user, swz_diagnostics *diagnostics)
{
    if (!context || (!data && size) || !found)
        return bad_call(diagnostics, __func__);
    const uint8_t *bytes = size ? data : (const void *)"";
    Search search = {.at = bytes, .end = bytes + size, .found = found, .user = user};
    return task_run(&context->allocator, NULL, diagnostics, search_file, &search);
}

swz_status swz_extract_stream(swz_context *context, swz_read_handler *read, swz_extract_handler *found,
                              void *user, swz_diagnostics *diagnostics)
{
    if (!context || !read || !found)
        return bad_call(diagnostics, __func__);
    const uint8_t *nothing = (const void *)"";
    Search search = {.at = nothing, .end = nothing, .read = read, .found = found, .user = user};
    return task_run(&context->allocator, NULL, diagnostics, search_file, &search);
}
