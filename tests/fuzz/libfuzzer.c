// libFuzzer's entry points. The environment variable FUZZ_TARGET names the target.
#include "fuzz/mutate_text.h"
#include "fuzz/targets.h"

#include <stdio.h>
#include <stdlib.h>

// NOLINTBEGIN(readability-identifier-naming)
int LLVMFuzzerInitialize(int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const char *data, size_t size, const char *donor, size_t donor_size,
                                 char *result, size_t capacity, unsigned seed);
// NOLINTEND(readability-identifier-naming)

// NOLINTNEXTLINE(readability-non-const-parameter): the signature is libFuzzer's
int LLVMFuzzerInitialize(int *count, char ***arguments)
{
    // Unbuffered, the readers' messages would take most of the time.
    static char buffer[BUFSIZ];
    return setvbuf(stderr, buffer, _IOFBF, sizeof buffer);
}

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

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    Span input = {(const char *)data, size};
    if (seed % 2 || !is_text(input))
        return LLVMFuzzerMutate(data, size, capacity);
    Span copy = {memcpy(malloc(size + 1), input.data, size), size};
    size = mutate_text(copy, copy, seed, (char *)data, capacity);
    free((char *)copy.data);
    return size;
}

// A result of 0 makes libFuzzer try something else.
size_t LLVMFuzzerCustomCrossOver(const char *data, size_t size, const char *donor, size_t donor_size,
                                 char *result, size_t capacity, unsigned seed)
{
    Span input = {data, size}, other = {donor, donor_size};
    return is_text(input) && is_text(other) ? mutate_text(input, other, seed, result, capacity) : 0;
}
