#include "binary/dxbc_write.h"

#include "base/limits.h"

enum { CONTAINER_VERSION = 1 };

static size_t chunk_bytes(const Chunk *chunk)
{
    return DXBC_CHUNK_HEADER_BYTES + (size_t)chunk->size;
}

static size_t header_bytes(uint32_t chunk_count)
{
    return DXBC_HEADER_BYTES + (size_t)chunk_count * DXBC_WORD_BYTES;
}

static size_t packed_size(const Chunk *chunks, uint32_t count)
{
    size_t size = header_bytes(count);
    for (uint32_t i = 0; i < count; i++)
        size += chunk_bytes(&chunks[i]);
    return size;
}

static void put_chunk(Text *bytes, const Chunk *chunk)
{
    PUT_WORDS(bytes, chunk->tag, chunk->size);
    if (chunk->size)
        text_append(bytes, (const char *)chunk->data, chunk->size);
}

// As a compiler does: each chunk straight after the last.
static void write_packed(const Chunk *chunks, uint32_t count, Text *bytes)
{
    size_t size = packed_size(chunks, count), offset = header_bytes(count);
    PUT_WORDS(bytes, TAG_DXBC, 0, 0, 0, 0, CONTAINER_VERSION, (uint32_t)size, count);
    for (uint32_t i = 0; i < count; offset += chunk_bytes(&chunks[i++]))
        put_word(bytes, (uint32_t)offset);
    for (uint32_t i = 0; i < count; i++)
        put_chunk(bytes, &chunks[i]);
}

static void put_restored(Task *task, const Text *container, const Restoration *restoration, Text *bytes)
{
    char *file = NEW_ARRAY(&task->scratch, char, (size_t)restoration->file_size + 1);
    memcpy(file, container->data, MIN(container->length, restoration->file_size));
    if (restoration->size)
        memcpy(file + restoration->offset, restoration->data, restoration->size);
    text_append(bytes, file, restoration->file_size);
}

void dxbc_write(Task *task, const Chunk *chunks, uint32_t count, const Restoration *restoration, Text *bytes)
{
    if (packed_size(chunks, count) > LIMIT_SHADER_BYTES)
        task_fail(task, SWZ_ERROR_LIMIT, (Location){0}, "shader-too-large",
                  "the container would have more than %d bytes", LIMIT_SHADER_BYTES);
    Text container = {.arena = &task->scratch};
    write_packed(chunks, count, &container);
    uint32_t checksum[DXBC_CHECKSUM_WORDS];
    dxbc_checksum((const uint8_t *)container.data, container.length, checksum);
    for (size_t i = 0; i < DXBC_CHECKSUM_WORDS; i++)
        store_word(&container, DXBC_CHECKSUM_AT + i * DXBC_WORD_BYTES, checksum[i]);
    if (restoration && !memcmp(checksum, restoration->checksum, sizeof checksum))
        put_restored(task, &container, restoration, bytes);
    else
        text_append(bytes, container.data, container.length);
}

// ---- Signatures ----

// The elements of an array follow each other, and share their name.
static uint32_t put_semantic(const Signature *signature, uint32_t number, const uint32_t *names, Text *bytes)
{
    enum { LOOK_BACK = 128 };
    const SignatureElement *elements = signature->elements.items;
    for (uint32_t i = number - MIN(number, LOOK_BACK); i < number; i++)
        if (!strcmp(elements[i].semantic, elements[number].semantic))
            return names[i];
    return put_string(bytes, elements[number].semantic);
}

void dxbc_write_signature(const Signature *signature, const SignatureLayout *layout, bool is_output,
                          Text *bytes)
{
    uint32_t count = signature->elements.count;
    uint32_t *names = NEW_ARRAY(bytes->arena, uint32_t, count);
    PUT_WORDS(bytes, count, SIGNATURE_HEADER_BYTES);
    FOR_EACH (const SignatureElement, element, &signature->elements) {
        uint32_t usage = is_output ? MASK_ALL & ~element->used_mask : element->used_mask;
        put_words(bytes, &element->stream, layout->has_stream);
        PUT_WORDS(bytes, 0, element->semantic_index, element->system_value, element->component_type,
                  element->register_number, element->mask | usage << 8);
        put_words(bytes, &element->min_precision, layout->has_precision);
    }
    size_t at = SIGNATURE_HEADER_BYTES + (layout->has_stream ? DXBC_WORD_BYTES : 0);
    for (uint32_t i = 0; i < count; i++, at += dxbc_element_bytes(layout)) {
        names[i] = put_semantic(signature, i, names, bytes);
        store_word(bytes, at, names[i]);
    }
    pad_to_word(bytes);
}
