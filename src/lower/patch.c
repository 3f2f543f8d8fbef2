// A hull shader's results live in private words, as do inputs that are many and chosen at run time, so that
// the code for an operand does not grow with the patch.
#include "lower/patch.h"

enum { MAX_PORTS_TO_SELECT = 8 };

// One file of registers. After the last is one that stays 0, for reads outside.
typedef struct RegisterTable {
    uint32_t vertices, registers; // both 0 if the file is not kept here
    uint32_t first_word;
} RegisterTable;

typedef struct Patch {
    RegisterTable tables[REGISTER_FILE_COUNT];
    Opcode phase;
    Cell instance;
} Patch;

static bool is_hull(const Lowering *l)
{
    return l->program->version.stage == SWZ_STAGE_HULL;
}

static uint32_t last_index(Register reg)
{
    return reg.index_count > 1;
}

static RegisterTable reserve_table(Builder *b, const PortList *ports, RegisterFile file)
{
    RegisterTable table = {0};
    FOR_EACH (const Port, port, ports) {
        if (port->reg.file == file) {
            table.vertices = last_index(port->reg) ? port->reg.index[0] + 1 : 1;
            table.registers = MAX(table.registers, port->reg.index[last_index(port->reg)] + 1);
        }
    }
    table.first_word = ir_reserve_private(b, (table.vertices * table.registers + 1) * 4);
    return table;
}

// The first word of a register. `inside` is whether the table has it.
static Value table_word(Builder *b, const RegisterTable *table, Value vertex, Value number, Value *inside)
{
    Value has_vertex = IR(b, ULT, vertex, ir_word(b, table->vertices));
    *inside = IR(b, AND, has_vertex, IR(b, ULT, number, ir_word(b, table->registers)));
    Value row = IR(b, MUL, vertex, ir_word(b, table->registers));
    Value element = IR(b, ADD, row, number);
    element = IR(b, SELECT, *inside, element, ir_word(b, table->vertices * table->registers));
    Value word = IR(b, MUL, element, ir_word(b, 4));
    return IR(b, ADD, word, ir_word(b, table->first_word));
}

static Value place_word(Lowering *l, const Place *place, Value *inside)
{
    Builder *b = l->b;
    uint32_t last = last_index(place->reg);
    Value vertex = last ? index_value(b, place, 0) : ir_word(b, 0);
    return table_word(b, &l->patch->tables[place->reg.file], vertex, index_value(b, place, last), inside);
}

static Vector load_table(Lowering *l, const Place *place, uint32_t mask)
{
    Value inside, word = place_word(l, place, &inside);
    Vector result = {0};
    for (uint32_t c = 0; c < 4; c++)
        if (mask >> c & 1)
            result.at[c] = IR(l->b, PRIVATE_LOAD, IR(l->b, ADD, word, ir_word(l->b, c)));
    return result;
}

static void store_table(Lowering *l, const Place *place, Vector values, Vector enables)
{
    Builder *b = l->b;
    Value inside, word = place_word(l, place, &inside);
    for (uint32_t c = 0; c < 4; c++)
        if (values.at[c]) {
            Value enable = enables.at[c] ? IR(b, AND, inside, enables.at[c]) : inside;
            IR(b, PRIVATE_STORE, enable, IR(b, ADD, word, ir_word(b, c)), values.at[c]);
        }
}

// ---- Inputs ----

static bool is_result(const Lowering *l, RegisterFile file)
{
    return is_hull(l) && (file == REG_OUTPUT_CONTROL_POINT || file == REG_PATCH_CONSTANT);
}

static void note_indexed_files(const Lowering *l, const Operand *operand, bool *indexed)
{
    for (uint32_t i = 0; i < operand->index_count; i++)
        if (operand->index[i].relative) {
            indexed[input_file(l->interface, operand->file)] = true;
            note_indexed_files(l, operand->index[i].relative, indexed);
        }
}

static void fill_input_table(Lowering *l, RegisterFile file)
{
    const PortList *inputs = &l->interface->inputs;
    uint32_t ports = 0, bits;
    FOR_EACH (const Port, port, inputs)
        ports += port->reg.file == file;
    if (ports <= MAX_PORTS_TO_SELECT)
        return;
    l->patch->tables[file] = reserve_table(l->b, inputs, file);
    FOR_EACH (const Port, port, inputs) {
        if (port->reg.file != file)
            continue;
        Place place = {.reg = port->reg};
        Vector values = load_input(l, &place, MASK_ALL);
        for (uint32_t c = 0; c < 4; c++)
            if (ir_is_constant(l->b, values.at[c], &bits) && !bits)
                values.at[c] = 0;
        store_table(l, &place, values, (Vector){0});
    }
}

void patch_begin(Lowering *l)
{
    if (!is_hull(l) && l->program->version.stage != SWZ_STAGE_DOMAIN)
        return;
    l->patch = NEW(&l->b->task->scratch, Patch);
    for (RegisterFile file = 0; file < REGISTER_FILE_COUNT; file++)
        if (is_result(l, input_file(l->interface, file)))
            l->patch->tables[file] = reserve_table(l->b, &l->interface->outputs, file);
}

void patch_enter_body(Lowering *l)
{
    if (!l->patch)
        return;
    bool indexed[REGISTER_FILE_COUNT] = {0};
    FOR_EACH (const Instruction, instruction, &l->program->instructions)
        for (uint32_t i = 0; i < instruction->operand_count; i++)
            note_indexed_files(l, &instruction->operands[i], indexed);
    for (RegisterFile file = 0; file < REGISTER_FILE_COUNT; file++)
        if (indexed[file] && is_patch_register(l, file))
            fill_input_table(l, file);
}

// ---- Any register ----

void patch_set_phase(Lowering *l, Opcode phase, Cell instance)
{
    l->patch->phase = phase;
    l->patch->instance = instance;
}

bool is_patch_register(const Lowering *l, RegisterFile file)
{
    if (!l->patch)
        return false;
    if (file == REG_INPUT_CONTROL_POINT || file == REG_PATCH_CONSTANT)
        return true;
    return is_hull(l) && (file == REG_INPUT || file == REG_OUTPUT || file == REG_OUTPUT_CONTROL_POINT ||
                          is_instance_id(file));
}

static Value instance_id(Lowering *l)
{
    return l->patch->instance ? ir_get(l->b, l->patch->instance) : ir_word(l->b, 0);
}

Place resolve_patch_place(Lowering *l, const Place *place)
{
    Place resolved = *place;
    uint32_t number = place->reg.index[0];
    if (place->reg.file != REG_OUTPUT)
        resolved.reg.file = input_file(l->interface, place->reg.file);
    else if (l->patch->phase == SM4_HS_CONTROL_POINT_PHASE)
        resolved = (Place){.reg = {REG_OUTPUT_CONTROL_POINT, 2, {0, number}},
                           .relative = {instance_id(l), place->relative[0]}};
    else
        resolved = (Place){.reg = {REG_PATCH_CONSTANT, 1, {number}}, .relative = {place->relative[0]}};
    return resolved;
}

Vector load_patch_register(Lowering *l, const Place *place, uint32_t mask)
{
    if (is_instance_id(place->reg.file))
        return replicate(instance_id(l));
    Place resolved = resolve_patch_place(l, place);
    RegisterFile file = resolved.reg.file;
    bool in_table = is_result(l, file) || (is_relative(&resolved) && l->patch->tables[file].registers);
    return in_table ? load_table(l, &resolved, mask) : load_input(l, &resolved, mask);
}

void store_patch_register(Lowering *l, const Place *place, Vector values, Vector enables)
{
    Place resolved = resolve_patch_place(l, place);
    store_table(l, &resolved, values, enables);
}
