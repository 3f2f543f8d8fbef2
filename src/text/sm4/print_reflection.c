// The buffer definitions and bindings in the header of an SM4/5 listing.
#include "base/limits.h"
#include "binary/dxbc.h"
#include "isa/reflection.h"
#include "text/sm4/printer.h"

enum { FIRST_INDENT = 3, MEMBER_INDENT = 4, OFFSET_COLUMN = 40, DEFAULTS_PER_LINE = 4 };

typedef struct BufferPrinter {
    Sm4Printer *printer;
    size_t stop_at; // types and defaults are shared, so a small chunk could fill any amount of text
    size_t line_start;
} BufferPrinter;

static bool has_room(const BufferPrinter *buffers)
{
    return buffers->printer->text->length < buffers->stop_at;
}

static void pad_to(BufferPrinter *buffers, size_t column)
{
    while (buffers->printer->text->length - buffers->line_start < column)
        sm4_put_char(buffers->printer, ' ');
}

static void begin_line(BufferPrinter *buffers, uint32_t depth, const char *text)
{
    buffers->line_start = buffers->printer->text->length;
    sm4_put(buffers->printer, "//");
    pad_to(buffers, strlen("//") + FIRST_INDENT + (size_t)depth * MEMBER_INDENT);
    sm4_put(buffers->printer, text);
}

static void put_type_name(Sm4Printer *printer, const ReflectedType *type)
{
    const char *base = sm4_keyword_text(base_types, type->base);
    if (type->type_class > CLASS_COLUMN_MAJOR || !base) {
        bool is_interface =
            type->type_class == CLASS_INTERFACE || type->type_class == CLASS_INTERFACE_POINTER;
        sm4_put(printer, is_interface ? "interface " : "");
        sm4_put(printer, type->name ? sm4_safe_name(printer, type->name) : "object");
        return;
    }
    sm4_put(printer, type->type_class == CLASS_ROW_MAJOR ? "row_major " : "");
    sm4_put(printer, base);
    if (type->type_class >= CLASS_ROW_MAJOR) {
        sm4_put_number(printer, type->rows);
        sm4_put_char(printer, 'x');
    }
    if (type->type_class != CLASS_SCALAR)
        sm4_put_number(printer, type->columns);
}

static void put_member(BufferPrinter *buffers, ReflectedMember member, uint32_t depth, bool is_first);

// Up to its closing brace.
static void put_struct(BufferPrinter *buffers, const ReflectedMember *whole, uint32_t depth)
{
    Sm4Printer *printer = buffers->printer;
    const ReflectedType *type = whole->type;
    begin_line(buffers, depth, "struct");
    if (type->name)
        text_format(printer->text, " %s", sm4_safe_name(printer, type->name));
    sm4_put_char(printer, '\n');
    begin_line(buffers, depth, "{\n");
    begin_line(buffers, depth + 1, "\n");
    for (uint32_t i = 0; i < type->members.count && depth < LIMIT_TYPE_DEPTH && has_room(buffers); i++) {
        ReflectedMember member = type->members.items[i];
        member.offset += whole->offset;
        put_member(buffers, member, depth + 1, i == 0);
        sm4_put_char(printer, '\n');
    }
    sm4_put(printer, "//\n");
    begin_line(buffers, depth, "}");
}

// Up to its offset, which is from the start of the buffer.
static void put_member(BufferPrinter *buffers, ReflectedMember member, uint32_t depth, bool is_first)
{
    Sm4Printer *printer = buffers->printer;
    if (member.type->type_class == CLASS_STRUCT) {
        if (!is_first)
            begin_line(buffers, depth, "\n");
        put_struct(buffers, &member, depth);
    } else {
        begin_line(buffers, depth, "");
        put_type_name(printer, member.type);
    }
    sm4_put_char(printer, ' ');
    sm4_put(printer, sm4_safe_name(printer, member.name));
    if (member.type->elements)
        text_format(printer->text, "[%u]", member.type->elements);
    sm4_put_char(printer, ';');
    pad_to(buffers, OFFSET_COLUMN);
    if (member.offset == REFLECTION_NO_SLOT)
        sm4_put(printer, "// Offset:  N/A");
    else
        text_format(printer->text, "// Offset: %4u", member.offset);
}

static void print_default_value(Sm4Printer *printer, const ReflectedVariable *variable)
{
    uint32_t count = variable->size / DXBC_WORD_BYTES;
    for (uint32_t i = 0; i < count; i++) {
        if (i % DEFAULTS_PER_LINE == 0)
            sm4_put(printer, i ? "\n//        " : "//      = ");
        sm4_put_hex(printer, dxbc_word(variable->default_value + (size_t)i * DXBC_WORD_BYTES));
        sm4_put_char(printer, ' ');
    }
    sm4_put(printer, count ? "\n" : "");
}

// Of the textures or samplers in a class instance.
static void print_slots(BufferPrinter *buffers, const char *label, char letter, uint32_t first,
                        uint32_t count)
{
    if (first == REFLECTION_NO_SLOT || !count)
        return;
    begin_line(buffers, 0, "");
    pad_to(buffers, OFFSET_COLUMN);
    text_format(buffers->printer->text, "// %s: %3c%u", label, letter, first);
    if (count > 1)
        text_format(buffers->printer->text, "-%c%u", letter, first + count - 1);
    sm4_put_char(buffers->printer, '\n');
}

static void print_buffer(BufferPrinter *buffers, const ReflectedBuffer *buffer)
{
    Sm4Printer *printer = buffers->printer;
    sm4_put(printer, "// ");
    sm4_put_keyword(printer, buffer_kinds, buffer->kind);
    text_format(printer->text, " %s\n// {\n//\n", sm4_safe_name(printer, buffer->name));
    for (uint32_t i = 0; i < buffer->variables.count && has_room(buffers); i++) {
        const ReflectedVariable *variable = &buffer->variables.items[i];
        put_member(buffers, (ReflectedMember){variable->name, variable->type, variable->offset}, 0, i == 0);
        text_format(printer->text, " Size: %5u%s\n", variable->size,
                    variable->flags & VARIABLE_USED ? "" : " [unused]");
        print_slots(buffers, "Texture", 't', variable->first_texture, variable->textures);
        print_slots(buffers, "Sampler", 's', variable->first_sampler, variable->samplers);
        if (variable->default_value)
            print_default_value(printer, variable);
    }
    sm4_put(printer, "//\n// }\n//\n");
}

static void print_buffers(Sm4Printer *printer, const Reflection *reflection)
{
    BufferPrinter buffers = {.printer = printer, .stop_at = printer->text->length + LIMIT_NAME_BYTES};
    sm4_put(printer, "// Buffer Definitions: \n//\n");
    for (uint32_t i = 0; i < reflection->buffers.count && has_room(&buffers); i++)
        print_buffer(&buffers, &reflection->buffers.items[i]);
    sm4_put(printer, has_room(&buffers) ? "//\n" : "// The rest is too long to list.\n//\n");
}

// ---- Bindings ----

// "float4" or "2dMS8": a keyword, and a number unless it is below `least`.
static const char *counted_keyword(Arena *arena, const Sm4Keyword *list, uint32_t value, uint32_t number,
                                   uint32_t least)
{
    const char *keyword = sm4_keyword_text(list, value);
    if (!keyword)
        return "NA";
    return number < least || number == UINT32_MAX ? keyword : arena_format(arena, "%s%u", keyword, number);
}

static void print_binding(Sm4Printer *printer, const ReflectedBinding *binding, bool has_ranges)
{
    Arena *arena = &printer->task->scratch;
    BindingKindInfo columns = binding_kinds[binding->kind];
    if (binding->kind == BINDING_SAMPLER && binding->flags & BINDING_COMPARISON)
        columns.type = "sampler_c";
    if (!columns.format) {
        columns.format = counted_keyword(arena, sm4_return_types, binding->return_type,
                                         sm4_field(binding->flags, BINDING_FIELD_COMPONENTS) + 1, 2);
        columns.dimension =
            counted_keyword(arena, binding_dimensions, binding->dimension, binding->samples, 1);
    }
    text_format(printer->text, "// %-30s %10s %7s %11s ", sm4_safe_name(printer, binding->name), columns.type,
                columns.format, columns.dimension);

    const char *letters = register_infos[columns.file].spelling;
    if (has_ranges) {
        char *id = arena_format(arena, "%s%u", letters, binding->id);
        for (char *at = id; !is_digit(*at); at++)
            *at = (char)(*at - 'a' + 'A');
        text_format(printer->text, "%7s ", id);
    }
    const char *space = has_ranges && binding->space ? arena_format(arena, ",space%u", binding->space) : "";
    text_format(printer->text, "%14s ", arena_format(arena, "%s%u%s", letters, binding->slot, space));
    if (binding->count)
        text_format(printer->text, "%6u \n", binding->count);
    else
        sm4_put(printer, "unbounded \n");
}

void sm4_print_reflection(Sm4Printer *printer)
{
    const Reflection *reflection = printer->program->reflection;
    bool has_ranges = version_at_least(printer->program->version, 5, 1);
    sm4_put(printer, "//\n");
    if (reflection->buffers.count)
        print_buffers(printer, reflection);
    if (!reflection->bindings.count)
        return;
    text_format(printer->text,
                "// Resource Bindings:\n//\n"
                "// Name                                 Type  Format         Dim%s      HLSL Bind  Count\n"
                "// ------------------------------ ---------- ------- -----------%s -------------- ------\n",
                has_ranges ? "      ID" : "", has_ranges ? " -------" : "");
    FOR_EACH (const ReflectedBinding, binding, &reflection->bindings)
        print_binding(printer, binding, has_ranges);
    sm4_put(printer, "//\n//\n");
}
