// vkd3d-shader 1.2 drops the texel offsets of sample_c_lz, which makes nine shadow taps into one. This puts
// them back into its SPIR-V. A later version's output has them, and is left as it is.
#include "api.h"

#include <stdlib.h>
#include <string.h>

enum { DXBC_CHUNK_COUNT = 7, DXBC_CHUNK_WORDS = 4, OPCODE_MASK = 0x7ff, SAMPLE_C_LZ = 71, CUSTOM_DATA = 53 };
enum { EXTENSION_MASK = 0x3f, SAMPLE_CONTROLS = 1, U_OFFSET_BIT = 9, OFFSET_BITS = 4 };
enum { SPIRV_ID_BOUND = 3, SPIRV_HEADER_WORDS = 5, WORD_COUNT_BIT = 16 };
enum {
    OP_TYPE_INT = 21,
    OP_TYPE_VECTOR = 23,
    OP_CONSTANT = 43,
    OP_CONSTANT_COMPOSITE = 44,
    OP_FUNCTION = 54
};
enum { OP_SAMPLE_DREF_EXPLICIT_LOD = 90, IMAGE_OPERANDS = 6, CONST_OFFSET = 8 };

// Sets the end of the instructions too.
static const uint32_t *find_instructions(Bytes bytecode, const uint32_t **end)
{
    const uint32_t *words = bytecode.data;
    for (uint32_t i = 1; i <= words[DXBC_CHUNK_COUNT]; i++) {
        const uint32_t *chunk = words + words[DXBC_CHUNK_COUNT + i] / sizeof *words;
        *end = chunk + 2 + chunk[1] / sizeof *words;
        if (memcmp(chunk, "SHEX", sizeof *chunk) == 0 || memcmp(chunk, "SHDR", sizeof *chunk) == 0)
            return chunk + DXBC_CHUNK_WORDS;
    }
    die("a shader has no instructions");
}

// The sample controls of each sample_c_lz in turn, or 0.
static Bytes list_controls(Bytes bytecode)
{
    Bytes list = {0};
    const uint32_t *end, *at = find_instructions(bytecode, &end);
    for (; at < end; at += (*at & OPCODE_MASK) == CUSTOM_DATA ? at[1] : *at >> 24 & 0x7f) {
        if ((*at & OPCODE_MASK) != SAMPLE_C_LZ)
            continue;
        uint32_t controls = *at >> 31 && (at[1] & EXTENSION_MASK) == SAMPLE_CONTROLS ? at[1] : 0;
        append_bytes(&list, &controls, sizeof controls);
    }
    return list;
}

static uint32_t offset_along(uint32_t controls, int axis)
{
    uint32_t bits = controls >> (U_OFFSET_BIT + axis * OFFSET_BITS) & 0xf;
    return (bits ^ 8) - 8;
}

// Declares a constant of that type, or with 0 a type. Returns its id.
static uint32_t declare(Bytes *spirv, uint32_t opcode, uint32_t type, const uint32_t *operands,
                        uint32_t count)
{
    uint32_t id = ((uint32_t *)spirv->data)[SPIRV_ID_BOUND]++;
    uint32_t head[] = {((type ? 3 : 2) + count) << WORD_COUNT_BIT | opcode, type ? type : id, id};
    append_bytes(spirv, head, (type ? 3 : 2) * sizeof *head);
    append_bytes(spirv, operands, count * sizeof *operands);
    return id;
}

// Finds or declares a type that has two operands.
static uint32_t type_id(Bytes *spirv, uint32_t opcode, uint32_t first, uint32_t second)
{
    const uint32_t *words = spirv->data;
    for (size_t at = SPIRV_HEADER_WORDS; at < spirv->size / sizeof *words; at += words[at] >> WORD_COUNT_BIT)
        if ((uint16_t)words[at] == opcode && words[at + 2] == first && words[at + 3] == second)
            return words[at + 1];
    return declare(spirv, opcode, 0, (uint32_t[]){first, second}, 2);
}

static uint32_t declare_offset(Bytes *spirv, uint32_t controls)
{
    uint32_t integer = type_id(spirv, OP_TYPE_INT, 32, true),
             pair = type_id(spirv, OP_TYPE_VECTOR, integer, 2);
    uint32_t parts[2];
    for (int axis = 0; axis < 2; axis++)
        parts[axis] = declare(spirv, OP_CONSTANT, integer, &(uint32_t){offset_along(controls, axis)}, 1);
    return declare(spirv, OP_CONSTANT_COMPOSITE, pair, parts, 2);
}

void restore_offsets(Bytes bytecode, Bytes *spirv)
{
    Bytes list = list_controls(bytecode), functions = {0};
    uint32_t *controls = list.data, *words = spirv->data, *at = words + SPIRV_HEADER_WORDS;
    while ((uint16_t)*at != OP_FUNCTION)
        at += *at >> WORD_COUNT_BIT;
    Bytes declarations = duplicate_bytes(words, (size_t)(at - words) * sizeof *words);
    for (size_t length, tap = 0; at < words + spirv->size / sizeof *words; at += length) {
        length = *at >> WORD_COUNT_BIT;
        uint32_t offset = 0;
        if ((uint16_t)*at == OP_SAMPLE_DREF_EXPLICIT_LOD && tap < list.size / sizeof *controls &&
            controls[tap++] && !(at[IMAGE_OPERANDS] & CONST_OFFSET)) {
            offset = declare_offset(&declarations, controls[tap - 1]);
            at[IMAGE_OPERANDS] |= CONST_OFFSET;
            *at += 1 << WORD_COUNT_BIT;
        }
        append_bytes(&functions, at, length * sizeof *at);
        append_bytes(&functions, &offset, offset ? sizeof offset : 0);
    }
    append_bytes(&declarations, functions.data, functions.size);
    free(functions.data);
    free(list.data);
    free(spirv->data);
    *spirv = declarations;
}
