#include "base/options.h"

bool copy_options(void *ours, size_t our_size, const void *theirs)
{
    memset(ours, 0, our_size);
    size_t their_size = our_size;
    if (theirs) {
        memcpy(&their_size, theirs, sizeof their_size);
        memcpy(ours, theirs, MIN(our_size, their_size));
    }
    memcpy(ours, &our_size, sizeof our_size);
    for (size_t i = our_size; i < their_size; i++)
        if (((const char *)theirs)[i])
            return false;
    return their_size >= sizeof their_size;
}

void copy_result(void *theirs, const void *ours, size_t our_size)
{
    size_t their_size;
    memcpy(&their_size, theirs, sizeof their_size);
    memcpy(theirs, ours, MIN(our_size, their_size));
    memcpy(theirs, &their_size, sizeof their_size);
}
