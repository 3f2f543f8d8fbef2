// The shapes of the SM1-3 matrix instructions.
#pragma once

#include "isa/program.h"

// Its first row, among the instruction's operands.
enum { SM1_MATRIX_OPERAND = 2 };

typedef struct Sm1Matrix {
    uint32_t columns; // components of the vector
    uint32_t rows;    // registers of the matrix, and components of the result
} Sm1Matrix;

// No rows for any other instruction.
static inline Sm1Matrix sm1_matrix(Opcode opcode)
{
    switch (opcode) {
    case SM1_M4X4: return (Sm1Matrix){4, 4};
    case SM1_M4X3: return (Sm1Matrix){4, 3};
    case SM1_M3X4: return (Sm1Matrix){3, 4};
    case SM1_M3X3: return (Sm1Matrix){3, 3};
    case SM1_M3X2: return (Sm1Matrix){3, 2};
    default: return (Sm1Matrix){0, 0};
    }
}
