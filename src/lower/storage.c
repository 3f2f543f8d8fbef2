#include "lower/storage.h"

#include "base/limits.h"
#include "isa/sm1.h"
#include "isa/sm4.h"
#include "lower/bound.h"
#include "lower/classes.h"
#include "lower/constants.h"
#include "lower/patch.h"
#include "lower/register_map.h"

enum { REGISTER_WORDS = 4 };

typedef struct Variable {
    Cell cells[4];
} Variable;

typedef struct Definition {
    uint32_t words[4];
} Definition;

// An x# register array.
typedef struct Array {
    bool declared;
    bool indexed; // at run time, so that it lives in private words and not in cells
    bool reserved;
    uint32_t registers;
    uint32_t first_word;
} Array;

typedef struct Storage {
    Vector *inputs; // for each port
    RegisterMap variables, definitions, arrays;
    uint64_t array_registers;
} Storage;

// ---- What the whole program says about its registers ----

static Array *array_numbered(Storage *storage, uint32_t number)
{
    return register_map_at(&storage->arrays, (Register){REG_INDEXABLE_TEMP, 1, {number}});
}

static void note_indexed_arrays(Storage *storage, const Operand *operand)
{
    if (operand->file == REG_INDEXABLE_TEMP && operand->index_count > 1 && operand->index[1].relative)
        array_numbered(storage, operand->index[0].offset)->indexed = true;
    for (uint32_t i = 0; i < operand->index_count; i++)
        if (operand->index[i].relative)
            note_indexed_arrays(storage, operand->index[i].relative);
}

static void note_array(Lowering *l, const Instruction *declaration)
{
    Array *array = array_numbered(l->storage, declaration->words[0]);
    array->declared = true;
    // Each phase of a hull shader declares its own.
    uint32_t registers = MAX(array->registers, declaration->words[1]);
    l->storage->array_registers += registers - array->registers;
    array->registers = registers;
    if (l->storage->array_registers > LIMIT_TEMPS)
        task_fail(l->b->task, SWZ_ERROR_LIMIT, declaration->where, "temp-limit",
                  "the x# arrays have more than %d registers together; make them smaller", LIMIT_TEMPS);
}

static void note_definition(Storage *storage, const Instruction *def)
{
    Definition *definition = register_map_at(&storage->definitions, operand_register(&def->operands[0]));
    memcpy(definition->words, def->words, sm1_word_count(def->opcode) * sizeof *def->words);
}

void storage_begin(Lowering *l)
{
    Arena *arena = &l->b->task->scratch;
    l->storage = NEW(arena, Storage);
    *l->storage = (Storage){.inputs = NEW_ARRAY(arena, Vector, l->interface->inputs.count),
                            .variables = {.arena = arena, .record_size = sizeof(Variable)},
                            .definitions = {.arena = arena, .record_size = sizeof(Definition)},
                            .arrays = {.arena = arena, .record_size = sizeof(Array)}};
    FOR_EACH (const Instruction, instruction, &l->program->instructions) {
        Opcode opcode = instruction->opcode;
        if (opcode == SM4_DCL_INDEXABLETEMP)
            note_array(l, instruction);
        else if (opcode == SM1_DEF || opcode == SM1_DEFI || opcode == SM1_DEFB)
            note_definition(l->storage, instruction);
        for (uint32_t i = 0; i < instruction->operand_count; i++)
            note_indexed_arrays(l->storage, &instruction->operands[i]);
    }
}

// ---- Indices ----

Value index_value(Builder *b, const Place *place, uint32_t dimension)
{
    Value offset = ir_word(b, place->reg.index[dimension]);
    return place->relative[dimension] ? IR(b, ADD, place->relative[dimension], offset) : offset;
}

// The AND of two conditions, of which either may be value 0, for "always".
static Value both(Builder *b, Value first, Value second)
{
    return first && second ? IR(b, AND, first, second) : first | second;
}

static Value choose(Builder *b, Value condition, Value chosen, Value otherwise)
{
    return condition ? IR(b, SELECT, condition, chosen, otherwise) : chosen;
}

// Whether the place's first indices can be those of `reg`. If so, `when` is the condition, or 0 for always.
static bool can_name(Builder *b, const Place *place, Register reg, Value *when)
{
    ir_spend(b, 1);
    if (reg.file != place->reg.file)
        return false;
    for (uint32_t i = 0; i < reg.index_count; i++)
        if (!place->relative[i] && place->reg.index[i] != reg.index[i])
            return false;
    *when = 0;
    for (uint32_t i = 0; i < reg.index_count; i++)
        if (place->relative[i]) {
            Value distance = ir_word(b, reg.index[i] - place->reg.index[i]);
            *when = both(b, *when, IR(b, EQ, place->relative[i], distance));
        }
    return true;
}

static _Noreturn void fail_place(Lowering *l, const Place *place, const char *rule, const char *fault)
{
    task_fail(l->b->task, SWZ_ERROR_SHADER, place->where, rule, "the register '%s' %s",
              register_infos[place->reg.file].spelling, fault);
}

static _Noreturn void fail_relative(Lowering *l, const Place *place)
{
    fail_place(l, place, "relative-address", "cannot be chosen at run time; give it a constant number");
}

// ---- Variables ----

static Cell variable_cell(Lowering *l, Register reg, uint32_t component)
{
    Variable *variable = register_map_at(&l->storage->variables, reg);
    if (!variable->cells[component])
        variable->cells[component] = ir_cell(l->b, TYPE_WORD);
    return variable->cells[component];
}

static Vector load_variable(Lowering *l, Register reg, uint32_t mask)
{
    Vector result = {0};
    for (uint32_t c = 0; c < 4; c++)
        if (mask >> c & 1)
            result.at[c] = ir_get(l->b, variable_cell(l, reg, c));
    return result;
}

static void store_variable(Lowering *l, Register reg, Vector values, Vector enables, Value when)
{
    for (uint32_t c = 0; c < 4; c++) {
        if (!values.at[c])
            continue;
        Cell cell = variable_cell(l, reg, c);
        Value enable = both(l->b, enables.at[c], when);
        Value old = enable ? ir_get(l->b, cell) : 0;
        ir_set(l->b, cell, choose(l->b, enable, values.at[c], old));
    }
}

// ---- Inputs and outputs ----

void lower_set_input(Lowering *lowering, uint32_t port, uint32_t component, Value value)
{
    lowering->storage->inputs[port].at[component] = value;
}

Vector *storage_inputs(Lowering *l)
{
    return l->storage->inputs;
}

static Vector input_port(Lowering *l, uint32_t port, uint32_t mask)
{
    Vector result = l->storage->inputs[port];
    for (uint32_t c = 0; c < 4; c++)
        if (mask >> c & 1 && !result.at[c])
            result.at[c] = ir_word(l->b, l->interface->inputs.items[port].info.defaults[c]);
    return result;
}

// Picks among all the inputs or outputs that a relative place can name; 0 if it names none.
static Vector load_any_port(Lowering *l, const Place *place, uint32_t mask)
{
    bool input = register_infos[place->reg.file].role == ROLE_INPUT;
    const PortList *ports = input ? &l->interface->inputs : &l->interface->outputs;
    Vector result = replicate(ir_word(l->b, 0));
    for (uint32_t port = 0; port < ports->count; port++) {
        Register reg = ports->items[port].reg;
        Value when;
        if (!can_name(l->b, place, reg, &when))
            continue;
        Vector values = input ? input_port(l, port, mask) : load_variable(l, reg, mask);
        for (uint32_t c = 0; c < 4; c++)
            if (mask >> c & 1)
                result.at[c] = choose(l->b, when, values.at[c], result.at[c]);
    }
    return result;
}

Vector load_input(Lowering *l, const Place *place, uint32_t mask)
{
    if (is_relative(place))
        return load_any_port(l, place, mask);
    uint32_t port = find_port(&l->interface->inputs, place->reg);
    return port == SWZ_NO_PORT ? replicate(ir_word(l->b, 0)) : input_port(l, port, mask);
}

static void store_any_output(Lowering *l, const Place *place, Vector values, Vector enables)
{
    FOR_EACH (const Port, port, &l->interface->outputs) {
        Value when;
        if (can_name(l->b, place, port->reg, &when))
            store_variable(l, port->reg, values, enables, when);
    }
}

void storage_enter_body(Lowering *l)
{
    if (!has_texture_temps(l))
        return;
    const PortList *inputs = &l->interface->inputs;
    for (uint32_t port = 0; port < inputs->count; port++)
        if (inputs->items[port].reg.file == REG_TEXTURE)
            store_variable(l, inputs->items[port].reg, input_port(l, port, MASK_ALL), (Vector){0}, 0);
}

// ---- Constants ----

static Vector load_sm1_constant(Lowering *l, const Place *place, uint32_t buffer)
{
    const Definition *definition = register_map_find(&l->storage->definitions, place->reg);
    if (!definition || is_relative(place))
        return load_set_constant(l, buffer, place);
    Vector result;
    for (uint32_t c = 0; c < 4; c++)
        result.at[c] = ir_word(l->b, definition->words[c]);
    return result;
}

// Gives `result` the register of the buffer at `slot`, in the lanes where the place names that slot.
static void load_if_named(Lowering *l, const Place *place, const ConstantBuffer *buffer, uint32_t slot,
                          IrBuffer memory, Vector *result)
{
    Value when;
    if (!can_name(l->b, place, (Register){buffer->file, place->reg.index_count - 1, {buffer->id, slot}},
                  &when))
        return;
    Vector values = load_buffer(l->b, memory.kind, memory.index, place);
    for (uint32_t c = 0; c < 4; c++)
        result->at[c] = choose(l->b, when, values.at[c], result->at[c]);
}

static Vector load_constant_buffer(Lowering *l, const Place *place)
{
    Vector result = replicate(ir_word(l->b, 0));
    if (place->reg.index_count < 2)
        fail_place(l, place, "bad-operand", "needs a register number in brackets, as in cb0[1]");
    uint32_t slot_at = place->reg.index_count - 2, first = 0, end = l->interface->constant_buffers.count;
    if (!place->relative[0] && !place->relative[slot_at]) {
        first = find_constant_buffer(l->interface, place->reg.index[0], place->reg.index[slot_at]);
        end = first == SWZ_NO_PORT ? 0 : first + 1;
    }
    for (uint32_t i = first; i < end; i++) {
        const ConstantBuffer *buffer = &l->interface->constant_buffers.items[i];
        SlotOperand slot = {buffer->file, buffer->range, place->reg.index[slot_at], place->relative[slot_at],
                            false};
        if (buffer->range == SWZ_NO_PORT)
            load_if_named(l, place, buffer, buffer->slot, (IrBuffer){.kind = BUFFER_CONSTANTS, .index = i},
                          &result);
        else
            for (const BoundSlot *at = NULL; (at = next_candidate(l, slot, at));)
                load_if_named(l, place, buffer, at->slot,
                              (IrBuffer){.kind = BUFFER_RESOURCE, .index = candidate_index(l, at)}, &result);
    }
    return result;
}

// ---- Arrays ----

static const Array *array_of(Lowering *l, const Place *place)
{
    if (place->relative[0] || place->relative[2])
        fail_relative(l, place);
    Array *array = array_numbered(l->storage, place->reg.index[0]);
    if (array->indexed && !array->declared)
        task_fail(l->b->task, SWZ_ERROR_SHADER, place->where, "undeclared-register",
                  "x%u is indexed at run time but has no size; declare it with dcl_indexableTemp",
                  place->reg.index[0]);
    if (array->indexed && !array->reserved) {
        // One register more, which stays 0, for reads outside the array.
        array->first_word = ir_reserve_private(l->b, (array->registers + 1) * REGISTER_WORDS);
        array->reserved = true;
    }
    return array;
}

static Value array_word(Builder *b, const Array *array, Value element, uint32_t component)
{
    Value clamped = IR(b, UMIN, element, ir_word(b, array->registers));
    Value first = IR(b, MUL, clamped, ir_word(b, REGISTER_WORDS));
    return IR(b, ADD, first, ir_word(b, array->first_word + component));
}

static Vector load_array(Lowering *l, const Place *place, uint32_t mask)
{
    const Array *array = array_of(l, place);
    if (!array->indexed)
        return load_variable(l, place->reg, mask);
    Value element = index_value(l->b, place, 1);
    Vector result = {0};
    for (uint32_t c = 0; c < 4; c++)
        if (mask >> c & 1)
            result.at[c] = IR(l->b, PRIVATE_LOAD, array_word(l->b, array, element, c));
    return result;
}

static void store_array(Lowering *l, const Place *place, Vector values, Vector enables)
{
    const Array *array = array_of(l, place);
    if (!array->indexed) {
        if (!array->declared || place->reg.index[1] < array->registers)
            store_variable(l, place->reg, values, enables, 0);
        return;
    }
    Builder *b = l->b;
    Value element = index_value(b, place, 1);
    Value inside = IR(b, ULT, element, ir_word(b, array->registers));
    for (uint32_t c = 0; c < 4; c++)
        if (values.at[c]) {
            Value enable = both(b, inside, enables.at[c]);
            IR(b, PRIVATE_STORE, enable, array_word(b, array, element, c), values.at[c]);
        }
}

// ---- Any register ----

static bool is_variable(const Lowering *l, RegisterFile file)
{
    RegisterRole role = register_infos[file].role;
    if (file == REG_TEXTURE)
        return has_texture_temps(l);
    return role == ROLE_OUTPUT || (role == ROLE_TEMPORARY && file != REG_LOOP);
}

Vector load_place(Lowering *l, const Place *place, uint32_t mask)
{
    RegisterFile file = place->reg.file;
    if (is_patch_register(l, file))
        return load_patch_register(l, place, mask);
    switch (file) {
    case REG_CONSTANT: return load_sm1_constant(l, place, SM1_FLOAT_CONSTANTS);
    case REG_INT_CONSTANT: return load_sm1_constant(l, place, SM1_INT_CONSTANTS);
    case REG_BOOL_CONSTANT: return replicate(load_sm1_constant(l, place, SM1_BOOL_CONSTANTS).at[0]);
    case REG_CONSTANT_BUFFER: return load_constant_buffer(l, place);
    case REG_IMMEDIATE_BUFFER: return load_buffer(l->b, BUFFER_IMMEDIATE, 0, place);
    case REG_INDEXABLE_TEMP: return load_array(l, place, mask);
    case REG_THIS: return load_instance(l, place);
    case REG_LOOP: return replicate(l->loop_counter ? ir_get(l->b, l->loop_counter) : ir_word(l->b, 0));
    case REG_FACE:
    case REG_PRIMITIVE_ID: return replicate(load_input(l, place, MASK_X).at[0]);
    default: break;
    }
    if (!is_variable(l, file)) {
        if (register_infos[file].role != ROLE_INPUT)
            fail_place(l, place, "bad-operand", "holds no numbers to read; use another as the source");
        return load_input(l, place, mask);
    }
    if (!is_relative(place))
        return load_variable(l, place->reg, mask);
    if (register_infos[file].role != ROLE_OUTPUT)
        fail_relative(l, place);
    return load_any_port(l, place, mask);
}

void store_place(Lowering *l, const Place *place, Vector values, Vector enables)
{
    RegisterFile file = place->reg.file;
    if (!is_variable(l, file))
        fail_place(l, place, "read-only-register", "cannot be written; use a temporary or an output");
    if (file == REG_INDEXABLE_TEMP)
        store_array(l, place, values, enables);
    else if (is_patch_register(l, file))
        store_patch_register(l, place, values, enables);
    else if (!is_relative(place))
        store_variable(l, place->reg, values, enables, 0);
    else if (register_infos[file].role == ROLE_OUTPUT)
        store_any_output(l, place, values, enables);
    else
        fail_relative(l, place);
}
