#include "lower/instrument/show.h"

#include <math.h>
#include <swizzle/pipeline.h>

typedef struct Showing {
    Cell reached, values[4];
} Showing;

static const Showing *showing(Lowering *l)
{
    if (!l->showing) {
        l->showing = NEW(&l->b->task->scratch, Showing);
        l->showing->reached = ir_cell(l->b, TYPE_BOOL);
        for (uint32_t i = 0; i < 4; i++)
            l->showing->values[i] = ir_cell(l->b, TYPE_WORD);
    }
    return l->showing;
}

void show_at(Lowering *l, uint32_t position)
{
    const ShownValue *shown = &l->options.mode.shown;
    if (!shown->count || position != shown->position)
        return;
    Builder *b = l->b;
    const Showing *kept = showing(l);
    commit_results(l);
    ir_if(b, ir_not(b, lower_discarded(l)));
    ir_set(b, kept->reached, ir_bool(b, true));
    for (uint32_t i = 0; i < shown->count; i++)
        ir_set(b, kept->values[i], lower_register(l, shown->reg, shown->components[i]));
    ir_end(b);
}

static Value as_float(Builder *b, swz_type type, Value word)
{
    switch (type) {
    case SWZ_TYPE_INT: return IR(b, ITOF, word);
    case SWZ_TYPE_UINT: return IR(b, UTOF, word);
    case SWZ_TYPE_BOOL: return IR(b, SELECT, is_nonzero(b, word), ir_float(b, 1), ir_float(b, 0));
    default: return word;
    }
}

static void mark_if(Builder *b, Vector *colour, Value condition, uint32_t rgb)
{
    for (uint32_t c = 0; c < 4; c++) {
        float level = c == 3 ? 1 : (float)(rgb >> (2 - c) * 8 & UINT8_MAX) / UINT8_MAX;
        colour->at[c] = IR(b, SELECT, condition, ir_float(b, level), colour->at[c]);
    }
}

Vector shown_colour(Lowering *l)
{
    Builder *b = l->b;
    const ShownValue *shown = &l->options.mode.shown;
    Value zero = ir_float(b, 0), low = ir_float(b, shown->low), span = ir_float(b, shown->high - shown->low);
    Vector values = get_vector(b, showing(l)->values), colour = {{zero, zero, zero, ir_float(b, 1)}};
    for (uint32_t i = 0; i < shown->count; i++) {
        values.at[i] = as_float(b, shown->type, values.at[i]);
        colour.at[i] = IR(b, FDIV, IR(b, FSUB, values.at[i], low), span);
    }
    if (shown->count == 1)
        colour.at[1] = colour.at[2] = colour.at[0];

    // Later marks win.
    for (uint32_t i = 0; i < shown->count; i++)
        mark_if(b, &colour, IR(b, FEQ, values.at[i], ir_float(b, -INFINITY)), SWZ_SHOW_NEGATIVE_INFINITY);
    for (uint32_t i = 0; i < shown->count; i++)
        mark_if(b, &colour, IR(b, FEQ, values.at[i], ir_float(b, INFINITY)), SWZ_SHOW_INFINITY);
    for (uint32_t i = 0; i < shown->count; i++)
        mark_if(b, &colour, IR(b, FNE, values.at[i], values.at[i]), SWZ_SHOW_NAN);
    mark_if(b, &colour, ir_not(b, ir_get(b, showing(l)->reached)), SWZ_SHOW_NOT_REACHED);
    return colour;
}
