// Writes an example as a command for a POSIX shell.
#include "diff/print.h"

#include <ctype.h>
#include <inttypes.h>

static void put_argument(FILE *command, const char *word)
{
    bool is_safe = *word && *word != '=';
    for (const char *at = word; *at; at++)
        is_safe &= isalnum((unsigned char)*at) || strchr("_-+=.,/:", *at);
    fputs(is_safe ? " " : " '", command);
    for (const char *at = word; *at; at++)
        if (*at == '\'')
            fputs("'\\''", command);
        else
            fputc(*at, command);
    fputs(is_safe ? "" : "'", command);
}

static void put_option(FILE *command, const Option *option, const char *value)
{
    fprintf(command, " --%s", option->name);
    put_argument(command, value);
}

char *paste_command(const Arguments *arguments, const char *path, const swz_diff_replay *replay)
{
    static const Option *const carried[] = {LOAD_OPTIONS, &float_option, &dispatch_option};
    char *text = NULL;
    size_t length;
    FILE *command = checked(open_memstream(&text, &length));
    fputs("swizzle run", command);
    char *operand = format_string("%s%s", path[0] == '-' && path[1] ? "./" : "", path);
    put_argument(command, operand);
    free(operand);
    const char *value;
    for (size_t o = 0; o < COUNT_OF(carried); o++)
        for (size_t i = 0; (value = option_text(arguments, carried[o], i)); i++)
            put_option(command, carried[o], value);
    if (replay->precision == SWZ_PRECISION_LOW)
        put_option(command, &precision_option, "low");
    if (replay->max_steps)
        fprintf(command, " --%s %" PRIu64, max_steps_option.name, replay->max_steps);
    for (size_t i = 0; i < replay->setting_count; i++)
        put_option(command, setting_options[replay->settings[i].kind], replay->settings[i].text);
    return checked(fclose(command) == 0 ? text : NULL);
}
