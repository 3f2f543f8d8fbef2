/* How texels and vertex attributes are stored. Include <swizzle/swizzle.h>. */
#ifndef SWIZZLE_FORMATS_H
#define SWIZZLE_FORMATS_H

#include <swizzle/shader.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Below 1000, DXGI's names and numbers. Then those that only Direct3D 9 has, as 1000 plus their D3DFORMAT or
 * 2000 plus their D3DDECLTYPE, and from 3000 those with no such number. swz_format_find knows Direct3D 9's
 * names for the rest. */
typedef enum swz_format {
    SWZ_FORMAT_NONE = 0,
    SWZ_FORMAT_R32G32B32A32_TYPELESS = 1,
    SWZ_FORMAT_R32G32B32A32_FLOAT = 2,
    SWZ_FORMAT_R32G32B32A32_UINT = 3,
    SWZ_FORMAT_R32G32B32A32_SINT = 4,
    SWZ_FORMAT_R32G32B32_TYPELESS = 5,
    SWZ_FORMAT_R32G32B32_FLOAT = 6,
    SWZ_FORMAT_R32G32B32_UINT = 7,
    SWZ_FORMAT_R32G32B32_SINT = 8,
    SWZ_FORMAT_R16G16B16A16_TYPELESS = 9,
    SWZ_FORMAT_R16G16B16A16_FLOAT = 10,
    SWZ_FORMAT_R16G16B16A16_UNORM = 11,
    SWZ_FORMAT_R16G16B16A16_UINT = 12,
    SWZ_FORMAT_R16G16B16A16_SNORM = 13,
    SWZ_FORMAT_R16G16B16A16_SINT = 14,
    SWZ_FORMAT_R32G32_TYPELESS = 15,
    SWZ_FORMAT_R32G32_FLOAT = 16,
    SWZ_FORMAT_R32G32_UINT = 17,
    SWZ_FORMAT_R32G32_SINT = 18,
    SWZ_FORMAT_R32G8X24_TYPELESS = 19,
    SWZ_FORMAT_D32_FLOAT_S8X24_UINT = 20,
    SWZ_FORMAT_R32_FLOAT_X8X24_TYPELESS = 21,
    SWZ_FORMAT_X32_TYPELESS_G8X24_UINT = 22,
    SWZ_FORMAT_R10G10B10A2_TYPELESS = 23,
    SWZ_FORMAT_R10G10B10A2_UNORM = 24,
    SWZ_FORMAT_R10G10B10A2_UINT = 25,
    SWZ_FORMAT_R11G11B10_FLOAT = 26,
    SWZ_FORMAT_R8G8B8A8_TYPELESS = 27,
    SWZ_FORMAT_R8G8B8A8_UNORM = 28,
    SWZ_FORMAT_R8G8B8A8_UNORM_SRGB = 29,
    SWZ_FORMAT_R8G8B8A8_UINT = 30,
    SWZ_FORMAT_R8G8B8A8_SNORM = 31,
    SWZ_FORMAT_R8G8B8A8_SINT = 32,
    SWZ_FORMAT_R16G16_TYPELESS = 33,
    SWZ_FORMAT_R16G16_FLOAT = 34,
    SWZ_FORMAT_R16G16_UNORM = 35,
    SWZ_FORMAT_R16G16_UINT = 36,
    SWZ_FORMAT_R16G16_SNORM = 37,
    SWZ_FORMAT_R16G16_SINT = 38,
    SWZ_FORMAT_R32_TYPELESS = 39,
    SWZ_FORMAT_D32_FLOAT = 40,
    SWZ_FORMAT_R32_FLOAT = 41,
    SWZ_FORMAT_R32_UINT = 42,
    SWZ_FORMAT_R32_SINT = 43,
    SWZ_FORMAT_R24G8_TYPELESS = 44,
    SWZ_FORMAT_D24_UNORM_S8_UINT = 45,
    SWZ_FORMAT_R24_UNORM_X8_TYPELESS = 46,
    SWZ_FORMAT_X24_TYPELESS_G8_UINT = 47,
    SWZ_FORMAT_R8G8_TYPELESS = 48,
    SWZ_FORMAT_R8G8_UNORM = 49,
    SWZ_FORMAT_R8G8_UINT = 50,
    SWZ_FORMAT_R8G8_SNORM = 51,
    SWZ_FORMAT_R8G8_SINT = 52,
    SWZ_FORMAT_R16_TYPELESS = 53,
    SWZ_FORMAT_R16_FLOAT = 54,
    SWZ_FORMAT_D16_UNORM = 55,
    SWZ_FORMAT_R16_UNORM = 56,
    SWZ_FORMAT_R16_UINT = 57,
    SWZ_FORMAT_R16_SNORM = 58,
    SWZ_FORMAT_R16_SINT = 59,
    SWZ_FORMAT_R8_TYPELESS = 60,
    SWZ_FORMAT_R8_UNORM = 61,
    SWZ_FORMAT_R8_UINT = 62,
    SWZ_FORMAT_R8_SNORM = 63,
    SWZ_FORMAT_R8_SINT = 64,
    SWZ_FORMAT_A8_UNORM = 65,
    SWZ_FORMAT_R9G9B9E5_SHAREDEXP = 67,
    SWZ_FORMAT_R8G8_B8G8_UNORM = 68,
    SWZ_FORMAT_G8R8_G8B8_UNORM = 69,
    SWZ_FORMAT_BC1_TYPELESS = 70,
    SWZ_FORMAT_BC1_UNORM = 71,
    SWZ_FORMAT_BC1_UNORM_SRGB = 72,
    SWZ_FORMAT_BC2_TYPELESS = 73,
    SWZ_FORMAT_BC2_UNORM = 74,
    SWZ_FORMAT_BC2_UNORM_SRGB = 75,
    SWZ_FORMAT_BC3_TYPELESS = 76,
    SWZ_FORMAT_BC3_UNORM = 77,
    SWZ_FORMAT_BC3_UNORM_SRGB = 78,
    SWZ_FORMAT_BC4_TYPELESS = 79,
    SWZ_FORMAT_BC4_UNORM = 80,
    SWZ_FORMAT_BC4_SNORM = 81,
    SWZ_FORMAT_BC5_TYPELESS = 82,
    SWZ_FORMAT_BC5_UNORM = 83,
    SWZ_FORMAT_BC5_SNORM = 84,
    SWZ_FORMAT_B5G6R5_UNORM = 85,
    SWZ_FORMAT_B5G5R5A1_UNORM = 86,
    SWZ_FORMAT_B8G8R8A8_UNORM = 87,
    SWZ_FORMAT_B8G8R8X8_UNORM = 88,
    SWZ_FORMAT_B8G8R8A8_TYPELESS = 90,
    SWZ_FORMAT_B8G8R8A8_UNORM_SRGB = 91,
    SWZ_FORMAT_B8G8R8X8_TYPELESS = 92,
    SWZ_FORMAT_B8G8R8X8_UNORM_SRGB = 93,
    SWZ_FORMAT_BC6H_TYPELESS = 94,
    SWZ_FORMAT_BC6H_UF16 = 95,
    SWZ_FORMAT_BC6H_SF16 = 96,
    SWZ_FORMAT_BC7_TYPELESS = 97,
    SWZ_FORMAT_BC7_UNORM = 98,
    SWZ_FORMAT_BC7_UNORM_SRGB = 99,
    SWZ_FORMAT_AYUV = 100,
    SWZ_FORMAT_YUY2 = 107,
    SWZ_FORMAT_P8 = 113,
    SWZ_FORMAT_A8P8 = 114,
    SWZ_FORMAT_B4G4R4A4_UNORM = 115,
    SWZ_FORMAT_A4B4G4R4_UNORM = 191,
    SWZ_FORMAT_B8G8R8_UNORM = 1020,
    SWZ_FORMAT_B5G5R5X1_UNORM = 1024,
    SWZ_FORMAT_B2G3R3_UNORM = 1027,
    SWZ_FORMAT_B2G3R3A8_UNORM = 1029,
    SWZ_FORMAT_B4G4R4X4_UNORM = 1030,
    SWZ_FORMAT_R8G8B8X8_UNORM = 1033,
    SWZ_FORMAT_B10G10R10A2_UNORM = 1035,
    SWZ_FORMAT_L8 = 1050,
    SWZ_FORMAT_A8L8 = 1051,
    SWZ_FORMAT_A4L4 = 1052,
    SWZ_FORMAT_L6V5U5 = 1061,
    SWZ_FORMAT_X8L8V8U8 = 1062,
    SWZ_FORMAT_W11V11U10 = 1065,
    SWZ_FORMAT_A2W10V10U10 = 1067,
    SWZ_FORMAT_D24X8 = 1077,
    SWZ_FORMAT_L16 = 1081,
    SWZ_FORMAT_CXV8U8 = 1117,
    SWZ_FORMAT_UBYTE4 = 2005,
    SWZ_FORMAT_SHORT2 = 2006,
    SWZ_FORMAT_SHORT4 = 2007,
    SWZ_FORMAT_UDEC3 = 2013,
    SWZ_FORMAT_DEC3N = 2014,
    SWZ_FORMAT_INTZ = 3000,
    SWZ_FORMAT_DF16 = 3001,
    SWZ_FORMAT_DF24 = 3002,
    SWZ_FORMAT_RAWZ = 3003,
    SWZ_FORMAT_NULL_TARGET = 3004, /* "null", which keeps nothing */
    SWZ_FORMAT_ATI2 = 3005,        /* BC5, whose two channels SM1-3 reads the other way round */
    SWZ_FORMAT_UYVY = 3006,
    SWZ_FORMAT_R8G8B8_UNORM = 3007,
    SWZ_FORMAT_R8_OR_L8 = 3008,  /* r8_unorm, which SM1-3 reads as l8 */
    SWZ_FORMAT_R16_OR_L16 = 3009 /* r16_unorm, which SM1-3 reads as l16 */
} swz_format;

typedef struct swz_format_info {
    swz_format format;
    const char *name;      /* "r8g8b8a8_unorm" */
    uint32_t bytes;        /* of a texel, or of a block */
    uint32_t channels;     /* how many values a texel holds */
    swz_type type;         /* what a shader reads: float, int or uint */
    swz_format expands_to; /* what a resource holds in its place, as for BC formats; or SWZ_FORMAT_NONE */
    uint32_t is_depth, is_srgb;
    uint32_t block_width, block_height; /* the texels that `bytes` hold: 1x1, 2x1 or 4x4 */
} swz_format_info;

/* Static, for any thread; NULL if there is none. A name may have any case, and spaces or hyphens for
 * underscores. */
SWZ_API const swz_format_info *swz_format_get_info(swz_format format);
SWZ_API const swz_format_info *swz_format_find(const char *name);
SWZ_API const swz_format_info *swz_format_at(size_t index);

/* Between `count` packed texels and four 32-bit words for each, of the format's type, exactly as a shader
 * writes and reads them. Depth is the first word and stencil the second. Not for a format that expands.
 * From any thread. */
SWZ_API swz_status swz_format_pack(swz_context *context, swz_format format, const void *rgba, size_t count,
                                   void *texels);
SWZ_API swz_status swz_format_unpack(swz_context *context, swz_format format, const void *texels,
                                     size_t count, void *rgba);

#ifdef __cplusplus
}
#endif

#endif
