// Where registers live: in cells, private words, constant buffers or the caller's inputs (D3D11.3 sections
// 7.3 to 7.5, and 7.7).
#pragma once

#include "lower/lowering.h"

// A register, with the values that are added to its indices at run time.
typedef struct Place {
    Register reg;
    Value relative[3]; // 0 where the index is constant
    Location where;
} Place;

Place locate_operand(Lowering *l, const Operand *operand);

static inline bool is_relative(const Place *place)
{
    return place->relative[0] || place->relative[1] || place->relative[2];
}

// One of the place's indices, with its relative part added.
Value index_value(Builder *b, const Place *place, uint32_t dimension);

void storage_begin(Lowering *l);
// Call it once the inputs are set.
void storage_enter_body(Lowering *l);

// Gives at least the components in `mask`.
Vector load_place(Lowering *l, const Place *place, uint32_t mask);
// Stores those components that are not value 0, each where its bool in `enables` is true or is value 0.
void store_place(Lowering *l, const Place *place, Vector values, Vector enables);

// What lower_set_input has set, for each port.
Vector *storage_inputs(Lowering *l);

// The input as it came in, whatever has been written to its register.
Vector load_input(Lowering *l, const Place *place, uint32_t mask);
