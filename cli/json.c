#include "json.h"

#include "values/values.h"

void json_write_string(FILE *stream, const char *string)
{
    fputc('"', stream);
    for (const char *at = string, *end = at + strlen(at); at < end;) {
        size_t bytes = printable_character((Span){at, (size_t)(end - at)});
        if (*at == '"' || *at == '\\')
            fputc('\\', stream);
        if (bytes)
            fwrite(at, 1, bytes, stream);
        else
            fprintf(stream, "\\u%04x", (unsigned char)*at);
        at += bytes ? bytes : 1;
    }
    fputc('"', stream);
}

void json_write_value(FILE *stream, uint32_t word, swz_type type)
{
    char text[VALUE_TEXT_SIZE];
    size_t length = format_value(word, type, text);
    if (type == SWZ_TYPE_DOUBLE || (type == SWZ_TYPE_FLOAT && !is_digit(text[length - 1])))
        json_write_string(stream, text);
    else // Readers take -0 for an integer, and lose its sign.
        fputs(strcmp(text, "-0") == 0 ? "-0.0" : text, stream);
}

// With no types, as bits.
static void put_components(FILE *stream, uint32_t mask, const uint32_t *words, const swz_type *types)
{
    for (uint32_t component = 0; component < COMPONENTS; component++) {
        fputs(component ? ", " : "[", stream);
        if (!(mask >> component & 1))
            fputs("null", stream);
        else if (types)
            json_write_value(stream, words[component], types[component]);
        else
            fprintf(stream, "\"0x%08x\"", words[component]);
    }
    fputc(']', stream);
}

void json_write_register(FILE *stream, const char *name, uint32_t mask, const uint32_t words[4],
                         const swz_type types[4])
{
    json_write_string(stream, name);
    fputs(": {\"value\": ", stream);
    put_components(stream, mask, words, types);
    fputs(", \"bits\": ", stream);
    put_components(stream, mask, words, NULL);
    fputc('}', stream);
}
