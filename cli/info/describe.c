#include "info/describe.h"

const char *const stage_names[] = {"vertex", "hull", "domain", "geometry", "pixel", "compute"};
const char *const type_names[] = {"float", "int", "uint", "bool", "double"};
const char *const resource_kind_names[] = {"cbuffer", "sampler", "texture", "uav"};

static bool same_semantic(const char *a, const char *b)
{
    return a == b || (a && b && strcmp(a, b) == 0);
}

PortPart take_port_part(const swz_port *port, uint32_t *mask)
{
    uint32_t first = (uint32_t)__builtin_ctz(*mask);
    PortPart part = {.semantic = port->semantics[first], .type = port->types[first]};
    for (uint32_t i = first, count = 0; i < COMPONENTS; i++)
        if (*mask >> i & 1 && port->types[i] == part.type &&
            same_semantic(port->semantics[i], part.semantic)) {
            part.components[count++] = COMPONENT_LETTERS[i];
            *mask &= ~(1u << i);
        }
    return part;
}
