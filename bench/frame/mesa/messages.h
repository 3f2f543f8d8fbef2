// What a benchmark and the program `mesa` say to each other, through its standard input and output.
//
// `mesa API` first writes a Greeting. If it is ready, it reads a Pass, and then the contents of its Bytes in
// the order of visit_bytes. It answers each request, of one byte, until its input ends.
#pragma once

#include "frame/pass.h"

#define OPENGL_NAME "OpenGL"
#define VULKAN_NAME "lavapipe"

typedef struct Greeting {
    bool is_ready;
    char text[sizeof(Failure)]; // Mesa's version, or why it is not ready
} Greeting;

enum {
    REQUEST_RUN,   // is answered with that run's Cost
    REQUEST_RESULT // with result_size bytes
};
