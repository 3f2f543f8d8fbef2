#include "isa/formats.h"

typedef struct Fields {
    const char *letters;
    Encoding encoding;
    uint8_t widths[4];
} Fields;

typedef struct FormatRow {
    swz_format_info info;
    Fields fields;
    Codec codec;
} FormatRow;

#define TYPE_OF(encoding)                          \
    ((encoding) == ENCODING_UINT   ? SWZ_TYPE_UINT \
     : (encoding) == ENCODING_SINT ? SWZ_TYPE_INT  \
                                   : SWZ_TYPE_FLOAT)
#define INFO(NAME, text, size, encoding)                                                     \
    .format = SWZ_FORMAT_##NAME, .name = (text), .bytes = (size), .type = TYPE_OF(encoding), \
    .is_srgb = (encoding) == ENCODING_SRGB
#define IS_DEPTH(format)                                                                \
    ((format) == SWZ_FORMAT_D32_FLOAT_S8X24_UINT || (format) == SWZ_FORMAT_D32_FLOAT || \
     (format) == SWZ_FORMAT_D24_UNORM_S8_UINT || (format) == SWZ_FORMAT_D16_UNORM ||    \
     (format) == SWZ_FORMAT_D24X8 || IS_READABLE_DEPTH(format))

static const FormatRow rows[] = {
#define FORMAT(NAME, name, bytes, encoding, fields, ...)                             \
    {{INFO(NAME, name, bytes, ENCODING_##encoding), .channels = sizeof(fields) - 1,  \
      .is_depth = IS_DEPTH(SWZ_FORMAT_##NAME), .block_width = 1, .block_height = 1}, \
     {fields, ENCODING_##encoding, {__VA_ARGS__}},                                   \
     CODEC_NONE},
#define BLOCKS(NAME, name, codec, bytes, width, height, encoding, count, EXPANDED)            \
    {{INFO(NAME, name, bytes, ENCODING_##encoding), .channels = (count),                      \
      .expands_to = SWZ_FORMAT_##EXPANDED, .block_width = (width), .block_height = (height)}, \
     {.letters = ""},                                                                         \
     CODEC_##codec},
#define D3D9(...)
#define ALIAS(...)
#include "isa/formats.def"
};

static const struct {
    swz_format format;
    Fields fields;
} d3d9_rows[] = {
#define FORMAT(...)
#define BLOCKS(...)
#define D3D9(NAME, fields, ...) {SWZ_FORMAT_##NAME, {fields, ENCODING_UNORM, {__VA_ARGS__}}},
#define ALIAS(...)
#include "isa/formats.def"
};

static const struct {
    const char *name;
    swz_format format;
} aliases[] = {
#define FORMAT(...)
#define BLOCKS(...)
#define D3D9(...)
#define ALIAS(name, NAME) {name, SWZ_FORMAT_##NAME},
#include "isa/formats.def"
};

static const FormatRow *find_row(swz_format format)
{
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (rows[i].info.format == format)
            return &rows[i];
    return NULL;
}

const swz_format_info *swz_format_get_info(swz_format format)
{
    const FormatRow *row = find_row(format);
    return row ? &row->info : NULL;
}

const swz_format_info *swz_format_at(size_t index)
{
    return index < COUNT_OF(rows) ? &rows[index].info : NULL;
}

static int plain_letter(char c)
{
    if (c == ' ' || c == '-')
        return '_';
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool spells(const char *text, const char *name)
{
    for (; *name; text++, name++)
        if (plain_letter(*text) != *name)
            return false;
    return !*text;
}

const swz_format_info *swz_format_find(const char *name)
{
    if (!name)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (spells(name, rows[i].info.name))
            return &rows[i].info;
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (spells(name, aliases[i].name))
            return swz_format_get_info(aliases[i].format);
    return NULL;
}

static void place_field(FormatLayout *layout, char letter, Channel channel)
{
    Channel *channels = layout->channels;
    if (plain_letter(letter) != letter)
        channel.encoding = ENCODING_UNORM;
    switch (plain_letter(letter)) {
    case 'x': break;
    case 'i': channels[0] = channels[1] = channels[2] = channels[3] = channel; break;
    case 'l': channels[0] = channels[1] = channels[2] = channel; break;
    case 's': channels[1] = (Channel){ENCODING_UINT, channel.first_bit, channel.bits}; break;
    case 'g': channels[1] = channel; break;
    case 'b': channels[2] = channel; break;
    case 'a': channels[3] = channel; break;
    default: channels[0] = channel; break;
    }
}

static FormatLayout layout_of(const Fields *fields)
{
    FormatLayout layout = {.is_integer = TYPE_OF(fields->encoding) != SWZ_TYPE_FLOAT};
    for (uint32_t i = 0, bit = 0; fields->letters[i]; bit += fields->widths[i++])
        place_field(&layout, fields->letters[i], (Channel){fields->encoding, bit, fields->widths[i]});
    return layout;
}

FormatLayout format_layout(swz_format format)
{
    const FormatRow *row = find_row(format);
    return row ? layout_of(&row->fields) : (FormatLayout){0};
}

static const Fields *d3d9_fields(swz_format format)
{
    for (size_t i = 0; i < COUNT_OF(d3d9_rows); i++)
        if (d3d9_rows[i].format == format)
            return &d3d9_rows[i].fields;
    return NULL;
}

bool format_differs_in_d3d9(swz_format format)
{
    return d3d9_fields(format) != NULL;
}

FormatLayout format_layout_d3d9(swz_format format)
{
    const Fields *fields = d3d9_fields(format);
    return fields ? layout_of(fields) : format_layout(format);
}

Codec format_codec(swz_format format)
{
    const FormatRow *row = find_row(format);
    return row ? row->codec : CODEC_NONE;
}

bool format_has_stencil(swz_format format)
{
    const FormatRow *row = find_row(format);
    return row && strchr(row->fields.letters, 's');
}

swz_format srgb_form(swz_format format)
{
    FormatLayout wanted = format_layout(format);
    for (uint32_t c = 0; c < 3; c++)
        if (wanted.channels[c].encoding == ENCODING_UNORM)
            wanted.channels[c].encoding = ENCODING_SRGB;
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (!rows[i].info.is_srgb || rows[i].info.expands_to)
            continue;
        FormatLayout layout = format_layout(rows[i].info.format);
        if (memcmp(layout.channels, wanted.channels, sizeof layout.channels) == 0)
            return rows[i].info.format;
    }
    return format;
}

TexelBits kept_bits(swz_format format, uint32_t kept_channels)
{
    FormatLayout layout = format_layout(format);
    const uint32_t colours = 7;
    if (swz_format_get_info(format)->is_depth && !format_has_stencil(format))
        kept_channels &= 1u << CHANNEL_DEPTH;
    if (layout.channels[0].encoding == ENCODING_SHARED)
        return (TexelBits){{(kept_channels & colours) == colours ? UINT32_MAX : 0}};
    TexelBits kept = {0};
    memset(kept.words, kept_channels ? UINT8_MAX : 0, swz_format_get_info(format)->bytes);
    for (uint32_t c = 0; c < 4; c++) {
        Channel channel = layout.channels[c];
        bool repeats_luminance =
            c && layout.channels[0].encoding && channel.first_bit == layout.channels[0].first_bit;
        if (channel.encoding && !repeats_luminance && !(kept_channels >> c & 1))
            kept.words[channel.first_bit / 32] &=
                ~(bit_field(UINT32_MAX, 0, channel.bits) << channel.first_bit % 32);
    }
    return kept;
}
