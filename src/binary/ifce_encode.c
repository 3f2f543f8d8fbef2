// Writes the IFCE chunk: a header, a record for each dcl_interface, class and instance, then what those point
// to.
#include "binary/sm4_encode.h"
#include "isa/sm4.h"

enum { HEADER_BYTES = 36, SLOTS_BYTES = 16, TYPE_BYTES = 12, INSTANCE_BYTES = 16 };

typedef struct Totals {
    uint32_t declarations, slots, tables;
} Totals;

static Totals count_interfaces(const Program *program)
{
    Totals totals = {0};
    FOR_EACH (const Instruction, instruction, &program->instructions) {
        if (instruction->opcode == SM4_DCL_INTERFACE) {
            totals.declarations++;
            totals.slots += sm4_interface_size(instruction);
            totals.tables += sm4_interface_table_count(instruction);
        }
    }
    return totals;
}

uint32_t sm4_interface_slots(const Program *program)
{
    return count_interfaces(program).slots;
}

// The records grow in `bytes`, and what they point to in `heap`, which will start at `heap_at`.
typedef struct IfceWriter {
    Text *bytes, heap;
    uint32_t heap_at;
} IfceWriter;

static uint32_t next_in_heap(IfceWriter *writer)
{
    pad_to_word(&writer->heap);
    return writer->heap_at + bytes_written(&writer->heap);
}

static void put_slots(IfceWriter *writer, const Instruction *declaration, const uint32_t *types)
{
    uint32_t count = sm4_interface_table_count(declaration);
    PUT_WORDS(writer->bytes, sm4_interface_size(declaration), count, next_in_heap(writer));
    for (uint32_t i = 0; i < count; i++) {
        text_add_char(&writer->heap, (char)types[i]);
        text_add_char(&writer->heap, (char)(types[i] >> 8));
    }
    put_word(writer->bytes, next_in_heap(writer));
    put_words(&writer->heap, declaration->words + SM4_INTERFACE_TABLES, count);
}

// fxc has the records of types first, but the names of instances.
static void put_classes(IfceWriter *writer, const Linkage *linkage)
{
    Text instances = {.arena = writer->bytes->arena};
    FOR_EACH (const ClassInstance, instance, &linkage->instances) {
        put_word(&instances, next_in_heap(writer));
        put_string(&writer->heap, instance->name);
        // A listing does not show the half word after the type, in which fxc writes 1.
        PUT_WORDS(&instances, halves(instance->type, 1), halves(instance->buffer, instance->offset),
                  halves(instance->texture, instance->sampler));
    }
    FOR_EACH (const ClassType, type, &linkage->types) {
        PUT_WORDS(writer->bytes, next_in_heap(writer), halves(0, type->stride),
                  halves(type->textures, type->samplers));
        put_string(&writer->heap, type->name);
    }
    text_append(writer->bytes, text_string(&instances), instances.length);
}

bool ifce_encode(const Program *program, Text *bytes)
{
    const Linkage *linkage = &program->linkage;
    Totals totals = count_interfaces(program);
    if (!totals.tables || totals.tables != linkage->table_types.count)
        return false;
    uint32_t types_at = HEADER_BYTES + totals.declarations * SLOTS_BYTES;
    uint32_t instances_at = types_at + linkage->types.count * TYPE_BYTES;
    IfceWriter writer = {
        bytes, {.arena = bytes->arena}, instances_at + linkage->instances.count * INSTANCE_BYTES};
    PUT_WORDS(bytes, linkage->instances.count, linkage->types.count, totals.declarations, totals.slots,
              instances_at, types_at, HEADER_BYTES, 0, 0);
    const uint32_t *types = linkage->table_types.items;
    FOR_EACH (const Instruction, instruction, &program->instructions) {
        if (instruction->opcode == SM4_DCL_INTERFACE) {
            put_slots(&writer, instruction, types);
            types += sm4_interface_table_count(instruction);
        }
    }
    put_classes(&writer, linkage);
    pad_to_word(&writer.heap);
    text_append(bytes, writer.heap.data, writer.heap.length);
    return true;
}
