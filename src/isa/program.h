// A decoded shader of either instruction set. Parsers and decoders make one; everything else reads it.
//
// A Program is well-formed, not valid: each instruction has the operands and words that its table row asks
// for, and nothing more is promised. Register numbers, nesting and declarations may be anything.
#pragma once

#include "base/arena.h"
#include "base/source.h"
#include "isa/linkage.h"
#include "isa/opcodes.h"
#include "isa/registers.h"

#include <swizzle/shader.h>

// The minor versions of the _x and _sw profiles, as in the version token.
enum { MINOR_EXTENDED = 1, MINOR_SOFTWARE = 0xff };

typedef struct Version {
    swz_stage stage;
    uint8_t major, minor;
} Version;

static inline bool version_at_least(Version version, unsigned major, unsigned minor)
{
    return version.major > major || (version.major == major && version.minor >= minor);
}

static inline bool is_sm4(Version version)
{
    return version.major >= 4;
}

// "vs_1_1", "ps_2_x", "cs_5_1".
typedef struct ProfileName {
    char text[16];
} ProfileName;

ProfileName profile_name(Version version);

// In the order of the SM1-3 token's field.
typedef enum SourceModifier {
    MODIFIER_NONE,
    MODIFIER_NEGATE,
    MODIFIER_BIAS,
    MODIFIER_BIAS_NEGATE,
    MODIFIER_SIGN, // _bx2
    MODIFIER_SIGN_NEGATE,
    MODIFIER_COMPLEMENT,
    MODIFIER_X2,
    MODIFIER_X2_NEGATE,
    MODIFIER_DIVIDE_Z,
    MODIFIER_DIVIDE_W,
    MODIFIER_ABS,
    MODIFIER_ABS_NEGATE,
    MODIFIER_NOT
} SourceModifier;

// How the components were written. `mask` and `swizzle` both mean something in every case.
typedef enum Selection {
    SELECT_NOTHING, // a register with no components, such as a sampler
    SELECT_SCALAR,  // a register or literal with one: mask x, swizzle xxxx
    SELECT_MASK,    // swizzle xyzw
    SELECT_SWIZZLE, // mask xyzw
    SELECT_ONE      // mask xyzw, and the swizzle repeats the component
} Selection;

enum { MASK_X = 1, MASK_Y = 2, MASK_Z = 4, MASK_W = 8, MASK_XYZ = 7, MASK_ALL = 15 };

// offset + relative, where the relative operand gives one component: the first of its swizzle.
typedef struct Index {
    uint32_t offset;
    uint8_t representation; // the SM4 token's field
    const struct Operand *relative;
} Index;

// An SM1-3 operand has one index, also where its spelling has none (oFog is number 1); constants from
// c2048 up are REG_CONSTANT too. SM4/5 operands have the indices of their token.
typedef struct Operand {
    RegisterFile file;
    Selection selection;
    SourceModifier modifier;
    uint8_t mask;
    uint8_t swizzle[4];
    uint8_t index_count;
    uint8_t min_precision; // the SM4 token's field; level-9 SM2 programs have it too
    bool non_uniform;
    bool has_extended_token; // though it may say nothing
    Location where;
    union {
        Index index[3];
        uint32_t literal[4]; // with index_count 0. One double takes two words, the low one first
    };
} Operand;

// The extended opcode tokens of SM4/5.
typedef struct Extensions {
    bool has_offsets, has_dimension, has_return_types;
    int8_t offsets[3];
    uint8_t dimension;
    uint8_t return_types[4];
    uint16_t stride;
} Extensions;

typedef struct Instruction {
    Opcode opcode;
    // The opcode token's own bits, in place: 16-23 in SM1-3, 11-23 in SM4/5 (for custom data, 11-31).
    // Where bit 13 means _sat it is in `saturate` instead.
    uint32_t controls;
    bool saturate;
    bool partial_precision, centroid, coissue; // SM1-3; `coissue` marks the second half of a pair
    int8_t shift;                              // SM1-3: the result is scaled by 2^shift
    uint32_t reserved_bits; // SM1-3: bits that mean nothing, of the opcode and destination tokens, in place
    Extensions extensions;
    const Operand *predicate; // SM1-3, or NULL

    uint32_t operand_count;
    Operand *operands; // destinations first

    // Tokens that are not operands, in order: the values of `def`, the usage of `dcl`, the numbers of an
    // SM4 declaration, a comment's or custom data's body (without its length).
    uint32_t word_count;
    uint32_t *words;

    // SM4/5 text only: the tokens of a `.tokens` line, to be encoded as they are. The rest is what they mean.
    uint32_t raw_count;
    const uint32_t *raw;

    Location where;
} Instruction;

// The DXBC signature element, with that format's numbers for system values and types.
typedef struct SignatureElement {
    const char *semantic;
    uint32_t semantic_index;
    uint32_t system_value;
    uint32_t component_type;
    uint32_t register_number; // UINT32_MAX for one with a name of its own, such as oDepth
    uint32_t stream;
    uint32_t min_precision;
    uint8_t mask;
    uint8_t used_mask; // the components read, or for an output written
} SignatureElement;

typedef struct Signature {
    bool present;
    LIST(SignatureElement) elements;
} Signature;

// A name from reflection for a constant, or for a binding: what a user may say instead of a register.
typedef struct NamedRegister {
    const char *name;  // members too, as "light.colour" or "lights[1].colour"
    RegisterFile file; // a constant, sampler, resource or UAV file
    uint32_t space;
    uint32_t number;         // the first register; for a constant buffer or a variable in one, its slot
    uint32_t registers;      // how many in all; 0 for a whole constant buffer
    uint32_t array_elements; // that share those registers equally; 0 if it is not an array
    uint32_t first_word;     // within the constant buffer
    uint32_t words_per_register;
    swz_type type;
} NamedRegister;

typedef struct Chunk {
    uint32_t tag; // its four characters, the first in the low byte
    uint32_t size;
    const uint8_t *data;
} Chunk;

// The rows of a level-9 program's tables, which tell where its registers get their values.
typedef struct Level9Constants {
    uint16_t buffer, first, count, target;
    uint8_t conversions[4]; // a Level9Conversion for each component
} Level9Constants;

typedef enum Level9Conversion { LEVEL9_FLOAT, LEVEL9_BOOL, LEVEL9_INT, LEVEL9_UINT } Level9Conversion;

typedef struct Level9Loop {
    uint16_t buffer, source, component, target;
} Level9Loop;

typedef struct Level9Sampler {
    uint8_t resource, sampler, target;
} Level9Sampler;

typedef struct Level9Runtime {
    uint16_t meaning, target; // 0: the vertex shader's position offset
} Level9Runtime;

// An SM2 program inside an SM4 one.
typedef struct Level9 {
    uint32_t tag; // of its chunk: Aon9, or XNAS or XNAP for the XNA and XNA prepass programs
    const struct Program *program;
    LIST(Level9Constants) constants;
    LIST(Level9Loop) loops;
    LIST(Level9Sampler) samplers;
    LIST(Level9Runtime) runtime;
} Level9;

// What a full listing has where its chunks alone would not make the original file: a wrong checksum, odd
// header fields, gaps, bytes at the end. If the encoded container has `checksum`, nothing was edited: it is
// then cut or padded with zeros to `file_size`, and `size` bytes at `offset`, all within that, are replaced.
typedef struct Restoration {
    uint32_t checksum[4];
    uint32_t file_size, offset, size;
    const uint8_t *data;
} Restoration;

typedef struct Program {
    Version version;
    swz_dialect dialect; // never SWZ_DIALECT_AUTO once loaded
    bool dialect_named;  // by the user, and not taken from the version
    Location where;      // of the version
    Location end;
    LIST(Instruction) instructions; // declarations and comments too, in order; no end token
    Chunk sm1_trailer;              // the bytes after the end token

    Signature inputs, outputs, patch_constants;   // SM4/5
    const struct Reflection *reflection;          // SM4/5, or NULL
    const struct ConstantTable *listed_constants; // SM1-3: from the comments above a listing, or NULL
    Linkage linkage;                              // SM5 text only
    LIST(NamedRegister) names;
    LIST(Level9) level9;

    // Every chunk of the container that it was decoded from, or of a full listing, in the file's order.
    // From a listing, the code's chunk has NULL data. The encoder writes these chunks and no others, but
    // makes a signature or level-9 chunk anew if the program has that part and it differs from the chunk.
    LIST(Chunk) chunks;
    const Restoration *restoration; // or NULL
    const uint8_t *file;            // all that an SM4/5 program was decoded from, or NULL
    size_t file_size;
} Program;
