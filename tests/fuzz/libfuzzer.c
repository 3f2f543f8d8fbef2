// libFuzzer's entry point. The environment variable FUZZ_TARGET names the target.
#include "fuzz/targets.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size); // NOLINT(readability-identifier-naming)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *target = getenv("FUZZ_TARGET");
    const char *broken = fuzz_run(target ? target : "", (Span){(const char *)data, size});
    if (broken) {
        // Standard error is closed, to silence the readers.
        printf("This does not hold: %s\n", broken);
        fflush(stdout);
        abort();
    }
    return 0;
}
