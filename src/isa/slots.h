// The estimate of slots that ends an SM1-3 listing. Validation counts by sm1_slots instead.
#pragma once

#include "isa/program.h"

typedef struct SlotCounts {
    uint32_t total, texture, arithmetic; // the first is the sum of the others
} SlotCounts;

SlotCounts sm1_listing_slots(const Program *program);
