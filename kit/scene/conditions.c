// Reads shader models, and the conditions of `if` and `todo`.
#include "scene/cursor.h"

enum { LAST_MODEL = 63 };

bool expect_model(Cursor *cursor, uint32_t *model)
{
    Cursor start = *cursor;
    Span text = take_token(cursor);
    bool has_minor = text.length == 3 && text.data[1] == '.' && is_digit(text.data[2]);
    if ((text.length == 1 || has_minor) && is_digit(text.data[0])) {
        *model = (uint32_t)MODEL_NUMBER(text.data[0] - '0', has_minor ? text.data[2] - '0' : 0);
        *model = *model < LAST_MODEL ? *model : LAST_MODEL;
        return true;
    }
    return expected(&start, "a shader model, such as 4.0");
}

// A tag names one of vkd3d's back ends or drivers, perhaps below a version: mesa<23.3.
static bool take_tag(Cursor *cursor)
{
    static const Choice tags[] = {{"glsl", 0},     {"msl", 0},  {"mvk", 0},   {"vulkan", 0},
                                  {"opengl", 0},   {"d3d9", 0}, {"d3d11", 0}, {"d3d12", 0},
                                  {"llvmpipe", 0}, {"mesa", 0}, {"warp", 0},  {0}};
    if (!take_choice(cursor, tags, &(uint32_t){0}))
        return false;
    if (take(cursor, "<"))
        take_token(cursor);
    return true;
}

static bool expect_term(Cursor *cursor, Condition *term)
{
    uint32_t model = 0;
    *term = take(cursor, "!") ? ALWAYS : 0;
    if (take_tag(cursor))
        return true;
    if (*term)
        return expected(cursor, "a back end, such as glsl");
    Cursor start = *cursor;
    bool is_model = take(cursor, "sm"), is_below = is_model && take(cursor, "<");
    if (!is_below && !(is_model && take(cursor, ">=")))
        return expected(&start, "a condition, such as sm<4 or sm>=5");
    if (!expect_model(cursor, &model))
        return false;
    *term = is_below ? ~(ALWAYS << model) : ALWAYS << model;
    return true;
}

bool expect_condition(Cursor *cursor, Condition *condition)
{
    *condition = ALWAYS;
    if (!take(cursor, "("))
        return true;
    *condition = 0;
    do {
        Condition all = ALWAYS, term;
        do {
            if (!expect_term(cursor, &term))
                return false;
            all &= term;
        } while (take(cursor, "&"));
        *condition |= all;
    } while (take(cursor, "|"));
    return expect(cursor, ")");
}
