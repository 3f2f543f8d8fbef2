#include "debug/print.h"

#include "report.h"
#include "values/values.h"

#include <float.h>

enum { LINE_WIDTH = 4, LABEL_WIDTH = 9, ALL_COMPONENTS = (1 << COMPONENTS) - 1, LONGEST_NAME = 64 };

static swz_type type_in(Radix radix, swz_type natural)
{
    if (radix == RADIX_FLOAT && natural != SWZ_TYPE_DOUBLE)
        return SWZ_TYPE_FLOAT;
    return radix == RADIX_DECIMAL ? SWZ_TYPE_INT : natural;
}

// With the fewest digits that read back as the same double.
static void print_double(FILE *stream, const uint32_t words[2])
{
    uint64_t bits = (uint64_t)words[1] << 32 | words[0];
    double number;
    memcpy(&number, &bits, sizeof number);
    char text[2 * DBL_DECIMAL_DIG];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    fputs(text, stream);
}

void print_words(FILE *stream, const uint32_t *words, size_t count, swz_type type, Radix radix)
{
    type = type_in(radix, type);
    size_t stride = type == SWZ_TYPE_DOUBLE && radix != RADIX_HEX && count % 2 == 0 ? 2 : 1;
    fputs(count == stride ? "" : "(", stream);
    for (size_t i = 0; i < count; i += stride) {
        char text[VALUE_TEXT_SIZE];
        fputs(i ? ", " : "", stream);
        if (stride == 2)
            print_double(stream, words + i);
        else
            fwrite(text, 1,
                   radix == RADIX_HEX ? format_bits(words[i], text) : format_value(words[i], type, text),
                   stream);
    }
    fputs(count == stride ? "" : ")", stream);
}

void print_named(FILE *stream, const char *name, const char *description, const uint32_t *words, size_t count,
                 swz_type type, Radix radix)
{
    write_printable(stream, span_of(name));
    if (description) {
        fputs(" (", stream);
        write_printable(stream, span_of(description));
        fputc(')', stream);
    }
    fputs(" = ", stream);
    print_words(stream, words, count, type, radix);
}

// "r0.xy", or "r0" for all of it.
static void name_components(const swz_access *access, uint32_t mask, char name[LONGEST_NAME])
{
    char *end = stpncpy(name, access->name, LONGEST_NAME - sizeof "." COMPONENT_LETTERS);
    if (mask && mask != ALL_COMPONENTS) {
        *end++ = '.';
        for (uint32_t component = 0; component < COMPONENTS; component++)
            if (mask >> component & 1)
                *end++ = COMPONENT_LETTERS[component];
    }
    *end = '\0';
}

void print_access(FILE *stream, const swz_access *access, uint32_t mask, const char *description, Radix radix)
{
    char name[LONGEST_NAME];
    uint32_t words[COMPONENTS];
    size_t count = 0;
    name_components(access, mask, name);
    for (uint32_t component = 0; component < COMPONENTS; component++)
        if (mask >> component & 1)
            words[count++] = access->words[component];
    print_named(stream, name, description, words, count, access->type, radix);
}

void print_instruction(FILE *stream, uint32_t line, const char *text)
{
    fprintf(stream, "%*u  ", LINE_WIDTH, line);
    write_printable(stream, span_of(text));
    fputc('\n', stream);
}

void print_label(FILE *stream, const char *label)
{
    fprintf(stream, "%*s ", LINE_WIDTH + LABEL_WIDTH, label);
}

const char *describe_access(swz_invocation *invocation, const swz_access *access, uint32_t mask)
{
    char name[LONGEST_NAME];
    name_components(access, mask, name);
    return swz_invocation_describe(invocation, name);
}

void merge_access(swz_access *all, const swz_access *part, uint32_t mask)
{
    all->mask |= mask;
    for (uint32_t component = 0; component < COMPONENTS; component++)
        if (mask >> component & 1)
            all->words[component] = part->words[component];
}

static bool is_first_mention(const swz_invocation *invocation, AccessList *list, size_t index)
{
    for (size_t i = 0; i < index; i++)
        if (strcmp(list(invocation, i)->name, list(invocation, index)->name) == 0)
            return false;
    return true;
}

bool next_register(const swz_invocation *invocation, AccessList *list, size_t *next, swz_access *access)
{
    while (list(invocation, *next) && !is_first_mention(invocation, list, *next))
        ++*next;
    const swz_access *mention = list(invocation, *next);
    if (!mention)
        return false;
    *access = *mention;
    for (size_t i = ++*next; (mention = list(invocation, i)); i++)
        if (strcmp(mention->name, access->name) == 0)
            merge_access(access, mention, mention->mask);
    return true;
}

static void print_list(FILE *stream, const char *label, swz_invocation *invocation, AccessList *list,
                       Radix radix)
{
    swz_access access;
    for (size_t next = 0; next_register(invocation, list, &next, &access);) {
        print_label(stream, label);
        print_access(stream, &access, access.mask, describe_access(invocation, &access, access.mask), radix);
        fputc('\n', stream);
    }
}

void print_accesses(FILE *stream, swz_invocation *invocation, Radix radix)
{
    print_list(stream, "read", invocation, swz_invocation_reads, radix);
    print_list(stream, "wrote", invocation, swz_invocation_writes, radix);
}
