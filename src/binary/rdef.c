#include "binary/rdef.h"

#include "base/limits.h"
#include "binary/rdef_format.h"

enum { TARGET_5_0 = 0x500, TARGET_5_1 = 0x501, TARGET_VERSION = 0xffff };

// After a fault, tables are empty and strings blank, so that the code needs no other checks.
typedef struct RdefReader {
    Arena *arena;
    const Chunk *chunk;
    uint32_t string_limit;
    uint32_t records_left; // tables could overlap, and so take more than linear time
    bool has_5_0, has_5_1;
    const ReflectedType **types; // by the word that each starts at
    const char *fault;
    uint32_t fault_offset;
} RdefReader;

static void fault(RdefReader *reader, uint32_t offset, const char *what)
{
    if (!reader->fault) {
        reader->fault = what;
        reader->fault_offset = MIN(offset, reader->chunk->size);
    }
}

// Whether `count` records at `offset` may be read.
static bool claim(RdefReader *reader, uint32_t offset, uint32_t count, uint32_t bytes_each)
{
    if (count && offset + (uint64_t)count * bytes_each > reader->chunk->size)
        fault(reader, offset, "a table runs past its end");
    else if (count > reader->records_left)
        fault(reader, offset, "its tables overlap");
    else
        reader->records_left -= count;
    return !reader->fault;
}

static uint32_t next_word(const RdefReader *reader, uint32_t *at)
{
    *at += DXBC_WORD_BYTES;
    return dxbc_word(reader->chunk->data + *at - DXBC_WORD_BYTES);
}

static void next_halves(const RdefReader *reader, uint32_t *at, uint32_t *low, uint32_t *high)
{
    uint32_t word = next_word(reader, at);
    *low = word & UINT16_MAX;
    *high = word >> 16;
}

// NULL where `optional` and the offset is 0.
static const char *next_string(RdefReader *reader, uint32_t *at, bool optional)
{
    uint32_t offset = next_word(reader, at);
    if (optional && !offset)
        return NULL;
    if (offset < reader->string_limit)
        return (const char *)reader->chunk->data + offset;
    fault(reader, *at - DXBC_WORD_BYTES, "a name is outside it");
    return "";
}

static const ReflectedType *read_type(RdefReader *reader, uint32_t offset, unsigned depth);

static void read_members(RdefReader *reader, ReflectedType *type, uint32_t at, uint32_t count, unsigned depth)
{
    claim(reader, at, count, MEMBER_BYTES);
    for (uint32_t i = 0; i < count && !reader->fault; i++) {
        ReflectedMember member = {.name = next_string(reader, &at, false)};
        member.type = read_type(reader, next_word(reader, &at), depth);
        member.offset = next_word(reader, &at);
        LIST_PUSH(reader->arena, &type->members, member);
    }
}

static void read_class_fields(RdefReader *reader, ReflectedType *type, uint32_t at, unsigned depth)
{
    uint32_t subtype = next_word(reader, &at);
    uint32_t base_class = next_word(reader, &at);
    uint32_t count = next_word(reader, &at);
    uint32_t interfaces = next_word(reader, &at);
    type->name = next_string(reader, &at, true);
    type->subtype = subtype ? read_type(reader, subtype, depth) : NULL;
    type->base_class = base_class ? read_type(reader, base_class, depth) : NULL;
    claim(reader, interfaces, count, DXBC_WORD_BYTES);
    for (uint32_t i = 0; i < count && !reader->fault; i++)
        LIST_PUSH(reader->arena, &type->interfaces, read_type(reader, next_word(reader, &interfaces), depth));
}

static const ReflectedType *read_type(RdefReader *reader, uint32_t offset, unsigned depth)
{
    uint32_t key = offset / DXBC_WORD_BYTES;
    if (offset < reader->chunk->size && reader->types[key])
        return reader->types[key];
    if (depth > LIMIT_TYPE_DEPTH)
        fault(reader, offset, "a type contains itself, or nests too deeply");
    if (!claim(reader, offset, 1, reader->has_5_0 ? TYPE_BYTES_5_0 : TYPE_BYTES))
        return NULL;

    ReflectedType *type = NEW(reader->arena, ReflectedType);
    uint32_t at = offset, type_class, member_count;
    next_halves(reader, &at, &type_class, &type->base);
    next_halves(reader, &at, &type->rows, &type->columns);
    next_halves(reader, &at, &type->elements, &member_count);
    type->type_class = (TypeClass)type_class;
    read_members(reader, type, next_word(reader, &at), member_count, depth + 1);
    if (reader->has_5_0)
        read_class_fields(reader, type, at, depth + 1);
    return reader->types[key] = type;
}

static ReflectedVariable next_variable(RdefReader *reader, uint32_t *at)
{
    ReflectedVariable variable = {.first_texture = REFLECTION_NO_SLOT, .first_sampler = REFLECTION_NO_SLOT};
    variable.name = next_string(reader, at, false);
    variable.offset = next_word(reader, at);
    variable.size = next_word(reader, at);
    variable.flags = next_word(reader, at);
    variable.type = read_type(reader, next_word(reader, at), 0);
    uint32_t value = next_word(reader, at);
    if (value && claim(reader, value, 1, variable.size))
        variable.default_value = reader->chunk->data + value;
    if (reader->has_5_0) {
        variable.first_texture = next_word(reader, at);
        variable.textures = next_word(reader, at);
        variable.first_sampler = next_word(reader, at);
        variable.samplers = next_word(reader, at);
    }
    return variable;
}

static ReflectedBuffer next_buffer(RdefReader *reader, uint32_t *at)
{
    ReflectedBuffer buffer = {.name = next_string(reader, at, false)};
    uint32_t count = next_word(reader, at);
    uint32_t variables = next_word(reader, at);
    buffer.size = next_word(reader, at);
    buffer.flags = next_word(reader, at);
    buffer.kind = (BufferKind)next_word(reader, at);
    claim(reader, variables, count, reader->has_5_0 ? VARIABLE_BYTES_5_0 : VARIABLE_BYTES);
    for (uint32_t i = 0; i < count && !reader->fault; i++)
        LIST_PUSH(reader->arena, &buffer.variables, next_variable(reader, &variables));
    return buffer;
}

static ReflectedBinding next_binding(RdefReader *reader, uint32_t *at)
{
    ReflectedBinding binding = {.name = next_string(reader, at, false)};
    uint32_t kind = next_word(reader, at);
    if (kind >= BINDING_KIND_COUNT)
        fault(reader, *at - DXBC_WORD_BYTES, "a binding is of an unknown kind");
    binding.kind = (BindingKind)kind;
    binding.return_type = (Sm4ReturnType)next_word(reader, at);
    binding.dimension = next_word(reader, at);
    binding.samples = next_word(reader, at);
    binding.id = binding.slot = next_word(reader, at);
    binding.count = next_word(reader, at);
    binding.flags = next_word(reader, at);
    if (reader->has_5_1) {
        binding.space = next_word(reader, at);
        binding.id = next_word(reader, at);
    }
    return binding;
}

static void read_reflection(RdefReader *reader, Reflection *reflection)
{
    if (!claim(reader, 0, 1, HEADER_BYTES))
        return;
    uint32_t at = 0;
    uint32_t buffer_count = next_word(reader, &at);
    uint32_t buffers = next_word(reader, &at);
    uint32_t binding_count = next_word(reader, &at);
    uint32_t bindings = next_word(reader, &at);
    reflection->target = next_word(reader, &at);
    reflection->compile_flags = next_word(reader, &at);
    reflection->creator = next_string(reader, &at, true);
    reader->has_5_0 = (reflection->target & TARGET_VERSION) >= TARGET_5_0;
    reader->has_5_1 = (reflection->target & TARGET_VERSION) >= TARGET_5_1;
    if (reader->has_5_0 && claim(reader, 0, 1, HEADER_BYTES_5_0))
        reflection->interface_slots = dxbc_word(reader->chunk->data + HEADER_BYTES_5_0 - DXBC_WORD_BYTES);

    claim(reader, bindings, binding_count, reader->has_5_1 ? BINDING_BYTES_5_1 : BINDING_BYTES);
    for (uint32_t i = 0; i < binding_count && !reader->fault; i++)
        LIST_PUSH(reader->arena, &reflection->bindings, next_binding(reader, &bindings));
    claim(reader, buffers, buffer_count, BUFFER_BYTES);
    for (uint32_t i = 0; i < buffer_count && !reader->fault; i++)
        LIST_PUSH(reader->arena, &reflection->buffers, next_buffer(reader, &buffers));
}

const Reflection *rdef_decode(const Dxbc *file, const Chunk *chunk)
{
    uint32_t words = chunk->size / DXBC_WORD_BYTES + 1;
    RdefReader reader = {.arena = file->task->result,
                         .chunk = chunk,
                         .string_limit = dxbc_string_limit(chunk),
                         .records_left = words,
                         .types = NEW_ARRAY(&file->task->scratch, const ReflectedType *, words)};
    Reflection *reflection = NEW(reader.arena, Reflection);
    read_reflection(&reader, reflection);
    if (!reader.fault)
        return reflection;
    task_warning(
        file->task, dxbc_location(file, chunk->data + reader.fault_offset), "bad-reflection",
        "the RDEF chunk is damaged (%s), so constants and resources have no names; use their registers",
        reader.fault);
    return NULL;
}
