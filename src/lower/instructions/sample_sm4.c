// The instructions of Shader Models 4 and 5 that take a sampler: sample (D3D11.3 sections 22.4.15 to
// 22.4.20), gather4 (22.4.2 to 22.4.5) and lod (22.5.6). They are step 1 of lower/texture/sampling.h.
#include "lower/texture/sampling.h"

// What an instruction has besides coordinates, a resource and a sampler, in the order of its operands.
enum {
    WITH_OFFSETS = 1 << 0, // before the resource
    WITH_REFERENCE = 1 << 1,
    WITH_BIAS = 1 << 2,
    WITH_LEVEL = 1 << 3,
    WITH_GRADIENTS = 1 << 4,
    AT_LEVEL_ZERO = 1 << 5 // no operand
};

enum { PROGRAMMED_OFFSET_BITS = 6 };

static void read_offsets(Lowering *l, uint32_t operand, Lookup *lookup)
{
    Builder *b = l->b;
    Vector offsets = read_source(l, operand);
    Value unused_bits = ir_word(b, 32 - PROGRAMMED_OFFSET_BITS);
    for (uint32_t axis = 0; axis < 2; axis++)
        lookup->offsets[axis] = IR(b, SAR, IR(b, SHL, offsets.at[axis], unused_bits), unused_bits);
}

// Reads the operands after the sampler. If one is left over, it is the clamp of a _cl form.
static void read_extras(Lowering *l, uint32_t form, uint32_t next, Lookup *lookup)
{
    if (form & WITH_REFERENCE)
        lookup->reference = read_scalar(l, next++);
    if (form & WITH_BIAS)
        lookup->bias = read_scalar(l, next++);
    if (form & WITH_LEVEL)
        lookup->level = read_scalar(l, next++);
    if (form & AT_LEVEL_ZERO)
        lookup->level = ir_float(l->b, 0);
    if (form & WITH_GRADIENTS)
        for (uint32_t axis = 0; axis < 2; axis++)
            lookup->gradients[axis] = read_source(l, next++);
    if (next < l->instruction->operand_count && l->instruction->operands[next].file != REG_NULL)
        lookup->lod_clamp = read_scalar(l, next);
}

static bool reads_same_block(const Instruction *a, const Instruction *b, uint32_t first, uint32_t end)
{
    if (a->opcode != b->opcode || a->operand_count != b->operand_count)
        return false;
    for (uint32_t i = first; i < end; i++)
        if (a->operands[i].file != b->operands[i].file ||
            a->operands[i].index[0].offset != b->operands[i].index[0].offset)
            return false;
    for (uint32_t axis = 0; axis < 2; axis++)
        if (block_of_offset(a->extensions.offsets[axis]) != block_of_offset(b->extensions.offsets[axis]))
            return false;
    return true;
}

// A guess, from the registers that the instructions nearby name. A wrong one costs only time.
static bool shares_block(const Lowering *l, uint32_t coordinates, uint32_t resource)
{
    enum { REACH = 64, FEWEST_SHARING = 3 };
    const Instruction *all = l->program->instructions.items;
    ptrdiff_t own = l->instruction - all, end = MIN(own + REACH, (ptrdiff_t)l->program->instructions.count);
    uint32_t sharing = 0, with_offsets = 0;
    for (ptrdiff_t at = MAX(own - REACH, 0); at < end; at++) {
        if (reads_same_block(l->instruction, &all[at], coordinates, resource + 1)) {
            sharing++;
            with_offsets += all[at].extensions.offsets[0] || all[at].extensions.offsets[1];
        }
    }
    return sharing >= FEWEST_SHARING && with_offsets >= sharing - 1;
}

static void look_up(Lowering *l, ResourceAction *action, uint32_t form)
{
    const Instruction *instruction = l->instruction;
    uint32_t coordinates = destination_count(l);
    uint32_t resource = coordinates + (form & WITH_OFFSETS ? 2 : 1), sampler = resource + 1;

    Lookup lookup = {.coordinates = read_source(l, coordinates)};
    lookup.channel = instruction->operands[sampler].swizzle[0];
    for (uint32_t axis = 0; axis < COUNT_OF(lookup.offsets); axis++)
        if (instruction->extensions.offsets[axis])
            lookup.offsets[axis] = ir_word(l->b, (uint32_t)instruction->extensions.offsets[axis]);
    if (form & WITH_OFFSETS)
        read_offsets(l, coordinates + 1, &lookup);
    read_extras(l, form, sampler + 1, &lookup);
    lookup.shares_block = lookup.reference && shares_block(l, coordinates, resource);
    if (!lookup.level && !(form & WITH_GRADIENTS))
        take_gradients(l, &lookup, coordinates);

    SlotOperand texture = operand_slot(l, resource), state = operand_slot(l, sampler);
    Vector result = with_sampled_resource(l, texture, state, replicate(ir_word(l->b, 0)), action, &lookup);
    write_fetched(l, resource, result);
}

// X(opcode, its feedback form, action, form)
#define LOOKUPS(X)                                                                \
    X(SAMPLE, SAMPLE_CL_S, sample_texture, 0)                                     \
    X(SAMPLE_B, SAMPLE_B_CL_S, sample_texture, WITH_BIAS)                         \
    X(SAMPLE_L, SAMPLE_L_S, sample_texture, WITH_LEVEL)                           \
    X(SAMPLE_D, SAMPLE_D_CL_S, sample_texture, WITH_GRADIENTS)                    \
    X(SAMPLE_C, SAMPLE_C_CL_S, sample_texture, WITH_REFERENCE)                    \
    X(SAMPLE_C_LZ, SAMPLE_C_LZ_S, sample_texture, WITH_REFERENCE | AT_LEVEL_ZERO) \
    X(GATHER4, GATHER4_S, gather_texels, AT_LEVEL_ZERO)                           \
    X(GATHER4_C, GATHER4_C_S, gather_texels, WITH_REFERENCE | AT_LEVEL_ZERO)      \
    X(GATHER4_PO, GATHER4_PO_S, gather_texels, WITH_OFFSETS | AT_LEVEL_ZERO)      \
    X(GATHER4_PO_C, GATHER4_PO_C_S, gather_texels, WITH_OFFSETS | WITH_REFERENCE | AT_LEVEL_ZERO)

static void sample_or_gather(Lowering *l)
{
    switch (l->instruction->opcode) {
#define CASE(plain, feedback, action, form) \
    case SM4_##plain:                       \
    case SM4_##feedback: look_up(l, action, form); break;
        LOOKUPS(CASE)
#undef CASE
    default: look_up(l, query_level_of_detail, 0);
    }
}

#define RULES(plain, feedback, action, form) \
    {SM4_##plain, .custom = sample_or_gather}, {SM4_##feedback, .custom = sample_or_gather},
static const Rule rules[] = {{SM4_LOD, .custom = sample_or_gather}, LOOKUPS(RULES)};
#undef RULES

const Family sample_sm4_family = {rules, COUNT_OF(rules)};
