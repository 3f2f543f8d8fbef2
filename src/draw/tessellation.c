// Takes patches through the hull shader, the tessellator and the domain shader (D3D11.3 sections 10 to 12), a
// bounded number of points at a time.
#include "base/diagnostics.h"
#include "draw/records.h"
#include "draw/stages.h"
#include "draw/tessellation_kernels.h"
#include "isa/sm4_keywords.h"
#include "run/traps.h"

// A pattern has fewer than two primitives for each point.
enum { BATCH_POINTS = 2 * MAX_PATTERN_POINTS, BATCH_PRIMITIVES = 2 * BATCH_POINTS };

typedef struct Tessellation {
    const swz_shader *hull, *domain;
    Kernel *hull_kernel, *domain_kernel;
    uint32_t vertex_bytes, corners;
    uint32_t factor_count, factor_words[MAX_PATCH_FACTORS]; // in a patch's record
    Tessellator tessellator;

    uint32_t *patch_records; // in SCRATCH_PATCHES
    StageArray arrays[TESSELLATION_ARRAY_COUNT];
    const uint32_t *patch_ids; // of those in the arrays

    // What waits for the domain shader.
    uint32_t point_count, primitive_count;
    PatchPoint points[BATCH_POINTS];
    uint32_t indices[BATCH_PRIMITIVES * 3], ids[BATCH_PRIMITIVES];
} Tessellation;

// ---- Starting a draw ----

static const char *domain_name(Sm4Domain domain)
{
    const char *name = sm4_keyword_text(sm4_control_syntax[SM4_CONTROL_DOMAIN].values, domain);
    return name ? name : "no domain";
}

static swz_status check_shaders(const Tessellation *t, swz_diagnostics *diagnostics)
{
    const Interface *hull = t->hull->interface, *domain = t->domain->interface;
    if (!tessellator_accepts(&hull->tessellator))
        return report_failure(diagnostics, SWZ_ERROR_SHADER, t->hull->program->where, "tessellator-settings",
                              "a hull shader declares a domain, a partitioning, and an output primitive that "
                              "the domain can make");
    if (domain->tessellator.domain != hull->tessellator.domain)
        return report_failure(diagnostics, SWZ_ERROR_SHADER, t->domain->program->where, "domain-mismatch",
                              "this shader declares %s, and the hull shader before it %s",
                              domain_name(domain->tessellator.domain), domain_name(hull->tessellator.domain));
    if (has_input_in(domain, REG_INPUT_CONTROL_POINT) && domain->info.input_vertices != hull->output_points)
        return report_failure(diagnostics, SWZ_ERROR_SHADER, t->domain->program->where, "patch-size-mismatch",
                              "this shader takes %u control points, and the hull shader before it gives %u",
                              domain->info.input_vertices, hull->output_points);
    return SWZ_OK;
}

static swz_status find_factors(Tessellation *t, swz_diagnostics *diagnostics)
{
    const PortList *outputs = &t->hull->interface->outputs;
    DomainFactors factors = domain_factors(t->hull->interface->tessellator.domain);
    t->factor_count = factors.count;
    for (uint32_t i = 0; i < factors.count; i++) {
        uint32_t name = factors.first + i, word = 0;
        while (word < outputs->count * 4 && outputs->items[word / 4].system_values[word % 4] != name)
            word++;
        if (word == outputs->count * 4)
            return report_failure(
                diagnostics, SWZ_ERROR_SHADER, t->hull->program->where, "missing-tess-factor",
                "the tessellator needs %s; declare it with dcl_output_siv in a fork or join phase",
                sm4_keyword_text(sm4_names, name));
        t->factor_words[i] = word;
    }
    return SWZ_OK;
}

swz_status tessellation_begin(swz_pipeline *pipeline, const swz_shader *producer,
                              swz_diagnostics *diagnostics)
{
    if (!pipeline->tessellation)
        pipeline->tessellation = memory_allocate(&pipeline->context->allocator, sizeof(Tessellation));
    Tessellation *t = pipeline->tessellation;
    if (!t)
        return SWZ_ERROR_MEMORY;
    t->hull = pipeline->stages[SWZ_STAGE_HULL].shader;
    t->domain = pipeline->stages[SWZ_STAGE_DOMAIN].shader;
    t->vertex_bytes = vertex_record_bytes(producer);
    t->corners = tessellator_corners(&t->hull->interface->tessellator);
    t->point_count = t->primitive_count = 0;
    tessellator_init(&t->tessellator, &t->hull->interface->tessellator);

    swz_status status = check_shaders(t, diagnostics);
    if (status == SWZ_OK)
        status = find_factors(t, diagnostics);
    if (status == SWZ_OK)
        status = hull_kernel(pipeline, producer, &t->hull_kernel, diagnostics);
    if (status == SWZ_OK)
        status = domain_kernel(pipeline, producer, &t->domain_kernel, diagnostics);
    return status == SWZ_OK ? geometry_begin(pipeline, t->domain, t->corners, false, diagnostics) : status;
}

// ---- Points ----

static void add_pattern(Tessellation *t, const Pattern *pattern, uint32_t patch)
{
    uint32_t first = t->point_count, *indices = t->indices + (size_t)t->primitive_count * t->corners;
    for (uint32_t i = 0; i < pattern->point_count; i++)
        t->points[first + i] = (PatchPoint){pattern->points[i], patch};
    for (uint32_t i = 0; i < pattern->index_count; i++)
        indices[i] = first + pattern->indices[i];
    uint32_t primitives = pattern->index_count / t->corners, *ids = t->ids + t->primitive_count;
    for (uint32_t i = 0, id = t->patch_ids[patch]; i < primitives; i++)
        ids[i] = id;
    t->point_count += pattern->point_count;
    t->primitive_count += primitives;
}

static swz_status draw_domain_points(swz_pipeline *pipeline, swz_diagnostics *diagnostics)
{
    Tessellation *t = pipeline->tessellation;
    uint32_t record_bytes = vertex_record_bytes(t->domain);
    uint32_t *records =
        reserve_scratch(pipeline, SCRATCH_DOMAIN_POINTS, (size_t)BATCH_POINTS * MAX(record_bytes, 1));
    if (!records)
        return SWZ_ERROR_MEMORY;
    Primitives made = {records, t->corners, t->indices, t->ids, t->primitive_count, t->point_count};
    t->point_count = t->primitive_count = 0;
    t->arrays[TESSELLATION_POINTS] = (StageArray){t->points, sizeof *t->points, true};
    t->arrays[TESSELLATION_POINT_RECORDS] = (StageArray){records, record_bytes, true};
    swz_status status =
        run_stage(pipeline, SWZ_STAGE_DOMAIN, t->domain_kernel, t->arrays, made.vertex_count, diagnostics);
    if (status == SWZ_ERROR_STEPS) {
        const PatchPoint *point = &t->points[pipeline->runner.trap.invocation];
        return report_trap(t->domain, &pipeline->runner, diagnostics, "a point of patch %u",
                           t->patch_ids[point->patch]);
    }
    return status == SWZ_OK ? geometry_draw(pipeline, &made, diagnostics) : status;
}

// ---- Patches ----

static swz_status shade_patches(swz_pipeline *pipeline, const Primitives *in, uint32_t first, uint32_t count,
                                swz_diagnostics *diagnostics)
{
    Tessellation *t = pipeline->tessellation;
    uint32_t record_bytes = vertex_record_bytes(t->hull), word = sizeof(uint32_t);
    t->patch_records = reserve_scratch(pipeline, SCRATCH_PATCHES, (size_t)count * record_bytes);
    if (!t->patch_records)
        return SWZ_ERROR_MEMORY;
    t->patch_ids = in->ids + first;
    t->arrays[TESSELLATION_VERTICES] = (StageArray){in->vertices, in->vertex_count * t->vertex_bytes, false};
    t->arrays[TESSELLATION_INDICES] =
        (StageArray){in->indices + (size_t)first * in->corners, count * in->corners * word, false};
    t->arrays[TESSELLATION_PRIMITIVE_IDS] = (StageArray){t->patch_ids, count * word, false};
    t->arrays[TESSELLATION_PATCH_RECORDS] = (StageArray){t->patch_records, record_bytes, true};
    swz_status status = run_stage(pipeline, SWZ_STAGE_HULL, t->hull_kernel, t->arrays, count, diagnostics);
    t->arrays[TESSELLATION_PATCH_RECORDS] = (StageArray){t->patch_records, count * record_bytes, false};
    if (status != SWZ_ERROR_STEPS)
        return status;
    return report_trap(t->hull, &pipeline->runner, diagnostics, "patch %u",
                       t->patch_ids[pipeline->runner.trap.invocation]);
}

static const Pattern *pattern_of(Tessellation *t, uint32_t patch)
{
    const uint32_t *record = t->patch_records + (size_t)patch * vertex_record_words(t->hull);
    uint32_t factors[MAX_PATCH_FACTORS];
    for (uint32_t i = 0; i < t->factor_count; i++)
        factors[i] = record[t->factor_words[i]];
    return tessellate(&t->tessellator, factors);
}

static swz_status draw_shaded_patches(swz_pipeline *pipeline, uint32_t count, swz_diagnostics *diagnostics)
{
    Tessellation *t = pipeline->tessellation;
    swz_status status = SWZ_OK;
    for (uint32_t patch = 0; patch < count && status == SWZ_OK; patch++) {
        const Pattern *pattern = pattern_of(t, patch);
        if (!pattern)
            continue;
        if (t->point_count + pattern->point_count > BATCH_POINTS)
            status = draw_domain_points(pipeline, diagnostics);
        if (status == SWZ_OK)
            add_pattern(t, pattern, patch);
    }
    return status == SWZ_OK && t->point_count ? draw_domain_points(pipeline, diagnostics) : status;
}

swz_status tessellation_draw(swz_pipeline *pipeline, const Primitives *patches, swz_diagnostics *diagnostics)
{
    uint32_t most = MAX(BATCH_RECORD_BYTES / vertex_record_bytes(pipeline->tessellation->hull), 1);
    swz_status status = SWZ_OK;
    for (uint32_t first = 0; first < patches->count && status == SWZ_OK; first += most) {
        uint32_t count = MIN(most, patches->count - first);
        status = shade_patches(pipeline, patches, first, count, diagnostics);
        if (status == SWZ_OK)
            status = draw_shaded_patches(pipeline, count, diagnostics);
    }
    return status;
}
