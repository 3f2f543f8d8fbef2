#include "draw/stream_output.h"

#include "base/diagnostics.h"
#include "state/streams.h"

enum { WORD_BYTES = sizeof(uint32_t) };

// ---- Starting a draw ----

// The components of the port that `name` stands for, which are consecutive. A register's go from x to the
// last that is written.
static uint32_t named_components(const swz_port *port, const char *name)
{
    uint32_t mask = 0;
    for (uint32_t c = 0; c < 4; c++)
        if (port->semantics[c] && same_attribute_name(port->semantics[c], name))
            mask |= 1u << c;
    if (mask || !same_word(name, strlen(name), port->name))
        return mask;
    for (uint32_t c = 0; port->mask >> c; c++)
        mask |= 1u << c;
    return mask;
}

static swz_status find_source(StreamEntry *entry, const swz_shader *producer, swz_diagnostics *diagnostics)
{
    const swz_stream_entry *options = &entry->options;
    PortList outputs = outputs_of_stream(producer->interface, options->stream);
    for (uint32_t port = 0; port < outputs.count; port++) {
        uint32_t mask = named_components(&outputs.items[port].info, entry->name), width = 0;
        if (!mask)
            continue;
        while (mask >> (lowest_bit(mask) + width) & 1)
            width++;
        uint32_t needed = options->first_component + MAX(options->components, 1);
        if (needed > width)
            return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, producer->program->where, "stream-entry",
                                  "stream output needs %u components of %s, and this shader gives it %u",
                                  needed, entry->name, width);
        entry->source = port * 4 + lowest_bit(mask) + options->first_component;
        entry->words = options->components ? options->components : width - options->first_component;
        return SWZ_OK;
    }
    return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, producer->program->where, "stream-entry",
                          "stream output needs %s, which this %s shader does not write to stream %u",
                          entry->name, producer->interface->info.profile, options->stream);
}

swz_status stream_output_begin(swz_pipeline *pipeline, const swz_shader *producer,
                               swz_diagnostics *diagnostics)
{
    StreamOutput *output = pipeline->stream_output;
    uint32_t vertex_words[SWZ_MAX_STREAM_BUFFERS] = {0};
    output->record_words = vertex_record_words(producer);
    for (StreamEntry *entry = output->entries; entry < output->entries + output->entry_count; entry++) {
        swz_status status = entry->name[0] ? find_source(entry, producer, diagnostics) : SWZ_OK;
        if (status != SWZ_OK)
            return status;
        entry->destination = vertex_words[entry->options.buffer];
        vertex_words[entry->options.buffer] += entry->name[0] ? entry->words : entry->options.components;
    }
    for (uint32_t slot = 0; slot < SWZ_MAX_STREAM_BUFFERS; slot++) {
        uint32_t bytes = vertex_words[slot] * WORD_BYTES, given = output->given_strides[slot];
        uint32_t most = given ? given : SWZ_MAX_STREAM_STRIDE;
        if (bytes > most)
            return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "stream-stride",
                                  "the entries of stream buffer %u take %u bytes, and its stride is %s%u",
                                  slot, bytes, given ? "" : "at most ", most);
        output->strides[slot] = given ? given : bytes;
    }
    return SWZ_OK;
}

// ---- Writing ----

// How many whole primitives the buffer still has room for, and where the next goes.
static size_t find_room(const swz_stream_buffer *buffer, uint32_t primitive_bytes, size_t *offset)
{
    *offset = buffer->data ? *buffer->offset : 0;
    return *offset < buffer->data_size ? (buffer->data_size - *offset) / primitive_bytes : 0;
}

static void write_entry(const StreamOutput *output, const StreamEntry *entry, const Primitives *primitives,
                        size_t vertices, uint8_t *first_vertex)
{
    const uint32_t *source = primitives->vertices + entry->source;
    size_t stride = output->strides[entry->options.buffer], record_words = output->record_words;
    size_t at = (size_t)entry->destination * WORD_BYTES, bytes = (size_t)entry->words * WORD_BYTES;
    for (size_t i = 0; i < vertices; i++, at += stride)
        memcpy(first_vertex + at, source + primitives->indices[i] * record_words, bytes);
}

void stream_output_write(const swz_pipeline *pipeline, uint32_t stream, const Primitives *primitives)
{
    const StreamOutput *output = pipeline->stream_output;
    const swz_stream_buffer *buffers = pipeline->stream_buffers;
    if (!(output->written_streams >> stream & 1))
        return;
    size_t count = primitives->count, offsets[SWZ_MAX_STREAM_BUFFERS] = {0};
    for (uint32_t slot = 0; slot < SWZ_MAX_STREAM_BUFFERS; slot++) {
        if (output->buffer_streams[slot] != stream)
            continue;
        size_t room = find_room(&buffers[slot], primitives->corners * output->strides[slot], &offsets[slot]);
        count = MIN(count, room);
    }
    if (pipeline->primitive_counts) {
        pipeline->primitive_counts->written[stream] += count;
        pipeline->primitive_counts->needed[stream] += primitives->count;
    }
    if (!count)
        return;
    size_t vertices = count * primitives->corners;
    for (const StreamEntry *entry = output->entries; entry < output->entries + output->entry_count; entry++) {
        uint32_t slot = entry->options.buffer;
        if (entry->name[0] && entry->options.stream == stream)
            write_entry(output, entry, primitives, vertices, (uint8_t *)buffers[slot].data + offsets[slot]);
    }
    for (uint32_t slot = 0; slot < SWZ_MAX_STREAM_BUFFERS; slot++)
        if (output->buffer_streams[slot] == stream)
            *buffers[slot].offset = offsets[slot] + vertices * output->strides[slot];
}
