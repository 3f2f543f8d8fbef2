// write_manual MAN_PAGE COMPLETION: writes both from the commands' own tables, as a step of the build.
#include "command.h"

#include <swizzle/swizzle.h>

static const Command *const commands[] = {
#define COMMAND(name) &name##_command,
#include "commands.def"
#undef COMMAND
};

// Text that roff prints as it is, even at the start of a line.
static void put_roff(FILE *page, const char *text, size_t length)
{
    fputs("\\&", page);
    for (size_t i = 0; i < length; i++) {
        switch (text[i]) {
        case '\\': fputs("\\e", page); break;
        case '-': fputs("\\-", page); break;
        case '\'': fputs("\\(aq", page); break;
        default: fputc(text[i], page);
        }
    }
}

static void put_roff_lines(FILE *page, const char *prefix, const char *text)
{
    while (*text) {
        size_t length = strcspn(text, "\n");
        fputs(prefix, page);
        put_roff(page, text, length);
        fputc('\n', page);
        text += length + (text[length] == '\n');
    }
}

static void describe_option(FILE *page, const Option *option)
{
    fputs(".TP\n\\fB", page);
    if (option->letter)
        fprintf(page, "\\-%c\\fR, \\fB", option->letter);
    fputs("\\-\\-", page);
    put_roff(page, option->name, strlen(option->name));
    if (option->value) {
        fputs(" \\fI", page);
        put_roff(page, option->value, strlen(option->value));
    }
    fputs("\\fR\n", page);
    put_roff_lines(page, "", option->help);
}

static void describe_command(FILE *page, const Command *command)
{
    fprintf(page, ".SS %s\n", command->name);
    put_roff(page, command->summary, strlen(command->summary));
    fputs(".\n.PP\n.nf\n", page);
    char *prefix = format_string("\\fBswizzle %s\\fR ", command->name);
    put_roff_lines(page, prefix, command->usage);
    free(prefix);
    fputs(".fi\n", page);
    for (const Option *const *option = command->options; *option; option++)
        describe_option(page, *option);
    if (command->details) {
        fputs(".PP\n.nf\n", page);
        put_roff_lines(page, "", command->details);
        fputs(".fi\n", page);
    }
}

static void write_man_page(FILE *page)
{
    fprintf(page, ".TH SWIZZLE 1 \"\" \"Swizzle %s\"\n", swz_version());
    fputs(".SH NAME\nswizzle \\- " DESCRIPTION "\n"
          ".SH SYNOPSIS\n.nf\n"
          "\\fBswizzle\\fR \\fICOMMAND\\fR [\\fIARGUMENT\\fR]...\n"
          "\\fBswizzle help\\fR [\\fICOMMAND\\fR]\n"
          "\\fBswizzle \\-\\-version\\fR\n"
          ".fi\n.SH COMMANDS\n",
          page);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        describe_command(page, commands[i]);
    fprintf(page,
            ".SH EXIT STATUS\n%d on success, %d for bad input or a failed check, and %d for wrong usage.\n",
            EXIT_SUCCESS, EXIT_FAILURE, EXIT_USAGE);
    fputs(".SH SEE ALSO\nThe full manual starts at \\fIshare/doc/swizzle/README.md\\fR, under the same "
          "prefix.\n",
          page);
}

// An option's value is one of its choices, or else left to the shell, which offers files.
static void complete_value(FILE *script, const Command *command, const Option *option)
{
    fprintf(script, "    '%s --%s'", command->name, option->name);
    if (option->letter)
        fprintf(script, " | '%s -%c'", command->name, option->letter);
    fputs(") words='", script);
    if (strchr(option->value, '|'))
        for (const char *c = option->value; *c; c++)
            fputc(*c == '|' ? ' ' : *c, script);
    fputs("' ;;\n", script);
}

static void complete_command(FILE *script, const Command *command)
{
    for (const Option *const *option = command->options; *option; option++)
        if ((*option)->value)
            complete_value(script, command, *option);
    fprintf(script, "    '%s '*) [[ $typed == -* ]] && words='--help", command->name);
    for (const Option *const *option = command->options; *option; option++)
        fprintf(script, " --%s", (*option)->name);
    fputs("' ;;\n", script);
}

static void write_completion(FILE *script)
{
    fputs("# Bash completion for swizzle.\n_swizzle() {\n    local commands='", script);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(script, "%s%s", i ? " " : "", commands[i]->name);
    fputs("'\n"
          "    local typed=$2 before=$3 words=\n"
          "    # Bash splits --option=value into three words.\n"
          "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}\n"
          "    [[ $typed == = ]] && typed=\n"
          "    case \"${COMP_WORDS[1]} $before\" in\n"
          "    'help help') words=$commands ;;\n",
          script);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        complete_command(script, commands[i]);
    fputs("    esac\n"
          "    ((COMP_CWORD == 1)) && words=\"$commands help --help --version\"\n"
          "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$typed\")\n"
          "}\n"
          "complete -o default -F _swizzle swizzle\n",
          script);
}

static bool write_to(const char *path, void (*write)(FILE *))
{
    FILE *file = fopen(path, "w");
    if (file) {
        write(file);
        bool is_written = !ferror(file);
        if (fclose(file) == 0 && is_written)
            return true;
    }
    perror(path);
    return false;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("Usage: write_manual MAN_PAGE COMPLETION\n", stderr);
        return EXIT_USAGE;
    }
    return write_to(argv[1], write_man_page) && write_to(argv[2], write_completion) ? EXIT_SUCCESS
                                                                                    : EXIT_FAILURE;
}
