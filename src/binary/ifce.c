#include "binary/ifce.h"

#include "binary/dxbc.h"

// The chunk's header, in words.
enum {
    INSTANCE_COUNT,
    TYPE_COUNT,
    RECORD_COUNT,
    SLOT_COUNT,
    INSTANCES_AT,
    TYPES_AT,
    RECORDS_AT,
    HEADER_WORDS
};
// A type and an instance, in halves of words. Each starts with the offset of its name.
enum { TYPE_STRIDE = 3, TYPE_TEXTURES, TYPE_SAMPLERS, TYPE_HALVES };
enum {
    INSTANCE_TYPE = 2,
    INSTANCE_BUFFER = 4,
    INSTANCE_OFFSET,
    INSTANCE_TEXTURE,
    INSTANCE_SAMPLER,
    INSTANCE_HALVES
};
// The record of one interface's slots, in words. It has a list of types, in halves, and one of tables.
enum { RECORD_SLOTS, RECORD_ENTRIES, RECORD_TYPES_AT, RECORD_TABLES_AT, RECORD_WORDS };
enum { HALF_BYTES = 2 };

typedef struct IfceReader {
    Arena *arena;
    const Chunk *chunk;
    uint32_t string_limit;
    uint32_t header[HEADER_WORDS];
} IfceReader;

// NULL unless all the items are inside the chunk.
static const uint8_t *find_items(const IfceReader *reader, uint32_t offset, uint32_t count, uint32_t size)
{
    return offset + (uint64_t)count * size <= reader->chunk->size ? reader->chunk->data + offset : NULL;
}

static uint32_t half_at(const uint8_t *items, size_t index)
{
    return items[index * HALF_BYTES] | (uint32_t)items[index * HALF_BYTES + 1] << 8;
}

static uint32_t word_at(const uint8_t *items, size_t index)
{
    return dxbc_word(items + index * DXBC_WORD_BYTES);
}

static const char *name_of(const IfceReader *reader, const uint8_t *item)
{
    uint32_t offset = dxbc_word(item);
    return offset < reader->string_limit ? (const char *)reader->chunk->data + offset : "";
}

static void read_types(const IfceReader *reader, Linkage *linkage)
{
    uint32_t count = reader->header[TYPE_COUNT], size = TYPE_HALVES * HALF_BYTES;
    const uint8_t *type = find_items(reader, reader->header[TYPES_AT], count, size);
    for (uint32_t i = 0; type && i < count; i++, type += size)
        LIST_PUSH(reader->arena, &linkage->types,
                  (ClassType){name_of(reader, type), half_at(type, TYPE_STRIDE), half_at(type, TYPE_TEXTURES),
                              half_at(type, TYPE_SAMPLERS)});
}

static void read_instances(const IfceReader *reader, Linkage *linkage)
{
    uint32_t count = reader->header[INSTANCE_COUNT], size = INSTANCE_HALVES * HALF_BYTES;
    const uint8_t *item = find_items(reader, reader->header[INSTANCES_AT], count, size);
    for (uint32_t i = 0; item && i < count; i++, item += size)
        LIST_PUSH(reader->arena, &linkage->instances,
                  (ClassInstance){name_of(reader, item), half_at(item, INSTANCE_TYPE),
                                  half_at(item, INSTANCE_BUFFER), half_at(item, INSTANCE_OFFSET),
                                  half_at(item, INSTANCE_TEXTURE), half_at(item, INSTANCE_SAMPLER)});
}

static void read_record(const IfceReader *reader, const uint8_t *item, Ifce *ifce)
{
    uint32_t count = word_at(item, RECORD_ENTRIES);
    const uint8_t *types = find_items(reader, word_at(item, RECORD_TYPES_AT), count, HALF_BYTES);
    const uint8_t *tables = find_items(reader, word_at(item, RECORD_TABLES_AT), count, DXBC_WORD_BYTES);
    InterfaceRecord record = {.slots = word_at(item, RECORD_SLOTS)};
    for (uint32_t i = 0; types && i < count; i++) {
        LIST_PUSH(reader->arena, &record.types, half_at(types, i));
        LIST_PUSH(reader->arena, &ifce->linkage.table_types, half_at(types, i));
    }
    for (uint32_t i = 0; tables && i < count; i++)
        LIST_PUSH(reader->arena, &record.tables, word_at(tables, i));
    LIST_PUSH(reader->arena, &ifce->records, record);
}

static void read_records(const IfceReader *reader, Ifce *ifce)
{
    uint32_t count = reader->header[RECORD_COUNT], size = RECORD_WORDS * DXBC_WORD_BYTES;
    const uint8_t *item = find_items(reader, reader->header[RECORDS_AT], count, size);
    uint64_t entries = 0; // only lists that overlap can have more than the chunk has bytes
    for (uint32_t i = 0; item && i < count && entries <= reader->chunk->size; i++, item += size) {
        read_record(reader, item, ifce);
        entries += word_at(item, RECORD_ENTRIES);
    }
}

Ifce ifce_decode(Arena *arena, const Program *program)
{
    const Chunk *chunk = dxbc_find_chunk(program, TAG_IFCE);
    if (!chunk || chunk->size < HEADER_WORDS * DXBC_WORD_BYTES)
        return (Ifce){0};
    IfceReader reader = {.arena = arena, .chunk = chunk, .string_limit = dxbc_string_limit(chunk)};
    for (size_t i = 0; i < HEADER_WORDS; i++)
        reader.header[i] = word_at(chunk->data, i);
    Ifce ifce = {.slots = reader.header[SLOT_COUNT]};
    read_types(&reader, &ifce.linkage);
    read_instances(&reader, &ifce.linkage);
    read_records(&reader, &ifce);
    return ifce;
}
