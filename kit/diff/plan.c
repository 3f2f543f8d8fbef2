#include "diff/parts.h"

static const char *const stage_names[] = {"vertex", "hull", "domain", "geometry", "pixel", "compute"};

void *grown(void *items, size_t count, size_t size)
{
    return count & (count - 1) ? items : reallocate(items, count ? 2 * count : 1, size);
}

Role role_of_type(swz_type type)
{
    return type == SWZ_TYPE_BOOL                           ? ROLE_BOOLEAN
           : type == SWZ_TYPE_INT || type == SWZ_TYPE_UINT ? ROLE_INTEGER
                                                           : ROLE_FLOAT;
}

static Variable *find_variable(Plan *plan, const char *key)
{
    size_t *number = map_at(&plan->variable_numbers, span_of(key));
    if (!*number) {
        *APPEND(plan->variables, plan->variable_count) = (Variable){0};
        *number = plan->variable_count;
    }
    return &plan->variables[*number - 1];
}

// The narrower role wins. A number that is a float on one side must be exact on both.
static Role merge_roles(Role first, Role second)
{
    Role wider = first < second ? first : second, narrower = first < second ? second : first;
    return wider == ROLE_FLOAT && narrower == ROLE_UNTYPED   ? ROLE_FLOAT
           : wider == ROLE_FLOAT && narrower == ROLE_INTEGER ? ROLE_COUNT
                                                             : narrower;
}

uint32_t claim_cell(Plan *plan, const Side *side, const char *key, size_t word, Cell wanted)
{
    Variable *variable = find_variable(plan, key);
    while (variable->count <= word)
        *APPEND(variable->cells, variable->count) = NO_CELL;
    if (variable->cells[word] == NO_CELL) {
        variable->cells[word] = (uint32_t)plan->cell_count;
        *APPEND(plan->cells, plan->cell_count) = wanted;
    }
    Cell *cell = &plan->cells[variable->cells[word]];
    cell->role = merge_roles(cell->role, wanted.role);
    if (!holds_float(cell->role))
        cell->plain = 0;
    cell->sides |= (uint8_t)(1 << (side - plan->sides));
    return variable->cells[word];
}

Target *add_target(Side *side, TargetKind kind, char *name, size_t count)
{
    Target *target = APPEND(side->targets, side->target_count);
    *target = (Target){.kind = kind,
                       .uses = allocate(count, sizeof(Use)),
                       .words = allocate(count, sizeof(uint32_t)),
                       .count = count};
    target->name = name;
    for (size_t i = 0; i < count; i++)
        target->uses[i].cell = NO_CELL;
    return target;
}

bool pin_cell(Plan *plan, uint32_t cell, uint32_t word, swz_type type)
{
    if (cell == NO_CELL)
        return false;
    Cell *pinned = &plan->cells[cell];
    float number = float_of(word);
    if (type == SWZ_TYPE_FLOAT && pinned->role == ROLE_FACE) {
        word = number > 0;
    } else if (type == SWZ_TYPE_FLOAT && !holds_float(pinned->role)) {
        bool is_whole = number >= 1 && number <= UINT16_MAX && number == (float)(uint32_t)number;
        if (is_whole)
            word = (uint32_t)number;
        else if (word > UINT16_MAX) // otherwise it was written as an integer, like 3i
            pinned->role = ROLE_FLOAT;
    }
    pinned->is_pinned = true;
    pinned->plain = word;
    return true;
}

static bool knows_name(const Side *side, const char *setting)
{
    Span rest = span_of(setting);
    char *name = span_copy(span_take(&rest, '='));
    swz_name_info info = SWZ_INIT(swz_name_info);
    bool found = swz_shader_find(side->shader, name, SWZ_NAME_INPUT, &info, NULL) == SWZ_OK;
    free(name);
    return found;
}

static bool pin_in_side(Plan *plan, const Side *side, const char *text, bool *is_pinned)
{
    Setting setting;
    bool ok = parse_setting(plan->host, side->shader, text, (Place){0}, &setting);
    if (ok && setting.info.type == SWZ_TYPE_DOUBLE)
        ok = fail("not-settable", "'%s' holds doubles, which diff cannot pin", setting.name);
    *is_pinned = ok && (setting.info.kind == SWZ_NAME_INPUT ? pin_input : pin_constant)(plan, side, &setting);
    setting_release(&setting);
    return ok;
}

// A name is the first shader's if that reads it.
static bool pin_setting(Plan *plan, const char *text)
{
    bool in_second = knows_name(&plan->sides[1], text), is_pinned = false;
    if ((!in_second || knows_name(&plan->sides[0], text)) &&
        !pin_in_side(plan, &plan->sides[0], text, &is_pinned))
        return false;
    if (!is_pinned && in_second && !pin_in_side(plan, &plan->sides[1], text, &is_pinned))
        return false;
    if (!is_pinned)
        report(SWZ_SEVERITY_WARNING, (Place){0}, "unused-setting",
               "--set %s pins nothing that either shader reads", text);
    return true;
}

static bool check_stages(const Side *a, const Side *b)
{
    if (a->info->stage != b->info->stage)
        return fail("cannot-match", "%s is a %s shader and %s a %s shader; compare two of one stage", a->path,
                    stage_names[a->info->stage], b->path, stage_names[b->info->stage]);
    if (a->info->instances != b->info->instances)
        return fail("cannot-match", "%s has %u instances and %s has %u", a->path, a->info->instances, b->path,
                    b->info->instances);
    return true;
}

bool plan_build(Plan *plan)
{
    const Host *host = plan->host;
    for (Side *side = plan->sides; side < plan->sides + SIDES; side++) {
        side->info = swz_shader_get_info(side->shader);
        if (!host_check(host, swz_shader_reflect(side->shader, &side->reflection, host->diagnostics)))
            return false;
        make_banks(side);
        if (!scan_code(plan, side))
            return false;
    }
    if (!check_stages(&plan->sides[0], &plan->sides[1]))
        return false;
    match_inputs(plan);
    for (size_t i = 0; i < SIDES; i++)
        match_constants(plan, &plan->sides[i]);
    bool ok = match_resources(plan) && match_outputs(plan);
    const char *text;
    for (size_t i = 0; ok && (text = option_text(host->arguments, &set_option, i)); i++)
        ok = pin_setting(plan, text);
    return ok;
}

static uint32_t word_for(const Use *use, size_t index, Role role, uint32_t value)
{
    if (use->converts && use->type == SWZ_TYPE_DOUBLE) {
        double number = holds_float(role) ? (double)float_of(value) : (double)(int32_t)value;
        uint64_t bits;
        memcpy(&bits, &number, sizeof bits);
        return (uint32_t)(index % 2 ? bits >> 32 : bits);
    }
    if (role == ROLE_FACE)
        return use->type == SWZ_TYPE_FLOAT ? bits_of(value ? 1 : -1) : value ? UINT32_MAX : 0;
    return use->converts && use->type == SWZ_TYPE_FLOAT && !holds_float(role) ? bits_of((float)(int32_t)value)
                                                                              : value;
}

void plan_apply(const Plan *plan, const Side *side, const uint32_t *values)
{
    for (size_t t = 0; t < side->target_count; t++) {
        const Target *target = &side->targets[t];
        for (size_t i = 0; i < target->count; i++) {
            const Use *use = &target->uses[i];
            target->words[i] = use->cell == NO_CELL
                                   ? use->unset
                                   : word_for(use, i, plan->cells[use->cell].role, values[use->cell]);
        }
    }
}

static void side_release(Side *side)
{
    swz_reflection_destroy(side->reflection);
    map_release(&side->constant_numbers);
    for (size_t i = 0; i < side->target_count; i++) {
        free(side->targets[i].name);
        free(side->targets[i].shape);
        free(side->targets[i].uses);
        free(side->targets[i].words);
    }
    for (size_t i = 0; i < side->fixture_count; i++)
        free(side->fixtures[i].text);
    for (size_t i = 0; i < side->bank_count; i++)
        free(side->banks[i].words);
    free(side->targets);
    free(side->fixtures);
    free(side->banks);
}

void plan_release(Plan *plan)
{
    for (size_t i = 0; i < SIDES; i++)
        side_release(&plan->sides[i]);
    for (size_t i = 0; i < plan->variable_count; i++)
        free(plan->variables[i].cells);
    map_release(&plan->variable_numbers);
    for (size_t i = 0; i < plan->output_count; i++)
        free(plan->outputs[i].key);
    for (size_t i = 0; i < plan->uav_count; i++) {
        free(plan->uavs[i].key);
        free(plan->uavs[i].name[0]);
        free(plan->uavs[i].name[1]);
    }
    void *arrays[] = {plan->cells, plan->variables,    plan->outputs,
                      plan->uavs,  plan->floats.words, plan->integers.words};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}
