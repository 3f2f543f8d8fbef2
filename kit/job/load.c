#include "job/load.h"

#include "job/owned.h"

enum { MOST_RULE_WARNINGS = 3 };

const char *stage_name(swz_stage stage)
{
    static const char *const names[] = {"vertex", "hull", "domain", "geometry", "pixel", "compute"};
    return names[stage];
}

// ---- Includes ----

typedef struct Includer {
    Job *job;
    Arena *last; // holds the last file found
    const char *path, *parent;
    bool is_angled, is_out_of_memory;
    swz_included_file *found;
} Includer;

static File *try_path(Job *job, const char *path)
{
    const char *error;
    return file_try_open(job, job->scratch, path, SWZ_FILE_FROM_FILE, &error);
}

// <name> looks beside the including file last, and "name" first.
static File *search(Job *job, const char *name, const char *parent, bool is_angled)
{
    const swz_kit_options *options = &job->kit->options;
    const char *beside = path_beside(job->scratch, parent, name);
    File *file = is_angled ? NULL : try_path(job, beside);
    for (uint32_t i = 0; !file && i < options->include_folder_count; i++)
        file = try_path(job, arena_format(job->scratch, "%s/%s", options->include_folders[i], name));
    return !file && is_angled ? try_path(job, beside) : file;
}

static bool read_include(Job *job, void *argument)
{
    const Includer *includer = argument;
    // Shaders come from Windows, where a backslash separates folders.
    char *name = span_copy(job->scratch, span_of(includer->path));
    for (char *at = name; (at = strchr(at, '\\'));)
        *at = '/';
    File *file = search(job, name, includer->parent ? includer->parent : "", includer->is_angled);
    FileData data;
    if (!file || !read_rest(file, LARGEST_SHADER, &data))
        return false;
    arena_release(includer->last);
    *includer->found = (swz_included_file){span_copy(includer->last, span_of(data.name)),
                                           span_copy(includer->last, data.content), data.content.length};
    return true;
}

static bool include_file(void *user, const char *path, const char *parent, bool angled,
                         swz_included_file *file)
{
    Includer *includer = user;
    includer->path = path;
    includer->parent = parent;
    includer->is_angled = angled;
    includer->found = file;
    bool ok = job_attempt(includer->job, read_include, includer);
    includer->is_out_of_memory |= !ok && includer->job->status == SWZ_ERROR_MEMORY;
    return ok;
}

// ---- Loading ----

swz_status try_load_shader(Job *job, FileData code, swz_purpose purpose, swz_dialect dialect,
                           swz_shader **shader)
{
    const swz_kit_options *kit = &job->kit->options;
    Includer includer = {.job = job, .last = arena_child(job->scratch)};
    swz_load_options options = SWZ_INIT(swz_load_options);
    options.name = code.name;
    options.dialect = dialect ? dialect : kit->dialect;
    options.defines = kit->defines;
    options.define_count = kit->define_count;
    options.include = include_file;
    options.user = &includer;
    options.validate = purpose == SWZ_LOAD_VALID_CODE;
    options.code_only = purpose == SWZ_LOAD_CODE || purpose == SWZ_LOAD_VALID_CODE;
    swz_status status = swz_shader_load(job->context, code.content.data, code.content.length, &options,
                                        shader, job->diagnostics);
    return status != SWZ_OK && includer.is_out_of_memory ? SWZ_ERROR_MEMORY : status;
}

// A snippet written to be run often breaks many rules, whose warnings would drown its result.
static bool warn_of_broken_rules(Job *job, const char *name, const swz_shader *shader)
{
    swz_check_options options = SWZ_INIT(swz_check_options);
    options.only_warn = true;
    swz_status status = swz_shader_check(shader, &options, job->diagnostics);
    size_t count = swz_diagnostics_count(job->diagnostics);
    for (size_t i = 0; i < count && i < MOST_RULE_WARNINGS; i++)
        report_message(job, swz_diagnostics_get(job->diagnostics, i));
    bool is_cut_short =
        count && swz_diagnostics_get(job->diagnostics, count - 1)->severity == SWZ_SEVERITY_NOTE;
    if (count > MOST_RULE_WARNINGS)
        report(job, SWZ_SEVERITY_NOTE, (Place){.file = name}, "more-warnings",
               "'swizzle check' gives these and %s%zu more", is_cut_short ? "over " : "",
               count - is_cut_short - MOST_RULE_WARNINGS);
    swz_diagnostics_clear(job->diagnostics);
    return status != SWZ_ERROR_MEMORY || check(job, status);
}

static bool load_into(Job *job, FileData code, swz_purpose purpose, swz_dialect dialect, swz_shader **shader)
{
    return check(job, try_load_shader(job, code, purpose, dialect, shader)) &&
           (purpose != SWZ_LOAD_TO_RUN || warn_of_broken_rules(job, code.name, *shader));
}

swz_shader *load_shader(Job *job, Arena *arena, FileData code, swz_purpose purpose, swz_dialect dialect)
{
    swz_shader **shader = own_shader(arena);
    return load_into(job, code, purpose, dialect, shader) ? *shader : NULL;
}

typedef struct LoadCall {
    swz_source source;
    swz_purpose purpose;
    swz_shader **shader;
} LoadCall;

static bool load_for_caller(Job *job, void *argument)
{
    const LoadCall *call = argument;
    swz_shader **shader = own_shader(job->scratch);
    FileData code;
    if (!read_given_file(job, call->source, LARGEST_SHADER, &code) ||
        !load_into(job, code, call->purpose, SWZ_DIALECT_AUTO, shader))
        return false;
    *call->shader = *shader;
    *shader = NULL;
    return true;
}

swz_status swz_kit_load_shader(const swz_kit *kit, const swz_source *source, swz_purpose purpose,
                               swz_shader **shader, swz_diagnostics *diagnostics)
{
    if (shader)
        *shader = NULL;
    if (!kit || !is_source(source) || !shader || (unsigned)purpose > SWZ_LOAD_VALID_CODE)
        return wrong_call(diagnostics, __func__);
    return job_once(kit, diagnostics, load_for_caller, &(LoadCall){*source, purpose, shader});
}
