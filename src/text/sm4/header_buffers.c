// The buffer definitions of a listing's header. They are only comments, so what is not understood is skipped.
#include "base/limits.h"
#include "text/sm4/header.h"

enum { WORD_BYTES = 4, REGISTER_BYTES = 16 };

typedef struct BufferReader {
    Arena *arena;
    ReflectedBuffer buffer;
    ReflectedType *structs[LIMIT_TYPE_DEPTH]; // that are open
    uint32_t depth;
    LIST(uint8_t) default_value; // of the last variable, so far
} BufferReader;

static const char *copy_span(Arena *arena, Span span)
{
    return arena_string(arena, span.text, span.length);
}

// The position of a word in the line, or the line's length.
static uint32_t find_word(const HeaderLine *line, const char *word)
{
    uint32_t at = 0;
    while (at < line->count && !span_spells(line->words[at], word))
        at++;
    return at;
}

static bool labelled_number(const HeaderLine *line, const char *label, uint32_t *number)
{
    uint32_t at = find_word(line, label) + 1;
    return at < line->count && span_number(line->words[at], number);
}

// "float", "uint2" or "float4x3". Any other is an object.
static ReflectedType *read_type(Arena *arena, Span first_word, Span name)
{
    ReflectedType *type = NEW(arena, ReflectedType);
    type->name = copy_span(arena, name);
    uint32_t columns = span_cut_number(&name, 0);
    type->type_class = columns ? CLASS_VECTOR : CLASS_SCALAR;
    type->columns = MAX(columns, 1);
    type->rows = 1;
    if (columns && name.length && name.text[name.length - 1] == 'x') {
        name.length--;
        type->rows = span_cut_number(&name, 1);
        type->type_class = span_spells(first_word, "row_major") ? CLASS_ROW_MAJOR : CLASS_COLUMN_MAJOR;
    }
    const Sm4Keyword *base = sm4_keyword_find(base_types, name.text, name.length);
    if (base)
        type->base = base->value;
    else
        type->type_class = span_spells(first_word, "interface") ? CLASS_INTERFACE_POINTER : CLASS_OBJECT;
    return type;
}

// Takes any "[4]" off the name.
static uint32_t cut_elements(Span *name)
{
    if (name->text[name->length - 1] != ']')
        return 0;
    name->length--;
    uint32_t elements = span_cut_number(name, 0);
    name->length -= name->length > 0;
    return elements;
}

// The listing's offsets are all from the start of the buffer.
static void rebase_members(ReflectedType *type, uint32_t offset)
{
    FOR_EACH (ReflectedMember, member, &type->members)
        member->offset -= MIN(member->offset, offset);
}

// "float4 name[2]; // Offset: 16 Size: 32 [unused]", or the same after the brace that closes a struct.
static void read_variable(BufferReader *reader, const HeaderLine *line)
{
    bool closes_struct = span_spells(line->words[0], "}");
    ReflectedType *type = closes_struct ? reader->structs[--reader->depth] : NULL;
    uint32_t comment = find_word(line, "//");
    ReflectedVariable variable = {.first_texture = REFLECTION_NO_SLOT, .first_sampler = REFLECTION_NO_SLOT};
    if (comment < 2 || !labelled_number(line, "Offset:", &variable.offset))
        return;
    if (closes_struct)
        rebase_members(type, variable.offset);
    else
        type = read_type(reader->arena, line->words[0], line->words[comment - 2]);
    Span name = line->words[comment - 1];
    type->elements = cut_elements(&name);
    variable.name = copy_span(reader->arena, name);
    variable.type = type;
    if (reader->depth) {
        LIST_PUSH(reader->arena, &reader->structs[reader->depth - 1]->members,
                  (ReflectedMember){variable.name, type, variable.offset});
        return;
    }
    labelled_number(line, "Size:", &variable.size);
    variable.flags = find_word(line, "[unused]") < line->count ? 0 : VARIABLE_USED;
    reader->buffer.size = MAX(reader->buffer.size, variable.offset + variable.size);
    memset(&reader->default_value, 0, sizeof reader->default_value);
    LIST_PUSH(reader->arena, &reader->buffer.variables, variable);
}

// "= 0x3f800000 0x00000000", and more lines without the sign.
static void read_default_value(BufferReader *reader, const HeaderLine *line)
{
    uint32_t word;
    for (uint32_t i = span_spells(line->words[0], "="); i < line->count && span_number(line->words[i], &word);
         i++)
        for (unsigned byte = 0; byte < WORD_BYTES; byte++)
            LIST_PUSH(reader->arena, &reader->default_value, (uint8_t)(word >> 8 * byte));
    if (!reader->buffer.variables.count)
        return;
    ReflectedVariable *variable = LIST_LAST(&reader->buffer.variables);
    if (reader->default_value.count >= variable->size)
        variable->default_value = reader->default_value.items;
}

static void open_struct(BufferReader *reader, const HeaderLine *line)
{
    ReflectedType *type = NEW(reader->arena, ReflectedType);
    type->type_class = CLASS_STRUCT;
    type->name = line->count > 1 ? copy_span(reader->arena, line->words[1]) : NULL;
    reader->structs[reader->depth++] = type;
}

static void read_body(BufferReader *reader, Header *header)
{
    HeaderLine line;
    while (header_next_line(header, &line)) {
        uint32_t word;
        if (span_spells(line.words[0], "}") && !reader->depth)
            return;
        if (span_spells(line.words[0], "struct") && line.count <= 2) {
            if (reader->depth == LIMIT_TYPE_DEPTH)
                return;
            open_struct(reader, &line);
        } else if (span_spells(line.words[0], "=") || span_number(line.words[0], &word)) {
            read_default_value(reader, &line);
        } else {
            read_variable(reader, &line);
        }
    }
}

void header_read_buffer(Header *header, const HeaderLine *line)
{
    const Sm4Keyword *kind = buffer_kinds;
    while (kind->text && !(line->count > 1 && header_line_starts(line, kind->text) == line->count - 1))
        kind++;
    Header body = *header;
    HeaderLine brace;
    if (!kind->text || !header_next_line(&body, &brace) || !span_spells(brace.words[0], "{"))
        return;
    *header = body;
    BufferReader reader = {.arena = header->task->result};
    reader.buffer.name = copy_span(reader.arena, line->words[line->count - 1]);
    reader.buffer.kind = (BufferKind)kind->value;
    read_body(&reader, header);
    if (reader.buffer.kind != BUFFER_ELEMENT)
        reader.buffer.size = (uint32_t)round_up(reader.buffer.size, REGISTER_BYTES);
    LIST_PUSH(reader.arena, &header->reflection->buffers, reader.buffer);
}
