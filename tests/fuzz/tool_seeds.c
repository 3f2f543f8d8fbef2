// Writes each seed to TARGET/seed-N in the current folder. A target with no folder there gets none.
#include "fuzz/seeds.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void write_seed(const char *target, Span seed, const char *origin)
{
    static unsigned count;
    char path[FILENAME_MAX];
    snprintf(path, sizeof path, "%s/seed-%u", target, count++);
    if (access(target, F_OK) == 0) {
        FILE *file = fopen(path, "wb");
        if (!file || fwrite(seed.data, 1, seed.length, file) != seed.length || fclose(file) != 0) {
            perror(path);
            exit(EXIT_FAILURE);
        }
    }
}

int main(void)
{
    for_each_seed(write_seed);
    return EXIT_SUCCESS;
}
