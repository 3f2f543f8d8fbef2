// Turns a watched lane's events into steps.
#include "base/cpu.h"
#include "bindings/bindings.h"
#include "debug/invocation.h"
#include "isa/register_counts.h"

static void begin(swz_invocation *invocation, const uint32_t *id)
{
    const swz_shader *shader = bindings_shader(*invocation->bindings);
    arena_release(&invocation->arena);
    invocation->registers = (RegisterMap){.arena = &invocation->arena, .record_size = sizeof(RegisterCopy)};
    invocation->reads = invocation->writes = invocation->unstored = (AccessList){0};
    invocation->instruction = NULL;
    invocation->step =
        (swz_step){.stage = shader->program->version.stage, .shader = shader, .id = {id[0], id[1], id[2]}};
    invocation->watcher.is_busy = true;
}

static bool is_chosen(const swz_invocation *invocation, const uint32_t *id)
{
    const swz_watch_options *options = &invocation->options;
    return !invocation->watcher.is_busy &&
           (options->every || memcmp(id, options->id, sizeof options->id) == 0);
}

// ---- Accesses ----

static void copy_components(uint32_t *to, const uint32_t *from, uint32_t mask)
{
    for (; mask; mask &= mask - 1)
        to[lowest_bit(mask)] = from[lowest_bit(mask)];
}

static void set_place(swz_invocation *invocation, PlaceSite site, const uint32_t *words)
{
    invocation->place =
        (Access){.info.mask = words[PLACE_MASK],
                 .reg = {(RegisterFile)site.file, site.index_count, {words[0], words[1], words[2]}},
                 .operand = site.operand};
}

// A lowering may access one operand several times, a component at a time. Those make one access.
static void add_access(swz_invocation *invocation, AccessList *list, const uint32_t *words)
{
    const Access *place = &invocation->place;
    if (!invocation->instruction || !place->info.mask)
        return;
    Access *same = NULL;
    FOR_EACH (Access, access, list)
        if (access->operand == place->operand && memcmp(&access->reg, &place->reg, sizeof place->reg) == 0)
            same = access;
    if (!same) {
        LIST_PUSH(&invocation->arena, list, *place);
        same = LIST_LAST(list);
    }
    same->info.mask |= place->info.mask;
    copy_components(same->info.words, words, place->info.mask);
}

// SM1-3 operands give four components even to a register with one, such as vFace or oFog.
static bool is_widened(const swz_invocation *invocation)
{
    Version version = invocation->step.shader->program->version;
    return !is_sm4(version) && register_components(version, invocation->place.reg.file) == MASK_X;
}

static void take_write(swz_invocation *invocation, const uint32_t *words)
{
    if (is_widened(invocation))
        invocation->place.info.mask &= MASK_X;
    add_access(invocation, &invocation->writes, words);
}

static void take_read(swz_invocation *invocation, uint32_t *words)
{
    const RegisterCopy *copy = register_map_find(&invocation->registers, invocation->place.reg);
    if (copy)
        copy_components(words, copy->words, copy->changed);
    if (is_widened(invocation)) {
        words[1] = words[2] = words[3] = words[0];
        invocation->place.info.mask = MASK_X;
    }
    add_access(invocation, &invocation->reads, words);
}

static void store(swz_invocation *invocation, Register reg, const uint32_t *words, uint32_t mask)
{
    RegisterCopy *copy = register_map_at(&invocation->registers, reg);
    copy_components(copy->words, words, mask);
    copy->changed &= ~mask;
}

// The writes of the first half of a co-issued pair are stored only after the second half.
static void store_writes(swz_invocation *invocation)
{
    const swz_shader *shader = invocation->step.shader;
    FOR_EACH (const Access, write, &invocation->writes)
        LIST_PUSH(&invocation->arena, &invocation->unstored, *write);
    if (invocation->instruction < LIST_LAST(&shader->program->instructions) &&
        invocation->instruction[1].coissue)
        return;
    FOR_EACH (const Access, write, &invocation->unstored)
        if (can_hold(shader, write->reg))
            store(invocation, write->reg, write->info.words, write->info.mask);
    invocation->unstored.count = 0;
}

// ---- Steps ----

static void note_state(swz_invocation *invocation, const uint32_t *words)
{
    memcpy(invocation->step_words, words, sizeof invocation->step_words);
    invocation->step.is_discarded = words[STEP_DISCARDED] != 0;
}

static void clear_step(swz_invocation *invocation, swz_step_kind kind)
{
    swz_step *step = &invocation->step;
    arena_release(&invocation->task.scratch);
    step->number += step->kind == SWZ_STEP_AFTER;
    step->kind = kind;
    step->read_count = step->write_count = invocation->reads.count = invocation->writes.count = 0;
}

static void begin_step(swz_invocation *invocation, StepSite site)
{
    swz_step *step = &invocation->step;
    clear_step(invocation, SWZ_STEP_BEFORE);
    invocation->instruction = &step->shader->program->instructions.items[site.position];
    step->instruction = site.position;
    step->depth = site.depth;
    step->is_branch = site.is_branch;
    describe_instruction(invocation);
    invocation->lines[step->depth] = step->line;
}

static void end_step(swz_invocation *invocation)
{
    describe_feeds(invocation);
    FOR_EACH (Access, read, &invocation->reads)
        describe_access(invocation, read);
    FOR_EACH (Access, write, &invocation->writes)
        describe_access(invocation, write);
    store_writes(invocation);
    invocation->instruction = NULL;
    invocation->step.kind = SWZ_STEP_AFTER;
    invocation->step.read_count = invocation->reads.count;
    invocation->step.write_count = invocation->writes.count;
}

// The registers stay, for the caller has yet to read the outputs.
static void end(swz_invocation *invocation)
{
    swz_step *step = &invocation->step;
    clear_step(invocation, SWZ_STEP_END);
    step->file = step->shader->program->where.source->name;
    step->text = "";
    step->instruction = SWZ_NO_INSTRUCTION;
    step->line = step->is_included = step->depth = step->is_branch = 0;
    invocation->watcher.is_busy = false;
}

static void apply(swz_invocation *invocation, WatchEvent event, uint32_t imm, uint32_t *words)
{
    swz_step *step = &invocation->step;
    switch (event) {
    case EVENT_BEGIN: begin(invocation, words); break;
    case EVENT_BEFORE: begin_step(invocation, (StepSite){.imm = imm}); break;
    case EVENT_AFTER: end_step(invocation); break;
    case EVENT_END: end(invocation); break;
    case EVENT_PLACE: set_place(invocation, (PlaceSite){.imm = imm}, words); break;
    case EVENT_INPUT: store(invocation, invocation->place.reg, words, MASK_ALL); break;
    case EVENT_READ: take_read(invocation, words); break;
    case EVENT_WRITE: take_write(invocation, words); break;
    case EVENT_EMIT:
        step->emitted += step->emitted < step->shader->interface->info.max_output_vertices;
        break;
    }
}

static bool try_to_apply(swz_invocation *invocation, WatchEvent event, uint32_t imm, uint32_t *words)
{
    if (setjmp(invocation->task.escape)) {
        invocation->watcher.lacked_memory = true;
        return false;
    }
    apply(invocation, event, imm, words);
    return true;
}

static bool take_step(swz_invocation *invocation, WatchEvent event, uint32_t imm, uint32_t *words)
{
    FloatMode kernels_mode = float_environment_enter();
    bool goes_on = invocation->runner->limit && try_to_apply(invocation, event, imm, words) &&
                   invocation->options.handler(invocation->options.user, invocation, &invocation->step);
    float_environment_restore(kernels_mode);
    return goes_on;
}

static bool dispatch_event(swz_invocation *invocation, WatchEvent event, uint32_t imm, uint32_t *words)
{
    if (event == EVENT_BEGIN) {
        words[0] += invocation->watcher.first_row;
        bool chosen = is_chosen(invocation, words);
        bool goes_on = !chosen || try_to_apply(invocation, event, imm, words);
        words[0] = chosen;
        return goes_on;
    }
    if (event != EVENT_BEFORE && event != EVENT_AFTER && event != EVENT_END)
        return try_to_apply(invocation, event, imm, words);
    bool follows_branch = event != EVENT_AFTER && invocation->instruction;
    if (follows_branch && !take_step(invocation, EVENT_AFTER, 0, words))
        return false;
    note_state(invocation, words);
    return take_step(invocation, event, imm, words);
}

bool take_event(void *user, uint32_t detail, uint32_t imm, uint32_t *words)
{
    swz_invocation *invocation = user;
    if (dispatch_event(invocation, (WatchEvent)detail, imm, words))
        return true;
    runner_cancel(invocation->runner);
    return false;
}
