// swizzle diff: whether two shaders, or one at two precisions, give the same results.
#include "command.h"
#include "diff/print.h"
#include "output.h"
#include "settings/setting.h"

#include <inttypes.h>
#include <math.h>

enum { DEFAULT_COUNT = 2000 };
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
static const Option json_option = {"json", .help = "print JSON"};

static bool parse_finite(Span text, float *number)
{
    Value value;
    if (parse_value(text, SWZ_TYPE_FLOAT, '.', &value))
        return false;
    *number = float_of(value.words[0]);
    return value.word_count == 1 && isfinite(*number);
}

static bool parse_classes(const Arguments *arguments, Domain *domain)
{
    const char *list = option_text(arguments, &inputs_option, 0);
    uint32_t chosen = list ? 0 : UINT32_MAX;
    for (Span rest = span_of(list ? list : ""); rest.length;) {
        Span name = span_take(&rest, ',');
        size_t input_class = 0;
        while (input_class < CLASS_COUNT && !span_is(name, input_classes[input_class].name))
            input_class++;
        if (input_class == CLASS_COUNT)
            return fail("bad-value", "'%.*s' is no class of input; they are " CLASS_NAMES, QUOTED(name));
        chosen |= 1u << input_class;
    }
    if (domain->has_range || option_count(arguments, &finite_option))
        chosen &= ~(1u << CLASS_NON_FINITE);
    for (InputClass input_class = 0; input_class < CLASS_COUNT; input_class++)
        if (chosen >> input_class & 1)
            domain->classes[domain->class_count++] = input_class;
    return domain->class_count || fail("bad-value", "the options leave no class of input to try");
}

static bool parse_domain(const Arguments *arguments, Domain *domain)
{
    const char *range = option_text(arguments, &range_option, 0);
    *domain = (Domain){.has_range = range};
    Span rest = span_of(range ? range : "0,0"), low = span_take(&rest, ',');
    return (parse_finite(low, &domain->low) && parse_finite(span_trim(rest), &domain->high) &&
            domain->low <= domain->high) ||
           fail("bad-value", "--range takes two finite numbers in order, like 0,1, not '%s'", range);
}

static bool parse_tolerance(const Arguments *arguments, Tolerance *tolerance)
{
    const char *text = option_text(arguments, &tolerance_option, 0);
    float absolute = 0;
    bool ok = !text || (parse_finite(span_of(text), &absolute) && absolute >= 0);
    *tolerance = (Tolerance){option_number(arguments, &ulps_option), absolute};
    return ok || fail("bad-value", "--tolerance takes a number from 0 up, like 1e-4, not '%s'", text);
}

static bool report_findings(const Search *search, const Arguments *arguments)
{
    if (!search->total.agreed && !search->total.differed)
        return fail("step-limit",
                    "neither shader ended within %" PRIu64
                    " steps on any input; raise --max-steps, or pin the loop's count with --set",
                    search->comparer.quick_steps);
    Output output;
    if (!output_open(&output, NULL))
        return false;
    (option_count(arguments, &json_option) ? print_findings_json : print_findings)(output.stream, search);
    return output_close(&output, true) && !search->total.differed;
}

static bool compare_shaders(Plan *plan, Search *search, Tolerance tolerance)
{
    const Arguments *arguments = plan->host->arguments;
    if (option_count(arguments, &dispatch_option) &&
        swz_shader_get_info(plan->sides[0].shader)->stage != SWZ_STAGE_COMPUTE)
        return fail("conflicting-options", "--dispatch applies only to a compute shader");
    bool ok = plan_build(plan) && comparer_open(&search->comparer, plan, tolerance) && search_run(search) &&
              (!search->total.differed || search_shrink(search)) && report_findings(search, arguments);
    free(search->example);
    comparer_close(&search->comparer);
    plan_release(plan);
    return ok;
}

static bool load_and_compare(const Host *host, Search *search, Tolerance tolerance)
{
    const char *first = option_text(host->arguments, OPERANDS, 0),
               *second = option_text(host->arguments, OPERANDS, 1);
    bool is_one = !second || strcmp(first, second) == 0;
    swz_shader *a = host_load_file(host, first, LOAD_TO_RUN);
    swz_shader *b = a && !is_one ? host_load_file(host, second, LOAD_TO_RUN) : NULL;
    swz_precision precision = host->run_options.precision;
    Plan plan = {
        .host = host,
        .sides = {{.path = first, .shader = a, .precision = is_one ? SWZ_PRECISION_FULL : precision},
                  {.path = is_one ? first : second, .shader = is_one ? a : b, .precision = precision}}};
    bool ok = plan.sides[1].shader && compare_shaders(&plan, search, tolerance);
    swz_shader_destroy(a);
    swz_shader_destroy(b);
    return ok;
}

static bool check_operands(const Arguments *arguments)
{
    return option_count(arguments, OPERANDS) == SIDES ||
           option_number(arguments, &precision_option) == SWZ_PRECISION_LOW ||
           fail("missing-operand",
                "give a second shader, or --precision low to compare this one at two precisions");
}

static int run(const Arguments *arguments)
{
    uint64_t count = option_number(arguments, &count_option);
    Search search = {.seed = option_number(arguments, &seed_option), .count = count ? count : DEFAULT_COUNT};
    Tolerance tolerance;
    if (!check_operands(arguments) || !parse_domain(arguments, &search.domain) ||
        !parse_classes(arguments, &search.domain) || !parse_tolerance(arguments, &tolerance))
        return EXIT_USAGE;
    Host host;
    bool ok = host_open(&host, arguments) && load_and_compare(&host, &search, tolerance);
    host_close(&host);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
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
