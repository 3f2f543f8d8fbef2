// swizzle info --json. Every key is always there; what a shader lacks is null or an empty list.
#include "debug/print.h"
#include "info/describe.h"
#include "json.h"

// Adds "value" and "bits" to `object`, and returns it.
static json_t *with_values(json_t *object, swz_values values)
{
    json_t *numbers = json_array(), *bits = json_array();
    for (uint32_t i = 0; i < values.count; i++) {
        if (values.type != SWZ_TYPE_DOUBLE)
            json_array_append_new(numbers, json_of_word(values.words[i], values.type));
        else if (i % 2)
            json_array_append_new(numbers, json_of_double(double_of_words(values.words + i - 1)));
        json_array_append_new(bits, json_of_bits(values.words[i]));
    }
    json_add(object, "value", numbers);
    json_add(object, "bits", bits);
    return object;
}

static json_t *summary(const swz_shader_info *shader, const swz_reflection_info *info)
{
    json_t *object = json_object(), *group = json_null();
    if (shader->stage == SWZ_STAGE_COMPUTE)
        group = json_pack("[III]", (json_int_t)info->thread_group[0], (json_int_t)info->thread_group[1],
                          (json_int_t)info->thread_group[2]);
    json_add(object, "profile", json_of_text(shader->profile));
    json_add(object, "stage", json_of_text(stage_names[shader->stage]));
    json_add(object, "creator", json_of_text(info->creator));
    json_add(object, "instructions", json_integer(info->instructions));
    json_add(object, "slots", json_integer(info->slots));
    json_add(object, "texture_slots", json_integer(info->texture_slots));
    json_add(object, "temps", json_integer(info->temps));
    json_add(object, "input_vertices", json_integer(shader->input_vertices));
    json_add(object, "max_output_vertices", json_integer(shader->max_output_vertices));
    json_add(object, "thread_group", group);
    return object;
}

// Returns a new object at the end of `list`, which owns it.
static json_t *add_item(json_t *list)
{
    json_t *item = json_object();
    json_array_append_new(list, item);
    return item;
}

static json_t *ports(const swz_shader *shader, PortGetter *get)
{
    json_t *list = json_array();
    const swz_port *port;
    for (size_t i = 0; (port = get(shader, i)); i++)
        for (uint32_t mask = port->mask; mask;) {
            PortPart part = take_port_part(port, &mask);
            json_t *item = add_item(list);
            json_add(item, "register", json_of_text(port->name));
            json_add(item, "mask", json_of_text(part.components));
            json_add(item, "semantic", json_of_text(part.semantic));
            json_add(item, "type", json_of_text(type_names[part.type]));
        }
    return list;
}

static json_t *constants(const swz_reflection *reflection)
{
    json_t *list = json_array();
    const swz_constant *constant;
    for (size_t i = 0; (constant = swz_reflection_constant(reflection, i)); i++) {
        json_t *item = add_item(list);
        json_add(item, "name", json_of_text(constant->name));
        json_add(item, "type", json_of_text(constant->type));
        json_add(item, "register", json_of_text(constant->location));
        json_add(item, "buffer", json_of_text(constant->buffer));
        json_add(item, "offset", json_integer(constant->offset));
        json_add(item, "size", json_integer(constant->size));
        json_add(item, "used", json_boolean(constant->used));
        json_add(item, "default",
                 constant->defaults.count ? with_values(json_object(), constant->defaults) : json_null());
    }
    return list;
}

static json_t *definitions(const swz_reflection *reflection)
{
    json_t *list = json_array();
    const swz_definition *definition;
    for (size_t i = 0; (definition = swz_reflection_definition(reflection, i)); i++) {
        json_t *item = add_item(list);
        json_add(item, "register", json_of_text(definition->location));
        with_values(item, definition->values);
    }
    return list;
}

static json_t *resources(const swz_reflection *reflection)
{
    json_t *list = json_array();
    const swz_declared_resource *resource;
    for (size_t i = 0; (resource = swz_reflection_resource(reflection, i)); i++) {
        json_t *item = add_item(list);
        json_add(item, "name", json_of_text(resource->name));
        json_add(item, "register", json_of_text(resource->location));
        json_add(item, "kind", json_of_text(resource_kind_names[resource->kind]));
        json_add(item, "type", json_of_text(resource->type));
        json_add(item, "format", json_of_text(resource->format));
        json_add(item, "size", json_integer(resource->size));
        json_add(item, "space", json_integer(resource->space));
        json_add(item, "count",
                 resource->count == SWZ_UNBOUNDED ? json_null() : json_integer(resource->count));
    }
    return list;
}

static json_t *chunks(const swz_reflection *reflection)
{
    json_t *list = json_array();
    const swz_chunk *chunk;
    for (size_t i = 0; (chunk = swz_reflection_chunk(reflection, i)); i++) {
        json_t *item = add_item(list);
        json_add(item, "tag", json_of_text(chunk->tag));
        json_add(item, "size", json_integer((json_int_t)chunk->size));
    }
    return list;
}

void describe_in_json(FILE *stream, const swz_shader *shader, const swz_reflection *reflection)
{
    json_t *document = summary(swz_shader_get_info(shader), swz_reflection_get_info(reflection));
    json_add(document, "inputs", ports(shader, swz_shader_input));
    json_add(document, "outputs", ports(shader, swz_shader_output));
    json_add(document, "constants", constants(reflection));
    json_add(document, "definitions", definitions(reflection));
    json_add(document, "resources", resources(reflection));
    json_add(document, "chunks", chunks(reflection));
    json_print(stream, document);
}
