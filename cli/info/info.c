// swizzle info: what a shader reads, writes and holds.
#include "command.h"
#include "host.h"
#include "info/describe.h"
#include "json.h"
#include "output.h"

#include <float.h>
#include <math.h>

const char *const stage_names[] = {"vertex", "hull", "domain", "geometry", "pixel", "compute"};
const char *const type_names[] = {"float", "int", "uint", "bool", "double"};
const char *const resource_kind_names[] = {"cbuffer", "sampler", "texture", "uav"};

static const Option json_option = {"json", .help = "print JSON in place of tables"};

static bool same_semantic(const char *a, const char *b)
{
    return a == b || (a && b && strcmp(a, b) == 0);
}

PortPart take_port_part(const swz_port *port, uint32_t *mask)
{
    uint32_t first = component_of_word(*mask, 0);
    PortPart part = {.semantic = port->semantics[first], .type = port->types[first]};
    for (uint32_t i = first, count = 0; i < COMPONENTS; i++)
        if (*mask >> i & 1 && port->types[i] == part.type &&
            same_semantic(port->semantics[i], part.semantic)) {
            part.components[count++] = COMPONENT_LETTERS[i];
            *mask &= ~(1u << i);
        }
    return part;
}

static void write_double(FILE *stream, const uint32_t words[2], bool as_json)
{
    enum { LONGEST = 32 };
    uint64_t bits = (uint64_t)words[1] << 32 | words[0];
    double value;
    memcpy(&value, &bits, sizeof value);
    char text[LONGEST];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, isnan(value) ? fabs(value) : value);
        if (strtod(text, NULL) == value)
            break;
    }
    if (as_json && !isfinite(value))
        json_write_string(stream, text);
    else
        fputs(text, stream);
}

void write_values(FILE *stream, swz_values values, bool as_json)
{
    uint32_t step = values.type == SWZ_TYPE_DOUBLE ? 2 : 1;
    for (uint32_t i = 0; i + step <= values.count; i += step) {
        char text[VALUE_TEXT_SIZE];
        fputs(i ? ", " : "", stream);
        if (values.type == SWZ_TYPE_DOUBLE)
            write_double(stream, values.words + i, as_json);
        else if (as_json)
            json_write_value(stream, values.words[i], values.type);
        else
            fwrite(text, 1, format_value(values.words[i], values.type, text), stream);
    }
}

static bool describe(const Host *host, const swz_shader *shader)
{
    swz_reflection *reflection;
    Output output;
    bool ok = host_check(host, swz_shader_reflect(shader, &reflection, host->diagnostics)) &&
              output_open(&output, option_text(host->arguments, &output_option, 0));
    if (ok) {
        bool as_json = option_count(host->arguments, &json_option);
        (as_json ? describe_in_json : describe_in_text)(output.stream, shader, reflection);
        ok = output_close(&output, true);
    }
    swz_reflection_destroy(reflection);
    return ok;
}

static int run(const Arguments *arguments)
{
    return with_shader(arguments, LOAD_TO_INSPECT, describe);
}

const Command info_command = {
    .name = "info",
    .summary = "Show a shader's inputs, outputs, constants, resources, size and chunks",
    .usage = "SHADER [--json]",
    .operand = "shader",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&json_option, &output_option, LOAD_OPTIONS, NULL},
    .run = run,
};
