// swizzle draw: a picture of a scene, or of shaders over a quad.
#include "command.h"
#include "image/image.h"
#include "input.h"
#include "operands.h"
#include "output.h"
#include "player/show.h"
#include "settings/setting.h"

static const Option target_option = {"target", .value = "0|1|2|3|4|5|6|7|depth",
                                     .help = "the target to save; by default 0"};
static const Option alpha_option = {"alpha", .help = "keep the alpha channel, which is often 0"};

// With no --target, a scene that has only a depth target or only a UAV shows that.
static swz_resource *choose_picture(const Host *host, const Player *player)
{
    uint32_t chosen = (uint32_t)option_number(host->arguments, &target_option);
    Slot slot =
        chosen == SWZ_MAX_TARGETS ? (Slot){.kind = SLOT_DSV} : (Slot){.kind = SLOT_RTV, .index = chosen};
    swz_resource *picture = player_resource(player, slot);
    if (!picture && !option_count(host->arguments, &target_option)) {
        picture = player_resource(player, (Slot){.kind = SLOT_DSV});
        picture = picture ? picture : player_resource(player, (Slot){.kind = SLOT_UAV});
    }
    if (picture && swz_resource_get_info(picture)->dimension != SWZ_DIMENSION_BUFFER)
        return picture;
    (void)fail_in(option_text(host->arguments, OPERANDS, 0), "missing-resource",
                  "there is no %s to save; 'swizzle test' runs a scene that makes no picture",
                  slot_name(slot).text);
    return NULL;
}

// The picture helps most when a probe fails, so that is no reason to withhold it.
static void judge(void *user, Verdict verdict, Place place, const char *message)
{
    (void)user;
    show_verdict(verdict, SWZ_SEVERITY_WARNING, place, message);
}

// Constants start at 0, which as a transform leaves nothing to see.
static void explain_blank(const Player *player, const swz_resource *picture)
{
    const swz_resource_options *info = swz_resource_get_info(picture);
    const char *bytes = info->memory;
    if (bytes[0] == 0 && memcmp(bytes, bytes + 1, info->data_size - 1) == 0)
        report(SWZ_SEVERITY_NOTE, (Place){0}, "blank-picture",
               "the picture is blank; constants%s are 0 until set",
               player_shader(player, SWZ_STAGE_VERTEX) ? ", a vertex shader's transform among them," : "");
}

typedef struct Additions {
    Bound bound;
    Show show;
} Additions;

static bool prepare(void *user, Player *player, const Step *step)
{
    Additions *added = user;
    if (has_attachments(added->bound.host->arguments) && !attach_options(&added->bound, player, step))
        return false;
    return !added->show.options.name || step->kind == STEP_DISPATCH || show_prepare(&added->show, player);
}

static bool draw_scene(const Host *host, const Scene *scene)
{
    Additions added = {.bound.host = host};
    if (!show_from_options(host->arguments, &added.show))
        return false;
    bool shows = added.show.options.name != NULL;
    bool attaches = has_attachments(host->arguments);
    PlayOptions options = {.size = size_from_option(host->arguments),
                           .takes_settings = true,
                           .ignores_unbound = attaches, // attaching warns of it
                           .user = &added,
                           .judge = judge,
                           .prepare = prepare};
    Player *player = player_create(host, scene, &options);
    const swz_resource *picture = NULL;
    if (player_play(player))
        picture = shows ? show_finish(&added.show) : choose_picture(host, player);
    bool ok = picture && image_write_png(host, picture, option_count(host->arguments, &alpha_option),
                                         option_text(host->arguments, &output_option, 0));
    if (ok && !shows)
        explain_blank(player, picture);
    player_destroy(player);
    bound_release(&added.bound);
    show_release(&added.show);
    return ok;
}

static bool draw_operands(const Host *host)
{
    Scene scene = {0};
    bool ok = gather_scene(host, &scene) && draw_scene(host, &scene);
    scene_release(&scene);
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
    bool are_valid = check_size_option(arguments) && show_from_options(arguments, &(Show){0});
    are_valid = are_valid && check_is_no_scene(&output_option, output);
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
                                       &target_option, &alpha_option, SHOW_OPTIONS, &stop_on_option,
                                       LOAD_OPTIONS, RUN_OPTIONS, NULL},
    .run = run,
};
