// Picks the command, parses its arguments and gives help.
#include "command.h"
#include "json.h"
#include "output.h"
#include "report.h"

static const Command *const commands[] = {
#define COMMAND(name) &name##_command,
#include "commands.def"
#undef COMMAND
};

static void print_overview(FILE *stream)
{
    fputs("Swizzle works with Direct3D shaders, vs.1.0 to Shader Model 5.1, on the CPU.\n\n"
          "Usage: swizzle COMMAND [ARGUMENT]...\n\nCommands:\n",
          stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\n'swizzle help COMMAND' describes one, and 'swizzle --version' prints the version.\n", stream);
}

static void print_usage(FILE *stream, const Command *command)
{
    for (const char *form = command->usage; *form;) {
        int length = (int)strcspn(form, "\n");
        fprintf(stream, "%-6s swizzle %s %.*s\n", form == command->usage ? "Usage:" : "", command->name,
                length, form);
        form += length + (form[length] == '\n');
    }
}

static void print_help(const Command *command)
{
    printf("%s.\n\n", command->summary);
    print_usage(stdout, command);
    fputs("\nOptions:\n", stdout);
    print_options(stdout, command->options);
    if (command->details)
        printf("\n%s", command->details);
}

static const Command *find_command(const char *name)
{
    const char *names[COUNT_OF(commands) + 2] = {[COUNT_OF(commands)] = "--help", "--version"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(commands[i]->name, name) == 0)
            return commands[i];
        names[i] = commands[i]->name;
    }
    const char *closest = swz_closest_word(name, strlen(name), names, COUNT_OF(names));
    if (closest)
        (void)fail("unknown-command", "unknown command '%s'; did you mean '%s'?", name, closest);
    else
        (void)fail("unknown-command", "unknown command '%s'; 'swizzle --help' lists the commands", name);
    return NULL;
}

static bool is_help_option(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static bool check_operands(const Command *command, const Arguments *arguments)
{
    size_t count = option_count(arguments, OPERANDS);
    if (count < command->least_operands)
        return fail("missing-argument", "'%s' needs %s %s", command->name, count ? "another" : "a",
                    command->operand);
    if (count > command->most_operands)
        return fail("extra-argument", "'%s' is one %s too many",
                    option_text(arguments, OPERANDS, command->most_operands), command->operand);
    return true;
}

static int run_with_words(const Command *command, char **words, size_t count)
{
    for (size_t i = 0; i < count && strcmp(words[i], "--") != 0; i++)
        if (is_help_option(words[i])) {
            print_help(command);
            return EXIT_SUCCESS;
        }
    Arguments arguments;
    int status = EXIT_USAGE;
    if (parse_arguments(command->options, words, count, &arguments) && check_operands(command, &arguments))
        status = command->run(&arguments);
    if (status == EXIT_USAGE) {
        print_usage(stderr, command);
        fprintf(stderr, "'swizzle help %s' lists the options.\n", command->name);
    }
    arguments_release(&arguments);
    return status;
}

static int dispatch(char **words, size_t count)
{
    if (count == 0) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    if (strcmp(words[0], "--version") == 0) {
        printf("swizzle %s\n", swz_version());
        return EXIT_SUCCESS;
    }
    bool wants_help = is_help_option(words[0]) || strcmp(words[0], "help") == 0;
    if (wants_help && count == 1) {
        print_overview(stdout);
        return EXIT_SUCCESS;
    }
    const Command *command = find_command(words[wants_help ? 1 : 0]);
    if (!command)
        return EXIT_USAGE;
    if (!wants_help)
        return run_with_words(command, words + 1, count - 1);
    print_help(command);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    output_start();
    report_start();
    json_start();
    int status = dispatch(argv + 1, argc > 1 ? (size_t)argc - 1 : 0);
    status = status == EXIT_SUCCESS && !output_finish() ? EXIT_FAILURE : status;
    report_finish();
    return status;
}
