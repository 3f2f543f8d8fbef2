#include "player/show.h"

#include "player/contents.h"
#include "player/player.h"
#include "values/values.h"

const Option show_at_option = {"show", .value = "LINE:REG",
                               .help = "draw this register as it is after that line"};
const Option show_range_option = {"show-range", .value = "LOW,HIGH",
                                  .help = "the values drawn as black and white; by default 0,1"};
const Option show_as_option = {"show-as", .value = "auto|float|int|uint",
                               .help = "auto is as the line writes it, or else float"};

static bool read_float(Span text, float *number)
{
    Value value;
    if (parse_value(text, SWZ_TYPE_FLOAT, '.', &value))
        return false;
    memcpy(number, value.words, sizeof *number);
    return true;
}

static bool read_range(const char *text, swz_show_options *options)
{
    const char *comma = strchr(text, ',');
    if (comma && read_float((Span){text, (size_t)(comma - text)}, &options->low) &&
        read_float(span_of(comma + 1), &options->high) && options->low != options->high)
        return true;
    return fail("bad-value", "--show-range takes two different numbers, as in -1,1, not '%s'", text);
}

bool show_from_options(const Arguments *arguments, Show *show)
{
    enum { MOST_DIGITS = 9 };
    *show = (Show){.options = SWZ_INIT(swz_show_options)};
    const char *text = option_text(arguments, &show_at_option, 0);
    const char *range = option_text(arguments, &show_range_option, 0);
    if (!text)
        return (!range && !option_count(arguments, &show_as_option)) ||
               fail("missing-argument", "--show-range and --show-as need --show LINE:REG");
    size_t digits = strspn(text, "0123456789");
    if (!digits || digits > MOST_DIGITS || text[digits] != ':' || !text[digits + 1])
        return fail("bad-value", "--show takes a line and a register, as in 12:r0.x, not '%s'", text);
    show->options.line = (uint32_t)strtoul(text, NULL, 10);
    show->options.name = text + digits + 1;
    show->options.type = (swz_show_type)option_number(arguments, &show_as_option);
    return !range || read_range(range, &show->options);
}

// Like the scene's own targets, of which a draw has at least one.
static swz_resource_options picture_shape(const Player *player)
{
    const Entry *target = player->state.entries;
    while (target->slot.kind != SLOT_RTV && target->slot.kind != SLOT_DSV)
        target++;
    swz_subresource level = SWZ_INIT(swz_subresource);
    swz_resource_locate(target->resource, 0, target->step ? target->step->resource.view.first_level : 0,
                        &level);
    swz_resource_options shape = *swz_resource_get_info(target->resource);
    shape.format = SWZ_FORMAT_R8G8B8A8_UNORM;
    shape.width = level.width;
    shape.height = level.height;
    shape.levels = 1;
    return shape;
}

static bool make_picture(Show *show, const Player *player)
{
    swz_resource_options shape = picture_shape(player);
    const swz_resource_options *old = show->picture ? swz_resource_get_info(show->picture) : NULL;
    if (old && old->width == shape.width && old->height == shape.height && old->samples == shape.samples)
        return true;
    swz_resource_destroy(show->picture);
    show->picture = create_empty(player->host, shape, player->step->place);
    if (!show->picture)
        return false;
    const swz_resource_options *info = swz_resource_get_info(show->picture);
    const uint8_t unreached[] = {SWZ_SHOW_NOT_REACHED >> 16, SWZ_SHOW_NOT_REACHED >> 8 & UINT8_MAX,
                                 SWZ_SHOW_NOT_REACHED & UINT8_MAX, UINT8_MAX};
    for (size_t at = 0; at < info->data_size; at += sizeof unreached)
        memcpy((char *)info->memory + at, unreached, sizeof unreached);
    return true;
}

static bool is_free(const Player *player, uint32_t target)
{
    return !find_entry(player, (Slot){.kind = SLOT_RTV, .index = target});
}

static bool choose_spare_target(Show *show, const Player *player)
{
    for (uint32_t target = SWZ_MAX_TARGETS; target-- > 0;) {
        show->options.target = target;
        if (is_free(player, target))
            return true;
    }
    return fail_at(player->step->place, "no-spare-target", "--show needs a target, but this draw uses all %d",
                   SWZ_MAX_TARGETS);
}

bool show_prepare(Show *show, Player *player)
{
    swz_diagnostics *diagnostics = player->host->diagnostics;
    if (show->is_attached && is_free(player, show->options.target))
        swz_pipeline_target(player->pipeline, show->options.target, NULL, NULL, NULL);
    show->is_attached = false;
    if (!choose_spare_target(show, player))
        return false;
    const swz_shader *shader = player_shader(player, SWZ_STAGE_PIXEL);
    size_t earlier = swz_diagnostics_count(diagnostics);
    swz_status status = swz_pipeline_show(player->pipeline, shader, &show->options, diagnostics);
    const swz_diagnostic *message = swz_diagnostics_get(diagnostics, earlier);
    if (message &&
        strcmp(message->rule, "no-instruction") == 0) { // another of the scene's shaders may have it
        free(show->miss);
        show->miss = span_copy(span_of(message->message));
        swz_diagnostics_clear(diagnostics);
        return true;
    }
    if (!host_check(player->host, status))
        return false;
    show->is_attached = shader != NULL;
    return !shader || (make_picture(show, player) &&
                       player_check(player, swz_pipeline_target(player->pipeline, show->options.target,
                                                                show->picture, NULL, diagnostics)));
}

swz_resource *show_finish(const Show *show)
{
    if (!show->picture)
        (void)fail("no-instruction", "%s",
                   show->miss ? show->miss : "--show needs a draw with a pixel shader, and there is none");
    else
        report(SWZ_SEVERITY_NOTE, (Place){0}, "show-colors",
               "NaN is magenta (#%06x), +inf orange (#%06x), -inf cyan (#%06x), and pixels that do not reach "
               "line %u navy (#%06x)",
               SWZ_SHOW_NAN, SWZ_SHOW_INFINITY, SWZ_SHOW_NEGATIVE_INFINITY, show->options.line,
               SWZ_SHOW_NOT_REACHED);
    return show->picture;
}

void show_release(Show *show)
{
    swz_resource_destroy(show->picture);
    free(show->miss);
}
