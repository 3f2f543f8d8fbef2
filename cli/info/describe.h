// The two forms of swizzle info.
#pragma once

#include "util.h"

#include <stdio.h>

void describe_in_text(FILE *stream, const swz_shader *shader, const swz_reflection *reflection);
void describe_in_json(FILE *stream, const swz_shader *shader, const swz_reflection *reflection);

// By swz_stage, swz_type and swz_resource_kind.
extern const char *const stage_names[], *const type_names[], *const resource_kind_names[];

// swz_shader_input or swz_shader_output.
typedef const swz_port *PortGetter(const swz_shader *shader, size_t index);

// The components of a port that share a semantic and a type.
typedef struct PortPart {
    char components[COMPONENTS + 1];
    const char *semantic; // or NULL
    swz_type type;
} PortPart;

// Takes the next part out of `mask`, which starts as the port's and is not 0.
PortPart take_port_part(const swz_port *port, uint32_t *mask);
