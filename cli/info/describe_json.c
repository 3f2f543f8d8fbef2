// swizzle info --json. Every key is always there; what a shader lacks is null or an empty list.
#include "json.h"

#include "info/describe.h"

// A list of objects, one on each line.
typedef struct List {
    FILE *stream;
    size_t count;
} List;

static List begin_list(FILE *stream, const char *key)
{
    fprintf(stream, ",\n  \"%s\": [", key);
    return (List){stream, 0};
}

static void end_list(List list)
{
    fputs(list.count ? "}\n  ]" : "]", list.stream);
}

static void put_string(FILE *stream, const char *before, const char *key, const char *text)
{
    fprintf(stream, "%s\"%s\": ", before, key);
    if (text)
        json_write_string(stream, text);
    else
        fputs("null", stream);
}

// With its first member.
static void begin_item(List *list, const char *key, const char *text)
{
    put_string(list->stream, list->count++ ? "},\n    {" : "\n    {", key, text);
}

static void put_values(FILE *stream, swz_values values)
{
    fputs("\"value\": [", stream);
    write_values(stream, values, true);
    fputs("], \"bits\": [", stream);
    for (uint32_t i = 0; i < values.count; i++)
        fprintf(stream, "%s\"0x%08x\"", i ? ", " : "", values.words[i]);
    fputc(']', stream);
}

static void put_summary(FILE *stream, const swz_shader_info *shader, const swz_reflection_info *info)
{
    put_string(stream, "{\n  ", "profile", shader->profile);
    put_string(stream, ",\n  ", "stage", stage_names[shader->stage]);
    put_string(stream, ",\n  ", "creator", info->creator);
    fprintf(stream, ",\n  \"instructions\": %u,\n  \"slots\": %u,\n  \"texture_slots\": %u,\n  \"temps\": %u",
            info->instructions, info->slots, info->texture_slots, info->temps);
    fprintf(stream, ",\n  \"input_vertices\": %u,\n  \"max_output_vertices\": %u,\n  \"thread_group\": ",
            shader->input_vertices, shader->max_output_vertices);
    if (shader->stage == SWZ_STAGE_COMPUTE)
        fprintf(stream, "[%u, %u, %u]", info->thread_group[0], info->thread_group[1], info->thread_group[2]);
    else
        fputs("null", stream);
}

static void put_ports(List list, const swz_shader *shader, PortGetter *get)
{
    const swz_port *port;
    for (size_t i = 0; (port = get(shader, i)); i++)
        for (uint32_t mask = port->mask; mask;) {
            PortPart part = take_port_part(port, &mask);
            begin_item(&list, "register", port->name);
            put_string(list.stream, ", ", "mask", part.components);
            put_string(list.stream, ", ", "semantic", part.semantic);
            put_string(list.stream, ", ", "type", type_names[part.type]);
        }
    end_list(list);
}

static void put_constants(List list, const swz_reflection *reflection)
{
    FILE *stream = list.stream;
    for (const swz_constant *constant; (constant = swz_reflection_constant(reflection, list.count));) {
        begin_item(&list, "name", constant->name);
        put_string(stream, ", ", "type", constant->type);
        put_string(stream, ", ", "register", constant->location);
        put_string(stream, ", ", "buffer", constant->buffer);
        fprintf(stream, ", \"offset\": %u, \"size\": %u, \"used\": %s, \"default\": %s", constant->offset,
                constant->size, constant->used ? "true" : "false", constant->defaults.count ? "{" : "null");
        if (constant->defaults.count) {
            put_values(stream, constant->defaults);
            fputc('}', stream);
        }
    }
    end_list(list);
}

static void put_definitions(List list, const swz_reflection *reflection)
{
    for (const swz_definition *definition;
         (definition = swz_reflection_definition(reflection, list.count));) {
        begin_item(&list, "register", definition->location);
        fputs(", ", list.stream);
        put_values(list.stream, definition->values);
    }
    end_list(list);
}

static void put_resources(List list, const swz_reflection *reflection)
{
    FILE *stream = list.stream;
    for (const swz_declared_resource *resource;
         (resource = swz_reflection_resource(reflection, list.count));) {
        begin_item(&list, "name", resource->name);
        put_string(stream, ", ", "register", resource->location);
        put_string(stream, ", ", "kind", resource_kind_names[resource->kind]);
        put_string(stream, ", ", "type", resource->type);
        put_string(stream, ", ", "format", resource->format);
        fprintf(stream, ", \"size\": %u, \"space\": %u, \"count\": ", resource->size, resource->space);
        if (resource->count == SWZ_UNBOUNDED)
            fputs("null", stream);
        else
            fprintf(stream, "%u", resource->count);
    }
    end_list(list);
}

static void put_chunks(List list, const swz_reflection *reflection)
{
    for (const swz_chunk *chunk; (chunk = swz_reflection_chunk(reflection, list.count));) {
        begin_item(&list, "tag", chunk->tag);
        fprintf(list.stream, ", \"size\": %zu", chunk->size);
    }
    end_list(list);
}

void describe_in_json(FILE *stream, const swz_shader *shader, const swz_reflection *reflection)
{
    put_summary(stream, swz_shader_get_info(shader), swz_reflection_get_info(reflection));
    put_ports(begin_list(stream, "inputs"), shader, swz_shader_input);
    put_ports(begin_list(stream, "outputs"), shader, swz_shader_output);
    put_constants(begin_list(stream, "constants"), reflection);
    put_definitions(begin_list(stream, "definitions"), reflection);
    put_resources(begin_list(stream, "resources"), reflection);
    put_chunks(begin_list(stream, "chunks"), reflection);
    fputs("\n}\n", stream);
}
