// A pipeline's stream output declaration.
#pragma once

#include "state/pipeline.h"

typedef struct StreamEntry {
    swz_stream_entry options;        // its `name` is NULL
    char name[ATTRIBUTE_NAME_BYTES]; // empty for a gap

    // Found by each draw. All count words: in a record, and in a vertex of the buffer.
    uint32_t source, destination, words;
} StreamEntry;

typedef struct StreamOutput {
    uint32_t rasterised_stream;
    uint32_t written_streams;                        // a bit for each that has entries
    uint32_t buffer_streams[SWZ_MAX_STREAM_BUFFERS]; // SWZ_NO_STREAM for a buffer with no entries
    uint32_t given_strides[SWZ_MAX_STREAM_BUFFERS];

    // Found by each draw.
    uint32_t strides[SWZ_MAX_STREAM_BUFFERS];
    uint32_t record_words;

    uint32_t entry_count;
    StreamEntry entries[];
} StreamOutput;

// The stream that goes to the rasteriser, or SWZ_NO_STREAM.
uint32_t rasterised_stream(const swz_pipeline *pipeline);
