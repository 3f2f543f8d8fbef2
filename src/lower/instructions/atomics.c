// Atomic operations on UAVs and shared memory, and the counters of structured buffers (D3D11.3 sections
// 7.14.2 and 5.3.10).
#include "lower/instructions/buffers.h"
#include "lower/texture/texel_address.h"

// Each operation, as the instruction that gives the old word and the one that does not.
#define ATOMICS(PAIR)      \
    PAIR(ADD, IADD, IADD)  \
    PAIR(AND, AND, AND)    \
    PAIR(OR, OR, OR)       \
    PAIR(XOR, XOR, XOR)    \
    PAIR(IMIN, IMIN, IMIN) \
    PAIR(IMAX, IMAX, IMAX) \
    PAIR(UMIN, UMIN, UMIN) \
    PAIR(UMAX, UMAX, UMAX) \
    PAIR(COMPARE_EXCHANGE, CMP_EXCH, CMP_STORE)

static IrAtomic kind_of(Opcode opcode)
{
    switch (opcode) {
#define PAIR(kind, immediate, plain) \
    case SM4_IMM_ATOMIC_##immediate: \
    case SM4_ATOMIC_##plain: return ATOMIC_##kind;
        ATOMICS(PAIR)
#undef PAIR
    default: return ATOMIC_EXCHANGE;
    }
}

typedef struct Atomic {
    IrAtomic kind;
    Vector address;
    Value value, expected;
    Value matters; // false where it neither gives a result nor can change the word
} Atomic;

static Address word_address(Lowering *l, const BoundResource *resource, Vector address)
{
    const ResourceState *state = &resource->state;
    if (state->format == SWZ_FORMAT_NONE) {
        bool structured = state->dimension == SM4_DIMENSION_STRUCTURED_BUFFER;
        Window window = open_window(l->b, resource, structured ? address.at[0] : 0, address.at[structured]);
        return (Address){window.offset, window.inside};
    }
    const swz_format_info *format = swz_format_get_info(state->format);
    if (format->bytes != sizeof(uint32_t) || format->channels != 1)
        task_fail(l->b->task, SWZ_ERROR_ARGUMENT, l->instruction->where, "atomic-format",
                  "'%s' needs a UAV with one 32-bit channel, not %s; bind r32_uint or r32_sint",
                  instruction_name(l, l->instruction), format->name);
    return texel_address(l->b, resource, address, 0, 0);
}

static Vector change_word(Lowering *l, const BoundResource *resource, const BoundSampler *none, void *user)
{
    const Atomic *atomic = user;
    (void)none;
    Address address = word_address(l, resource, atomic->address);
    Value enable = IR(l->b, AND, IR(l->b, AND, address.inside, may_store(l)), atomic->matters);
    uint32_t kind = atomic->kind | (resource->declared->file == REG_SHARED ? (uint32_t)ATOMIC_UNSHARED : 0);
    return replicate(
        ir_atomic(l->b, resource->memory, kind, enable, address.offset, atomic->value, atomic->expected));
}

// Shaders often add a whole table of counts, most of them 0, and each locked instruction is slow.
static Value may_change_word(Builder *b, const Atomic *atomic)
{
    IrAtomic kind = atomic->kind;
    bool ignores_zero = kind == ATOMIC_ADD || kind == ATOMIC_OR || kind == ATOMIC_XOR || kind == ATOMIC_UMAX;
    return ignores_zero ? is_nonzero(b, atomic->value) : ir_bool(b, true);
}

// The memory is the last destination, and is followed by the address, any word to compare, and the value.
static void lower_atomic(Lowering *l)
{
    uint32_t memory = sm4_info(l->instruction->opcode)->destination_count - 1u;
    Atomic atomic = {.kind = kind_of(l->instruction->opcode), .address = read_source(l, memory + 1)};
    atomic.value = read_scalar(l, l->instruction->operand_count - 1);
    atomic.expected = atomic.kind == ATOMIC_COMPARE_EXCHANGE ? read_scalar(l, memory + 2) : ir_word(l->b, 0);
    atomic.matters = memory ? ir_bool(l->b, true) : may_change_word(l->b, &atomic);
    SlotOperand slot = writable_slot(l, memory);
    Vector old = with_resource(l, slot, replicate(ir_word(l->b, 0)), change_word, &atomic);
    if (memory)
        write_result(l, 0, old);
}

// Allocating gives the old count and consuming the new one: both are the element's index.
static Vector step_counter(Lowering *l, const BoundResource *resource, const BoundSampler *none, void *user)
{
    Builder *b = l->b;
    (void)none, (void)user;
    Value zero = ir_word(b, 0);
    if (resource->declared->file == REG_SHARED)
        return replicate(zero);
    bool consumes = l->instruction->opcode == SM4_IMM_ATOMIC_CONSUME;
    Value step = ir_word(b, consumes ? UINT32_MAX : 1);
    uint32_t counter = ir_buffer(b, (IrBuffer){.kind = BUFFER_COUNTER, .index = resource->index});
    Value old = ir_atomic(b, counter, ATOMIC_ADD, may_store(l), zero, step, zero);
    return replicate(consumes ? IR(b, ADD, old, step) : old);
}

static void lower_counter(Lowering *l)
{
    SlotOperand slot = writable_slot(l, 1);
    write_result(l, 0, with_resource(l, slot, replicate(ir_word(l->b, 0)), step_counter, NULL));
}

static const Rule rules[] = {
#define PAIR(kind, immediate, plain) \
    {SM4_IMM_ATOMIC_##immediate, .custom = lower_atomic}, {SM4_ATOMIC_##plain, .custom = lower_atomic},
    ATOMICS(PAIR)
#undef PAIR
        {SM4_IMM_ATOMIC_EXCH, .custom = lower_atomic},
    {SM4_IMM_ATOMIC_ALLOC, .custom = lower_counter},
    {SM4_IMM_ATOMIC_CONSUME, .custom = lower_counter},
};

const Family atomic_family = {rules, COUNT_OF(rules)};
