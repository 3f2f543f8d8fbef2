// Loads a scene's shaders, and judges those that must be refused.
#include "job/owned.h"
#include "player/state.h"

// Makes messages count lines as the scene does. Empty lines serve even those that come before preprocessing,
// but would make a long scene slow.
static char *number_lines(const Player *player, const Step *step)
{
    enum { MOST_EMPTY_LINES = 10000 };
    size_t before = step->place.line;
    if (before > MOST_EMPTY_LINES)
        return arena_format(player->job->scratch, "#line %zu\n%s", before + 1, step->data.data);
    return memset(arena_format(player->job->scratch, "%*s%s", (int)before, "", step->data.data), '\n',
                  before);
}

static bool read_code(const Player *player, FileData *code)
{
    const Step *step = player->step;
    if (step->shader.form == FORM_FILE)
        return read_named_file(player->job, step->place, step->data.data, LARGEST_SHADER, code);
    *code = (FileData){step->place.file, {text_string(&step->data), step->data.length}};
    if (step->shader.form == FORM_ASSEMBLY && step->place.line)
        code->content = span_of(number_lines(player, step));
    return true;
}

// The library knows only the offset of a fault in bytecode, or the line of another file.
static void note_section(const Player *player)
{
    if (player->step->shader.form != FORM_ASSEMBLY)
        report(player->job, SWZ_SEVERITY_NOTE, player->step->place, "in-section",
               "that is the shader of this section");
}

static swz_shader *load_section(Player *player, FileData code)
{
    const Step *step = player->step;
    swz_purpose purpose = player->options.ignores_rules ? SWZ_LOAD_TO_INSPECT : SWZ_LOAD_TO_RUN;
    swz_shader *shader = load_shader(player->job, &player->arena, code, purpose, step->shader.dialect);
    if (!shader) {
        note_section(player);
        return NULL;
    }
    const swz_shader_info *info = swz_shader_get_info(shader);
    if (info->stage == step->shader.stage)
        return shader;
    report(player->job, SWZ_SEVERITY_ERROR, step->place, "wrong-stage",
           "this section holds %s, which is a %s shader", info->profile, stage_name(info->stage));
    return NULL;
}

static void adopt_model(Player *player, const swz_shader *shader)
{
    const swz_shader_info *info = swz_shader_get_info(shader);
    // The minor number of ps_2_x and the software profiles is not a digit.
    player->state.model = MODEL_NUMBER(info->major, info->minor < MODEL_NUMBER(1, 0) ? info->minor : 1);
}

// Judges a shader that must be refused. Returns false if it need not be.
static bool judge_refusal(Player *player, FileData code)
{
    Job *job = player->job;
    swz_shader **shader = own_shader(job->scratch);
    swz_status status = try_load_shader(job, code, SWZ_LOAD_CODE, player->step->shader.dialect, shader);
    const swz_diagnostic *first = swz_diagnostics_get(job->diagnostics, 0);
    bool is_hlsl = first && strcmp(first->rule, "hlsl-source") == 0;
    if (*shader) {
        adopt_model(player, *shader);
        status = swz_shader_check(*shader, NULL, job->diagnostics);
    }
    swz_diagnostics_clear(job->diagnostics);
    if (status == SWZ_ERROR_MEMORY)
        job_out_of_memory(job);
    bool is_refused = status != SWZ_OK;
    if (is_hlsl || !player_holds(player, player->step->shader.must_fail))
        return false;
    player_judge(player, is_refused ? SWZ_VERDICT_PASSED : SWZ_VERDICT_FAILED,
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
    swz_shader **shader = &player->shaders[step - player->scene->steps.items];
    remove_shader(player, step->shader.stage);
    player->state.progress = RUNNING;
    player->state.last_stage = step->shader.stage;
    player->state.title = NULL;
    bool was_loaded = *shader != NULL;
    if (!was_loaded) {
        FileData code;
        if (read_code(player, &code) && !(step->shader.must_fail && judge_refusal(player, code)))
            *shader = load_section(player, code);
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
    return excuse(player);
}
