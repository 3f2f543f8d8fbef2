// Jansson writes each string and number. Its own indenting gives each number a line, and
// it has one precision for a whole document, so the line breaks and precisions are chosen here.
#include "json.h"

#include <float.h>
#include <math.h>

enum { INDENT = 2, BROKEN_DEPTHS = 2, DELETE = 0x7f };

static void *allocate_for_jansson(size_t size)
{
    return checked(malloc(size ? size : 1));
}

void json_start(void)
{
    json_set_alloc_funcs(allocate_for_jansson, free);
}

// ---- Values ----

json_t *json_of_text(const char *text)
{
    if (!text)
        return json_null();
    const char *end = text + strlen(text);
    char *utf8 = allocate((size_t)(end - text), 2), *at = utf8;
    while (text < end) {
        size_t bytes = swz_printable_length(text, (size_t)(end - text));
        uint8_t byte = (uint8_t)*text;
        if (bytes || byte <= DELETE) {
            bytes = bytes ? bytes : 1;
            at = (char *)memcpy(at, text, bytes) + bytes;
            text += bytes;
        } else {
            *at++ = (char)(0xc0 | byte >> 6);
            *at++ = (char)(0x80 | (byte & 0x3f));
            text++;
        }
    }
    json_t *string = json_stringn(utf8, (size_t)(at - utf8));
    free(utf8);
    return string;
}

// A whole number stays an integer, apart from -0, whose sign a reader of integers would lose.
static json_t *json_of_number_text(const char *text)
{
    char *end;
    long long whole = strtoll(text, &end, 10);
    if (!*end && strcmp(text, "-0") != 0)
        return json_integer(whole);
    double number = strtod(text, NULL);
    return isfinite(number) ? json_real(number) : json_string(text);
}

json_t *json_of_word(uint32_t word, swz_type type)
{
    if (type == SWZ_TYPE_BOOL)
        return json_boolean(word);
    char text[SWZ_VALUE_TEXT_SIZE];
    swz_value_format(word, type, text);
    return type == SWZ_TYPE_DOUBLE ? json_string(text) : json_of_number_text(text);
}

json_t *json_of_double(double value)
{
    char text[SWZ_VALUE_TEXT_SIZE];
    swz_value_format_double(value, text);
    return json_of_number_text(text);
}

json_t *json_of_bits(uint32_t word)
{
    return json_of_word(word, SWZ_TYPE_DOUBLE);
}

json_t *json_of_register(uint32_t mask, const uint32_t words[4], const swz_type types[4])
{
    json_t *values = json_array(), *bits = json_array();
    for (uint32_t i = 0; i < COMPONENTS; i++) {
        json_array_append_new(values, mask >> i & 1 ? json_of_word(words[i], types[i]) : json_null());
        json_array_append_new(bits, mask >> i & 1 ? json_of_bits(words[i]) : json_null());
    }
    return json_pack("{so so}", "value", values, "bits", bits);
}

void json_add(json_t *object, const char *key, json_t *value)
{
    json_t *name = json_of_text(key);
    json_object_set_new(object, json_string_value(name), value);
    json_decref(name);
}

// ---- Printing ----

// DEL is the one control character that Jansson does not escape.
static int write_escaping_delete(const char *text, size_t size, void *stream)
{
    for (size_t i = 0; i < size; i++)
        if (text[i] == DELETE)
            fputs("\\u007f", stream);
        else
            putc_unlocked(text[i], (FILE *)stream);
    return 0;
}

static void dump(const JsonWriter *writer, const json_t *value, int digits)
{
    json_dump_callback(value, write_escaping_delete, writer->stream,
                       JSON_ENCODE_ANY | JSON_ENSURE_ASCII | JSON_REAL_PRECISION((size_t)digits));
}

static void break_line(const JsonWriter *writer)
{
    fputc('\n', writer->stream);
    for (int i = 0; i < writer->depth * INDENT; i++)
        fputc(' ', writer->stream);
}

static void begin_member(JsonWriter *writer, const char *key)
{
    if (writer->has_member)
        fputs(writer->inline_depth ? ", " : ",", writer->stream);
    if (writer->depth && !writer->inline_depth)
        break_line(writer);
    writer->has_member = true;
    if (!key)
        return;
    json_t *name = json_of_text(key);
    dump(writer, name, 0);
    json_decref(name);
    fputs(": ", writer->stream);
}

void json_open(JsonWriter *writer, const char *key, char bracket)
{
    begin_member(writer, key);
    fputc(bracket, writer->stream);
    writer->depth++;
    writer->inline_depth += writer->inline_depth > 0;
    writer->has_member = false;
}

void json_open_inline(JsonWriter *writer, const char *key, char bracket)
{
    json_open(writer, key, bracket);
    writer->inline_depth += writer->inline_depth == 0;
}

void json_close(JsonWriter *writer, char bracket)
{
    writer->depth--;
    if (writer->inline_depth)
        writer->inline_depth--;
    else if (writer->has_member)
        break_line(writer);
    fputc(bracket, writer->stream);
    writer->has_member = true;
    if (!writer->depth)
        fputc('\n', writer->stream);
}

// Rounding to DBL_DIG digits leaves any shorter number as it is.
static int digits_of(const json_t *value)
{
    char text[SWZ_VALUE_TEXT_SIZE] = "";
    if (json_is_real(value))
        swz_value_format_double(json_real_value(value), text);
    int digits = 0;
    for (const char *at = text + strspn(text, "-0."); *at && *at != 'e'; at++)
        digits += *at != '.';
    return digits > DBL_DIG ? digits : DBL_DIG;
}

static bool is_container(const json_t *value)
{
    return json_is_object(value) || json_is_array(value);
}

// The document and its members give a line to each member if one is a container. So does any list of objects.
static bool takes_lines(const JsonWriter *writer, json_t *container)
{
    bool is_shallow = writer->depth < BROKEN_DEPTHS, found = false;
    const char *key;
    size_t index;
    json_t *member;
    json_object_foreach (container, key, member)
        found |= is_shallow && is_container(member);
    json_array_foreach (container, index, member)
        found |= json_is_object(member);
    return found;
}

// NOLINTNEXTLINE(misc-no-recursion): the commands' documents are a few levels deep
void json_put(JsonWriter *writer, const char *key, json_t *value)
{
    if (is_container(value)) {
        const char *brackets = json_is_object(value) ? "{}" : "[]", *name;
        size_t index;
        json_t *member;
        (takes_lines(writer, value) ? json_open : json_open_inline)(writer, key, brackets[0]);
        json_object_foreach (value, name, member)
            json_put(writer, name, json_incref(member));
        json_array_foreach (value, index, member)
            json_put(writer, NULL, json_incref(member));
        json_close(writer, brackets[1]);
    } else {
        begin_member(writer, key);
        dump(writer, value, digits_of(value));
    }
    json_decref(value);
}

void json_print(FILE *stream, json_t *document)
{
    json_put(&(JsonWriter){.stream = stream}, NULL, document);
}
