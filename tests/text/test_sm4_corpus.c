// Each SM4/5 shader of the corpus decodes, its listing parses, and the two agree.
#include "support/sm4_corpus.h"

static void listing_agrees(void **state)
{
    // vkd3d-shader refuses this file's checksum too.
    sm4_expect_listing_agrees(*state, strstr(*state, "/FxDis-test_PS.bin") ? "bad-checksum" : NULL);
}

int main(void)
{
    return sm4_run_on_corpus("corpus", listing_agrees);
}
