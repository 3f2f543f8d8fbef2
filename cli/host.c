#include "host.h"

#include "input.h"

enum { MOST_THREADS = 256, AXES = 3 };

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
const Option set_option = {"set", .value = "REG=VALUES", .repeats = true,
                           .help = "set an input or a constant"};
const Option texture_option = {"texture", .value = "REG=FILE", .repeats = true,
                               .help = "bind a PNG or DDS file; add ,srgb or ,mips"};
const Option sampler_option = {"sampler", .value = "REG=STATE", .repeats = true,
                               .help = "set a sampler, as in s0=linear,wrap"};
const Option buffer_option = {"buffer", .value = "REG=CONTENT", .repeats = true,
                              .help = "bind values, a file, or zeros as in u0=size=64"};
const Option dispatch_option = {"dispatch", .value = "X,Y,Z",
                                .help = "the groups of a compute shader; 1,1,1 by default"};

const Option *const setting_options[] = {&set_option, ATTACH_OPTIONS};

static uint32_t stop_on_bits(const Arguments *arguments)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < arguments->count; i++)
        if (arguments->items[i].option == &stop_on_option)
            bits |= SWZ_STOP_ON_NAN << arguments->items[i].number;
    return bits;
}

static void gather_settings(Host *host)
{
    const Arguments *arguments = host->arguments;
    host->settings = allocate(arguments->count, sizeof(swz_setting));
    for (size_t i = 0; i < arguments->count; i++)
        for (swz_setting_kind kind = 0; kind < COUNT_OF(setting_options); kind++)
            if (arguments->items[i].option == setting_options[kind])
                host->settings[host->setting_count++] = (swz_setting){kind, arguments->items[i].text};
}

static bool create_kit(Host *host)
{
    const Arguments *arguments = host->arguments;
    const char **defines = option_texts(arguments, &define_option);
    const char **folders = option_texts(arguments, &include_option);
    swz_kit_options options = SWZ_INIT(swz_kit_options);
    options.run = &host->run_options;
    options.dialect = (swz_dialect)option_number(arguments, &dialect_option);
    options.defines = defines;
    options.define_count = (uint32_t)option_count(arguments, &define_option);
    options.include_folders = folders;
    options.include_folder_count = (uint32_t)option_count(arguments, &include_option);
    options.open_file = input_open;
    options.read_file = input_read;
    options.close_file = input_close;
    swz_status status = swz_kit_create(host->context, &options, &host->kit);
    free(defines);
    free(folders);
    return succeeded(status);
}

static bool host_open(Host *host, const Arguments *arguments)
{
    *host = (Host){.arguments = arguments, .run_options = SWZ_INIT(swz_run_options)};
    host->run_options.engine = (swz_engine)option_number(arguments, &engine_option);
    host->run_options.float_rules = (swz_float_rules)option_number(arguments, &float_option);
    host->run_options.precision = (swz_precision)option_number(arguments, &precision_option);
    host->run_options.max_steps = option_number(arguments, &max_steps_option);
    host->run_options.stop_on = stop_on_bits(arguments);
    gather_settings(host);

    swz_context_options options = SWZ_INIT(swz_context_options);
    options.threads = (uint32_t)option_number(arguments, &threads_option);
    options.vector_unit = (swz_vector_unit)option_number(arguments, &vector_unit_option);
    swz_status status = swz_context_create(&options, &host->context);
    if (status == SWZ_ERROR_UNSUPPORTED && options.vector_unit != SWZ_VECTOR_BEST)
        return fail("no-vector-unit", "this CPU lacks %s; leave --vector-unit out",
                    option_text(arguments, &vector_unit_option, 0));
    return succeeded(status) && create_kit(host);
}

static void host_close(Host *host)
{
    swz_kit_destroy(host->kit);
    swz_context_destroy(host->context);
    free(host->settings);
}

swz_shader *host_load(const Host *host, const char *path, swz_purpose purpose)
{
    swz_shader *shader;
    succeeded(swz_kit_load_shader(host->kit, &(swz_source){.name = path}, purpose, &shader, messages));
    return shader;
}

bool parse_axes(const Arguments *arguments, const Option *option, uint32_t usual, uint32_t axes[AXES])
{
    const char *text = option_text(arguments, option, 0), *rest = text ? text : "";
    bool ok = true;
    for (size_t axis = 0; ok && axis < AXES; axis++) {
        size_t length = strcspn(rest, ",");
        axes[axis] = usual;
        ok = !*rest || parse_word(rest, length, SWZ_TYPE_UINT, &axes[axis]);
        rest += length + (rest[length] == ',');
    }
    return (ok && !*rest) ||
           fail("bad-value", "--%s takes up to three counts, like 4,2,1, not '%s'", option->name, text);
}

int with_host(const Arguments *arguments, bool (*work)(const Host *host))
{
    Host host;
    bool ok = host_open(&host, arguments) && work(&host);
    host_close(&host);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

int with_shader(const Arguments *arguments, swz_purpose purpose,
                bool (*work)(const Host *host, const swz_shader *shader))
{
    Host host;
    swz_shader *shader = NULL;
    if (host_open(&host, arguments))
        shader = host_load(&host, option_text(arguments, OPERANDS, 0), purpose);
    bool ok = shader && work(&host, shader);
    swz_shader_destroy(shader);
    host_close(&host);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
