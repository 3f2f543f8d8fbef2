// The DXBC container: its chunks, checksum and signatures.
#pragma once

#include "base/task.h"
#include "isa/signature.h"

#define FOURCC(a, b, c, d) ((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)

enum {
    TAG_DXBC = FOURCC('D', 'X', 'B', 'C'),
    TAG_SHDR = FOURCC('S', 'H', 'D', 'R'),
    TAG_SHEX = FOURCC('S', 'H', 'E', 'X'),
    TAG_RDEF = FOURCC('R', 'D', 'E', 'F'),
    TAG_ISGN = FOURCC('I', 'S', 'G', 'N'),
    TAG_ISG1 = FOURCC('I', 'S', 'G', '1'),
    TAG_OSGN = FOURCC('O', 'S', 'G', 'N'),
    TAG_OSG5 = FOURCC('O', 'S', 'G', '5'),
    TAG_OSG1 = FOURCC('O', 'S', 'G', '1'),
    TAG_PCSG = FOURCC('P', 'C', 'S', 'G'),
    TAG_PSG1 = FOURCC('P', 'S', 'G', '1'),
    TAG_SFI0 = FOURCC('S', 'F', 'I', '0'),
    TAG_IFCE = FOURCC('I', 'F', 'C', 'E'),
    TAG_AON9 = FOURCC('A', 'o', 'n', '9'),
    TAG_SDBG = FOURCC('S', 'D', 'B', 'G'),
    TAG_SPDB = FOURCC('S', 'P', 'D', 'B'),
    TAG_STAT = FOURCC('S', 'T', 'A', 'T'),
    TAG_DXIL = FOURCC('D', 'X', 'I', 'L'),
    TAG_FX10 = FOURCC('F', 'X', '1', '0'),
    TAG_LIBF = FOURCC('L', 'I', 'B', 'F')
};

// Offsets in the header, which ends with the offset of each chunk. A chunk starts with its tag and size.
enum {
    DXBC_CHECKSUM_AT = 4,
    DXBC_VERSION_AT = 20,
    DXBC_SIZE_AT = 24,
    DXBC_CHUNK_COUNT_AT = 28,
    DXBC_HEADER_BYTES = 32,
    DXBC_CHUNK_HEADER_BYTES = 8,
    DXBC_WORD_BYTES = 4,
    DXBC_CHECKSUM_WORDS = 4
};

static inline uint32_t dxbc_word(const uint8_t *bytes)
{
    return FOURCC(bytes[0], bytes[1], bytes[2], bytes[3]);
}

// A signature chunk starts with the count and offset of its elements. These are the words that every element
// has.
enum { SIGNATURE_HEADER_BYTES = 8 };
enum {
    ELEMENT_NAME,
    ELEMENT_INDEX,
    ELEMENT_SYSTEM_VALUE,
    ELEMENT_TYPE,
    ELEMENT_REGISTER,
    ELEMENT_MASKS,
    ELEMENT_WORDS
};

typedef struct SignatureLayout {
    uint32_t tag;
    bool has_stream, has_precision; // a word before the others, and one after
} SignatureLayout;

static inline uint32_t dxbc_element_bytes(const SignatureLayout *layout)
{
    return (uint32_t)(layout->has_stream + ELEMENT_WORDS + layout->has_precision) * DXBC_WORD_BYTES;
}

typedef enum SignatureKind {
    SIGNATURE_INPUT,
    SIGNATURE_OUTPUT,
    SIGNATURE_PATCH,
    SIGNATURE_KINDS
} SignatureKind;

static inline bool signature_is_output(SignatureKind kind, Version version)
{
    return kind == SIGNATURE_PATCH ? writes_patch_constants(version) : kind == SIGNATURE_OUTPUT;
}

// Each list has the richest layout first, and ends with a tag of 0.
extern const SignatureLayout *const dxbc_signature_layouts[SIGNATURE_KINDS];

// A file being decoded.
typedef struct Dxbc {
    Task *task;
    const Source *source;
    const uint8_t *data;
    size_t size;
} Dxbc;

static inline Location dxbc_location(const Dxbc *file, const uint8_t *at)
{
    return (Location){.source = file->source, .offset = (uint32_t)(at - file->data)};
}

#define DXBC_FAIL(file, at, ...) \
    task_fail((file)->task, SWZ_ERROR_SHADER, dxbc_location(file, at), __VA_ARGS__)

// Of a whole container of at least DXBC_HEADER_BYTES.
void dxbc_checksum(const uint8_t *container, size_t size, uint32_t checksum[DXBC_CHECKSUM_WORDS]);

// Fills program->chunks, and returns the one with the shader's tokens.
const Chunk *dxbc_read_chunks(const Dxbc *file, Program *program);
// The first with this tag, or NULL.
const Chunk *dxbc_find_chunk(const Program *program, uint32_t tag);
// `chunk` has one of the tags of that kind.
Signature dxbc_read_signature(const Dxbc *file, const Chunk *chunk, SignatureKind kind, Version version);
// Fills the signatures from program->chunks, given program->version.
void dxbc_read_signatures(const Dxbc *file, Program *program);

// How much of the chunk a string may start in: all up to its last NUL.
uint32_t dxbc_string_limit(const Chunk *chunk);
