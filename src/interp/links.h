// Arithmetic on varying values, for kernels.h. A chain works on a strip of eight vectors at a time. Each link
// ends by calling the next with its result, which so stays in registers and is often never stored.
#include "interp/machine.h"
#include "ir/scalar.h"

enum {
    VECTOR_LANES = sizeof(Vector) / sizeof(uint32_t),
    STRIP_VECTORS = 8, // as many as x86-64 and AArch64 pass in registers
    STRIP_LANES = STRIP_VECTORS * VECTOR_LANES,
};

// `strip` is the machine's address, moved on by the lanes before this strip.
#define LINK_PARAMETERS                                                                                     \
    const Step *step, Machine *machine, char *strip, Vector v0, Vector v1, Vector v2, Vector v3, Vector v4, \
        Vector v5, Vector v6, Vector v7
typedef const Step *Link(LINK_PARAMETERS);

static const Step *kernel_chain(const Step *step, Machine *machine, size_t lanes)
{
    const Vector none = {0};
    const Step *after;
    size_t first = 0;
    do
        after = ((Link *)step[1].link)(step + 1, machine, (char *)machine + first * sizeof(uint32_t), none,
                                       none, none, none, none, none, none, none);
    while ((first += STRIP_LANES) < lanes);
    return after;
}

static const Step *chain_end(LINK_PARAMETERS)
{
    (void)machine, (void)strip, (void)v0, (void)v1, (void)v2, (void)v3, (void)v4, (void)v5, (void)v6,
        (void)v7;
    return step + 1;
}

// Left whole, the loop over a vector's lanes becomes one vector operation.
#ifdef __clang__
#define NOT_UNROLLED
#else
#define NOT_UNROLLED _Pragma("GCC unroll 1")
#endif

#define DEFINE_VECTOR(name)                                                      \
    static ALWAYS_INLINE Vector vector_##name(Vector a, Vector b, Vector c)      \
    {                                                                            \
        union {                                                                  \
            Vector whole;                                                        \
            uint32_t lanes[VECTOR_LANES];                                        \
        } x = {a}, y = {b}, z = {c}, result;                                     \
        if (unit_operation(IR_##name, a, b, c, &result.whole))                   \
            return result.whole;                                                 \
        NOT_UNROLLED                                                             \
        for (size_t i = 0; i < VECTOR_LANES; i++)                                \
            result.lanes[i] = scalar_##name(x.lanes[i], y.lanes[i], z.lanes[i]); \
        return result.whole;                                                     \
    }

static ALWAYS_INLINE Vector operand(Machine *machine, const char *strip, Slot slot, Origin origin,
                                    size_t index, Vector held)
{
    if (origin == FROM_UNIFORM)
        return (Vector){0} + *slot_words(machine, slot);
    return origin == FROM_SLOT ? ((const Vector *)(strip + slot))[index] : held;
}

// Spelled out, since an array of them would end up on the stack.
// clang-format off
#define EACH_VECTOR(X, ...)                                                 \
    X(0, __VA_ARGS__) X(1, __VA_ARGS__) X(2, __VA_ARGS__) X(3, __VA_ARGS__) \
    X(4, __VA_ARGS__) X(5, __VA_ARGS__) X(6, __VA_ARGS__) X(7, __VA_ARGS__)
// clang-format on
#define OPERAND(which, origin, i) operand(machine, strip, step->operands[which], origin, i, v##i)
#define COMPUTE(i, name, a, b, c) v##i = vector_##name(OPERAND(0, a, i), OPERAND(1, b, i), OPERAND(2, c, i));
#define KEEP(i, result) (result)[i] = v##i;

#define DEFINE_LINK(name, a, b, c)                                                               \
    static const Step *link_##name##_##a##b##c(LINK_PARAMETERS)                                  \
    {                                                                                            \
        EACH_VECTOR(COMPUTE, name, a, b, c)                                                      \
        if (step->result) {                                                                      \
            Vector *result = (Vector *)(strip + step->result);                                   \
            EACH_VECTOR(KEEP, result)                                                            \
        }                                                                                        \
        return ((Link *)step[1].link)(step + 1, machine, strip, v0, v1, v2, v3, v4, v5, v6, v7); \
    }

// clang-format off
// X(name, the Origin of each operand), for each shape with something varying.
#define ANY_FIRST(X, name, b, c) X(name, 0, b, c) X(name, 1, b, c) X(name, 2, b, c)
#define ANY_TWO(X, name, c) ANY_FIRST(X, name, 0, c) ANY_FIRST(X, name, 1, c) ANY_FIRST(X, name, 2, c)
#define SHAPES_1(X, name) X(name, 1, 0, 0) X(name, 2, 0, 0)
#define SHAPES_2(X, name) SHAPES_1(X, name) ANY_FIRST(X, name, 1, 0) ANY_FIRST(X, name, 2, 0)
#define SHAPES_3(X, name) SHAPES_2(X, name) ANY_TWO(X, name, 1) ANY_TWO(X, name, 2)

#define DEFINE_LINKS(name, count) SHAPES_##count(DEFINE_LINK, name)
#define DEFINE_SIMPLE(name, count, ...) DEFINE_VECTOR(name) DEFINE_LINKS(name, count)
#define vector_SET(a, b, c) (a)

#ifndef COMPOUNDS
#define COMPOUNDS(X)
#endif

SCALAR_OPERATIONS(DEFINE_SIMPLE)
COMPOUNDS(DEFINE_LINKS)
ANY_FIRST(DEFINE_LINK, SET, 0, 0)

#define LINK_ROW(name, a, b, c) \
    [IR_##name][(a) + ORIGIN_COUNT * ((b) + ORIGIN_COUNT * (c))] = (AnyLink *)link_##name##_##a##b##c,
#define LINK_ROWS(name, count) SHAPES_##count(LINK_ROW, name)
#define SIMPLE_ROWS(name, count, ...) LINK_ROWS(name, count)
#define ALL_LINKS {SCALAR_OPERATIONS(SIMPLE_ROWS) COMPOUNDS(LINK_ROWS) ANY_FIRST(LINK_ROW, SET, 0, 0)}
// clang-format on
