#include "host.h"

#include "input.h"
#include "job/include.h"
#include "report.h"

enum { MOST_THREADS = 256, MOST_RULE_WARNINGS = 3 };

// The words of a choice are in the order of the library's enum.
const Option dialect_option = {"dialect", .value = "auto|d3d8|d3d9",
                               .help = "whose rules SM1 shaders follow"};
const Option define_option = {"define", 'D', "NAME[=VALUE]", .repeats = true, .help = "define a macro"};
const Option include_option = {"include-dir", 'I', "DIR", .repeats = true,
                               .help = "look here for #include files"};
const Option output_option = {"output", 'o', "FILE", .help = "write the result here"};
const Option engine_option = {"engine", .value = "auto|interp|jit",
                              .help = "auto interprets until compiling pays"};
const Option threads_option = {"threads", .value = "N", .most = MOST_THREADS,
                               .help = "0, the default, is one for each CPU"};
const Option vector_unit_option = {"vector-unit", .value = "best|baseline|avx2|avx512",
                                   .help = "the CPU instructions to use"};
const Option float_option = {"float", .value = "d3d|ieee", .help = "whether 0 * inf is 0 or NaN in SM1-3"};
const Option precision_option = {"precision", .value = "full|low",
                                 .help = "low is as coarse as Direct3D allows"};
const Option max_steps_option = {"max-steps", .value = "N", .least = 1, .most = UINT64_MAX,
                                 .help = "stop a loop after this many instructions"};
const Option stop_on_option = {"stop-on", .value = "nan|inf", .repeats = true,
                               .help = "fail at the first instruction that produces one"};

static uint32_t stop_on_bits(const Arguments *arguments)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < arguments->count; i++)
        if (arguments->items[i].option == &stop_on_option)
            bits |= SWZ_STOP_ON_NAN << arguments->items[i].number;
    return bits;
}

bool host_open(Host *host, const Arguments *arguments)
{
    *host = (Host){.arguments = arguments, .run_options = SWZ_INIT(swz_run_options)};
    host->dialect = (swz_dialect)option_number(arguments, &dialect_option);
    host->run_options.engine = (swz_engine)option_number(arguments, &engine_option);
    host->run_options.float_rules = (swz_float_rules)option_number(arguments, &float_option);
    host->run_options.precision = (swz_precision)option_number(arguments, &precision_option);
    host->run_options.max_steps = option_number(arguments, &max_steps_option);
    host->run_options.stop_on = stop_on_bits(arguments);

    swz_context_options options = SWZ_INIT(swz_context_options);
    options.threads = (uint32_t)option_number(arguments, &threads_option);
    options.vector_unit = (swz_vector_unit)option_number(arguments, &vector_unit_option);
    swz_status status = swz_context_create(&options, &host->context);
    if (status == SWZ_ERROR_UNSUPPORTED && options.vector_unit != SWZ_VECTOR_BEST)
        return fail("no-vector-unit", "this CPU lacks %s; leave --vector-unit out",
                    option_text(arguments, &vector_unit_option, 0));
    return host_check(host, status) &&
           host_check(host, swz_diagnostics_create(host->context, &host->diagnostics));
}

void host_close(Host *host)
{
    swz_diagnostics_destroy(host->diagnostics);
    swz_context_destroy(host->context);
}

bool host_check(const Host *host, swz_status status)
{
    return report_result(status, host->diagnostics);
}

// Ends with NULL. The caller frees the array.
static const char **all_values(const Arguments *arguments, const Option *option)
{
    size_t count = option_count(arguments, option);
    const char **values = allocate(count + 1, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = option_text(arguments, option, i);
    return values;
}

// A snippet written to be run often breaks many rules, whose warnings would drown its result.
static void warn_of_broken_rules(const Host *host, const char *name, const swz_shader *shader)
{
    swz_check_options options = SWZ_INIT(swz_check_options);
    options.only_warn = true;
    swz_shader_check(shader, &options, host->diagnostics);
    size_t count = swz_diagnostics_count(host->diagnostics);
    for (size_t i = 0; i < count && i < MOST_RULE_WARNINGS; i++)
        report_message(swz_diagnostics_get(host->diagnostics, i));
    bool is_cut_short =
        count && swz_diagnostics_get(host->diagnostics, count - 1)->severity == SWZ_SEVERITY_NOTE;
    if (count > MOST_RULE_WARNINGS)
        report(SWZ_SEVERITY_NOTE, (Place){.file = name}, "more-warnings",
               "'swizzle check' gives these and %s%zu more", is_cut_short ? "over " : "",
               count - is_cut_short - MOST_RULE_WARNINGS);
    swz_diagnostics_clear(host->diagnostics);
}

swz_status host_try_load(const Host *host, const char *name, Span content, Purpose purpose,
                         swz_shader **shader)
{
    const char **defines = all_values(host->arguments, &define_option);
    const char **folders = all_values(host->arguments, &include_option);
    Includer includer = {.folders = folders};

    swz_load_options options = SWZ_INIT(swz_load_options);
    options.name = name;
    options.dialect = host->dialect;
    options.defines = defines;
    options.define_count = (uint32_t)option_count(host->arguments, &define_option);
    options.include = include_file;
    options.user = &includer;
    options.validate = purpose == LOAD_VALID_CODE;
    options.code_only = purpose == LOAD_CODE || purpose == LOAD_VALID_CODE;
    swz_status status =
        swz_shader_load(host->context, content.data, content.length, &options, shader, host->diagnostics);
    includer_release(&includer);
    free(defines);
    free(folders);
    return status;
}

swz_shader *host_load(const Host *host, const char *name, Span content, Purpose purpose)
{
    swz_shader *shader = NULL;
    host_check(host, host_try_load(host, name, content, purpose, &shader));
    if (shader && purpose == LOAD_TO_RUN)
        warn_of_broken_rules(host, name, shader);
    return shader;
}

swz_shader *host_load_file(const Host *host, const char *path, Purpose purpose)
{
    FileData file;
    if (!read_file(path, LARGEST_SHADER, &file))
        return NULL;
    swz_shader *shader = host_load(host, file.name, (Span){file.data, file.size}, purpose);
    free(file.data);
    return shader;
}

int with_host(const Arguments *arguments, bool (*work)(const Host *host))
{
    Host host;
    bool ok = host_open(&host, arguments) && work(&host);
    host_close(&host);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

int with_shader(const Arguments *arguments, Purpose purpose,
                bool (*work)(const Host *host, const swz_shader *shader))
{
    Host host;
    swz_shader *shader = NULL;
    if (host_open(&host, arguments))
        shader = host_load_file(&host, option_text(arguments, OPERANDS, 0), purpose);
    bool ok = shader && work(&host, shader);
    swz_shader_destroy(shader);
    host_close(&host);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
