// swizzle debug: steps through an invocation of a shader, alone or in a scene.
#include "command.h"
#include "debug/commands.h"
#include "host.h"
#include "input.h"
#include "size.h"

#include <ctype.h>

enum { AXES = 3, ALL_STAGES = (1 << (SWZ_STAGE_COMPUTE + 1)) - 1 };

static const Option pixel_option = {"pixel", .value = "X,Y",
                                    .help = "debug this pixel; X,Y,N for its sample N"};
static const Option vertex_option = {"vertex", .value = "N", .help = "debug this vertex of a draw"};
static const Option thread_option = {"thread", .value = "X,Y,Z", .help = "debug this thread of a dispatch"};
static const Option primitive_option = {"primitive", .value = "N", .help = "debug this primitive or patch"};
static const Option stage_option = {"stage", .value = "vertex|hull|domain|geometry|pixel|compute",
                                    .help = "which of a scene's shaders to debug"};
static const Option draw_option = {"draw", .value = "N", .least = 1, .most = UINT32_MAX,
                                   .help = "only this draw or dispatch of a scene, from 1"};

// An option that gives an invocation's id.
typedef struct IdOption {
    const Option *option;
    uint32_t stages;
    size_t least, most; // numbers
} IdOption;

static const IdOption id_options[] = {
    {&pixel_option, 1 << SWZ_STAGE_PIXEL, 2, AXES},
    {&thread_option, 1 << SWZ_STAGE_COMPUTE, 1, AXES},
    {&vertex_option, 1 << SWZ_STAGE_VERTEX, 1, 1},
    {&primitive_option, 1 << SWZ_STAGE_GEOMETRY | 1 << SWZ_STAGE_HULL | 1 << SWZ_STAGE_DOMAIN, 1, 1},
};

static bool parse_id(const char *text, const IdOption *form, uint32_t id[AXES])
{
    const char *rest = text;
    size_t count = 0;
    bool ok = true;
    while (ok && *rest && count < form->most) {
        size_t length = strcspn(rest, ",");
        ok = isdigit((unsigned char)*rest) && parse_word(rest, length, SWZ_TYPE_UINT, &id[count++]);
        rest += length + (rest[length] == ',');
        rest += strspn(rest, " \t");
    }
    return (ok && !*rest && count >= form->least) ||
           fail("bad-value", "--%s takes %s, in whole numbers from 0, not '%s'", form->option->name,
                form->option->value, text);
}

// The options may point to `id`. Reports its own failure.
static bool choose_invocation(const Arguments *arguments, swz_debugger_options *options, uint32_t id[AXES])
{
    const IdOption *given = NULL;
    options->draw = (uint32_t)option_number(arguments, &draw_option);
    options->stages =
        option_count(arguments, &stage_option) ? 1U << option_number(arguments, &stage_option) : ALL_STAGES;
    for (const IdOption *form = id_options; form < id_options + COUNT_OF(id_options); form++)
        if (option_count(arguments, form->option)) {
            options->stages &= form->stages;
            options->id = id;
            given = form;
        }
    if (!options->stages)
        return fail("conflicting-options",
                    "give one of --pixel, --vertex, --thread and --primitive, and a --stage that has those");
    return (!given || parse_id(option_text(arguments, given->option, 0), given, id)) &&
           parse_size_option(arguments, &options->width, &options->height);
}

static bool debug(const Host *host)
{
    const Arguments *arguments = host->arguments;
    uint32_t id[AXES] = {0}, groups[AXES];
    swz_debugger_options options = SWZ_INIT(swz_debugger_options);
    options.settings = host->settings;
    options.setting_count = host->setting_count;
    options.dispatch = option_count(arguments, &dispatch_option) ? groups : NULL;
    swz_source source = {.name = option_text(arguments, OPERANDS, 0)};
    swz_debugger *debugger = NULL;
    bool ok = choose_invocation(arguments, &options, id) &&
              parse_axes(arguments, &dispatch_option, 1, groups) &&
              succeeded(swz_debugger_create(host->kit, &source, &options, &debugger, messages)) &&
              take_commands(debugger);
    swz_debugger_destroy(debugger);
    return ok;
}

static int run(const Arguments *arguments)
{
    if (is_standard_stream(option_text(arguments, OPERANDS, 0))) {
        (void)fail("conflicting-options", "standard input is for the commands; give the shader as a file");
        return EXIT_USAGE;
    }
    bool ok = choose_invocation(arguments, &SWZ_INIT(swz_debugger_options), (uint32_t[AXES]){0});
    return ok ? with_host(arguments, debug) : EXIT_USAGE;
}

const Command debug_command = {
    .name = "debug",
    .summary = "Step through a shader, alone or in a scene",
    .usage = "SHADER [--set REG=VALUES]... [--texture REG=FILE]... [--buffer REG=CONTENT]...\n"
             "SHADER|SCENE [--pixel X,Y | --vertex N | --thread X,Y,Z] [--draw N]\n"
             "SCENE --stage geometry|hull|domain [--primitive N] [--draw N]",
    .details = "A shader alone runs as in 'swizzle run', or with --pixel or --vertex as in 'swizzle draw'.\n"
               "The commands are like gdb's, and 'help' lists them. Without a terminal, standard input is\n"
               "read as a script.\n\n"
               "Examples:\n"
               "  swizzle debug shader.asm --set v0=1,2,3\n"
               "  printf 'continue\\nwhy o0.x\\n' | swizzle debug scene.shader_test --pixel 12,7\n",
    .operand = "shader or scene",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const Option *const[]){&set_option, ATTACH_OPTIONS, &pixel_option, &vertex_option, &thread_option,
                                &primitive_option, &stage_option, &draw_option, &dispatch_option,
                                &size_option, &stop_on_option, LOAD_OPTIONS, RUN_OPTIONS, NULL},
    .run = run,
};
