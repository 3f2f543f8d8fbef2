// swizzle diff: whether two shaders, or one at two precisions, give the same results.
#include "command.h"
#include "diff/print.h"
#include "output.h"

#include <ctype.h>
#include <math.h>
#include <strings.h>

#define CLASS_NAMES "ordinary, signed, literals, ties, zeros, extreme and non-finite"

static const Option ulps_option = {"ulps", .value = "N", .most = UINT32_MAX,
                                   .help = "allow floats to be this many steps apart"};
static const Option tolerance_option = {"tolerance", .value = "X", .help = "or to be this far apart"};
static const Option seed_option = {"seed", .value = "N", .most = UINT64_MAX, .help = "choose other inputs"};
static const Option count_option = {"count", .value = "N", .least = 1, .most = UINT32_MAX,
                                    .help = "the inputs to try; 2000 by default"};
static const Option finite_option = {"finite", .help = "try no infinities or NaN"};
static const Option range_option = {"range", .value = "LOW,HIGH", .help = "try only floats in this range"};
static const Option inputs_option = {"inputs", .value = "CLASS,...",
                                     .help = "try only these classes of input"};
static const Option ignore_option = {"ignore", .value = "OUTPUT", .repeats = true,
                                     .help = "leave an output out of the comparison"};
static const Option clamp_option = {"clamp", .value = "OUTPUT", .repeats = true,
                                    .help = "compare an output only between 0 and 1"};
static const Option json_option = {"json", .help = "print JSON"};

// ---- Options ----

static bool parse_finite(const char *text, size_t length, float *number)
{
    return parse_word(text, length, SWZ_TYPE_FLOAT, number) && isfinite(*number);
}

static bool parse_range(const char *text, float range[2])
{
    const char *comma = strchr(text, ',');
    return (comma && parse_finite(text, (size_t)(comma - text), &range[0]) &&
            parse_finite(comma + 1, strlen(comma + 1), &range[1]) && range[0] <= range[1]) ||
           fail("bad-value", "--range takes two finite numbers in order, like 0,1, not '%s'", text);
}

static bool add_class(const char *name, size_t length, uint32_t *classes)
{
    for (; length && isspace((unsigned char)*name); length--)
        name++;
    while (length && isspace((unsigned char)name[length - 1]))
        length--;
    const swz_diff_class_info *info;
    for (swz_diff_class i = 0; (info = swz_diff_class_get_info(i)); i++)
        if (strlen(info->name) == length && strncasecmp(name, info->name, length) == 0) {
            *classes |= 1u << i;
            return true;
        }
    return fail("bad-value", "'%.*s' is no class of input; they are " CLASS_NAMES, (int)length, name);
}

static bool parse_classes(const char *list, swz_diff_options *options)
{
    for (size_t length; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (!add_class(list, length, &options->inputs))
            return false;
    }
    uint32_t excluded = options->finite || options->range ? 1u << SWZ_DIFF_NON_FINITE : 0;
    return options->inputs & ~excluded || fail("bad-value", "the options leave no class of input to try");
}

static bool parse_tolerance(const char *text, float *tolerance)
{
    return (parse_finite(text, strlen(text), tolerance) && *tolerance >= 0) ||
           fail("bad-value", "--tolerance takes a number from 0 up, like 1e-4, not '%s'", text);
}

// The options that choose inputs and allow differences. `range` is room for that option.
static bool parse_search(const Arguments *arguments, swz_diff_options *options, float range[2])
{
    const char *range_text = option_text(arguments, &range_option, 0);
    const char *classes = option_text(arguments, &inputs_option, 0);
    const char *tolerance = option_text(arguments, &tolerance_option, 0);
    *options = SWZ_INIT(swz_diff_options);
    options->seed = option_number(arguments, &seed_option);
    options->count = (uint32_t)option_number(arguments, &count_option);
    options->ulps = (uint32_t)option_number(arguments, &ulps_option);
    options->finite = (uint32_t)option_count(arguments, &finite_option);
    options->range = range_text ? range : NULL;
    return (!range_text || parse_range(range_text, range)) && (!classes || parse_classes(classes, options)) &&
           (!tolerance || parse_tolerance(tolerance, &options->tolerance));
}

static bool check_operands(const Arguments *arguments)
{
    return option_count(arguments, OPERANDS) == SIDES ||
           option_number(arguments, &precision_option) == SWZ_PRECISION_LOW ||
           fail("missing-operand",
                "give a second shader, or --precision low to compare this one at two precisions");
}

// ---- Comparing ----

// Returns whether the shaders agreed.
static bool report_findings(const Arguments *arguments, const swz_diff *diff, const char *const paths[SIDES])
{
    Output output;
    if (!output_open(&output, NULL))
        return false;
    const swz_diff_example *example = swz_diff_get_info(diff)->example;
    char *commands[SIDES] = {0};
    for (size_t s = 0; example && s < SIDES; s++)
        commands[s] = paste_command(arguments, paths[s], example->replays[s]);
    (option_count(arguments, &json_option) ? print_findings_json : print_findings)(output.stream, diff,
                                                                                   commands);
    for (size_t s = 0; s < SIDES; s++)
        free(commands[s]);
    return output_close(&output, true) && !example;
}

static bool compare_shaders(const Host *host, const swz_shader *a, const swz_shader *b,
                            swz_diff_options options)
{
    const Arguments *arguments = host->arguments;
    uint32_t groups[3];
    if (!parse_axes(arguments, &dispatch_option, 1, groups))
        return false;
    const char **ignore = option_texts(arguments, &ignore_option),
               **clamp = option_texts(arguments, &clamp_option);
    options.groups = option_count(arguments, &dispatch_option) ? groups : NULL;
    options.settings = host->settings;
    options.setting_count = host->setting_count;
    options.ignore = ignore;
    options.ignore_count = (uint32_t)option_count(arguments, &ignore_option);
    options.clamp = clamp;
    options.clamp_count = (uint32_t)option_count(arguments, &clamp_option);
    swz_diff *diff;
    bool agreed = succeeded(swz_diff_shaders(host->kit, a, b, &options, &diff, messages)) &&
                  report_findings(arguments, diff, options.names);
    swz_diff_destroy(diff);
    free(ignore);
    free(clamp);
    return agreed;
}

static bool load_and_compare(const Host *host, const swz_shader *a)
{
    swz_diff_options options;
    float range[2];
    if (!parse_search(host->arguments, &options, range))
        return false;
    const char *first = option_text(host->arguments, OPERANDS, 0),
               *second = option_text(host->arguments, OPERANDS, 1);
    options.names[0] = first;
    options.names[1] = second ? second : first;
    if (strcmp(first, options.names[1]) == 0)
        return compare_shaders(host, a, host->run_options.precision == SWZ_PRECISION_LOW ? NULL : a, options);
    swz_shader *b = host_load(host, second, SWZ_LOAD_TO_RUN);
    bool agreed = b && compare_shaders(host, a, b, options);
    swz_shader_destroy(b);
    return agreed;
}

static int run(const Arguments *arguments)
{
    // A wrong option is a fault of usage, which is found before any file is read.
    swz_diff_options options;
    float range[2];
    if (!check_operands(arguments) || !parse_search(arguments, &options, range))
        return EXIT_USAGE;
    return with_shader(arguments, SWZ_LOAD_TO_RUN, load_and_compare);
}

const Command diff_command = {
    .name = "diff",
    .summary = "Compare two shaders on random and edge-case inputs",
    .usage = "A B [--ulps N] [--tolerance X] [--finite | --range LOW,HIGH] [--seed N] [--json]\n"
             "SHADER --precision low",
    .details = "The shaders may be of different models. Inputs and outputs match by semantic, and\n"
               "constants by name; otherwise they match by register. --set pins a value in both.\n"
               "The classes of input are " CLASS_NAMES ".\n"
               "A difference is shown as two 'swizzle run' commands, and the exit status is 1.\n\n"
               "Example:\n"
               "  swizzle diff old.ps_3_0.bin new.ps_5_0.bin --range 0,1 --tolerance 1e-4\n",
    .operand = "shader",
    .least_operands = 1,
    .most_operands = SIDES,
    .options = (const Option *const[]){&ulps_option, &tolerance_option, &finite_option, &range_option,
                                       &seed_option, &count_option, &set_option, &ignore_option,
                                       &clamp_option, &inputs_option, &json_option, ATTACH_OPTIONS,
                                       &dispatch_option, LOAD_OPTIONS, RUN_OPTIONS, NULL},
    .run = run,
};
