/* Stream output: draws that write their vertices to memory. Include <swizzle/swizzle.h>.
 *
 * The vertices are those of the last shader before the rasteriser: a geometry shader has four streams, and a
 * vertex or domain shader has stream 0. Primitives are written whole and in drawing order, as lists without
 * adjacency, before clipping and culling. A wrong value is SWZ_ERROR_ARGUMENT, and changes nothing. */
#ifndef SWIZZLE_STREAMS_H
#define SWIZZLE_STREAMS_H

#include <swizzle/pipeline.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SWZ_MAX_STREAMS 4
#define SWZ_MAX_STREAM_BUFFERS 4
#define SWZ_MAX_STREAM_ENTRIES 512
#define SWZ_MAX_STREAM_STRIDE 2048
#define SWZ_NO_STREAM 0xffffffffu

/* Consecutive 32-bit components of a vertex. They follow those of the buffer's previous entry. */
typedef struct swz_stream_entry {
    const char *name; /* a semantic ("TEXCOORD1") or register ("o2"); NULL: a gap, which is left untouched */
    uint32_t stream;  /* the same for all entries of one buffer */
    uint32_t buffer;
    uint32_t first_component; /* counted from a semantic's own first, or from a register's x */
    uint32_t components;      /* 0: the rest of the output. A gap needs a number, which may be over 4 */
} swz_stream_entry;

typedef struct swz_stream_output {
    size_t size;
    const swz_stream_entry *entries;
    uint32_t entry_count;
    uint32_t rasterized_stream; /* SWZ_NO_STREAM: none, and then a draw needs no target or position */
    uint32_t strides[SWZ_MAX_STREAM_BUFFERS]; /* in bytes, a multiple of 4; 0: that of the buffer's entries */
} swz_stream_output;

/* Copies the declaration, with its entries and their names. NULL turns stream output off. Each draw looks the
 * names up in its own shader. With entries, and with no pixel shader, depth test or stencil test, nothing is
 * rasterised. */
SWZ_API swz_status swz_pipeline_stream_output(swz_pipeline *pipeline, const swz_stream_output *output,
                                              swz_diagnostics *diagnostics);

/* The memory and `*offset` stay the caller's, and must outlive the draws that write them. A draw must not
 * also read that memory. */
typedef struct swz_stream_buffer {
    size_t size;
    void *data;
    size_t data_size;
    size_t *offset; /* in bytes: where the next vertex goes. Each draw moves it past those that it writes */
} swz_stream_buffer;

/* NULL unbinds. A stream stops at the first primitive that does not fit in all of its buffers, and one that
 * is unbound has no room. */
SWZ_API swz_status swz_pipeline_stream_buffer(swz_pipeline *pipeline, uint32_t slot,
                                              const swz_stream_buffer *buffer, swz_diagnostics *diagnostics);

/* Numbers of primitives, by stream. A stream has overflowed if its two differ. */
typedef struct swz_stream_counts {
    uint64_t written[SWZ_MAX_STREAMS];
    uint64_t needed[SWZ_MAX_STREAMS]; /* those that large enough buffers would have got */
} swz_stream_counts;

/* Each later draw adds to `*counts` the primitives of the streams that have entries. The struct stays the
 * caller's, and must outlive those draws. NULL stops counting. */
SWZ_API swz_status swz_pipeline_count_primitives(swz_pipeline *pipeline, swz_stream_counts *counts);

#ifdef __cplusplus
}
#endif

#endif
