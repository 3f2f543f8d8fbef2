// MojoShader, an independent reader, accepts what we write wherever it accepts the original.
#include "support/sm1_write.h"

#include "binary/decode.h"

#include <mojoshader.h>
#include <stdlib.h>

// The number of instructions that it counts, or -1 if it refuses the shader.
static int peer_reads(Sm1Output bytes)
{
    const MOJOSHADER_parseData *result =
        MOJOSHADER_parse(MOJOSHADER_PROFILE_D3D, NULL, (const unsigned char *)bytes.data, bytes.size, NULL, 0,
                         NULL, 0, NULL, NULL, NULL);
    int count = result->error_count ? -1 : result->instruction_count;
    MOJOSHADER_freeParseData(result);
    return count;
}

// It needs the constant table to read c[a0.x], so the edited shader is assembled like the original.
static void check_original(Sm1Output original, unsigned *accepted)
{
    int count = peer_reads(original);
    if (count < 0)
        return;
    Sm1Load load = sm1_load_bytes(original.data, original.size);
    Sm1Output listing = sm1_list(load.program, SWZ_LISTING_EXACT);
    Sm1Output like = sm1_assemble(listing.data, load.program), bare = sm1_assemble(listing.data, NULL);
    bool indexes = strstr(listing.data, "[a");
    if (peer_reads(like) != count || (!indexes && peer_reads(bare) != count))
        fail_msg("MojoShader reads our bytecode differently for:\n%s", listing.data);
    ++*accepted;
    free(listing.data);
    free(like.data);
    free(bare.data);
    sm1_load_free(&load);
}

static void check_file(const char *path, void *accepted)
{
    Sm1Output bytes;
    bytes.data = read_whole_file(path, &bytes.size);
    if (looks_like_sm1((const uint8_t *)bytes.data, bytes.size))
        check_original(bytes, accepted);
    free(bytes.data);
}

static void reassembled_shaders_are_accepted(void **state)
{
    unsigned accepted = 0;
    for_each_corpus_file(".bin", check_file, &accepted);
    print_message("%u accepted\n", accepted);
    assert_true(accepted);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(reassembled_shaders_are_accepted)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
