// The tables of classes and interface slots in an SM5 listing's header. Nothing else reads the IFCE chunk,
// and a damaged one only shortens them.
#include "binary/dxbc.h"
#include "text/sm4_printer.h"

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

#define SLOT_RULE "// +----------+---------+---------------------------------------\n"

typedef struct Interfaces {
    Sm4Printer *printer;
    const Chunk *chunk;
    uint32_t string_limit;
    uint32_t header[HEADER_WORDS];
} Interfaces;

// NULL unless all the items are inside the chunk.
static const uint8_t *find_items(const Interfaces *interfaces, uint32_t offset, uint32_t count, uint32_t size)
{
    return offset + (uint64_t)count * size <= interfaces->chunk->size ? interfaces->chunk->data + offset
                                                                      : NULL;
}

static uint32_t half_at(const uint8_t *items, size_t index)
{
    return items[index * HALF_BYTES] | (uint32_t)items[index * HALF_BYTES + 1] << 8;
}

static uint32_t word_at(const uint8_t *items, size_t index)
{
    return dxbc_word(items + index * DXBC_WORD_BYTES);
}

static const char *name_of(const Interfaces *interfaces, const uint8_t *item)
{
    uint32_t offset = dxbc_word(item);
    return sm4_safe_name(interfaces->printer, offset < interfaces->string_limit
                                                  ? (const char *)interfaces->chunk->data + offset
                                                  : "");
}

static void print_types(const Interfaces *interfaces)
{
    uint32_t count = interfaces->header[TYPE_COUNT], size = TYPE_HALVES * HALF_BYTES;
    const uint8_t *type = find_items(interfaces, interfaces->header[TYPES_AT], count, size);
    if (!type || !count)
        return;
    Text *text = interfaces->printer->text;
    text_add(text, "//\n// Available Class Types:\n//\n"
                   "// Name                             ID CB Stride Texture Sampler\n"
                   "// ------------------------------ ---- --------- ------- -------\n");
    for (uint32_t i = 0; i < count; i++, type += size)
        text_format(text, "// %-30s %4u %9u %7u %7u\n", name_of(interfaces, type), i,
                    half_at(type, TYPE_STRIDE), half_at(type, TYPE_TEXTURES), half_at(type, TYPE_SAMPLERS));
}

static void put_slot(Text *text, uint32_t slot)
{
    if (slot == UINT16_MAX)
        text_add(text, "       -");
    else
        text_format(text, " %7u", slot);
}

static void print_instances(const Interfaces *interfaces)
{
    uint32_t count = interfaces->header[INSTANCE_COUNT], size = INSTANCE_HALVES * HALF_BYTES;
    const uint8_t *instance = find_items(interfaces, interfaces->header[INSTANCES_AT], count, size);
    if (!instance || !count)
        return;
    Text *text = interfaces->printer->text;
    text_add(text, "//\n// Available Class Instances:\n//\n"
                   "// Name                        Type CB CB Offset Texture Sampler\n"
                   "// --------------------------- ---- -- --------- ------- -------\n");
    for (uint32_t i = 0; i < count; i++, instance += size) {
        text_format(text, "// %-27s %4u %2u %9u", name_of(interfaces, instance),
                    half_at(instance, INSTANCE_TYPE), half_at(instance, INSTANCE_BUFFER),
                    half_at(instance, INSTANCE_OFFSET));
        put_slot(text, half_at(instance, INSTANCE_TEXTURE));
        put_slot(text, half_at(instance, INSTANCE_SAMPLER));
        text_add_char(text, '\n');
    }
}

static void print_record(const Interfaces *interfaces, const uint8_t *record, uint32_t first_slot)
{
    Text *text = interfaces->printer->text;
    uint32_t slots = word_at(record, RECORD_SLOTS), count = word_at(record, RECORD_ENTRIES);
    const uint8_t *types = find_items(interfaces, word_at(record, RECORD_TYPES_AT), count, HALF_BYTES);
    const uint8_t *tables = find_items(interfaces, word_at(record, RECORD_TABLES_AT), count, DXBC_WORD_BYTES);
    if (slots > 1)
        text_format(text, "// | Type ID  | %3u-%-3u |", first_slot, first_slot + slots - 1);
    else
        text_format(text, "// | Type ID  | %3u     |", first_slot);
    for (uint32_t i = 0; types && i < count; i++)
        text_format(text, "%-4u ", half_at(types, i));
    text_add(text, "\n// | Table ID |         |");
    for (uint32_t i = 0; tables && i < count; i++)
        text_format(text, "%-4u ", word_at(tables, i));
    text_add(text, "\n" SLOT_RULE);
}

static void print_records(const Interfaces *interfaces)
{
    uint32_t count = interfaces->header[RECORD_COUNT], size = RECORD_WORDS * DXBC_WORD_BYTES;
    const uint8_t *record = find_items(interfaces, interfaces->header[RECORDS_AT], count, size);
    if (!record || !count)
        return;
    text_format(interfaces->printer->text,
                "//\n// Interface slots, %u total:\n//\n//             Slots\n" SLOT_RULE,
                interfaces->header[SLOT_COUNT]);
    uint64_t entries = 0; // only lists that overlap can have more than the chunk has bytes
    for (uint32_t i = 0, slot = 0; i < count && entries <= interfaces->chunk->size; i++, record += size) {
        print_record(interfaces, record, slot);
        slot += word_at(record, RECORD_SLOTS);
        entries += word_at(record, RECORD_ENTRIES);
    }
}

void sm4_print_interfaces(Sm4Printer *printer)
{
    const Chunk *chunk = dxbc_find_chunk(printer->program, TAG_IFCE);
    if (!chunk || chunk->size < HEADER_WORDS * DXBC_WORD_BYTES)
        return;
    Interfaces interfaces = {.printer = printer, .chunk = chunk, .string_limit = dxbc_string_limit(chunk)};
    for (size_t i = 0; i < HEADER_WORDS; i++)
        interfaces.header[i] = word_at(chunk->data, i);
    print_types(&interfaces);
    print_instances(&interfaces);
    print_records(&interfaces);
}
