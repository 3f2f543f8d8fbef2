#include "lower/numeric/attributes.h"

#include "lower/numeric/maths.h"

static Value convert(Builder *b, Value value, swz_type from, swz_type to)
{
    if ((from == SWZ_TYPE_FLOAT) == (to == SWZ_TYPE_FLOAT))
        return value;
    if (to == SWZ_TYPE_FLOAT)
        return from == SWZ_TYPE_INT ? IR(b, ITOF, value) : IR(b, UTOF, value);
    return (to == SWZ_TYPE_INT ? maths_to_int : maths_to_uint)(b, IR(b, FROUND, value));
}

Vector unpack_attribute(Builder *b, Version version, swz_format format, const Value *words)
{
    Vector values = unpack_texel(b, format, words);
    for (uint32_t c = 0; c < 4 && !is_sm4(version); c++)
        values.at[c] = convert(b, values.at[c], swz_format_get_info(format)->type, SWZ_TYPE_FLOAT);
    return values;
}

void pack_attribute(Builder *b, Version version, swz_format format, swz_type type, Vector values,
                    uint32_t count, Value *words)
{
    swz_type stored = swz_format_get_info(format)->type;
    for (uint32_t c = 0; c < 4; c++) {
        if (c >= count)
            values.at[c] = convert(b, ir_word(b, c == 3), SWZ_TYPE_UINT, stored);
        else if (!is_sm4(version))
            values.at[c] = convert(b, values.at[c], type, stored);
    }
    pack_texel(b, format, values, words);
}
