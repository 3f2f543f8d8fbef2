// Joins one stage's outputs to the next one's inputs (D3D11.3 section 4.4.3.2), though by semantic where it
// can.
//
// The producer is the shader that writes a vertex, and the consumer the one that reads it. Between them the
// vertex is a record of words: four for each of the producer's output ports, in order.
#pragma once

#include "shader/shader.h"

#define NOT_LINKED UINT32_MAX

// The size of the producer's records.
static inline uint32_t vertex_record_words(const swz_shader *producer)
{
    return producer->interface->outputs.count * 4;
}

// The word that feeds each component of `input`, or NOT_LINKED for a component that nothing writes or that
// the pipeline makes itself (`generated`, a mask). Matches by semantic, or where either shader has none, by
// register number. An input with no match at all is an error that names it.
swz_status link_port(const swz_shader *producer, const swz_shader *consumer, const Port *input,
                     uint32_t generated, uint32_t words[4], swz_diagnostics *diagnostics);

// The first word of an output, or NOT_LINKED.
uint32_t find_output_word(const swz_shader *producer, const char *semantic);

// Fills `words` with the outputs that are this system value, and returns how many there are.
uint32_t find_system_value_words(const swz_shader *producer, uint32_t name, uint32_t *words,
                                 uint32_t capacity);
