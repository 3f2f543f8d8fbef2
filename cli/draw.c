// swizzle draw: a picture of a scene, or of shaders over a quad.
#include "command.h"
#include "os.h"
#include "output.h"
#include "scenes.h"

static const Option target_option = {"target", .value = "0|1|2|3|4|5|6|7|depth",
                                     .help = "the target to save; by default 0"};
static const Option alpha_option = {"alpha", .help = "keep the alpha channel, which is often 0"};
static const Option show_at_option = {"show", .value = "LINE:REG",
                                      .help = "draw this register as it is after that line"};
static const Option show_range_option = {"show-range", .value = "LOW,HIGH",
                                         .help = "the values drawn as black and white; by default 0,1"};
static const Option show_as_option = {"show-as", .value = "auto|float|int|uint",
                                      .help = "auto is as the line writes it, or else float"};

static bool parse_range(const char *text, swz_show_options *show)
{
    const char *comma = strchr(text, ',');
    if (comma && parse_word(text, (size_t)(comma - text), SWZ_TYPE_FLOAT, &show->low) &&
        parse_word(comma + 1, strlen(comma + 1), SWZ_TYPE_FLOAT, &show->high) && show->low != show->high)
        return true;
    return fail("bad-value", "--show-range takes two different numbers, as in -1,1, not '%s'", text);
}

// Without --show, the name stays NULL.
static bool parse_show(const Arguments *arguments, swz_show_options *show)
{
    enum { MOST_DIGITS = 9 };
    *show = SWZ_INIT(swz_show_options);
    const char *text = option_text(arguments, &show_at_option, 0);
    const char *range = option_text(arguments, &show_range_option, 0);
    if (!text)
        return (!range && !option_count(arguments, &show_as_option)) ||
               fail("missing-argument", "--show-range and --show-as need --show LINE:REG");
    size_t digits = strspn(text, "0123456789");
    if (!digits || digits > MOST_DIGITS || text[digits] != ':' || !text[digits + 1])
        return fail("bad-value", "--show takes a line and a register, as in 12:r0.x, not '%s'", text);
    show->line = (uint32_t)strtoul(text, NULL, 10);
    show->name = text + digits + 1;
    show->type = (swz_show_type)option_number(arguments, &show_as_option);
    return !range || parse_range(range, show);
}

// With no --target, a scene that has only a depth target or only a UAV shows that.
static swz_resource *choose_picture(const Host *host, const swz_player *player)
{
    uint32_t chosen = (uint32_t)option_number(host->arguments, &target_option);
    bool is_depth = chosen == SWZ_MAX_TARGETS;
    swz_resource *picture =
        swz_player_resource(player, is_depth ? SWZ_SLOT_DSV : SWZ_SLOT_RTV, is_depth ? 0 : chosen, 0);
    if (!picture && !option_count(host->arguments, &target_option)) {
        picture = swz_player_resource(player, SWZ_SLOT_DSV, 0, 0);
        picture = picture ? picture : swz_player_resource(player, SWZ_SLOT_UAV, 0, 0);
    }
    if (picture && swz_resource_get_info(picture)->dimension != SWZ_DIMENSION_BUFFER)
        return picture;
    (void)fail_in(option_text(host->arguments, OPERANDS, 0), "missing-resource",
                  "there is no %s%.*u to save; 'swizzle test' runs a scene that makes no picture",
                  is_depth ? "dsv" : "rtv ", !is_depth, is_depth ? 0 : chosen);
    return NULL;
}

// The picture helps most when a probe fails, so that is no reason to withhold it.
static void judge(void *user, swz_verdict verdict, const swz_diagnostic *message)
{
    (void)user;
    show_verdict(verdict, message, SWZ_SEVERITY_WARNING);
}

// Constants start at 0, which as a transform leaves nothing to see.
static void explain_blank(const swz_player *player, const swz_resource *picture)
{
    const swz_resource_options *info = swz_resource_get_info(picture);
    const char *bytes = info->memory;
    if (bytes[0] == 0 && memcmp(bytes, bytes + 1, info->data_size - 1) == 0)
        report(SWZ_SEVERITY_NOTE, NULL, "blank-picture", "the picture is blank; constants%s are 0 until set",
               swz_player_shader(player, SWZ_STAGE_VERTEX) ? ", a vertex shader's transform among them,"
                                                           : "");
}

static void explain_colours(const swz_show_options *show)
{
    report(SWZ_SEVERITY_NOTE, NULL, "show-colors",
           "NaN is magenta (#%06x), +inf orange (#%06x), -inf cyan (#%06x), and pixels that do not reach "
           "line %u navy (#%06x)",
           SWZ_SHOW_NAN, SWZ_SHOW_INFINITY, SWZ_SHOW_NEGATIVE_INFINITY, show->line, SWZ_SHOW_NOT_REACHED);
}

static bool write_picture(const Host *host, const swz_resource *picture)
{
    swz_png_options options = SWZ_INIT(swz_png_options);
    options.keeps_alpha = (uint32_t)option_count(host->arguments, &alpha_option);
    Output output;
    return output_open(&output, option_text(host->arguments, &output_option, 0)) &&
           output_close(&output, succeeded(swz_image_write_png(host->kit, picture, &options, output_write,
                                                               &output, messages)));
}

static bool draw_scene(const Host *host, const swz_scene *scene)
{
    swz_show_options show;
    parse_show(host->arguments, &show);
    swz_play_options options = play_options(host);
    options.show = show.name ? &show : NULL;
    options.judge = judge;
    swz_player *player;
    const swz_resource *picture = NULL;
    if (succeeded(swz_player_create(scene, &options, &player, messages)) &&
        succeeded(swz_player_play(player, messages)))
        picture = show.name ? swz_player_get_info(player)->shown : choose_picture(host, player);
    if (picture && show.name)
        explain_colours(&show);
    bool ok = picture && write_picture(host, picture);
    if (ok && !show.name)
        explain_blank(player, picture);
    swz_player_destroy(player);
    return ok;
}

static bool draw_operands(const Host *host)
{
    size_t count = option_count(host->arguments, OPERANDS);
    swz_source *sources = allocate(count, sizeof *sources);
    for (size_t i = 0; i < count; i++)
        sources[i].name = option_text(host->arguments, OPERANDS, i);
    swz_scene *scene;
    bool ok =
        succeeded(swz_scene_gather(host->kit, sources, count, &scene, messages)) && draw_scene(host, scene);
    swz_scene_destroy(scene);
    free(sources);
    return ok;
}

static int run(const Arguments *arguments)
{
    const char *output = option_text(arguments, &output_option, 0);
    if (!output || (is_standard_output(output) && os_is_terminal(stdout))) {
        (void)fail("missing-argument", "'draw' needs a file for the picture, as in -o out.png");
        return EXIT_USAGE;
    }
    if (option_count(arguments, &show_at_option) && option_count(arguments, &target_option)) {
        (void)fail("extra-argument", "--show makes a picture of its own; leave --target out");
        return EXIT_USAGE;
    }
    uint32_t width, height;
    bool are_valid = parse_size_option(arguments, &width, &height) &&
                     parse_show(arguments, &(swz_show_options){0}) &&
                     check_is_no_scene(&output_option, output);
    return are_valid ? with_host(arguments, draw_operands) : EXIT_USAGE;
}

const Command draw_command = {
    .name = "draw",
    .summary = "Draw a scene, or shaders over a quad, as a PNG",
    .usage = "SCENE -o OUT.png [--size WxH]\n"
             "SHADER... -o OUT.png [--size WxH] [--set REG=VALUES]... [--texture REG=FILE]...",
    .details =
        "A pixel shader alone fills the picture, with texture coordinates from 0 to 1. A vertex shader\n"
        "gets the corners of a quad, and alone draws its colour oD0. A scene's failed probes are\n"
        "warnings here.\n\n"
        "Examples:\n"
        "  swizzle draw examples/expp_grey.asm -o grey.png\n"
        "  swizzle draw lit.shader_test --show 14:r0.w --show-range -1,1 -o r0.png\n"
        "  swizzle draw blur.bin --texture t0=photo.png --set cb0[0]=1,0.25 -o blurred.png\n",
    .operand = "scene or shader",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options = (const Option *const[]){&output_option, &size_option, &set_option, ATTACH_OPTIONS,
                                       &target_option, &alpha_option, &show_at_option, &show_range_option,
                                       &show_as_option, &stop_on_option, LOAD_OPTIONS, RUN_OPTIONS, NULL},
    .run = run,
};
