#include "support/test.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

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
    return access(folder, R_OK) == 0 ? folder : NULL;
}

size_t for_each_corpus_file(const char *suffix, void (*visit)(const char *path, void *user), void *user)
{
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/bytecode/*/*%s", corpus_folder(), suffix);
    glob_t found;
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    size_t count = found.gl_pathc;
    for (size_t i = 0; i < count; i++)
        visit(found.gl_pathv[i], user);
    globfree(&found);
    return count;
}
