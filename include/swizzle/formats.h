/* How texels and vertex attributes are stored. Include <swizzle/swizzle.h>. */
#ifndef SWIZZLE_FORMATS_H
#define SWIZZLE_FORMATS_H

#include <swizzle/shader.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Below 1000, DXGI's names and numbers. Then those that only Direct3D 9 has, as 1000 plus its number. */
typedef enum swz_format { SWZ_FORMAT_NONE = 0, SWZ_FORMAT_R32G32B32A32_FLOAT = 2 } swz_format;

typedef struct swz_format_info {
    swz_format format;
    const char *name;      /* "r8g8b8a8_unorm" */
    uint32_t bytes;        /* of a texel, or of a 4x4 block */
    uint32_t channels;     /* how many values a texel holds */
    swz_type type;         /* what a shader reads: float, int or uint */
    swz_format expands_to; /* BC formats; otherwise SWZ_FORMAT_NONE */
    uint32_t is_depth, is_srgb;
} swz_format_info;

/* Static, for any thread; NULL if there is none. A name may have any case, and spaces or hyphens for
 * underscores. */
SWZ_API const swz_format_info *swz_format_get_info(swz_format format);
SWZ_API const swz_format_info *swz_format_find(const char *name);
SWZ_API const swz_format_info *swz_format_at(size_t index);

/* Between `count` packed texels and four 32-bit words for each, of the format's type, exactly as a shader
 * writes and reads them. From any thread. */
SWZ_API swz_status swz_format_pack(swz_context *context, swz_format format, const void *rgba, size_t count,
                                   void *texels);
SWZ_API swz_status swz_format_unpack(swz_context *context, swz_format format, const void *texels,
                                     size_t count, void *rgba);

#ifdef __cplusplus
}
#endif

#endif
