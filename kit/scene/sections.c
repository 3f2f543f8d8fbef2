// Splits a scene into sections.
#include "base/unicode.h"
#include "job/lines.h"
#include "scene/parse.h"
#include "scene/plain_numbers.h"
#include "scene/table.h"

enum { SCENE_FORMAT = 1, FIRST_MODEL = MODEL_NUMBER(1, 0), LAST_MODEL = MODEL_NUMBER(5, 1) };

typedef enum Section { SECTION_NONE, SECTION_REQUIRE, SECTION_TEST, SECTION_STEP, SECTION_SKIPPED } Section;

typedef struct Parser {
    Job *job;
    Scene *scene;
    Section section;  // SECTION_STEP: its lines add to the last step
    Condition models; // those that [require] leaves
    bool is_unmet;
    bool is_vkd3d;   // see plain_numbers.h
    bool has_warned; // of a decimal comma in this section
    size_t indent;   // of the last heading
} Parser;

// ---- Requirements ----

static bool parse_scene_format(Cursor *cursor)
{
    Cursor start = *cursor;
    uint32_t format;
    return expect_number(cursor, "the format's number", 1, UINT32_MAX, &format) &&
           (format <= SCENE_FORMAT ||
            refuse(start, "scene-too-new",
                   "this scene has format %u, and Swizzle %s reads up to %d; update it", format,
                   swz_version(), SCENE_FORMAT));
}

static bool parse_requirement(Parser *parser, Cursor *cursor)
{
    static const Choice features[] = {{"float64", true},           {"rov", true},
                                      {"geometry-shader", true},   {"tessellation-shader", true},
                                      {"rt-vp-array-index", true}, {"clip-planes", true},
                                      {"depth-bounds", true},      {"fog", true},
                                      {"point-size", true},        {"int64", false},
                                      {"native-16-bit", false},    {"wave-ops", false},
                                      {"wave ops", false},         {0}};
    Cursor start = *cursor;
    uint32_t is_met = true, model;
    if (take(cursor, "scene format"))
        return parse_scene_format(cursor);
    if (take(cursor, "shader model")) {
        bool is_below = take(cursor, "<");
        if ((!is_below && !expect(cursor, ">=")) || !expect_model(cursor, &model))
            return false;
        parser->models &= is_below ? ~(ALWAYS << model) : ALWAYS << model;
        is_met = parser->models != 0;
    } else if (take(cursor, "format")) {
        is_met = take_format(cursor) != NULL;
        take_rest(cursor);
    } else if (take(cursor, "options:")) {
        take_rest(cursor);
    } else if (!take_choice(cursor, features, &is_met)) {
        Hint hint = {.typed = take_rest(cursor)};
        for (const Choice *feature = features; feature->phrase; feature++)
            hint_consider(&hint, feature->phrase);
        return fail_unknown(start, "unknown-directive", "requirement", &hint);
    }
    if (!is_met && !parser->is_unmet)
        scene_add(parser->scene, STEP_SKIP, start.place);
    parser->is_unmet |= !is_met;
    return true;
}

// ---- Shaders ----

static bool parse_shader_heading(Cursor *cursor, Step *step)
{
    static const Choice forms[] = {{"asm", FORM_ASSEMBLY},     {"d3dbc-hex", FORM_HEX},
                                   {"dxbc-tpf-hex", FORM_HEX}, {"dxbc-dxil-hex", FORM_HEX},
                                   {"file", FORM_FILE},        {0}};
    if (!expect(cursor, "shader"))
        return false;
    for (Cursor ahead = *cursor; !at_end(&ahead) && !take(&ahead, "]"); ahead = *cursor) {
        uint32_t form;
        Condition condition, *qualified = NULL;
        if (take(cursor, "todo"))
            qualified = &step->todo;
        else if (take(cursor, "fail") || take(cursor, "notimpl"))
            qualified = &step->shader.must_fail;
        else if (take(cursor, "d3d8"))
            step->shader.dialect = SWZ_DIALECT_D3D8;
        else if (take(cursor, "d3d9"))
            step->shader.dialect = SWZ_DIALECT_D3D9;
        else if (expect_choice(cursor, forms, "the shader's form", &form))
            step->shader.form = (ShaderForm)form;
        else
            return false;
        if (qualified && !expect_condition(cursor, &condition))
            return false;
        if (qualified)
            *qualified |= condition;
    }
    return true;
}

// Comments become empty lines, so that the assembler counts lines as the scene does.
static void add_assembly(Cursor line, Step *step)
{
    Span trimmed = span_trim(line.place.text);
    if (trimmed.length && trimmed.data[0] != '%')
        text_append(&step->data, line.place.text.data, line.place.text.length);
    text_append(&step->data, "\n", 1);
}

// ---- Sections ----

static Step *last_step(const Parser *parser)
{
    return LIST_LAST(&parser->scene->steps);
}

static bool close_section(const Parser *parser)
{
    if (parser->section != SECTION_STEP)
        return true;
    const Step *step = last_step(parser);
    if (step->kind == STEP_SHADER &&
        (!step->data.length || strspn(step->data.data, "\n") == step->data.length))
        return fail_at(parser->job, step->place, "empty-section", "this section holds no shader");
    return step->kind != STEP_RESOURCE || finish_resource(parser->job, step);
}

static bool open_slot(Parser *parser, Cursor *cursor, Place heading)
{
    Slot slot;
    if (!expect_slot(cursor, &slot))
        return false;
    Step *step = scene_add(parser->scene, slot.kind == SLOT_SAMPLER ? STEP_SAMPLER : STEP_RESOURCE, heading);
    if (slot.kind == SLOT_SAMPLER) {
        step->sampler.slot = slot;
        step->sampler.state = SWZ_INIT(swz_sampler);
    } else {
        step->resource = default_resource(slot);
    }
    return true;
}

static bool fail_unknown_section(Cursor cursor)
{
    static const char *const others[] = {"require", "test", "input", "stream"};
    Cursor ahead = cursor;
    Hint hint = {.typed = take_token(&ahead)};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        hint_consider(&hint, others[i]);
    for (const Choice *stage = stage_choices; stage->phrase; stage++)
        hint_consider(&hint, stage->phrase);
    for (const Choice *slot = slot_choices; slot->phrase; slot++)
        hint_consider(&hint, slot->phrase);
    return fail_unknown(cursor, "unknown-section", "section", &hint);
}

// `cursor` is past the bracket.
static bool open_section(Parser *parser, Cursor *cursor, Place heading)
{
    Cursor ahead = *cursor;
    uint32_t choice;
    parser->section = SECTION_STEP;
    parser->has_warned = false;
    if (take(cursor, "require")) {
        *parser = (Parser){.job = parser->job,
                           .scene = parser->scene,
                           .is_vkd3d = parser->is_vkd3d,
                           .section = SECTION_REQUIRE,
                           .models = ALWAYS << FIRST_MODEL & ~(ALWAYS << (LAST_MODEL + 1))};
    } else if (parser->is_unmet) {
        parser->section = SECTION_SKIPPED;
        return true;
    } else if (take(cursor, "test")) {
        parser->section = SECTION_TEST;
    } else if (take(cursor, "effect") || take(cursor, "preproc")) {
        scene_add(parser->scene, STEP_HLSL, ahead.place);
        return true;
    } else if (take(cursor, "input layout")) {
        scene_add(parser->scene, STEP_LAYOUT, heading);
    } else if (take(cursor, "stream output")) {
        scene_add(parser->scene, STEP_STREAM_OUTPUT, heading);
    } else if (take_choice(&ahead, slot_choices, &choice)) {
        if (!open_slot(parser, cursor, heading))
            return false;
    } else if (take_choice(cursor, stage_choices, &choice)) {
        Step *step = scene_add(parser->scene, STEP_SHADER, heading);
        step->shader.stage = (swz_stage)choice;
        if (!parse_shader_heading(cursor, step))
            return false;
    } else {
        return fail_unknown_section(*cursor);
    }
    return expect(cursor, "]") && expect_end(cursor);
}

static bool add_to_step(const Parser *parser, Cursor *cursor)
{
    Step *step = last_step(parser);
    switch (step->kind) {
    case STEP_SHADER:
        return step->shader.form == FORM_FILE ? parse_path(cursor, step)
                                              : parse_hex(cursor, sizeof(uint32_t), step);
    case STEP_RESOURCE: return parse_resource_line(cursor, step, parser->is_vkd3d);
    case STEP_SAMPLER: return parse_sampler_line(cursor, step);
    case STEP_STREAM_OUTPUT: return parse_stream_output_line(cursor, step);
    default: return parse_layout_line(cursor, step);
    }
}

static bool add_to_test(const Parser *parser, Cursor *cursor)
{
    if (!at_row(*cursor))
        return parse_test_line(cursor, scene_add(parser->scene, STEP_PROBE, cursor->place));
    if (!parser->scene->steps.count || last_step(parser)->kind != STEP_TABLE)
        return refuse(*cursor, "scene-syntax", "a row of values must follow a 'table' line or another row");
    return parse_row(cursor, last_step(parser)->table);
}

static bool parse_content(Parser *parser, Cursor *cursor)
{
    switch (parser->section) {
    case SECTION_REQUIRE: return parse_requirement(parser, cursor);
    case SECTION_TEST: return add_to_test(parser, cursor);
    case SECTION_STEP: return add_to_step(parser, cursor);
    default:
        return refuse(*cursor, "not-a-scene",
                      "a scene starts with a section, such as [pixel shader asm], or with a %% comment");
    }
}

// Of the line that has just been parsed, or has failed to be.
static bool takes_floats(const Parser *parser, Cursor line)
{
    if ((parser->section != SECTION_STEP && parser->section != SECTION_TEST) || !parser->scene->steps.count)
        return false;
    const Step *step = last_step(parser);
    switch (step->kind) {
    case STEP_RESOURCE:
        return at_number(&line) && step->resource.format && step->resource.format->type == SWZ_TYPE_FLOAT;
    case STEP_PROBE: return step->probe.type == SWZ_TYPE_FLOAT;
    case STEP_TABLE: return at_row(line);
    case STEP_SAMPLER:
    case STEP_UNIFORM:
    case STEP_SET:
    case STEP_STATE:
    case STEP_CLEAR:
    case STEP_VIEWPORT:
    case STEP_BLEND_CONSTANT: return true;
    default: return false;
    }
}

static bool holds_source(const Step *step)
{
    return step->kind == STEP_HLSL || (step->kind == STEP_SHADER && step->shader.form == FORM_ASSEMBLY);
}

static bool parse_line(Parser *parser, Cursor cursor)
{
    bool is_blank = at_end(&cursor);
    Cursor start = cursor;
    bool is_source = parser->section == SECTION_STEP && holds_source(last_step(parser));
    // vkd3d's scenes indent the attributes of HLSL, which are in brackets too.
    if ((!is_source || cursor.place.offset <= parser->indent) && take(&cursor, "[")) {
        bool ok = close_section(parser) && open_section(parser, &cursor, start.place);
        parser->indent = start.place.offset;
        return ok;
    }
    if (is_source) {
        add_assembly(cursor, last_step(parser));
        return true;
    }
    if (is_blank || parser->section == SECTION_SKIPPED)
        return true;
    bool ok = parse_content(parser, &cursor) && expect_end(&cursor);
    parser->has_warned = parser->has_warned || (takes_floats(parser, start) && warn_of_decimal_comma(start));
    return ok;
}

// Text copied from a terminal may have them.
static void append_without_colour_codes(Text *text, Span line)
{
    while (line.length) {
        const char *escape = memchr(line.data + 1, '\033', line.length - 1);
        size_t length = escape ? (size_t)(escape - line.data) : line.length;
        size_t code = colour_code_length(line.data, length);
        text_append(text, line.data + code, length - code);
        line = (Span){line.data + length, line.length - length};
    }
}

// Ends each line with a NUL.
static bool decode_lines(Job *job, FileData file, Text *text)
{
    LineReader reader;
    ReadResult result;
    Span line;
    if (!lines_open(&reader, job, job->scratch,
                    (swz_source){file.name, file.content.data, file.content.length}))
        return false;
    while ((result = lines_next(&reader, &line)) == READ_OK) {
        while (line.length && !line.data[line.length - 1])
            line.length--;
        if (memchr(line.data, 0, line.length))
            return fail_at(job, ((Place){.file = file.name, .line = reader.line_number}), "not-a-scene",
                           "this line holds a NUL, but a scene is text");
        append_without_colour_codes(text, line);
        text_add_char(text, '\0');
    }
    return result == READ_END;
}

static bool is_vkd3d_scene(Job *job, Text lines)
{
    for (size_t at = 0; at < lines.length; at += strlen(lines.data + at) + 1)
        if (strchr(lines.data + at, '(') && has_vkd3d_type((Cursor){job, {.text = span_of(lines.data + at)}}))
            return true;
    return false;
}

bool scene_parse(Job *job, Arena *arena, FileData file, Scene *scene)
{
    *scene = (Scene){.arena = arena, .name = span_copy(arena, span_of(file.name))};
    Text text = {.arena = arena};
    if (!decode_lines(job, file, &text))
        return false;
    Parser parser = {.job = job, .scene = scene, .is_vkd3d = is_vkd3d_scene(job, text)};
    Place line = {.file = scene->name};
    for (size_t at = 0; at < text.length; at += line.text.length + 1) {
        line.line++;
        line.text = span_of(text.data + at);
        if (!parse_line(&parser, (Cursor){job, line}))
            return false;
    }
    if (parser.section == SECTION_NONE)
        return fail_in(job, scene->name, "not-a-scene",
                       "this scene is empty; it needs a shader and a [test] section");
    settle_whole_numbers(job, scene, parser.is_vkd3d);
    return close_section(&parser);
}
