#include "options.h"

#include "report.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <strings.h>

enum { HELP_COLUMN = 32, MOST_OPTIONS = 64 };

static int compare_arguments(const void *left, const void *right)
{
    const Argument *a = *(const Argument *const *)left, *b = *(const Argument *const *)right;
    if (a->option != b->option)
        return (uintptr_t)a->option < (uintptr_t)b->option ? -1 : 1;
    return (a > b) - (a < b);
}

static void arguments_index(Arguments *arguments)
{
    arguments->by_option = allocate(arguments->count, sizeof(const Argument *));
    for (size_t i = 0; i < arguments->count; i++)
        arguments->by_option[i] = &arguments->items[i];
    qsort(arguments->by_option, arguments->count, sizeof(const Argument *), compare_arguments);
}

void arguments_release(Arguments *arguments)
{
    free(arguments->items);
    free(arguments->by_option);
}

// How many arguments have an option whose address is below this one.
static size_t count_below(const Arguments *arguments, uintptr_t address)
{
    size_t low = 0;
    for (size_t high = arguments->count; low < high;) {
        size_t middle = (low + high) / 2;
        if ((uintptr_t)arguments->by_option[middle]->option < address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t option_count(const Arguments *arguments, const Option *option)
{
    return count_below(arguments, (uintptr_t)option + 1) - count_below(arguments, (uintptr_t)option);
}

static const Argument *find_argument(const Arguments *arguments, const Option *option, size_t index)
{
    size_t at = count_below(arguments, (uintptr_t)option) + index;
    return index < option_count(arguments, option) ? arguments->by_option[at] : NULL;
}

const char *option_text(const Arguments *arguments, const Option *option, size_t index)
{
    const Argument *argument = find_argument(arguments, option, index);
    return argument ? argument->text : NULL;
}

const char **option_texts(const Arguments *arguments, const Option *option)
{
    size_t count = option_count(arguments, option);
    const char **texts = allocate(count, sizeof *texts);
    for (size_t i = 0; i < count; i++)
        texts[i] = option_text(arguments, option, i);
    return texts;
}

uint64_t option_number(const Arguments *arguments, const Option *option)
{
    const Argument *argument = find_argument(arguments, option, 0);
    return argument ? argument->number : 0;
}

static bool parse_choice(Argument *argument)
{
    const Option *option = argument->option;
    for (const char *word = option->value;; word++, argument->number++) {
        size_t length = strcspn(word, "|");
        if (strncasecmp(word, argument->text, length) == 0 && !argument->text[length])
            return true;
        word += length;
        if (!*word)
            return fail("bad-option-value", "--%s takes %s, not '%s'", option->name, option->value,
                        argument->text);
    }
}

static bool parse_whole_number(Argument *argument)
{
    const Option *option = argument->option;
    char *end;
    errno = 0;
    argument->number = strtoull(argument->text, &end, 10);
    if (isdigit((unsigned char)argument->text[0]) && !*end && !errno && argument->number >= option->least &&
        argument->number <= option->most)
        return true;
    return fail("bad-option-value", "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                option->name, option->least, option->most, argument->text);
}

static bool check_value(Argument *argument)
{
    const Option *option = argument->option;
    if (!option->value)
        return !argument->text || fail("bad-option-value", "--%s takes no value", option->name);
    if (!argument->text || !argument->text[0])
        return fail("missing-option-value", "--%s needs a value: %s", option->name, option->value);
    if (strchr(option->value, '|'))
        return parse_choice(argument);
    return !option->most || parse_whole_number(argument);
}

// Finds the option that `word` names, and the value joined to it, if any.
static bool match_option(const Option *const *options, const char *word, Argument *argument)
{
    bool is_long = word[1] == '-';
    const char *name = word + (is_long ? 2 : 1);
    const char *names[MOST_OPTIONS];
    size_t length = strcspn(name, "="), count = 0;
    const Option *by_letter = NULL;
    for (; *options; options++) {
        const Option *option = *options;
        if (strlen(option->name) == length && strncmp(option->name, name, length) == 0) {
            // `-output` is a slip for `--output`, not `-o utput`.
            if (!is_long)
                return fail("unknown-option", "unknown option '%s'; did you mean '--%s'?", word,
                            option->name);
            *argument = (Argument){option, name[length] ? name + length + 1 : NULL, 0};
            return true;
        }
        if (!is_long && option->letter == name[0])
            by_letter = option;
        if (count < MOST_OPTIONS)
            names[count++] = option->name;
    }
    if (by_letter) {
        *argument = (Argument){by_letter, name[1] ? name + 1 + (name[1] == '=') : NULL, 0};
        return true;
    }
    const char *closest = swz_closest_word(name, length, names, count);
    if (closest)
        return fail("unknown-option", "unknown option '%s'; did you mean '--%s'?", word, closest);
    return fail("unknown-option", "unknown option '%s'", word);
}

bool parse_arguments(const Option *const *options, char **words, size_t word_count, Arguments *arguments)
{
    *arguments = (Arguments){.items = allocate(word_count, sizeof(Argument))};
    bool only_operands = false;
    for (size_t i = 0; i < word_count; i++) {
        Argument argument = {.text = words[i]};
        if (!only_operands && strcmp(words[i], "--") == 0) {
            only_operands = true;
            continue;
        }
        if (!only_operands && words[i][0] == '-' && words[i][1]) {
            if (!match_option(options, words[i], &argument))
                return false;
            const Option *option = argument.option;
            if (option->value && !argument.text && i + 1 < word_count && strncmp(words[i + 1], "--", 2) != 0)
                argument.text = words[++i];
            if (!check_value(&argument))
                return false;
        }
        arguments->items[arguments->count++] = argument;
    }
    arguments_index(arguments);
    for (; *options; options++)
        if ((*options)->value && !(*options)->repeats && option_count(arguments, *options) > 1)
            return fail("repeated-option", "--%s is given twice; keep one", (*options)->name);
    return true;
}

void print_options(FILE *stream, const Option *const *options)
{
    for (; *options; options++) {
        const Option *option = *options;
        int width = option->letter ? fprintf(stream, "  -%c, ", option->letter) : fprintf(stream, "      ");
        width += fprintf(stream, "--%s", option->name);
        if (option->value)
            width += fprintf(stream, " %s", option->value);
        if (width + 2 > HELP_COLUMN) {
            fputc('\n', stream);
            width = 0;
        }
        fprintf(stream, "%*s%s\n", HELP_COLUMN - width, "", option->help);
    }
}
