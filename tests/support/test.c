#include "support/test.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

char *read_whole_file(const char *path, size_t *size)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        fail_msg("cannot open %s", path);
    fseek(file, 0, SEEK_END);
    size_t length = (size_t)ftell(file);
    rewind(file);
    char *data = calloc(length + 1, 1);
    assert_int_equal(fread(data, 1, length, file), length);
    fclose(file);
    if (size)
        *size = length;
    return data;
}

const char *corpus_folder(void)
{
    const char *folder = getenv("SWIZZLE_CORPUS");
    if (!folder)
        folder = SOURCE_DIR "/../shared/corpus";
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/*", folder);
    glob_t found = {0};
    bool has_files = *folder && glob(pattern, 0, NULL, &found) == 0;
    globfree(&found);
    return has_files ? folder : NULL;
}

size_t corpus_count(size_t in_selection, size_t in_full_corpus)
{
    return in_selection + (corpus_folder() ? in_full_corpus : 0);
}

static size_t visit_folder(const char *corpus, const char *folder, size_t expected, const char *suffix,
                           void (*visit)(const char *path, void *user), void *user)
{
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/bytecode/%s/*%s", corpus, folder, suffix);
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    if (found.gl_pathc != expected) {
        // Not fail_msg, which prints nothing when no test is running.
        fprintf(stderr, "%zu files match %s, not %zu\n", (size_t)found.gl_pathc, pattern, expected);
        fail();
    }
    for (size_t i = 0; i < found.gl_pathc; i++)
        visit(found.gl_pathv[i], user);
    globfree(&found);
    return expected;
}

size_t for_each_corpus_file(const char *suffix, void (*visit)(const char *path, void *user), void *user)
{
    static const struct {
        const char *name;
        size_t shaders;
    } others[] = {{"dxdecompiler", 3}, {"hlslcc", 127}, {"hlsldecompiler", 95}, {"slimshader", 126}};
    size_t count = visit_folder(CORPUS_SELECTION, "features", 27, suffix, visit, user);
    for (size_t i = 0; corpus_folder() && i < sizeof others / sizeof *others; i++)
        count += visit_folder(corpus_folder(), others[i].name, others[i].shaders, suffix, visit, user);
    return count;
}
