#include "binary/dxbc.h"

const Chunk *dxbc_find_chunk(const Program *program, uint32_t tag)
{
    FOR_EACH (const Chunk, chunk, &program->chunks)
        if (chunk->tag == tag)
            return chunk;
    return NULL;
}

uint32_t dxbc_string_limit(const Chunk *chunk)
{
    uint32_t limit = chunk->size;
    while (limit && chunk->data[limit - 1])
        limit--;
    return limit;
}

// The container's size by its header. What follows it in the file is ignored.
static uint32_t container_size(const Dxbc *file)
{
    const uint8_t *end = file->data + file->size;
    if (file->size < DXBC_HEADER_BYTES)
        DXBC_FAIL(file, end, "truncated-bytecode", "the file ends inside its DXBC header; get a whole copy");
    uint32_t size = dxbc_word(file->data + DXBC_SIZE_AT);
    if (size > file->size)
        DXBC_FAIL(file, end, "truncated-bytecode",
                  "the file ends after %zu of the %u bytes that its header gives; get a whole copy",
                  file->size, size);
    if (size < DXBC_HEADER_BYTES)
        DXBC_FAIL(file, file->data + DXBC_SIZE_AT, "bad-container",
                  "the container's size, %u bytes, is less than its header's", size);
    return size;
}

static Chunk read_chunk(const Dxbc *file, uint32_t size, uint32_t number)
{
    const uint8_t *entry = file->data + DXBC_HEADER_BYTES + number * DXBC_WORD_BYTES;
    uint32_t offset = dxbc_word(entry);
    if (offset < DXBC_HEADER_BYTES || offset > size - DXBC_CHUNK_HEADER_BYTES)
        DXBC_FAIL(file, entry, "bad-container", "chunk %u starts at byte %u, outside the container's body",
                  number, offset);
    const uint8_t *header = file->data + offset;
    Chunk chunk = {dxbc_word(header), dxbc_word(header + DXBC_WORD_BYTES), header + DXBC_CHUNK_HEADER_BYTES};
    if (chunk.size > size - offset - DXBC_CHUNK_HEADER_BYTES)
        DXBC_FAIL(file, header + DXBC_WORD_BYTES, "bad-container",
                  "chunk %u has %u bytes, which run past the end of the container", number, chunk.size);
    return chunk;
}

static void check_checksum(const Dxbc *file, uint32_t size)
{
    uint32_t checksum[DXBC_CHECKSUM_WORDS];
    dxbc_checksum(file->data, size, checksum);
    const uint8_t *stored = file->data + DXBC_CHECKSUM_AT;
    uint32_t difference = 0;
    for (unsigned i = 0; i < DXBC_CHECKSUM_WORDS; i++)
        difference |= checksum[i] ^ dxbc_word(stored + i * DXBC_WORD_BYTES);
    if (difference)
        task_warning(file->task, dxbc_location(file, stored), "bad-checksum",
                     "the checksum does not match the contents, so Direct3D would refuse this file: it is "
                     "damaged, or was edited without being assembled again");
}

static _Noreturn void explain_missing_code(const Dxbc *file, const Program *program)
{
    static const struct {
        uint32_t tag;
        const char *rule, *message;
    } others[] = {
        {TAG_DXIL, "dxil-input",
         "this is DXIL (Shader Model 6), which Swizzle does not read; compile the HLSL with fxc for Shader "
         "Model 5.1 or lower, or list this file with 'dxc -dumpbin'"},
        {TAG_FX10, "effect-input",
         "this is a compiled effect, which holds many shaders; 'swizzle extract FILE -o DIR' writes out "
         "each one"},
        {TAG_LIBF, "library-input",
         "this is a shader library, which has no entry point; link it, or compile with a profile such as "
         "ps_5_0"},
    };
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        const Chunk *chunk = dxbc_find_chunk(program, others[i].tag);
        if (chunk)
            task_fail(file->task, SWZ_ERROR_UNSUPPORTED,
                      dxbc_location(file, chunk->data - DXBC_CHUNK_HEADER_BYTES), others[i].rule, "%s",
                      others[i].message);
    }
    DXBC_FAIL(
        file, file->data + DXBC_CHUNK_COUNT_AT, "no-shader-code",
        "the container has no SHDR or SHEX chunk, so no code; it may be only a signature or debug data");
}

const Chunk *dxbc_read_chunks(const Dxbc *file, Program *program)
{
    uint32_t size = container_size(file);
    uint32_t count = dxbc_word(file->data + DXBC_CHUNK_COUNT_AT);
    if (count > (size - DXBC_HEADER_BYTES) / DXBC_WORD_BYTES)
        DXBC_FAIL(file, file->data + DXBC_CHUNK_COUNT_AT, "bad-container",
                  "%u chunks cannot fit in a container of %u bytes", count, size);
    for (uint32_t i = 0; i < count; i++)
        LIST_PUSH(file->task->result, &program->chunks, read_chunk(file, size, i));

    const Chunk *code = dxbc_find_chunk(program, TAG_SHEX);
    if (!code)
        code = dxbc_find_chunk(program, TAG_SHDR);
    if (!code)
        explain_missing_code(file, program);
    check_checksum(file, size);
    return code;
}

// ---- Signatures ----

static const SignatureLayout input_layouts[] = {{TAG_ISG1, true, true}, {TAG_ISGN, false, false}, {0}};
static const SignatureLayout output_layouts[] = {
    {TAG_OSG1, true, true}, {TAG_OSG5, true, false}, {TAG_OSGN, false, false}, {0}};
static const SignatureLayout patch_layouts[] = {{TAG_PSG1, true, true}, {TAG_PCSG, false, false}, {0}};
const SignatureLayout *const dxbc_signature_layouts[] = {input_layouts, output_layouts, patch_layouts};

// All but the semantic, whose offset it returns.
static uint32_t read_element(const uint8_t *at, const SignatureLayout *layout, bool is_output,
                             SignatureElement *element)
{
    uint32_t words[ELEMENT_WORDS];
    for (unsigned i = 0; i < ELEMENT_WORDS; i++)
        words[i] = dxbc_word(at + (layout->has_stream + i) * DXBC_WORD_BYTES);
    uint8_t mask = words[ELEMENT_MASKS] & MASK_ALL;
    uint8_t usage = words[ELEMENT_MASKS] >> 8 & MASK_ALL; // of an output, what is never written
    *element = (SignatureElement){
        .semantic_index = words[ELEMENT_INDEX],
        .system_value = words[ELEMENT_SYSTEM_VALUE],
        .component_type = words[ELEMENT_TYPE],
        .register_number = words[ELEMENT_REGISTER],
        .stream = layout->has_stream ? dxbc_word(at) : 0,
        .min_precision = layout->has_precision ? dxbc_word(at + (1 + ELEMENT_WORDS) * DXBC_WORD_BYTES) : 0,
        .mask = mask,
        .used_mask = is_output ? (uint8_t)(mask & ~usage) : usage,
    };
    return words[ELEMENT_NAME];
}

Signature dxbc_read_signature(const Dxbc *file, const Chunk *chunk, SignatureKind kind, Version version)
{
    const SignatureLayout *layout = dxbc_signature_layouts[kind];
    while (layout->tag != chunk->tag)
        layout++;
    if (chunk->size < SIGNATURE_HEADER_BYTES)
        DXBC_FAIL(file, chunk->data, "bad-signature", "the signature's chunk is too short for its header");
    uint32_t count = dxbc_word(chunk->data), first = dxbc_word(chunk->data + DXBC_WORD_BYTES);
    uint32_t stride = dxbc_element_bytes(layout);
    if (first + (uint64_t)count * stride > chunk->size)
        DXBC_FAIL(file, chunk->data, "bad-signature",
                  "the signature's %u elements run past the end of its chunk", count);

    Signature signature = {.present = true};
    uint32_t string_limit = dxbc_string_limit(chunk);
    for (uint32_t i = 0; i < count; i++) {
        const uint8_t *at = chunk->data + first + i * stride;
        SignatureElement element;
        uint32_t name = read_element(at, layout, signature_is_output(kind, version), &element);
        if (name >= string_limit)
            DXBC_FAIL(file, at, "bad-signature", "the name of signature element %u is outside its chunk", i);
        element.semantic = (const char *)chunk->data + name;
        LIST_PUSH(file->task->result, &signature.elements, element);
    }
    return signature;
}

static Signature read_signature(const Dxbc *file, const Program *program, SignatureKind kind)
{
    for (const SignatureLayout *layout = dxbc_signature_layouts[kind]; layout->tag; layout++) {
        const Chunk *chunk = dxbc_find_chunk(program, layout->tag);
        if (chunk)
            return dxbc_read_signature(file, chunk, kind, program->version);
    }
    return (Signature){0};
}

void dxbc_read_signatures(const Dxbc *file, Program *program)
{
    program->inputs = read_signature(file, program, SIGNATURE_INPUT);
    program->outputs = read_signature(file, program, SIGNATURE_OUTPUT);
    program->patch_constants = read_signature(file, program, SIGNATURE_PATCH);
}
