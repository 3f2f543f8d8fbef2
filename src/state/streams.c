// Sets the state of stream output (D3D11.3 section 14).
#include "state/streams.h"

#include "base/diagnostics.h"

enum { WORD_BYTES = sizeof(uint32_t) };

#define REFUSE(...) report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "state-value", __VA_ARGS__)

static swz_status check_declaration(const swz_stream_output *output, swz_diagnostics *diagnostics)
{
    if (output->entry_count > SWZ_MAX_STREAM_ENTRIES)
        return REFUSE("entry_count of swz_stream_output must be from 0 to %d, not %u", SWZ_MAX_STREAM_ENTRIES,
                      output->entry_count);
    if (output->entry_count && !output->entries)
        return REFUSE("entries of swz_stream_output is NULL, but entry_count is %u", output->entry_count);
    if (output->rasterized_stream >= SWZ_MAX_STREAMS && output->rasterized_stream != SWZ_NO_STREAM)
        return REFUSE("rasterized_stream of swz_stream_output must be from 0 to %d or SWZ_NO_STREAM, not %u",
                      SWZ_MAX_STREAMS - 1, output->rasterized_stream);
    for (uint32_t slot = 0; slot < SWZ_MAX_STREAM_BUFFERS; slot++)
        if (output->strides[slot] % WORD_BYTES || output->strides[slot] > SWZ_MAX_STREAM_STRIDE)
            return REFUSE("the stride of stream buffer %u must be a multiple of %d up to %d, not %u", slot,
                          WORD_BYTES, SWZ_MAX_STREAM_STRIDE, output->strides[slot]);
    return SWZ_OK;
}

static swz_status check_entry(const swz_stream_entry *entry, uint32_t index, swz_diagnostics *diagnostics)
{
    uint32_t first = entry->first_component;
    const struct {
        const char *name;
        size_t value, least, most;
    } fields[] = {{"stream", entry->stream, 0, SWZ_MAX_STREAMS - 1},
                  {"buffer", entry->buffer, 0, SWZ_MAX_STREAM_BUFFERS - 1},
                  {"the length of name", entry->name ? strlen(entry->name) : 1, 1, ATTRIBUTE_NAME_BYTES - 1},
                  {"first_component", first, 0, entry->name ? 3 : 0},
                  {"components", entry->components, !entry->name,
                   entry->name ? 4 - first : SWZ_MAX_STREAM_STRIDE / WORD_BYTES}};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if (fields[i].value < fields[i].least || fields[i].value > fields[i].most)
            return REFUSE("%s of stream entry %u must be from %zu to %zu, not %zu", fields[i].name, index,
                          fields[i].least, fields[i].most, fields[i].value);
    return SWZ_OK;
}

static swz_status add_entry(StreamOutput *output, swz_stream_entry entry, swz_diagnostics *diagnostics)
{
    swz_status status = check_entry(&entry, output->entry_count, diagnostics);
    if (status != SWZ_OK)
        return status;
    uint32_t *stream = &output->buffer_streams[entry.buffer];
    if (*stream != SWZ_NO_STREAM && *stream != entry.stream)
        return REFUSE("a buffer takes one stream, but the entries give buffer %u streams %u and %u",
                      entry.buffer, *stream, entry.stream);
    *stream = entry.stream;
    output->written_streams |= 1u << entry.stream;
    StreamEntry *added = &output->entries[output->entry_count++];
    if (entry.name)
        memcpy(added->name, entry.name, strlen(entry.name));
    added->options = entry;
    added->options.name = NULL;
    return SWZ_OK;
}

static swz_status copy_declaration(const Allocator *allocator, const swz_stream_output *given,
                                   StreamOutput **copy, swz_diagnostics *diagnostics)
{
    StreamOutput *output = *copy =
        memory_allocate(allocator, sizeof *output + given->entry_count * sizeof *output->entries);
    if (!output)
        return SWZ_ERROR_MEMORY;
    output->rasterised_stream = given->rasterized_stream;
    for (uint32_t slot = 0; slot < SWZ_MAX_STREAM_BUFFERS; slot++) {
        output->buffer_streams[slot] = SWZ_NO_STREAM;
        output->given_strides[slot] = given->strides[slot];
    }
    swz_status status = SWZ_OK;
    for (uint32_t i = 0; i < given->entry_count && status == SWZ_OK; i++)
        status = add_entry(output, given->entries[i], diagnostics);
    return status;
}

swz_status swz_pipeline_stream_output(swz_pipeline *pipeline, const swz_stream_output *output,
                                      swz_diagnostics *diagnostics)
{
    swz_stream_output given;
    if (!pipeline || !copy_options(&given, sizeof given, output))
        return bad_call(diagnostics, __func__);
    const Allocator *allocator = &pipeline->context->allocator;
    StreamOutput *copy = NULL;
    swz_status status = check_declaration(&given, diagnostics);
    if (status == SWZ_OK && (given.entry_count || given.rasterized_stream))
        status = copy_declaration(allocator, &given, &copy, diagnostics);
    memory_release(allocator, status == SWZ_OK ? pipeline->stream_output : copy);
    if (status == SWZ_OK)
        pipeline->stream_output = copy;
    return status;
}

swz_status swz_pipeline_stream_buffer(swz_pipeline *pipeline, uint32_t slot, const swz_stream_buffer *buffer,
                                      swz_diagnostics *diagnostics)
{
    swz_stream_buffer given;
    if (!pipeline || slot >= SWZ_MAX_STREAM_BUFFERS || !copy_options(&given, sizeof given, buffer))
        return bad_call(diagnostics, __func__);
    if (given.data_size && !given.data)
        return REFUSE("data of swz_stream_buffer is NULL, but data_size is %zu", given.data_size);
    if (given.data && !given.offset)
        return REFUSE("offset of swz_stream_buffer is NULL; it must point to where draws keep their place");
    pipeline->stream_buffers[slot] = given;
    return SWZ_OK;
}

swz_status swz_pipeline_count_primitives(swz_pipeline *pipeline, swz_stream_counts *counts)
{
    if (pipeline)
        pipeline->primitive_counts = counts;
    return pipeline ? SWZ_OK : SWZ_ERROR_ARGUMENT;
}

// Direct3D 10 has no way to name no stream, so its programs turn the rasteriser off as section 15.2 says.
uint32_t rasterised_stream(const swz_pipeline *pipeline)
{
    const StreamOutput *output = pipeline->stream_output;
    if (!output)
        return 0;
    bool has_tests = pipeline->depth.memory &&
                     (pipeline->raster.depth_test != SWZ_COMPARE_NONE || is_stencil_on(pipeline));
    bool is_off = output->entry_count && !has_tests && !pipeline->stages[SWZ_STAGE_PIXEL].shader;
    return is_off ? SWZ_NO_STREAM : output->rasterised_stream;
}
