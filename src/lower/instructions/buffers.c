// Loads and stores of buffers, UAVs and shared memory (D3D11.3 sections 22.4.8 to 22.4.13), `bufinfo`
// (22.4.1) and `sync` (7.14.3).
#include "lower/instructions/buffers.h"

#include "lower/instrument/stop.h"
#include "lower/numeric/formats.h"
#include "lower/texture/texel_address.h"

enum { WORD_BYTES = 4 };

static SlotOperand memory_slot(Lowering *l, uint32_t operand)
{
    SlotOperand slot = operand_slot(l, operand);
    slot.may_lack_format = true;
    return slot;
}

SlotOperand writable_slot(Lowering *l, uint32_t operand)
{
    SlotOperand slot = memory_slot(l, operand);
    if (slot.file != REG_UAV && slot.file != REG_SHARED)
        task_fail(l->b->task, SWZ_ERROR_SHADER, l->instruction->where, "read-only-register",
                  "'%s' cannot write to a '%s' register; use u# or g#", instruction_name(l, l->instruction),
                  register_infos[slot.file].spelling);
    return slot;
}

// ---- Windows ----

static Value element_count(Builder *b, const BoundResource *resource)
{
    if (resource->declared->file == REG_SHARED)
        return ir_word(b, resource->declared->bytes / resource->state.element_bytes);
    return DESCRIPTOR(b, resource, ResourceDescriptor, width);
}

static Value byte_count(Builder *b, const BoundResource *resource)
{
    Value elements = element_count(b, resource);
    return IR(b, MUL, elements, ir_word(b, resource->state.element_bytes));
}

// Indices are compared and never clamped, so that an offset that steps evenly across lanes still does.
Window open_window(Builder *b, const BoundResource *resource, Value element, Value byte)
{
    byte = IR(b, AND, byte, ir_word(b, -(uint32_t)WORD_BYTES));
    Value end = element ? ir_word(b, resource->state.element_bytes) : byte_count(b, resource);
    Window window = {.memory = resource->memory, .offset = byte};
    window.inside = IR(b, ULT, byte, end);
    window.room = IR(b, SUB, end, byte);
    if (element) {
        window.inside = IR(b, AND, window.inside, IR(b, ULT, element, element_count(b, resource)));
        window.offset = IR(b, ADD, IR(b, MUL, element, end), byte);
    }
    return window;
}

// A bool: whether the window has that many words.
static Value has_words(Builder *b, const Window *window, uint32_t words)
{
    if (words == 1)
        return window->inside;
    return IR(b, AND, window->inside, IR(b, ULE, ir_word(b, words * WORD_BYTES), window->room));
}

static Value word_offset(Builder *b, const Window *window, uint32_t word)
{
    return IR(b, ADD, window->offset, ir_word(b, word * WORD_BYTES));
}

// The lanes whose window is cut short are rare, and go word by word in an IF.
static void if_cut_short(Builder *b, const Window *window, Value whole)
{
    ir_if(b, IR(b, AND, window->inside, ir_not(b, whole)));
}

// Loads the words from `first` to before `end`, each in its place in the result.
static Vector load_window(Builder *b, const Window *window, uint32_t first, uint32_t end)
{
    Vector words = {0};
    Value whole = has_words(b, window, end);
    ir_load(b, window->memory, whole, word_offset(b, window, first), (end - first) * WORD_BYTES,
            &words.at[first]);
    Cell cells[4] = {0};
    for (uint32_t i = first; i + 1 < end; i++) {
        cells[i] = ir_cell(b, TYPE_WORD);
        ir_set(b, cells[i], words.at[i]);
    }
    if_cut_short(b, window, whole);
    for (uint32_t i = first; i + 1 < end; i++) {
        Value word, exists = has_words(b, window, i + 1);
        ir_load(b, window->memory, exists, word_offset(b, window, i), WORD_BYTES, &word);
        ir_set(b, cells[i], word);
    }
    ir_end(b);
    for (uint32_t i = first; i + 1 < end; i++)
        words.at[i] = ir_get(b, cells[i]);
    return words;
}

static void store_window(Builder *b, const Window *window, uint32_t first, uint32_t end, Vector words)
{
    Value whole = has_words(b, window, end);
    ir_store(b, window->memory, whole, word_offset(b, window, first), (end - first) * WORD_BYTES,
             &words.at[first]);
    if_cut_short(b, window, whole);
    for (uint32_t i = first; i + 1 < end; i++) {
        Value exists = has_words(b, window, i + 1);
        ir_store(b, window->memory, exists, word_offset(b, window, i), WORD_BYTES, &words.at[i]);
    }
    ir_end(b);
}

// ---- Instructions ----

typedef struct Access {
    Value element, byte; // raw and structured
    Vector coordinates;  // typed
    uint32_t mask;       // of the words in memory
    Vector values;       // to store
} Access;

// The address begins at operand `first`, and is followed by the last operand.
static Access read_address(Lowering *l, uint32_t first)
{
    uint32_t byte_operand = l->instruction->operand_count - 2;
    Access access = {.element = first < byte_operand ? read_scalar(l, first) : 0};
    access.byte = read_scalar(l, byte_operand);
    return access;
}

static void load_from_last_operand(Lowering *l, SlotOperand slot, ResourceAction *action, Access *access)
{
    const uint8_t *swizzle = l->instruction->operands[l->instruction->operand_count - 1].swizzle;
    for (uint32_t c = 0; c < 4; c++)
        access->mask |= (uint32_t)writes_component(l, 0, c) << swizzle[c];
    Vector words = replicate(ir_word(l->b, 0));
    if (access->mask)
        words = with_resource(l, slot, words, action, access);
    write_fetched(l, l->instruction->operand_count - 1, words);
}

static Vector load_words(Lowering *l, const BoundResource *resource, const BoundSampler *none, void *user)
{
    const Access *access = user;
    (void)none;
    Window window = open_window(l->b, resource, access->element, access->byte);
    uint32_t end = 0;
    while (access->mask >> end)
        end++;
    return load_window(l->b, &window, lowest_bit(access->mask), end);
}

static void load_untyped(Lowering *l)
{
    Access access = read_address(l, destination_count(l));
    load_from_last_operand(l, memory_slot(l, l->instruction->operand_count - 1), load_words, &access);
}

// A valid mask is one run of words from x.
static Vector store_words(Lowering *l, const BoundResource *resource, const BoundSampler *none, void *user)
{
    const Access *access = user;
    (void)none;
    Window window = open_window(l->b, resource, access->element, access->byte);
    window.inside = IR(l->b, AND, window.inside, may_store(l));
    for (uint32_t mask = access->mask; mask;) {
        uint32_t first = lowest_bit(mask), end = first + lowest_bit(~(mask >> first));
        store_window(l->b, &window, first, end, access->values);
        mask = mask >> end << end;
    }
    return (Vector){0};
}

static void store_to_first_operand(Lowering *l, SlotOperand slot, ResourceAction *action, Access *access)
{
    access->mask = l->instruction->operands[0].mask & MASK_ALL;
    access->values = read_source(l, l->instruction->operand_count - 1);
    with_resource(l, slot, (Vector){0}, action, access);
}

static void store_untyped(Lowering *l)
{
    Access access = read_address(l, 1);
    store_to_first_operand(l, writable_slot(l, 0), store_words, &access);
}

static Vector load_texel(Lowering *l, const BoundResource *resource, const BoundSampler *none, void *user)
{
    const Access *access = user;
    (void)none;
    Address address = texel_address(l->b, resource, access->coordinates, 0, 0);
    Value words[IR_MAX_PARTS] = {0};
    ir_load(l->b, resource->memory, address.inside, address.offset, resource->state.element_bytes, words);
    return unpack_texel(l->b, resource->state.format, words);
}

static void load_typed(Lowering *l)
{
    Access access = {.coordinates = read_source(l, destination_count(l))};
    load_from_last_operand(l, operand_slot(l, l->instruction->operand_count - 1), load_texel, &access);
}

static Vector store_texel(Lowering *l, const BoundResource *resource, const BoundSampler *none, void *user)
{
    const Access *access = user;
    (void)none;
    Address address = texel_address(l->b, resource, access->coordinates, 0, 0);
    Value words[IR_MAX_PARTS] = {0};
    pack_texel(l->b, resource->state.format, access->values, words);
    ir_store(l->b, resource->memory, IR(l->b, AND, address.inside, may_store(l)), address.offset,
             resource->state.element_bytes, words);
    return (Vector){0};
}

static void store_typed(Lowering *l)
{
    Access access = {.coordinates = read_source(l, 1)};
    SlotOperand slot = writable_slot(l, 0);
    slot.may_lack_format = false;
    store_to_first_operand(l, slot, store_texel, &access);
}

static Vector measure(Lowering *l, const BoundResource *resource, const BoundSampler *none, void *user)
{
    (void)none, (void)user;
    bool is_raw = resource->state.dimension == SM4_DIMENSION_RAW_BUFFER;
    return replicate(is_raw ? byte_count(l->b, resource) : element_count(l->b, resource));
}

static void bufinfo(Lowering *l)
{
    SlotOperand slot = memory_slot(l, 1);
    write_result(l, 0, with_resource(l, slot, replicate(ir_word(l->b, 0)), measure, NULL));
}

static Value is_fully_mapped(Lowering *l, const Value *status)
{
    (void)status;
    return ir_word(l->b, UINT32_MAX);
}

// A group's accesses happen in order on one thread, so only waiting for its other lanes needs code.
static void synchronise(Lowering *l)
{
    if (!waits_for_group(l->program, l->instruction))
        return;
    IR(l->b, BARRIER, 0);
    stop_after_barrier(l);
}

static const Rule rules[] = {
    {SM4_LD_RAW, .custom = load_untyped},
    {SM4_LD_RAW_S, .custom = load_untyped},
    {SM4_LD_STRUCTURED, .custom = load_untyped},
    {SM4_LD_STRUCTURED_S, .custom = load_untyped},
    {SM4_STORE_RAW, .custom = store_untyped},
    {SM4_STORE_STRUCTURED, .custom = store_untyped},
    {SM4_LD_UAV_TYPED, .custom = load_typed},
    {SM4_LD_UAV_TYPED_S, .custom = load_typed},
    {SM4_STORE_UAV_TYPED, .custom = store_typed},
    {SM4_BUFINFO, .custom = bufinfo},
    {SM4_CHECK_ACCESS_FULLY_MAPPED, .each = is_fully_mapped},
    {SM4_SYNC, .custom = synchronise},
};

const Family buffer_family = {rules, COUNT_OF(rules)};
