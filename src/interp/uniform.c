// Operations on values that are the same in every lane.
#include "interp/machine.h"
#include "ir/scalar.h"

static const Step *give(const Step *step, Machine *machine, uint32_t result)
{
    *slot_words(machine, step->result) = result;
    return step + 1;
}

#define OPERAND(index) *slot_words(machine, step->operands[index])

#define DEFINE_KERNEL(name, result)                                                     \
    static const Step *uniform_##name(const Step *step, Machine *machine, size_t lanes) \
    {                                                                                   \
        (void)lanes;                                                                    \
        return give(step, machine, result);                                             \
    }
#define DEFINE_SIMPLE(name, ...) DEFINE_KERNEL(name, scalar_##name(OPERAND(0), OPERAND(1), OPERAND(2)))
#define ROW(name, ...) [IR_##name] = uniform_##name,

// clang-format off
SCALAR_OPERATIONS(DEFINE_SIMPLE)
DEFINE_KERNEL(copy, OPERAND(0))
DEFINE_KERNEL(count, machine->call->count)
DEFINE_KERNEL(limit, atomic_load_explicit(machine->call->limit, memory_order_relaxed))

StepKernel *const uniform_kernels[IR_OP_COUNT] = {
    SCALAR_OPERATIONS(ROW)
    [IR_SET] = uniform_copy,
    [IR_ANY] = uniform_copy,
    [IR_SWAP] = uniform_copy,
    [IR_COUNT] = uniform_count,
    [IR_LIMIT] = uniform_limit,
};
// clang-format on
