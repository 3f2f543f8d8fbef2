// The tables of a listing's header: signatures and bindings.
#include "text/sm4/header.h"

#include "base/number.h"
#include "base/text.h"
#include "isa/signature.h"
#include "text/sm4/parser.h"

// ---- Lines ----

bool span_spells(Span span, const char *word)
{
    return same_word(span.text, span.length, word);
}

bool span_number(Span span, uint32_t *number)
{
    uint64_t value;
    if (!span.length || !parse_unsigned(span.text, span.length, &value) || value > UINT32_MAX)
        return false;
    *number = (uint32_t)value;
    return true;
}

uint32_t span_cut_number(Span *span, uint32_t otherwise)
{
    size_t length = span->length;
    while (span->length && span->text[span->length - 1] >= '0' && span->text[span->length - 1] <= '9')
        span->length--;
    span_number((Span){span->text + span->length, length - span->length}, &otherwise);
    return otherwise;
}

static bool is_separator(char c)
{
    return c == ' ' || c == '\t' || c == ';';
}

bool header_next_line(Header *header, HeaderLine *line)
{
    if (header->next == header->end)
        return false;
    const Comment *comment = header->next++;
    const char *at = comment->text, *end = at + comment->length;
    *line = (HeaderLine){.where = comment->where};
    for (unsigned i = 0; i < HEADER_LINE_WORDS; i++) {
        while (at < end && is_separator(*at))
            at++;
        const char *start = at;
        while (at < end && !is_separator(*at))
            at++;
        line->words[i] = (Span){start, (size_t)(at - start)};
        line->count += at > start;
    }
    return true;
}

uint32_t header_line_starts(const HeaderLine *line, const char *phrase)
{
    for (uint32_t i = 0; i < line->count; i++) {
        size_t length = strcspn(phrase, " ");
        if (line->words[i].length != length || memcmp(line->words[i].text, phrase, length) != 0)
            break;
        if (!phrase[length])
            return i + 1;
        phrase += length + 1;
    }
    return 0;
}

bool header_open_table(Header *header)
{
    Header after = *header;
    HeaderLine line;
    do {
        if (!header_next_line(&after, &line))
            return false;
    } while (!line.count);
    if (!span_spells(line.words[0], "Name") || !header_next_line(&after, &line) || !line.count ||
        line.words[0].text[0] != '-')
        return false;
    *header = after;
    return true;
}

bool header_next_row(Header *header, HeaderLine *line)
{
    return header->next < header->end && header->next->where.line == header->next[-1].where.line + 1 &&
           header_next_line(header, line) && line->count;
}

static bool find_keyword(const Sm4Keyword *list, Span span, uint32_t *value)
{
    const Sm4Keyword *keyword = sm4_keyword_find(list, span.text, span.length);
    if (keyword)
        *value = keyword->value;
    return keyword;
}

// ---- Signatures ----

// Gaps split a mask into words, as in "xy w". Moves past them.
static uint8_t read_mask(const Span **word, const Span *end)
{
    static const char letters[4] = {'x', 'y', 'z', 'w'};
    uint8_t mask = 0;
    for (; *word < end; ++*word) {
        uint8_t part = 0;
        for (size_t i = 0; i < (*word)->length; i++) {
            const char *letter = memchr(letters, (*word)->text[i], sizeof letters);
            if (!letter)
                return mask;
            part |= (uint8_t)(1 << (letter - letters));
        }
        mask |= part;
    }
    return mask;
}

static bool read_format(Span format, SignatureElement *element)
{
    if (!find_keyword(sm4_precisions, format, &element->min_precision))
        return find_keyword(signature_component_types, format, &element->component_type);
    element->component_type = signature_type_of_precision(element->min_precision);
    return true;
}

// The semantic of a stream's output is written m1:NAME.
static void read_semantic(Arena *arena, Span name, SignatureElement *element)
{
    const char *colon = memchr(name.text, ':', name.length);
    if (colon) {
        Span stream = {name.text, (size_t)(colon - name.text)};
        name = (Span){colon + 1, name.length - stream.length - 1};
        element->stream = span_cut_number(&stream, 0);
    }
    element->semantic = arena_string(arena, name.text, name.length);
}

// Returns the title of the column that is wrong, or NULL.
static const char *read_element(const HeaderLine *line, bool is_output, SignatureElement *element)
{
    enum { LEAST_WORDS_AFTER_MASK = 3 };
    const Span *word = line->words + 1, *end = line->words + line->count;
    if (!span_number(*word++, &element->semantic_index))
        return "Index";
    bool has_own_register = span_spells(*word, "N/A");
    word += has_own_register;
    element->mask = has_own_register ? MASK_X : read_mask(&word, end - LEAST_WORDS_AFTER_MASK);
    element->register_number = SIGNATURE_NO_REGISTER;
    if (!span_number(*word++, &element->register_number) && !has_own_register)
        return "Mask or Register";
    if (!find_keyword(signature_system_values, *word++, &element->system_value))
        return "SysValue";
    if (is_output && element->system_value >= SYSTEM_VALUE_TARGET)
        element->system_value = SM4_NAME_UNDEFINED;
    if (!read_format(*word++, element))
        return "Format";
    if (word < end && has_own_register)
        element->used_mask = span_spells(*word++, "YES") ? MASK_X : 0;
    else
        element->used_mask = read_mask(&word, end);
    return word == end ? NULL : "Used";
}

static void read_signature(Header *header, Signature *signature, bool is_output)
{
    enum { LEAST_WORDS = 5 };
    if (!header_open_table(header))
        return;
    *signature = (Signature){.present = true};
    HeaderLine line;
    while (header_next_row(header, &line) && !(header_line_starts(&line, "no") && line.count < LEAST_WORDS)) {
        SignatureElement element = {0};
        const char *column = line.count < LEAST_WORDS ? "last" : read_element(&line, is_output, &element);
        if (column) {
            task_error(header->task, line.where, "bad-signature-row",
                       "the %s column of this signature row is missing or wrong; a row is like "
                       "'TEXCOORD 0 xy 1 NONE float xy', and an empty comment ends the table",
                       column);
            continue;
        }
        read_semantic(header->task->result, line.words[0], &element);
        LIST_PUSH(header->task->result, &signature->elements, element);
    }
}

// ---- Bindings ----

enum { COLUMN_NAME, COLUMN_TYPE, COLUMN_FORMAT, COLUMN_DIMENSION, COLUMN_FIRST_NUMBER };

static bool read_binding_kind(const Span *words, ReflectedBinding *binding)
{
    Span type = words[COLUMN_TYPE];
    if (span_spells(type, "sampler_c")) {
        binding->flags = BINDING_COMPARISON;
        type.length -= strlen("_c");
    }
    // Backwards, so that a kind with a fixed format comes before the general one of its type.
    for (BindingKind kind = BINDING_KIND_COUNT; kind-- > 0;) {
        const BindingKindInfo *info = &binding_kinds[kind];
        binding->kind = kind;
        if (span_spells(type, info->type) &&
            (!info->format || (span_spells(words[COLUMN_FORMAT], info->format) &&
                               span_spells(words[COLUMN_DIMENSION], info->dimension))))
            return true;
    }
    return false;
}

// "float4" and "2dMS4".
static void read_binding_format(const Span *words, ReflectedBinding *binding)
{
    Span format = words[COLUMN_FORMAT], dimension = words[COLUMN_DIMENSION];
    uint32_t return_type = 0;
    binding->flags |= sm4_place(span_cut_number(&format, 1) - 1, BINDING_FIELD_COMPONENTS);
    binding->samples = span_cut_number(&dimension, 0);
    find_keyword(sm4_return_types, format, &return_type);
    find_keyword(binding_dimensions, dimension, &binding->dimension);
    binding->return_type = (Sm4ReturnType)return_type;
}

// "3", "t3" or "t3,space1".
static bool read_slot(Span slot, ReflectedBinding *binding)
{
    size_t length = 0;
    while (length < slot.length && slot.text[length] != ',' && slot.text[length] != '.')
        length++;
    if (length < slot.length)
        binding->space = span_cut_number(&slot, 0);
    slot.length = length;
    binding->id = binding->slot = span_cut_number(&slot, REFLECTION_NO_SLOT);
    return binding->slot != REFLECTION_NO_SLOT;
}

// The last two columns are the slot and the count. SM5.1 has the range's ID before them, or at first the
// space.
static bool read_binding(const HeaderLine *line, ReflectedBinding *binding)
{
    if (line->count < COLUMN_FIRST_NUMBER + 2 || !read_binding_kind(line->words, binding))
        return false;
    if (!binding_kinds[binding->kind].format)
        read_binding_format(line->words, binding);
    Span count = line->words[line->count - 1], id = line->words[COLUMN_FIRST_NUMBER];
    if (!read_slot(line->words[line->count - 2], binding))
        return false;
    if (line->count > COLUMN_FIRST_NUMBER + 2 && !span_number(id, &binding->space))
        binding->id = span_cut_number(&id, 0);
    return span_number(count, &binding->count) || span_spells(count, "unbounded");
}

static void read_bindings(Header *header)
{
    if (!header_open_table(header))
        return;
    Arena *arena = header->task->result;
    HeaderLine line;
    while (header_next_row(header, &line)) {
        ReflectedBinding binding = {
            .name = arena_string(arena, line.words[COLUMN_NAME].text, line.words[COLUMN_NAME].length)};
        if (read_binding(&line, &binding))
            LIST_PUSH(arena, &header->reflection->bindings, binding);
        else
            task_warning(header->task, line.where, "bad-binding-row",
                         "this is not a row like 'name texture float4 2d t0 1', so it names no register");
    }
}

void sm4_read_header(Parser *parser)
{
    Program *program = parser->program;
    if (!parser->comments.count)
        return;
    Header header = {parser->task, parser->comments.items, parser->comments.items + parser->comments.count,
                     NEW(parser->task->result, Reflection)};
    HeaderLine line;
    while (header_next_line(&header, &line)) {
        if (header_line_starts(&line, "Input signature:"))
            read_signature(&header, &program->inputs, false);
        else if (header_line_starts(&line, "Output signature:"))
            read_signature(&header, &program->outputs, true);
        else if (header_line_starts(&line, "Patch Constant signature:"))
            read_signature(&header, &program->patch_constants, writes_patch_constants(program->version));
        else if (header_line_starts(&line, "Resource Bindings:"))
            read_bindings(&header);
        else if (!header_read_classes(&header, &line, &program->linkage))
            header_read_buffer(&header, &line);
    }
    if (header.reflection->buffers.count || header.reflection->bindings.count)
        reflection_attach(parser->task, program, header.reflection);
}
