// The results of a trial, as a list that can be compared with another.
#pragma once

#include "compare.h"

typedef struct Value {
    uint32_t bits;
    ValueKind kind;
    float tolerance;   // where it is more than the trial's
    const char *place; // a format for the two numbers
    uint32_t number, index;
} Value;

// Two lists of one trial differ in length only after a count that differs.
typedef struct Values {
    Value *items;
    size_t count, capacity;
    size_t first_unordered, vertex_values; // the list may end with distinct vertices in no order; or 0
} Values;

// The caller frees `items`.
Values list_values(const Trial *trial);

// Relative to the value, or to 1 if that is more.
float distance(Value a, Value b);

// Puts each of the unordered vertices of `other` in the place of the one that it matches.
void align_values(const Values *ours, Values *other);
