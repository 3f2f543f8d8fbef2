// The results of one run as JSON.
#include "run/print.h"

static void put_result(JsonWriter *json, const swz_result *result)
{
    json_put(json, result->name, json_of_register(result->mask, result->words, result->types));
}

static void put_outputs(JsonWriter *json, const swz_runner *runner, uint32_t instance, uint32_t vertex)
{
    const swz_result *output;
    json_open(json, "outputs", '{');
    for (size_t i = 0; (output = swz_runner_output(runner, instance, vertex, i)); i++)
        put_result(json, output);
    json_close(json, '}');
}

static void put_emitted(JsonWriter *json, const swz_runner *runner)
{
    uint32_t instances = swz_runner_get_info(runner)->instances;
    const swz_emitted_vertex *vertex;
    json_open(json, "emitted", '[');
    for (uint32_t instance = 0; instance < instances; instance++)
        for (uint32_t number = 0; (vertex = swz_runner_emitted(runner, instance, number)); number++) {
            json_open(json, NULL, '{');
            if (instances > 1)
                json_put(json, "instance", json_integer(instance));
            json_put(json, "stream", json_integer(vertex->stream));
            json_put(json, "strip", json_integer(vertex->strip));
            put_outputs(json, runner, instance, number);
            json_close(json, '}');
        }
    json_close(json, ']');
}

static void put_shown(JsonWriter *json, const swz_runner *runner, uint32_t instance)
{
    const swz_result *shown;
    json_open(json, "registers", '{');
    for (size_t i = 0; (shown = swz_runner_shown(runner, instance, i)); i++)
        put_result(json, shown);
    json_close(json, '}');
}

// A UAV may have millions of elements, so no json_t holds them all.
static void put_elements(JsonWriter *json, const swz_uav_contents *uav, bool as_bits)
{
    const uint32_t *word = uav->words;
    json_open_inline(json, as_bits ? "bits" : "value", '[');
    for (size_t element = 0; element < uav->elements; element++) {
        json_open(json, NULL, '[');
        for (size_t column = 0; column < uav->columns; column++, word++)
            json_put(json, NULL, as_bits ? json_of_bits(*word) : json_of_word(*word, uav->type));
        json_close(json, ']');
    }
    json_close(json, ']');
}

static void put_uavs(JsonWriter *json, const swz_runner *runner)
{
    const swz_uav_contents *uav;
    json_open(json, "buffers", '{');
    for (size_t i = 0; (uav = swz_runner_uav(runner, i)); i++) {
        json_open(json, uav->name, '{');
        put_elements(json, uav, false);
        put_elements(json, uav, true);
        if (swz_resource_get_info(uav->resource)->stride)
            json_put(json, "counter", json_integer(swz_resource_counter(uav->resource)));
        json_close(json, '}');
    }
    json_close(json, '}');
}

void print_json(JsonWriter *json, const swz_runner *runner, swz_stage stage)
{
    const swz_runner_info *info = swz_runner_get_info(runner);
    if (stage == SWZ_STAGE_COMPUTE) {
        put_uavs(json, runner);
        return;
    }
    if (stage == SWZ_STAGE_GEOMETRY)
        put_emitted(json, runner);
    else
        put_outputs(json, runner, 0, 0);
    if (swz_runner_shown(runner, 0, 0))
        put_shown(json, runner, info->instances - 1);
    if (swz_runner_uav(runner, 0))
        put_uavs(json, runner);
    json_put(json, "discarded", json_boolean(info->is_discarded));
}
