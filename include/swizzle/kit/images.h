/* PNG and DDS files, to and from resources. Many threads may call these at once. Include <swizzle/kit.h>. */
#ifndef SWIZZLE_KIT_IMAGES_H
#define SWIZZLE_KIT_IMAGES_H

#include <swizzle/kit/base.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SWZ_ALL_LEVELS UINT32_MAX

typedef struct swz_image_options {
    size_t size;
    uint32_t levels;  /* of a file with one level, how many to have: the rest are averaged from it */
    uint32_t is_srgb; /* not 0: 8-bit colours are sRGB, whatever the file says */
} swz_image_options;

/* A PNG has one level of r8g8b8a8_unorm or r16g16b16a16_unorm, with no gamma applied. The caller owns the
 * texture. */
SWZ_API swz_status swz_image_load(const swz_kit *kit, const swz_source *source,
                                  const swz_image_options *options, swz_resource **texture,
                                  swz_diagnostics *diagnostics);

typedef struct swz_png_options {
    size_t size;
    uint32_t keeps_alpha; /* 0: the picture is opaque */
    uint32_t reserved;    /* 0 */
} swz_png_options;

/* Writes the first level of the first layer with 8 bits a channel, clamped, and its samples resolved. Depth
 * is grey. */
SWZ_API swz_status swz_image_write_png(const swz_kit *kit, const swz_resource *picture,
                                       const swz_png_options *options, swz_write_handler *write, void *user,
                                       swz_diagnostics *diagnostics);

#ifdef __cplusplus
}
#endif

#endif
