// The vertices of a draw: from buffers, from `set`, or the corners of a quad.
#include "player/state.h"

enum { TRIANGLE_CORNERS = 3 };

static bool add_attribute(const Player *player, swz_attribute attribute, Place place)
{
    swz_diagnostics *diagnostics = player->job->diagnostics;
    attribute.size = sizeof attribute;
    return check_at(player->job, place, swz_pipeline_attribute(player->pipeline, &attribute, diagnostics));
}

// The port that `name` feeds, or SWZ_NO_PORT.
static uint32_t port_named(const swz_shader *shader, const char *name)
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    bool exists = swz_shader_find(shader, name, SWZ_NAME_INPUT, &info, NULL) == SWZ_OK;
    return exists && info.kind == SWZ_NAME_INPUT ? info.port : SWZ_NO_PORT;
}

// Leaves out the ports of the mask `given`.
static bool add_layout(const Player *player, const swz_shader *shader, uint32_t given)
{
    const Step *layout = player->state.layout;
    const LayoutElement *elements = layout ? (const void *)layout->data.data : NULL;
    size_t count = layout ? layout->data.length / sizeof *elements : 0;
    for (size_t i = 0; i < count; i++) {
        const LayoutElement *element = &elements[i];
        uint32_t port = port_named(shader, element->name);
        if (port < MOST_VERTEX_INPUTS && given >> port & 1)
            continue;
        // A slot with no buffer, or an element beyond its buffer, reads as zeros.
        swz_attribute attribute = {.name = element->name,
                                   .data = "",
                                   .format = element->format->format,
                                   .instance_step = element->instance_step};
        const Entry *buffer = find_entry(player, (Slot){.kind = SLOT_VB, .index = element->slot});
        if (buffer && element->offset < buffer->data.length) {
            attribute.data = buffer->data.data + element->offset;
            attribute.data_size = buffer->data.length - element->offset;
            attribute.stride = vertex_stride(&buffer->step->resource, elements, count);
        }
        if (!add_attribute(player, attribute, layout->place))
            return false;
    }
    return true;
}

static bool has_semantic(const swz_port *port, uint32_t component, const char *semantic)
{
    Span name = span_of(port->semantics[component] ? port->semantics[component] : "");
    return span_skip(&name, semantic) && (!name.length || is_digit(name.data[0]));
}

// What an input of a quad's vertex at (x, y) holds.
static void fill_corner(const swz_port *port, const float position[2], uint32_t words[COMPONENTS])
{
    const float x = position[0], y = position[1];
    const struct {
        const char *semantic;
        float values[COMPONENTS];
    } meanings[] = {{"POSITION", {x, y, 0, 1}},
                    {"SV_POSITION", {x, y, 0, 1}},
                    {"TEXCOORD", {(1 + x) / 2, (1 - y) / 2, 0, 1}},
                    {"NORMAL", {0, 0, -1, 1}},
                    {"COLOR", {1, 1, 1, 1}}};
    memcpy(words, port->defaults, sizeof port->defaults);
    uint32_t first = component_of_word(port->mask, 0);
    for (size_t i = 0; i < COUNT_OF(meanings); i++)
        if (has_semantic(port, first, meanings[i].semantic))
            memcpy(words, meanings[i].values, sizeof meanings[i].values);
    if (!port->semantics[first] && strcmp(port->name, "v0") == 0)
        memcpy(words, meanings[0].values, sizeof meanings[0].values);
}

static bool catch_up_with_inputs(Player *player, Stage *stage)
{
    for (size_t position = stage->inputs_applied;; stage->inputs_applied = position) {
        const Step *step = log_next(&player->state.constants, &position);
        swz_name_info info;
        if (!step)
            return true;
        if (!sets_stage(player, step, stage->shader, &info) || info.kind != SWZ_NAME_INPUT ||
            info.port >= MOST_VERTEX_INPUTS)
            continue;
        Setting setting;
        player->state.sent &= ~(uint32_t)SENT_VERTICES;
        bool ok = parse_setting(player->job, stage->shader, step->data.data, step->place, &setting);
        for (size_t word = 0; ok && word < setting.word_count; word++) {
            uint32_t component = component_of_word(info.mask, word);
            stage->set_masks[info.port] |= 1u << component;
            stage->set_words[info.port][component] = setting.words[word];
        }
        if (!ok)
            return false;
    }
}

// Writes each `set` of an input over all the corners, and marks its port in `given`.
static void apply_settings(Player *player, const Stage *stage, uint32_t *given)
{
    for (uint32_t port = 0; port < MOST_VERTEX_INPUTS; port++)
        for (uint32_t component = 0; stage->set_masks[port] >> component; component++) {
            for (size_t corner = 0; stage->set_masks[port] >> component & 1 && corner < QUAD_CORNERS;
                 corner++)
                player->inputs[port][corner][component] = stage->set_words[port][component];
            *given |= 1u << port;
        }
}

static bool add_input(Player *player, const swz_port *port, uint32_t index, bool varies)
{
    static const char *const formats[] = {[SWZ_TYPE_FLOAT] = "r32g32b32a32_float",
                                          [SWZ_TYPE_INT] = "r32g32b32a32_sint",
                                          [SWZ_TYPE_UINT] = "r32g32b32a32_uint",
                                          [SWZ_TYPE_BOOL] = "r32g32b32a32_uint",
                                          [SWZ_TYPE_DOUBLE] = "r32g32b32a32_uint"};
    swz_attribute attribute = {
        .name = port->name,
        .data = keep_input(player, player->inputs[index], sizeof player->inputs[index]),
        .data_size = sizeof player->inputs[index],
        .stride = varies ? sizeof player->inputs[index][0] : 0,
        .format = swz_format_find(formats[port->types[component_of_word(port->mask, 0)]])->format};
    return add_attribute(player, attribute, player->step->place);
}

static bool is_generated(const swz_port *port)
{
    uint32_t first = component_of_word(port->mask, 0);
    return has_semantic(port, first, "SV_VERTEXID") || has_semantic(port, first, "SV_INSTANCEID");
}

static bool add_attributes(Player *player, const Stage *stage, const swz_draw_options *draw)
{
    const swz_shader *shader = stage->shader;
    static const float triangle[QUAD_CORNERS][2] = {{-2, -2}, {-2, 4}, {4, -2}};
    static const float strip[QUAD_CORNERS][2] = {{-1, -1}, {-1, 1}, {1, -1}, {1, 1}};
    bool has_vertices = swz_shader_get_info(shader)->stage == SWZ_STAGE_VERTEX;
    bool is_quad = has_vertices && player->step->kind == STEP_DRAW_QUAD;
    const float(*corners)[2] = draw->topology == SWZ_TOPOLOGY_TRIANGLE_STRIP ? strip : triangle;
    uint32_t given = 0, count = swz_shader_get_info(shader)->input_count;
    count = count < MOST_VERTEX_INPUTS ? count : MOST_VERTEX_INPUTS;
    for (uint32_t i = 0; i < count; i++) {
        const swz_port *port = swz_shader_input(shader, i);
        for (size_t corner = 0; corner < QUAD_CORNERS; corner++)
            if (is_quad)
                fill_corner(port, corners[corner], player->inputs[i][corner]);
            else
                memcpy(player->inputs[i][corner], port->defaults, sizeof port->defaults);
        given |= (uint32_t)(is_quad && !is_generated(port)) << i;
    }
    apply_settings(player, stage, &given);
    for (uint32_t i = 0; i < count; i++)
        if (given >> i & 1 && !add_input(player, swz_shader_input(shader, i), i, is_quad))
            return false;
    if (!is_quad && has_vertices && !add_layout(player, shader, given))
        return false;
    // Copies of inputs last only until a flush.
    player->state.sent |= is_quad || given ? 0 : SENT_VERTICES;
    return true;
}

static bool send_attributes(Player *player, const swz_draw_options *draw)
{
    State *state = &player->state;
    Stage *stage = &state->stages[swz_shader_get_info(first_shader(player))->stage];
    if (!catch_up_with_inputs(player, stage))
        return false;
    if (state->sent & SENT_VERTICES && player->step->kind != STEP_DRAW_QUAD)
        return true;
    state->sent &= ~(uint32_t)SENT_VERTICES;
    return player_check(player, swz_pipeline_attribute(player->pipeline, NULL, player->job->diagnostics)) &&
           add_attributes(player, stage, draw);
}

static bool set_indices(const Player *player, swz_draw_options *draw)
{
    const Entry *buffer = require_entry(player, (Slot){.kind = SLOT_IB});
    if (!buffer)
        return false;
    draw->indices = buffer->data.data;
    draw->index_bytes = buffer->step->resource.format->bytes;
    size_t held = buffer->data.length / draw->index_bytes, needed = (size_t)draw->first + draw->count;
    return needed <= held || fail_at(player->job, player->step->place, "too-few-indices",
                                     "this draw needs %zu indices, but [ib] has %zu", needed, held);
}

static bool count_vertices(const Player *player, swz_draw_options *draw)
{
    const Entry *buffer = require_entry(player, (Slot){.kind = SLOT_VB});
    if (!buffer)
        return false;
    Text layout = player->state.layout ? player->state.layout->data : (Text){0};
    uint32_t stride = vertex_stride(&buffer->step->resource, (const void *)layout.data,
                                    layout.length / sizeof(LayoutElement));
    draw->count = stride ? (uint32_t)(buffer->data.length / stride) : 0;
    return stride || fail_at(player->job, player->step->place, "missing-stride",
                             "'auto' counts the vertices of vb 0, so they need a stride or an input layout");
}

bool set_vertices(Player *player, swz_draw_options *draw)
{
    if (player->step->kind == STEP_DRAW_AUTO && !count_vertices(player, draw))
        return false;
    if (player->step->kind == STEP_DRAW_QUAD)
        draw->count = draw->topology == SWZ_TOPOLOGY_TRIANGLE_STRIP ? QUAD_CORNERS : TRIANGLE_CORNERS;
    return send_attributes(player, draw) && (!draw->index_bytes || set_indices(player, draw));
}
