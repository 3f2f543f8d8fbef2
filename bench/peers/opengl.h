// What the parts of the OpenGL back end share.
#pragma once

#include "work.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>

// OSMesa does not export its newest functions by name.
#define GL(type, name) ((PFNGL##type##PROC)OSMesaGetProcAddress("gl" #name))

// A vertex shader's samplers take the texture units after a pixel shader's.
static inline GLuint texture_unit(int stage, uint32_t slot)
{
    enum { PIXEL_SAMPLERS = 16 };
    return stage == SWZ_STAGE_VERTEX ? PIXEL_SAMPLERS + slot : slot;
}

// Links the work's shaders and sets their constants. Returns 0 on failure.
GLuint create_program(const Work *work, Failure *failure);
