#include "debug/print.h"

#include "report.h"

enum { LINE_WIDTH = 4, LABEL_WIDTH = 9, ALL_COMPONENTS = (1 << COMPONENTS) - 1, LONGEST_NAME = 64 };

static swz_type type_in(Radix radix, swz_type natural)
{
    if (radix == RADIX_FLOAT && natural != SWZ_TYPE_DOUBLE)
        return SWZ_TYPE_FLOAT;
    return radix == RADIX_DECIMAL ? SWZ_TYPE_INT : natural;
}

size_t format_word(uint32_t word, swz_type type, Radix radix, char text[SWZ_VALUE_TEXT_SIZE])
{
    // The kit writes half of a double as bits.
    return swz_value_format(word, radix == RADIX_HEX ? SWZ_TYPE_DOUBLE : type_in(radix, type), text);
}

double double_of_words(const uint32_t words[2])
{
    uint64_t bits = (uint64_t)words[1] << 32 | words[0];
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

static size_t words_in_value(size_t count, swz_type type, Radix radix)
{
    return type_in(radix, type) == SWZ_TYPE_DOUBLE && radix != RADIX_HEX && count % 2 == 0 ? 2 : 1;
}

void print_word_list(FILE *stream, const uint32_t *words, size_t count, swz_type type, Radix radix)
{
    size_t stride = words_in_value(count, type, radix);
    for (size_t i = 0; i < count; i += stride) {
        char text[SWZ_VALUE_TEXT_SIZE];
        if (stride == 2)
            swz_value_format_double(double_of_words(words + i), text);
        else
            format_word(words[i], type, radix, text);
        fputs(i ? ", " : "", stream);
        fputs(text, stream);
    }
}

void print_words(FILE *stream, const uint32_t *words, size_t count, swz_type type, Radix radix)
{
    bool is_one_value = count == words_in_value(count, type, radix);
    fputs(is_one_value ? "" : "(", stream);
    print_word_list(stream, words, count, type, radix);
    fputs(is_one_value ? "" : ")", stream);
}

void print_name(FILE *stream, const char *name, const char *description)
{
    write_printable(stream, name);
    if (description) {
        fputs(" (", stream);
        write_printable(stream, description);
        fputc(')', stream);
    }
    fputs(" = ", stream);
}

// "r0.xy", or "r0" for all of it.
static void name_components(const swz_access *access, char name[LONGEST_NAME])
{
    uint32_t mask = access->mask;
    char *end = stpncpy(name, access->name, LONGEST_NAME - sizeof "." COMPONENT_LETTERS);
    if (mask && mask != ALL_COMPONENTS) {
        *end++ = '.';
        for (uint32_t component = 0; component < COMPONENTS; component++)
            if (mask >> component & 1)
                *end++ = COMPONENT_LETTERS[component];
    }
    *end = '\0';
}

static void print_access(FILE *stream, swz_invocation *invocation, const swz_access *access, Radix radix)
{
    char name[LONGEST_NAME];
    uint32_t words[COMPONENTS];
    size_t count = 0;
    name_components(access, name);
    for (uint32_t component = 0; component < COMPONENTS; component++)
        if (access->mask >> component & 1)
            words[count++] = access->words[component];
    print_name(stream, name, swz_invocation_describe(invocation, name));
    print_words(stream, words, count, access->type, radix);
}

void print_instruction(FILE *stream, uint32_t line, const char *text)
{
    fprintf(stream, "%*u  ", LINE_WIDTH, line);
    write_printable(stream, text);
    fputc('\n', stream);
}

void print_label(FILE *stream, const char *label)
{
    fprintf(stream, "%*s ", LINE_WIDTH + LABEL_WIDTH, label);
}

static void merge_access(swz_access *all, const swz_access *part)
{
    all->mask |= part->mask;
    for (uint32_t component = 0; component < COMPONENTS; component++)
        if (part->mask >> component & 1)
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
            merge_access(access, mention);
    return true;
}

static void print_list(FILE *stream, const char *label, swz_invocation *invocation, AccessList *list,
                       Radix radix)
{
    swz_access access;
    for (size_t next = 0; next_register(invocation, list, &next, &access);) {
        print_label(stream, label);
        print_access(stream, invocation, &access, radix);
        fputc('\n', stream);
    }
}

void print_accesses(FILE *stream, swz_invocation *invocation, Radix radix)
{
    print_list(stream, "read", invocation, swz_invocation_reads, radix);
    print_list(stream, "wrote", invocation, swz_invocation_writes, radix);
}
