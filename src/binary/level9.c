#include "binary/level9.h"

#include "binary/decode.h"
#include "binary/dxbc_words.h"
#include "binary/encode.h"

// The header: the chunk's size, the version, the program's size and offset, then each table's count and
// offset in half a word each. No compiler is known to fill the third table.
enum { SIZE_AT = 0, VERSION_AT = 4, CODE_SIZE_AT = 8, CODE_AT = 12, TABLES_AT = 16, HEADER_BYTES = 36 };
typedef enum Level9Table { CONSTANTS, LOOPS, UNKNOWN, SAMPLERS, RUNTIME, TABLE_COUNT } Level9Table;

static const uint32_t row_bytes[TABLE_COUNT] = {[CONSTANTS] = 12, [LOOPS] = 8, [SAMPLERS] = 4, [RUNTIME] = 4};

// ---- Reading ----

static uint16_t half_at(const uint8_t *row, size_t number)
{
    return (uint16_t)(row[2 * number] | row[2 * number + 1] << 8);
}

static void read_row(Arena *arena, Level9Table table, const uint8_t *row, Level9 *level9)
{
    if (table == CONSTANTS) {
        Level9Constants constants = {half_at(row, 0), half_at(row, 1), half_at(row, 2), half_at(row, 3), {0}};
        memcpy(constants.conversions, row + row_bytes[table] - sizeof constants.conversions,
               sizeof constants.conversions);
        LIST_PUSH(arena, &level9->constants, constants);
    } else if (table == LOOPS) {
        LIST_PUSH(arena, &level9->loops,
                  (Level9Loop){half_at(row, 0), half_at(row, 1), half_at(row, 2), half_at(row, 3)});
    } else if (table == SAMPLERS) {
        LIST_PUSH(arena, &level9->samplers, (Level9Sampler){row[0], row[1], row[2]});
    } else {
        LIST_PUSH(arena, &level9->runtime, (Level9Runtime){half_at(row, 0), half_at(row, 1)});
    }
}

static bool read_table(Arena *arena, const Chunk *chunk, Level9Table table, Level9 *level9)
{
    const uint8_t *entry = chunk->data + TABLES_AT + (size_t)table * DXBC_WORD_BYTES;
    size_t count = half_at(entry, 0), offset = half_at(entry, 1);
    if (count && (table == UNKNOWN || offset + count * row_bytes[table] > chunk->size))
        return false;
    for (size_t i = 0; i < count; i++)
        read_row(arena, table, chunk->data + offset + i * row_bytes[table], level9);
    return true;
}

static void try_code(Task *task, void *argument)
{
    const Dxbc *code = argument;
    decode_sm1(task, code->source, code->data, code->size);
}

// Decodes in a task of its own, since bad code would end the caller's.
static bool can_decode(Dxbc *code)
{
    Arena trial = {0};
    swz_status status = task_run(&code->task->scratch.allocator, &trial, NULL, try_code, code);
    arena_release(&trial);
    return status == SWZ_OK;
}

bool level9_decode(Task *task, const Source *source, const Chunk *chunk, Level9 *level9)
{
    *level9 = (Level9){.tag = chunk->tag};
    if (chunk->size < HEADER_BYTES)
        return false;
    uint32_t size = dxbc_word(chunk->data + CODE_SIZE_AT), offset = dxbc_word(chunk->data + CODE_AT);
    if ((uint64_t)offset + size > chunk->size)
        return false;
    Dxbc code = {task, source, chunk->data + offset, size};
    if (!can_decode(&code))
        return false;
    for (Level9Table table = 0; table < TABLE_COUNT; table++)
        if (!read_table(task->result, chunk, table, level9))
            return false;
    level9->program = decode_sm1(task, source, code.data, code.size);
    return true;
}

// ---- Writing ----

static void start_table(Text *bytes, Level9Table table, uint32_t count)
{
    store_word(bytes, TABLES_AT + (size_t)table * DXBC_WORD_BYTES, halves(count, bytes_written(bytes)));
}

// In fxc's order.
static void write_tables(const Level9 *level9, Text *bytes)
{
    start_table(bytes, SAMPLERS, level9->samplers.count);
    FOR_EACH (const Level9Sampler, row, &level9->samplers)
        put_word(bytes, FOURCC(row->resource, row->sampler, row->target, 0));
    start_table(bytes, CONSTANTS, level9->constants.count);
    FOR_EACH (const Level9Constants, row, &level9->constants)
        PUT_WORDS(bytes, halves(row->buffer, row->first), halves(row->count, row->target),
                  dxbc_word(row->conversions));
    start_table(bytes, LOOPS, level9->loops.count);
    FOR_EACH (const Level9Loop, row, &level9->loops)
        PUT_WORDS(bytes, halves(row->buffer, row->source), halves(row->component, row->target));
    start_table(bytes, UNKNOWN, 0);
    start_table(bytes, RUNTIME, level9->runtime.count);
    FOR_EACH (const Level9Runtime, row, &level9->runtime)
        put_word(bytes, halves(row->meaning, row->target));
}

void level9_encode(Task *task, const Level9 *level9, Text *bytes)
{
    while (bytes->length < HEADER_BYTES)
        put_word(bytes, 0);
    write_tables(level9, bytes);
    uint32_t offset = bytes_written(bytes);
    if (offset > UINT16_MAX)
        task_error(task, level9->program->where, "level9-tables-too-large",
                   "the mapping tables of this program take %u bytes, but must fit in %d", offset,
                   UINT16_MAX);
    encode_sm1(task, level9->program, NULL, bytes);
    store_word(bytes, SIZE_AT, bytes_written(bytes));
    // The program's version token, but 2_0 for 2_x too.
    store_word(bytes, VERSION_AT, dxbc_word((const uint8_t *)bytes->data + offset) & ~(uint32_t)UINT8_MAX);
    store_word(bytes, CODE_SIZE_AT, bytes_written(bytes) - offset);
    store_word(bytes, CODE_AT, offset);
}
