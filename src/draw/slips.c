#include "draw/slips.h"

#include "base/diagnostics.h"
#include "raster/shapes.h"
#include "state/link.h"

// ---- What has been looked at ----

// Two shaders that were linked in one way, or an input of a vertex shader.
typedef struct Subject {
    uint64_t consumer, producer; // the shaders' serial numbers; 0 for the attributes
    uint64_t detail;             // the swz_linking, or the port
} Subject;

// A sorted set.
typedef struct Subjects {
    uint32_t count, capacity;
    Subject items[];
} Subjects;

static bool make_room(swz_pipeline *pipeline)
{
    Subjects *old = pipeline->warned;
    uint32_t count = old ? old->count : 0, capacity = count * 2 + 16;
    if (old && count < old->capacity)
        return true;
    Subjects *grown =
        memory_allocate(&pipeline->context->allocator, sizeof *grown + capacity * sizeof(Subject));
    if (!grown)
        return false;
    if (old)
        memcpy(grown, old, sizeof *old + count * sizeof(Subject));
    grown->capacity = capacity;
    memory_release(&pipeline->context->allocator, old);
    pipeline->warned = grown;
    return true;
}

// True if the subject is new. Sets `status` if memory runs out.
static bool add_subject(swz_pipeline *pipeline, Subject subject, swz_status *status)
{
    uint32_t low = 0;
    for (uint32_t high = pipeline->warned ? pipeline->warned->count : 0; low < high;) {
        uint32_t middle = (low + high) / 2;
        int order = memcmp(&subject, &pipeline->warned->items[middle], sizeof subject);
        if (order == 0)
            return false;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    if (!make_room(pipeline)) {
        *status = SWZ_ERROR_MEMORY;
        return false;
    }
    Subjects *set = pipeline->warned;
    memmove(&set->items[low + 1], &set->items[low], (set->count++ - low) * sizeof subject);
    set->items[low] = subject;
    return true;
}

// ---- Between stages ----

// The components that are no slip when the producer lacks them.
static uint32_t excused_components(Link link, const Port *input, bool has_sprites)
{
    RegisterFile file = input->reg.file;
    if (link.consumer->program->version.stage == SWZ_STAGE_PIXEL)
        return generated_components(input) | optional_components(link.producer, input) |
               (has_sprites ? components_named(input, "TEXCOORD") : 0);
    bool is_linked = file == REG_INPUT || file == REG_INPUT_CONTROL_POINT || file == REG_PATCH_CONSTANT;
    bool is_later_vertex = input->reg.index_count > 1 && input->reg.index[0];
    return is_linked && !is_later_vertex ? 0 : MASK_ALL;
}

static void warn_if_unlinked(Link link, const Port *input, bool has_sprites, swz_diagnostics *diagnostics)
{
    LinkedPort linked = link_port(link, input, excused_components(link, input, has_sprites));
    uint32_t slips = linked.unmatched & input->read & input->info.mask;
    if (!slips)
        return;
    uint32_t c = lowest_bit(slips);
    const char *semantic = input->info.semantics[c];
    const char *effect = linked.words[c] != NOT_LINKED ? "it gets the output with its register number"
                         : linked.defaults[0]          ? "it is white"
                         : linked.defaults[3]          ? "it is (0, 0, 0, 1)"
                                                       : "it is 0";
    report_warning(diagnostics, link.consumer->program->where, "unlinked-input",
                   "this shader reads %s%s%s, which the %s shader before it does not write, so %s",
                   semantic ? semantic : "", semantic ? " in " : "", input->info.name,
                   link.producer->interface->info.profile, effect);
}

// The shader whose outputs feed an input of the one that follows `before`.
static const swz_shader *producer_of(const swz_pipeline *pipeline, const swz_shader *before,
                                     const Port *input)
{
    bool is_passed_through = input->reg.file == REG_INPUT_CONTROL_POINT && is_transparent_hull(before);
    return is_passed_through ? pipeline->stages[SWZ_STAGE_VERTEX].shader : before;
}

swz_status warn_of_unlinked_inputs(swz_pipeline *pipeline, const swz_shader *rasterised,
                                   swz_diagnostics *diagnostics)
{
    swz_status status = SWZ_OK;
    const swz_shader *before = pipeline->stages[SWZ_STAGE_VERTEX].shader;
    for (swz_stage stage = SWZ_STAGE_VERTEX + 1; stage <= SWZ_STAGE_PIXEL; stage++) {
        const swz_shader *shader = pipeline->stages[stage].shader;
        if (stage == SWZ_STAGE_PIXEL)
            before = rasterised;
        if (!shader || !before)
            continue;
        if (add_subject(pipeline, (Subject){shader->serial, before->serial, pipeline->linking}, &status))
            FOR_EACH (const Port, input, &shader->interface->inputs)
                warn_if_unlinked((Link){producer_of(pipeline, before, input), shader, pipeline->linking},
                                 input, pipeline->points.is_sprite, diagnostics);
        before = shader;
    }
    return status;
}

// ---- Attributes ----

swz_status warn_of_unfed_input(swz_pipeline *pipeline, const Port *input, const Attribute *empty,
                               swz_diagnostics *diagnostics)
{
    const swz_shader *shader = pipeline->stages[SWZ_STAGE_VERTEX].shader;
    Subject subject = {.consumer = shader->serial,
                       .detail = (uint64_t)(input - shader->interface->inputs.items)};
    swz_status status = SWZ_OK;
    if (!add_subject(pipeline, subject, &status))
        return status;
    const char *name = input->info.name, *semantic = input->info.semantics[lowest_bit(input->info.mask)];
    if (empty)
        report_warning(diagnostics, shader->program->where, "missing-attribute",
                       "this shader reads %s, whose attribute %s has no data, so its channels are 0", name,
                       empty->name);
    else
        report_warning(
            diagnostics, shader->program->where, "missing-attribute",
            "this shader reads %s, which no attribute feeds, so it is (0, 0, 0, 1); add one named %s%s%s",
            name, semantic ? semantic : "", semantic ? " or " : "", name);
    return SWZ_OK;
}
