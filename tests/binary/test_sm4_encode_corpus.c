// What the encoder makes of each SM4/5 shader of the corpus, and of its listing, is what fxc made.
#include "support/sm4_assemble.h"
#include "support/sm4_corpus.h"

#include "binary/dxbc.h"
#include "binary/sm4_signatures.h"

#include <stdlib.h>

static void expect_same_chunk(const Program *ours, const Program *theirs, uint32_t tag)
{
    const Chunk *a = dxbc_find_chunk(ours, tag), *b = dxbc_find_chunk(theirs, tag);
    if (!a != !b || (a && (a->size != b->size || memcmp(a->data, b->data, a->size) != 0)))
        fail_msg("the %.4s chunk is not the original's", (const char *)&tag);
}

static void expect_same_file(const char *path, const Program *compiled)
{
    size_t size;
    char *file = read_whole_file(path, &size);
    Sm4Assembly *assembly = sm4_assemble(compiled, NULL);
    sm4_clean_program(assembly->reloaded);
    assert_int_equal(assembly->size, size);
    size_t first = strstr(path, "/FxDis-test_PS.bin") ? DXBC_VERSION_AT : 0; // its checksum is wrong
    assert_memory_equal(assembly->data + first, file + first, size - first);
    sm4_assembly_free(assembly);
    free(file);
}

static void expect_same_type(const ReflectedType *ours, const ReflectedType *theirs)
{
    if (ours->type_class == CLASS_INTERFACE_POINTER || ours->type_class == CLASS_OBJECT)
        return; // a listing has only their names
    assert_int_equal(ours->type_class, theirs->type_class);
    assert_int_equal(ours->base, theirs->base);
    assert_int_equal(ours->rows, theirs->rows);
    assert_int_equal(ours->columns, theirs->columns);
    assert_int_equal(ours->elements, theirs->elements);
}

static void expect_same_reflection(const Reflection *ours, const Reflection *theirs)
{
    assert_int_equal(ours->target, theirs->target);
    assert_int_equal(ours->interface_slots, theirs->interface_slots);
    assert_int_equal(ours->bindings.count, theirs->bindings.count);
    for (uint32_t i = 0; i < ours->bindings.count; i++) {
        const ReflectedBinding *a = &ours->bindings.items[i], *b = &theirs->bindings.items[i];
        assert_int_equal(a->kind, b->kind);
        assert_int_equal(a->return_type, b->return_type);
        assert_int_equal(a->dimension, b->dimension);
        assert_int_equal(a->samples, b->samples);
        assert_int_equal(a->flags | BINDING_USER_PACKED, b->flags | BINDING_USER_PACKED);
    }
    assert_int_equal(ours->buffers.count, theirs->buffers.count);
    for (uint32_t i = 0; i < ours->buffers.count; i++) {
        const ReflectedBuffer *a = &ours->buffers.items[i], *b = &theirs->buffers.items[i];
        assert_int_equal(a->size, b->size);
        assert_int_equal(a->variables.count, b->variables.count);
        for (uint32_t j = 0; j < a->variables.count; j++)
            expect_same_type(a->variables.items[j].type, b->variables.items[j].type);
    }
}

// fxc leaves whatever was in memory in the last two words of the header.
static void expect_same_classes(const Chunk *ours, const Chunk *theirs)
{
    enum { UNSET_AT = 28, HEADER_BYTES = 36 };
    assert_int_equal(ours->size, theirs->size);
    assert_memory_equal(ours->data, theirs->data, UNSET_AT);
    assert_memory_equal(ours->data + HEADER_BYTES, theirs->data + HEADER_BYTES, ours->size - HEADER_BYTES);
}

static void expect_listing_assembles(const Program *listed, const Program *compiled)
{
    Sm4Assembly *assembly = sm4_assemble(listed, NULL);
    assert_int_equal(swz_diagnostics_count(assembly->diagnostics), 0);
    const Program *ours = sm4_clean_program(assembly->reloaded);
    sm4_expect_same(ours, compiled);
    // All are there under the same tags, but for the statistics.
    FOR_EACH (const Chunk, chunk, &compiled->chunks)
        if (!dxbc_find_chunk(ours, chunk->tag) && chunk->tag != FOURCC('S', 'T', 'A', 'T') &&
            (chunk->tag != TAG_RDEF || listed->reflection))
            fail_msg("there is no %.4s chunk", (const char *)&chunk->tag);
    expect_same_chunk(ours, compiled, TAG_SFI0);
    for (SignatureKind kind = 0; kind < SIGNATURE_KINDS; kind++)
        for (const SignatureLayout *layout = dxbc_signature_layouts[kind]; layout->tag; layout++)
            expect_same_chunk(ours, compiled, layout->tag);
    if (dxbc_find_chunk(compiled, TAG_IFCE))
        expect_same_classes(dxbc_find_chunk(ours, TAG_IFCE), dxbc_find_chunk(compiled, TAG_IFCE));
    if (listed->reflection)
        expect_same_reflection(ours->reflection, compiled->reflection);
    sm4_assembly_free(assembly);
}

// The code alone, given the original, makes the same file. Without it, its signatures fit the code.
static void expect_bare_code_assembles(const Program *compiled)
{
    Program bare = *compiled;
    bare.inputs = bare.outputs = bare.patch_constants = (Signature){0};
    bare.reflection = NULL;
    bare.chunks.count = 0;
    Sm4Assembly *alone = sm4_assemble(&bare, NULL), *like = sm4_assemble(&bare, compiled);
    assert_int_equal(swz_diagnostics_count(like->diagnostics), 0);
    assert_int_equal(like->reloaded->program->chunks.count, compiled->chunks.count);
    FOR_EACH (const Chunk, chunk, &compiled->chunks)
        expect_same_chunk(like->reloaded->program, compiled, chunk->tag);

    const Program *ours = sm4_clean_program(alone->reloaded);
    expect_same_chunk(ours, compiled, TAG_AON9);
    assert_null(signature_find_missing(&compiled->inputs, &ours->inputs));
    assert_null(signature_find_missing(&compiled->patch_constants, &ours->patch_constants));
    assert_null(signature_find_missing(&ours->patch_constants, &compiled->patch_constants));
    sm4_assembly_free(alone);
    sm4_assembly_free(like);
}

static void encodes_as_fxc(void **state)
{
    Sm4Load *compiled = sm4_load_file(*state), *listed = sm4_load_listing(*state);
    expect_same_file(*state, compiled->program);
    expect_bare_code_assembles(compiled->program);
    expect_listing_assembles(sm4_clean_program(listed), compiled->program);
    sm4_load_free(compiled);
    sm4_load_free(listed);
}

int main(void)
{
    return sm4_run_on_corpus("encode", encodes_as_fxc);
}
