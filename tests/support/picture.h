// Reads the pictures that the command draws.
#pragma once

#include <stdint.h>

typedef struct Picture {
    uint32_t width, height;
    uint8_t (*pixels)[4]; // the caller frees them
} Picture;

// Or fails the test.
Picture read_picture(const char *path);
