// Each SM4/5 shader of the corpus is listed as Microsoft's disassembler does, and assembles again.
#include "support/sm4_corpus.h"
#include "support/sm4_list.h"

#include "base/text.h"

#include <stdlib.h>

// Leaves out case, spacing and the table of bindings, whose columns have changed since the corpus was made.
static char *squeeze(char *text)
{
    char *bindings = strstr(text, "Resource Bindings:"), *out = text;
    char *after = bindings ? strstr(bindings, "signature:") : NULL;
    if (after)
        memset(bindings, ' ', (size_t)(after - bindings));
    for (const char *at = text; *at; at++)
        if (!strchr(" \r\n", *at))
            *out++ = ascii_lower(*at);
    *out = '\0';
    return text;
}

static void lists_and_assembles(void **state)
{
    Sm4Load *load = sm4_load_file(*state);
    char *path = strdup(*state);
    memcpy(strrchr(path, '.'), ".asm", sizeof ".asm");
    size_t size;
    char *theirs = read_whole_file(path, &size), *ours = sm4_list(load->program, SWZ_LISTING_FXC);
    assert_string_equal(squeeze(ours), squeeze(theirs));
    sm4_expect_round_trip(load->program, SWZ_LISTING_EXACT);
    sm4_expect_round_trip(load->program, SWZ_LISTING_FULL);
    free(ours);
    free(theirs);
    free(path);
    sm4_load_free(load);
}

int main(void)
{
    return sm4_run_on_corpus("listings", lists_and_assembles);
}
