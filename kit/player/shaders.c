// Loads a scene's shaders, and gives them its constants, resources and samplers.
#include "job/include.h"
#include "player/contents.h"
#include "player/player.h"
#include "settings/setting.h"

// ---- Loading ----

typedef struct Code {
    char *name;
    FileData content;
} Code;

// Makes messages count lines as the scene does. Empty lines serve even those that come before preprocessing,
// but would make a long scene slow.
static char *number_lines(const Step *step)
{
    enum { MOST_EMPTY_LINES = 10000 };
    size_t before = step->place.line;
    if (before > MOST_EMPTY_LINES)
        return format_string("#line %zu\n%s", before + 1, step->data.data);
    return memset(format_string("%*s%s", (int)before, "", step->data.data), '\n', before);
}

static bool read_code(const Player *player, Code *code)
{
    const Step *step = player->step;
    const char *scene = player->scene->name;
    FileData *content = &code->content;
    *code = (Code){0};
    if (step->shader.form == FORM_FILE) {
        code->name = path_beside(scene, step->data.data);
        return read_named_file(step->place, code->name, LARGEST_SHADER, content);
    }
    code->name = span_copy(span_of(step->place.file));
    if (step->shader.form == FORM_ASSEMBLY && step->place.line) {
        content->data = number_lines(step);
        content->size = strlen(content->data);
    } else {
        content->size = step->data.size;
        content->data = memcpy(allocate(content->size + 1, 1), step->data.data, content->size);
    }
    return true;
}

// The library knows only the offset of a fault in bytecode, or the line of another file.
static void note_section(const Player *player)
{
    if (player->step->shader.form != FORM_ASSEMBLY)
        report(SWZ_SEVERITY_NOTE, player->step->place, "in-section", "that is the shader of this section");
}

// The section's dialect wins over the command's.
static Host host_of_section(const Player *player)
{
    Host host = *player->host;
    if (player->step->shader.dialect)
        host.dialect = player->step->shader.dialect;
    return host;
}

static swz_shader *load_shader(const Player *player, Span content, const char *name)
{
    const Step *step = player->step;
    Host host = host_of_section(player);
    swz_shader *shader =
        host_load(&host, name, content, player->options.ignores_rules ? LOAD_TO_INSPECT : LOAD_TO_RUN);
    if (!shader) {
        note_section(player);
        return NULL;
    }
    const swz_shader_info *info = swz_shader_get_info(shader);
    if (info->stage == step->shader.stage)
        return shader;
    report(SWZ_SEVERITY_ERROR, step->place, "wrong-stage", "this section holds %s, which is a %s shader",
           info->profile, stage_name(info->stage));
    swz_shader_destroy(shader);
    return NULL;
}

static void adopt_model(Player *player, const swz_shader *shader)
{
    const swz_shader_info *info = swz_shader_get_info(shader);
    // The minor number of ps_2_x and the software profiles is not a digit.
    player->state.model = MODEL_NUMBER(info->major, info->minor < MODEL_NUMBER(1, 0) ? info->minor : 1);
}

// Judges a shader that must be refused. Returns false if it need not be.
static bool judge_refusal(Player *player, Span content, const char *name)
{
    const Host own = host_of_section(player), *host = &own;
    swz_shader *shader = NULL;
    if (host_try_load(host, name, content, LOAD_CODE, &shader) == SWZ_OK)
        adopt_model(player, shader);
    const swz_diagnostic *first = swz_diagnostics_get(host->diagnostics, 0);
    bool is_hlsl = first && strcmp(first->rule, "hlsl-source") == 0;
    bool is_refused = !shader || swz_shader_check(shader, NULL, host->diagnostics) != SWZ_OK;
    swz_diagnostics_clear(host->diagnostics);
    swz_shader_destroy(shader);
    if (is_hlsl || !player_holds(player, player->step->shader.must_fail))
        return false;
    player_judge(player, is_refused ? VERDICT_PASSED : VERDICT_FAILED,
                 is_refused ? "" : "this shader should be refused, but it breaks no rule");
    player->state.progress = AFTER_REFUSED_SHADER;
    return true;
}

void remove_shader(Player *player, swz_stage stage)
{
    if (player->state.stages[stage].shader)
        swz_pipeline_shader(player->pipeline, stage, NULL, NULL, NULL);
    swz_bindings_destroy(player->state.stages[stage].bindings);
    player->state.stages[stage] = (Stage){0};
}

bool play_shader(Player *player)
{
    const Step *step = player->step;
    swz_shader **shader = &player->shaders[step - player->scene->steps];
    remove_shader(player, step->shader.stage);
    player->state.progress = RUNNING;
    player->state.last_stage = step->shader.stage;
    player->state.title = NULL;
    bool was_loaded = *shader != NULL;
    if (!was_loaded) {
        Code code;
        bool is_read = read_code(player, &code);
        Span content = {code.content.data, code.content.size};
        if (is_read && !(step->shader.must_fail && judge_refusal(player, content, code.name)))
            *shader = load_shader(player, content, code.name);
        free(code.name);
        free(code.content.data);
    }
    if (*shader) {
        Stage *stage = &player->state.stages[step->shader.stage];
        *stage = (Stage){.shader = *shader, .has_warned = was_loaded};
        adopt_model(player, *shader);
        return player_check(player, swz_bindings_create(*shader, &stage->bindings));
    }
    if (player->state.progress == AFTER_REFUSED_SHADER)
        return true;
    player->state.progress = AFTER_FAILED_SHADER;
    if (!player_holds(player, step->todo))
        return false;
    player_judge(player, VERDICT_TODO, "this failure is known");
    return true;
}

// ---- Constants ----

const swz_shader *first_shader(const Player *player)
{
    const swz_shader *vertex = player_shader(player, SWZ_STAGE_VERTEX);
    return vertex ? vertex : player_shader(player, SWZ_STAGE_PIXEL);
}

bool sets_stage(const Player *player, const Step *step, const swz_shader *shader, swz_name_info *info)
{
    if (step->kind != STEP_SET || !shader || !(step->stages >> swz_shader_get_info(shader)->stage & 1))
        return false;
    char *name = span_copy(span_trim((Span){step->data.data, strcspn(step->data.data, "=")}));
    *info = SWZ_INIT(swz_name_info);
    bool exists = swz_shader_find(shader, name, SWZ_NAME_INPUT, info, NULL) == SWZ_OK;
    free(name);
    return exists && (info->kind == SWZ_NAME_CONSTANT ||
                      (info->kind == SWZ_NAME_INPUT && shader == first_shader(player)));
}

static bool fail_to_set(const Player *player, const Step *step)
{
    const swz_shader *last = NULL;
    for (swz_stage stage = 0; stage <= SWZ_STAGE_COMPUTE; stage++)
        if (step->stages >> stage & 1 && player_shader(player, stage))
            last = player_shader(player, stage);
    if (!last)
        return fail_at(step->place, "missing-shader",
                       "there is no shader yet for this to set; put one first");
    Setting setting;
    if (parse_setting(player->host, last, step->data.data, step->place, &setting))
        report(SWZ_SEVERITY_ERROR, step->place, "not-settable",
               "'%s' comes from the stage before; only constants and the first shader's inputs can be set",
               setting.name);
    setting_release(&setting);
    return false;
}

static bool sets_any_stage(const Player *player, const Step *step)
{
    swz_name_info info;
    for (swz_stage stage = 0; stage <= SWZ_STAGE_COMPUTE; stage++)
        if (sets_stage(player, step, player_shader(player, stage), &info))
            return true;
    return false;
}

bool play_set(Player *player)
{
    log_add(&player->state.constants, player->step);
    return sets_any_stage(player, player->step) || fail_to_set(player, player->step);
}

void add_overrides(Player *player)
{
    for (size_t i = 0; i < player->overrides.step_count; i++) {
        log_add(&player->state.constants, &player->overrides.steps[i]);
        player->is_overridden[i] |= sets_any_stage(player, &player->overrides.steps[i]);
    }
}

bool check_overrides(Player *player)
{
    for (size_t i = 0; i < player->overrides.step_count; i++)
        if (!player->is_overridden[i] && !sets_any_stage(player, &player->overrides.steps[i]))
            return fail_to_set(player, &player->overrides.steps[i]);
    return true;
}

static bool apply_set(const Player *player, const Stage *stage, const Step *step)
{
    const Host *host = player->host;
    swz_name_info info;
    if (!sets_stage(player, step, stage->shader, &info) || info.kind != SWZ_NAME_CONSTANT)
        return true;
    Setting setting;
    bool ok = parse_setting(host, stage->shader, step->data.data, step->place, &setting) &&
              report_result_at(step->place,
                               swz_bindings_set(stage->bindings, setting.name, setting.words,
                                                setting.word_count, host->diagnostics),
                               host->diagnostics);
    setting_release(&setting);
    return ok;
}

static bool is_before_model_4(const Stage *stage)
{
    return swz_shader_get_info(stage->shader)->major < 4;
}

// All stages share the uniforms, so a word that one of them has no register for is no error.
static void apply_uniform(const Stage *stage, const Step *step)
{
    for (uint32_t i = 0; i < step->data.size / sizeof(uint32_t); i++) {
        uint32_t word = step->first_word + i;
        char name[sizeof "cb0[4294967295].x"];
        snprintf(name, sizeof name, is_before_model_4(stage) ? "c%u.%c" : "cb0[%u].%c", word / COMPONENTS,
                 COMPONENT_LETTERS[word % COMPONENTS]);
        swz_bindings_set(stage->bindings, name, step->data.data + i * sizeof word, 1, NULL);
    }
}

typedef struct Register {
    char text[sizeof "cb4294967295[0],space4294967295"];
} Register;

static Register register_of(const Stage *stage, Slot slot, const char *index)
{
    const char *file = slot.kind == SLOT_CB                                    ? "cb"
                       : slot.kind == SLOT_UAV                                 ? "u"
                       : slot.kind == SLOT_SAMPLER || is_before_model_4(stage) ? "s"
                                                                               : "t";
    Register name;
    snprintf(name.text, sizeof name.text, slot.space ? "%s%u%s,space%u" : "%s%u%s", file, slot.index, index,
             slot.space);
    return name;
}

// The step is the section that filled the buffer, or an unbind.
static bool apply_buffer(const Player *player, const Stage *stage, const Step *step)
{
    Slot slot = step->kind == STEP_RESOURCE ? step->resource.slot : step->slots[0];
    const Entry *entry = find_entry(player, slot);
    if (swz_bindings_constant_buffer(stage->bindings, register_of(stage, slot, "").text, NULL, 0, NULL) ||
        !entry || entry->step != step)
        return true;
    swz_diagnostics *diagnostics = player->host->diagnostics;
    return report_result_at(step->place,
                            swz_bindings_set(stage->bindings, register_of(stage, slot, "[0]").text,
                                             entry->data.data, entry->data.size / sizeof(uint32_t),
                                             diagnostics),
                            diagnostics);
}

static bool apply_constants(Player *player, Stage *stage)
{
    bool ok = true;
    for (const Step *step; ok && (step = log_next(&player->state.constants, &stage->constants_applied));) {
        if (step->kind == STEP_UNIFORM)
            apply_uniform(stage, step);
        else
            ok = step->kind == STEP_SET ? apply_set(player, stage, step) : apply_buffer(player, stage, step);
    }
    return ok;
}

// ---- Resources and samplers ----

// Returns whether the stage's profile has such a register.
static bool unbind(const Stage *stage, Slot slot)
{
    Register name = register_of(stage, slot, "");
    if (slot.kind == SLOT_SAMPLER)
        return swz_bindings_sampler(stage->bindings, name.text, NULL, NULL) == SWZ_OK;
    return (slot.kind == SLOT_SRV || slot.kind == SLOT_UAV) &&
           swz_bindings_resource(stage->bindings, name.text, NULL, NULL, NULL) == SWZ_OK;
}

void unbind_everywhere(const Player *player, Slot slot)
{
    for (size_t i = 0; i < STAGE_COUNT; i++)
        if (player->state.stages[i].bindings)
            unbind(&player->state.stages[i], slot);
}

static bool bind_entry(const Player *player, const Stage *stage, const Entry *entry)
{
    if (!unbind(stage, entry->slot))
        return true;
    swz_diagnostics *diagnostics = player->host->diagnostics;
    Register name = register_of(stage, entry->slot, "");
    swz_status status =
        entry->slot.kind == SLOT_SAMPLER
            ? swz_bindings_sampler(stage->bindings, name.text, &entry->step->sampler.state, diagnostics)
            : swz_bindings_resource(stage->bindings, name.text, entry->resource, &entry->step->resource.view,
                                    diagnostics);
    return report_result_at(entry->step->place, status, diagnostics);
}

bool bind_stage(Player *player, Stage *stage)
{
    for (size_t i = 0; i < player->state.entry_count; i++)
        if (!bind_entry(player, stage, &player->state.entries[i]))
            return false;
    return apply_constants(player, stage);
}

// ---- Class instances ----

static swz_instance instance_of(const Step *step)
{
    enum { MOST_DIGITS = 9 };
    swz_instance instance = step->instance;
    const char *name = step->data.data + strlen(step->data.data) + 1;
    const char *number = strncmp(name, "ft", strlen("ft")) == 0 ? name + strlen("ft") : "";
    size_t digits = strspn(number, "0123456789");
    if (digits && digits <= MOST_DIGITS && !number[digits])
        instance.function_table = (uint32_t)strtoul(number, NULL, 10);
    else
        instance.name = name;
    return instance;
}

bool play_instance(const Player *player)
{
    const char *slot = player->step->data.data;
    swz_instance instance = instance_of(player->step);
    bool is_named = false;
    for (size_t i = 0; i < STAGE_COUNT; i++) {
        swz_bindings *bindings = player->state.stages[i].bindings;
        if (!bindings || swz_bindings_instance(bindings, slot, NULL, NULL) != SWZ_OK)
            continue;
        is_named = true;
        if (!player_check(player,
                          swz_bindings_instance(bindings, slot, &instance, player->host->diagnostics)))
            return false;
    }
    return is_named ||
           fail_at(player->step->place, "unknown-name", "no shader so far has an interface '%s'", slot);
}
