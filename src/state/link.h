// Joins one stage's outputs to the next one's inputs (D3D11.3 section 4.4.3.2): by semantic, or by
// register number where either has no semantic or the pipeline asks for that.
//
// The producer is the shader that writes a vertex, and the consumer the one that reads it. Between them the
// vertex is a record of words: four for each of the producer's output ports, in order.
#pragma once

#include "shader/shader.h"

#include <swizzle/state.h>

#define NOT_LINKED UINT32_MAX

// The size of the producer's records.
static inline uint32_t vertex_record_words(const swz_shader *producer)
{
    return producer->interface->outputs.count * 4;
}

// What a record holds for a component that the producer never writes.
uint32_t unwritten_word(const swz_shader *producer, const Port *output, uint32_t component);

// Whether the shader has an oD0, which is white where it is not written.
static inline bool has_diffuse_register(const swz_shader *producer)
{
    return producer->program->version.major < 3;
}

// With neither code nor a signature for its control points, a hull shader passes on whatever it is given.
static inline bool is_transparent_hull(const swz_shader *hull)
{
    return !hull->interface->has_control_point_phase && !hull->program->outputs.elements.count;
}

typedef struct Link {
    const swz_shader *producer, *consumer;
    swz_linking linking;
} Link;

// What feeds one input.
typedef struct LinkedPort {
    uint32_t words[4];    // of the record, or NOT_LINKED
    uint32_t defaults[4]; // for the components that are not linked
    uint32_t unmatched;   // the components for which the producer writes no output with their name or number
} LinkedPort;

// Links all but the components that the pipeline makes itself (`generated`, a mask).
LinkedPort link_port(Link link, const Port *input, uint32_t generated);

// Where the x of a component's semantic is in its register. In SM1-3 a semantic names components where they
// lie; from SM4 on it may be packed anywhere.
uint32_t first_component(const swz_shader *shader, const swz_port *port, uint32_t component);

// The first word of an output, or NOT_LINKED.
uint32_t find_output_word(const swz_shader *producer, const char *semantic);

// Fills `words` with the outputs that are this system value, and returns how many there are.
uint32_t find_system_value_words(const swz_shader *producer, uint32_t name, uint32_t *words,
                                 uint32_t capacity);
