// Writes the RDEF chunk, from what the comments of a listing tell.
#include "binary/rdef.h"
#include "binary/rdef_format.h"
#include "binary/sm4_encode.h"

#include <stdlib.h>

enum { TAG_5_0 = FOURCC('R', 'D', '1', '1'), TAG_5_1 = FOURCC(0x13, 0x13, 'D', '%') };
enum { CREATOR_AT = 24, DIMENSION_BUFFER = 1, DIMENSION_2DMS = 6, DIMENSION_2DMS_ARRAY = 7 };

static const uint32_t stage_targets[] = {
    [SWZ_STAGE_VERTEX] = 0xfffe,   [SWZ_STAGE_HULL] = 0x4853,  [SWZ_STAGE_DOMAIN] = 0x4453,
    [SWZ_STAGE_GEOMETRY] = 0x4753, [SWZ_STAGE_PIXEL] = 0xffff, [SWZ_STAGE_COMPUTE] = 0x4353};

// A table is gathered apart, and follows all that it points to.
typedef struct RdefWriter {
    Text *bytes;
    bool has_5_0, has_5_1;
    ReflectedBuffer *by_name;
    uint32_t buffer_count;
} RdefWriter;

static uint32_t put_data(RdefWriter *writer, const void *data, size_t size)
{
    pad_to_word(writer->bytes);
    uint32_t at = bytes_written(writer->bytes);
    if (!size)
        return 0;
    text_append(writer->bytes, data, size);
    return at;
}

static uint32_t put_table(RdefWriter *writer, const Text *table)
{
    return put_data(writer, table->data, table->length);
}

// A struct counts as one row of all the numbers in it. Adds this type's to `numbers`.
static uint32_t put_type(RdefWriter *writer, const ReflectedType *type, uint32_t *numbers)
{
    bool is_struct = type->type_class == CLASS_STRUCT;
    uint32_t rows = is_struct ? 1 : type->rows, columns = is_struct ? 0 : type->columns;
    Text members = {.arena = writer->bytes->arena}, record = members;
    FOR_EACH (const ReflectedMember, member, &type->members) {
        put_word(&members, put_string(writer->bytes, member->name));
        PUT_WORDS(&members, put_type(writer, member->type, &columns), member->offset);
    }
    *numbers += rows * columns * MAX(type->elements, 1);
    PUT_WORDS(&record, halves(type->type_class, type->base), halves(rows, columns),
              halves(type->elements, type->members.count), put_table(writer, &members));
    if (writer->has_5_0)
        PUT_WORDS(&record, 0, 0, 0, 0, type->name ? put_string(writer->bytes, type->name) : 0);
    return put_table(writer, &record);
}

static void put_variable(RdefWriter *writer, const ReflectedVariable *variable, Text *table)
{
    uint32_t numbers = 0, flags = variable->flags;
    if (variable->type->type_class == CLASS_INTERFACE_POINTER)
        flags |= VARIABLE_INTERFACE_POINTER;
    PUT_WORDS(table, put_string(writer->bytes, variable->name), variable->offset, variable->size, flags);
    put_word(table, put_type(writer, variable->type, &numbers));
    put_word(table, variable->default_value ? put_data(writer, variable->default_value, variable->size) : 0);
    if (writer->has_5_0)
        PUT_WORDS(table, variable->first_texture, variable->textures, variable->first_sampler,
                  variable->samplers);
}

static void put_buffer(RdefWriter *writer, const ReflectedBuffer *buffer, Text *table)
{
    Text variables = {.arena = table->arena};
    FOR_EACH (const ReflectedVariable, variable, &buffer->variables)
        put_variable(writer, variable, &variables);
    PUT_WORDS(table, put_string(writer->bytes, buffer->name), buffer->variables.count);
    PUT_WORDS(table, put_table(writer, &variables), buffer->size, buffer->flags, buffer->kind);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const ReflectedBuffer *)a)->name, ((const ReflectedBuffer *)b)->name);
}

static uint32_t element_size(const RdefWriter *writer, const char *name)
{
    const ReflectedBuffer key = {.name = name};
    const ReflectedBuffer *buffer =
        bsearch(&key, writer->by_name, writer->buffer_count, sizeof key, compare_names);
    return buffer ? buffer->size : 0;
}

// With the fields that a listing leaves unsaid.
static ReflectedBinding complete_binding(const RdefWriter *writer, ReflectedBinding binding)
{
    if (binding.kind >= BINDING_STRUCTURED) {
        bool is_raw = binding.kind == BINDING_RAW || binding.kind == BINDING_UAV_RAW;
        binding.return_type = SM4_RETURN_MIXED;
        binding.dimension = DIMENSION_BUFFER;
        binding.samples = is_raw ? 0 : element_size(writer, binding.name);
    } else if (!binding_kinds[binding.kind].format && binding.dimension != DIMENSION_2DMS &&
               binding.dimension != DIMENSION_2DMS_ARRAY) {
        binding.samples = UINT32_MAX;
    }
    return binding;
}

static void put_binding(RdefWriter *writer, ReflectedBinding binding, Text *table)
{
    PUT_WORDS(table, put_string(writer->bytes, binding.name), binding.kind, binding.return_type,
              binding.dimension, binding.samples, binding.slot, binding.count, binding.flags);
    if (writer->has_5_1)
        PUT_WORDS(table, binding.space, binding.id);
}

static void put_header(RdefWriter *writer, const Program *program, const Reflection *reflection)
{
    Version version = program->version;
    PUT_WORDS(writer->bytes, reflection->buffers.count, 0, reflection->bindings.count, 0,
              halves(version.minor | (uint32_t)version.major << 8, stage_targets[version.stage]),
              reflection->compile_flags, 0);
    if (writer->has_5_0)
        PUT_WORDS(writer->bytes, writer->has_5_1 ? TAG_5_1 : TAG_5_0, HEADER_BYTES_5_0, BUFFER_BYTES,
                  writer->has_5_1 ? BINDING_BYTES_5_1 : BINDING_BYTES, VARIABLE_BYTES_5_0, TYPE_BYTES_5_0,
                  MEMBER_BYTES, sm4_interface_slots(program));
}

void rdef_encode(const Program *program, Text *bytes)
{
    enum { BUFFERS_AT = 4, BINDINGS_AT = 12 };
    const Reflection nothing = {0}, *reflection = program->reflection ? program->reflection : &nothing;
    RdefWriter writer = {bytes, version_at_least(program->version, 5, 0),
                         version_at_least(program->version, 5, 1),
                         NEW_ARRAY(bytes->arena, ReflectedBuffer, reflection->buffers.count + 1), 0};
    FOR_EACH (const ReflectedBuffer, buffer, &reflection->buffers)
        if (buffer->kind == BUFFER_ELEMENT)
            writer.by_name[writer.buffer_count++] = *buffer;
    qsort(writer.by_name, writer.buffer_count, sizeof *writer.by_name, compare_names);

    put_header(&writer, program, reflection);
    Text bindings = {.arena = bytes->arena}, buffers = bindings;
    FOR_EACH (const ReflectedBinding, binding, &reflection->bindings)
        put_binding(&writer, complete_binding(&writer, *binding), &bindings);
    store_word(bytes, BINDINGS_AT, put_table(&writer, &bindings));
    FOR_EACH (const ReflectedBuffer, buffer, &reflection->buffers)
        put_buffer(&writer, buffer, &buffers);
    store_word(bytes, BUFFERS_AT, put_table(&writer, &buffers));
    store_word(bytes, CREATOR_AT, put_string(bytes, reflection->creator ? reflection->creator : "Swizzle"));
    pad_to_word(bytes);
}
