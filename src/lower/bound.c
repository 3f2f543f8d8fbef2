#include "lower/bound.h"

#include "lower/storage.h"

SamplerState default_sampler_state(Version version)
{
    swz_filter filter = is_sm4(version) ? SWZ_FILTER_LINEAR : SWZ_FILTER_POINT;
    swz_address address = is_sm4(version) ? SWZ_ADDRESS_CLAMP : SWZ_ADDRESS_WRAP;
    return (SamplerState){filter, filter, filter, {address, address, address}, .max_anisotropy = 1};
}

Value descriptor_word(Builder *b, uint32_t descriptor, uint32_t offset)
{
    Value word, always = ir_bool(b, true);
    ir_load(b, descriptor, always, ir_word(b, offset), sizeof(uint32_t), &word);
    return word;
}

uint32_t descriptor_buffer(Builder *b, uint32_t index)
{
    return ir_buffer(b, (IrBuffer){.kind = BUFFER_DESCRIPTOR, .index = index, .constant = true});
}

// ---- Slots ----

SlotOperand operand_slot(Lowering *l, uint32_t operand)
{
    Place place = locate_operand(l, &l->instruction->operands[operand]);
    Register reg = place.reg;
    uint32_t at = reg.index_count > 1;
    return (SlotOperand){.file = reg.file,
                         .range = place.relative[0] ? SWZ_NO_PORT
                                                    : find_range(l->interface, reg.file, reg.index[0]),
                         .number = reg.index[at],
                         .relative = place.relative[at]};
}

SlotOperand stage_slot(const Lowering *l, RegisterFile file, uint32_t stage)
{
    return (SlotOperand){.file = file, .range = find_range(l->interface, file, stage), .number = stage};
}

uint32_t bound_position(const BoundState *state, uint32_t range, uint32_t slot)
{
    uint32_t low = 0;
    for (uint32_t high = state ? state->count : 0; low < high;) {
        uint32_t middle = (low + high) / 2;
        const BoundSlot *at = &state->slots[middle];
        if (at->range < range || (at->range == range && at->slot < slot))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const BoundSlot *next_candidate(const Lowering *l, SlotOperand slot, const BoundSlot *previous)
{
    const BoundState *state = l->options.bound;
    if (!state)
        return NULL;
    uint32_t first = 0, end = state->count;
    if (slot.range != SWZ_NO_PORT) {
        first = bound_position(state, slot.range, slot.relative ? 0 : slot.number);
        end = slot.relative ? bound_position(state, slot.range + 1, 0) : MIN(first + 1, end);
    }
    for (const BoundSlot *at = previous ? previous + 1 : state->slots + first; at < state->slots + end;
         at++) {
        ir_spend(l->b, 1);
        bool in_range = slot.range == SWZ_NO_PORT || slot.range == at->range;
        if (in_range && l->interface->ranges.items[at->range].file == slot.file &&
            (slot.relative || slot.number == at->slot))
            return at;
    }
    return NULL;
}

Value selects_candidate(Builder *b, SlotOperand slot, const BoundSlot *candidate)
{
    return slot.relative ? IR(b, EQ, slot.relative, ir_word(b, candidate->slot - slot.number))
                         : ir_bool(b, true);
}

uint32_t candidate_index(const Lowering *l, const BoundSlot *candidate)
{
    return (uint32_t)(candidate - l->options.bound->slots);
}

// ---- A result that each lane takes from one of several IFs ----

typedef struct Merge {
    Cell cells[4];
} Merge;

static void merge_put(Builder *b, const Merge *merge, Vector values)
{
    for (uint32_t c = 0; c < 4; c++)
        ir_set(b, merge->cells[c], values.at[c] ? values.at[c] : ir_word(b, 0));
}

static Merge merge_begin(Builder *b, Vector otherwise)
{
    Merge merge;
    for (uint32_t c = 0; c < 4; c++)
        merge.cells[c] = ir_cell(b, TYPE_WORD);
    merge_put(b, &merge, otherwise);
    return merge;
}

// ---- Resources ----

static BoundResource shared_block(Lowering *l, uint32_t range)
{
    const Range *declared = &l->interface->ranges.items[range];
    uint32_t element_bytes = declared->stride ? declared->stride : sizeof(uint32_t);
    return (BoundResource){
        .declared = declared,
        .state = {.dimension = declared->dimension, .element_bytes = element_bytes, .samples = 1},
        .memory = ir_buffer(l->b, (IrBuffer){.kind = BUFFER_SHARED, .index = range})};
}

static BoundResource resource_of(Lowering *l, const BoundSlot *bound)
{
    const Range *declared = &l->interface->ranges.items[bound->range];
    uint32_t index = candidate_index(l, bound);
    IrBuffer memory = {.kind = BUFFER_RESOURCE, .index = index, .constant = declared->file == REG_RESOURCE};
    return (BoundResource){.declared = declared,
                           .state = bound->resource,
                           .memory = ir_buffer(l->b, memory),
                           .descriptor = descriptor_buffer(l->b, index),
                           .index = index};
}

// Whether the instruction can use this resource. A class instance may choose any slot, and an invalid shader
// may name anything.
static bool can_use(const Lowering *l, SlotOperand slot, const ResourceState *state)
{
    const Extensions *stated = &l->instruction->extensions;
    if (slot.range == SWZ_NO_PORT && stated->has_dimension && stated->dimension != state->dimension)
        return false;
    return slot.may_lack_format || state->format != SWZ_FORMAT_NONE;
}

Vector with_resource(Lowering *l, SlotOperand resource, Vector unbound, ResourceAction *action, void *user)
{
    if (resource.file == REG_SHARED && resource.may_lack_format && resource.range != SWZ_NO_PORT) {
        BoundResource block = shared_block(l, resource.range);
        return action(l, &block, NULL, user);
    }
    if (resource.file != REG_RESOURCE && resource.file != REG_UAV)
        return unbound;

    Merge merge = resource.relative ? merge_begin(l->b, unbound) : (Merge){0};
    for (const BoundSlot *at = NULL; (at = next_candidate(l, resource, at));) {
        if (!can_use(l, resource, &at->resource))
            continue;
        BoundResource bound = resource_of(l, at);
        if (!resource.relative)
            return action(l, &bound, NULL, user);
        ir_if(l->b, selects_candidate(l->b, resource, at));
        merge_put(l->b, &merge, action(l, &bound, NULL, user));
        ir_end(l->b);
    }
    return resource.relative ? get_vector(l->b, merge.cells) : unbound;
}

// ---- Samplers ----

// Gives the default sampler if `bound` is NULL.
static BoundSampler sampler_of(Lowering *l, const BoundSlot *bound)
{
    if (bound)
        return (BoundSampler){bound->sampler, descriptor_buffer(l->b, candidate_index(l, bound))};
    return (BoundSampler){default_sampler_state(l->program->version),
                          ir_buffer(l->b, (IrBuffer){.kind = BUFFER_DEFAULT_SAMPLER, .constant = true})};
}

BoundSampler sampler_at(Lowering *l, SlotOperand sampler)
{
    return sampler_of(l, sampler.file == REG_SAMPLER ? next_candidate(l, sampler, NULL) : NULL);
}

typedef struct Sampling {
    SlotOperand sampler;
    ResourceAction *action;
    void *user;
} Sampling;

static Vector choose_sampler(Lowering *l, const BoundResource *resource, const BoundSampler *none, void *user)
{
    const Sampling *sampling = user;
    SlotOperand slot = sampling->sampler;
    (void)none;
    if (!slot.relative || slot.file != REG_SAMPLER) {
        BoundSampler sampler = sampler_at(l, slot);
        return sampling->action(l, resource, &sampler, sampling->user);
    }
    Builder *b = l->b;
    Merge merge = merge_begin(b, (Vector){0});
    Value named = ir_bool(b, false);
    const BoundSlot *at = NULL;
    do {
        at = next_candidate(l, slot, at);
        Value when = at ? selects_candidate(b, slot, at) : ir_not(b, named);
        named = IR(b, OR, named, when);
        BoundSampler sampler = sampler_of(l, at);
        ir_if(b, when);
        merge_put(b, &merge, sampling->action(l, resource, &sampler, sampling->user));
        ir_end(b);
    } while (at);
    return get_vector(b, merge.cells);
}

Vector with_sampled_resource(Lowering *l, SlotOperand resource, SlotOperand sampler, Vector unbound,
                             ResourceAction *action, void *user)
{
    return with_resource(l, resource, unbound, choose_sampler, &(Sampling){sampler, action, user});
}
