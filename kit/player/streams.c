// Stream output in scenes: its declaration, its buffers, and the numbers that draws leave.
#include "player/state.h"

#include <inttypes.h>

static Slot buffer_slot(uint32_t index)
{
    return (Slot){.kind = SLOT_SO, .index = index};
}

bool play_stream_output(const Player *player)
{
    const Step *step = player->step;
    const StreamElement *elements = (const void *)step->data.data;
    swz_stream_output output = step->stream_output;
    output.size = sizeof output;
    output.entry_count = (uint32_t)(step->data.length / sizeof *elements);
    swz_stream_entry *entries = NEW_ARRAY(player->job->scratch, swz_stream_entry, output.entry_count);
    for (uint32_t i = 0; i < output.entry_count; i++) {
        entries[i] = elements[i].entry;
        entries[i].name = elements[i].name[0] ? elements[i].name : NULL;
    }
    output.entries = entries;
    return player_check(player,
                        swz_pipeline_stream_output(player->pipeline, &output, player->job->diagnostics));
}

bool bind_stream_buffer(Player *player, const Entry *entry)
{
    const swz_resource_options *info = swz_resource_get_info(entry->resource);
    size_t *offset = &player->state.stream_offsets[entry->slot.index];
    *offset = 0;
    swz_stream_buffer buffer = {sizeof buffer, info->memory, info->data_size, offset};
    return player_check(player, swz_pipeline_stream_buffer(player->pipeline, entry->slot.index, &buffer,
                                                           player->job->diagnostics));
}

bool play_stream_offset(Player *player)
{
    const StreamNumber *number = &player->step->stream_number;
    player->state.stream_offsets[number->index] = number->value;
    return require_entry(player, buffer_slot(number->index)) != NULL;
}

bool play_stream_probe(Player *player)
{
    const StreamNumber *number = &player->step->stream_number;
    const State *state = &player->state;
    bool is_offset = number->kind == STREAM_OFFSET, is_written = number->kind == STREAM_WRITTEN;
    if (is_offset && !require_entry(player, buffer_slot(number->index)))
        return false;
    uint64_t actual = is_offset    ? state->stream_offsets[number->index]
                      : is_written ? state->stream_counts.written[number->index]
                                   : state->stream_counts.needed[number->index];
    if (actual == number->value) {
        player_judge(player, SWZ_VERDICT_PASSED, "");
        return true;
    }
    const char *what = is_offset    ? "the offset of so"
                       : is_written ? "primitives written by stream"
                                    : "primitives needed by stream";
    player_judge(player, SWZ_VERDICT_FAILED,
                 arena_format(player->job->scratch, "%s %u: wanted (%u), got (%" PRIu64 ")", what,
                              number->index, number->value, actual));
    return true;
}

void copy_streamed_vertices(const Player *player, const Entry *source, Entry *destination)
{
    const swz_resource_options *info = swz_resource_get_info(source->resource);
    size_t offset = player->state.stream_offsets[source->slot.index];
    Span written = {info->memory, offset < info->data_size ? offset : info->data_size};
    arena_release(&destination->arena);
    destination->data = (Span){span_copy(&destination->arena, written), written.length};
}
