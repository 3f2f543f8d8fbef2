// Makes a bank for each constant register file of SM1-3, or each constant buffer of SM4/5.
#include "diff/banks.h"

enum { REGISTER_BYTES = COMPONENTS * sizeof(uint32_t), MOST_SM1_REGISTERS = 256 };

// What tells banks apart: in SM1-3 the type of their registers, and otherwise the slot and space.
typedef struct BankKey {
    uint32_t type, slot, space;
} BankKey;

char *diff_register_name(Arena *arena, const ConstantBank *bank, uint32_t number)
{
    return bank->letter  ? arena_format(arena, "%c%u", bank->letter, number)
           : bank->space ? arena_format(arena, "cb%u[%u],space%u", bank->slot, number, bank->space)
                         : arena_format(arena, "cb%u[%u]", bank->slot, number);
}

bool diff_find_constant(const DiffSide *side, const char *name, swz_name_info *info)
{
    *info = SWZ_INIT(swz_name_info);
    return swz_shader_find(side->shader, name, SWZ_NAME_CONSTANT, info, NULL) == SWZ_OK &&
           info->kind == SWZ_NAME_CONSTANT;
}

ConstantBank *diff_bank_of(const DiffSide *side, const swz_name_info *constant)
{
    BankKey key = {side->is_sm4 ? SWZ_TYPE_FLOAT : constant->type, constant->slot, constant->space};
    size_t number = map_get(&side->bank_numbers, (Span){(const char *)&key, sizeof key});
    return number ? &side->banks.items[number - 1] : NULL;
}

static bool has_register(DiffPlan *plan, const DiffSide *side, const ConstantBank *bank, uint32_t number)
{
    swz_name_info info;
    return diff_find_constant(side, diff_register_name(plan->arena, bank, number), &info);
}

static void add_bank(DiffPlan *plan, DiffSide *side, ConstantBank bank, swz_type type)
{
    BankKey key = {type, bank.slot, bank.space};
    size_t *number = map_at(&side->bank_numbers, (Span){(const char *)&key, sizeof key});
    if (*number) // it is declared twice
        return;
    bank.width = type == SWZ_TYPE_BOOL ? 1 : COMPONENTS;
    size_t count = (size_t)bank.registers * bank.width;
    bank.start = diff_register_name(plan->arena, &bank, 0);
    bank.is_read = NEW_ARRAY(plan->arena, bool, bank.registers);
    bank.is_defined = NEW_ARRAY(plan->arena, bool, bank.registers);
    bank.words = NEW_ARRAY(plan->arena, BankWord, count);
    bank.values = NEW_ARRAY(plan->arena, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        bank.words[i] = (BankWord){NO_VARIABLE, type, !side->is_sm4};
    LIST_PUSH(plan->arena, &side->banks, bank);
    *number = side->banks.count;
}

static void add_register_file(DiffPlan *plan, DiffSide *side, char letter, swz_type type)
{
    ConstantBank bank = {.letter = letter};
    while (bank.registers < MOST_SM1_REGISTERS && has_register(plan, side, &bank, bank.registers))
        bank.registers++;
    add_bank(plan, side, bank, type);
}

enum { MOST_RANGE_SLOTS = 64 }; // that are filled, since a range may be unbounded

static void add_buffers(DiffPlan *plan, DiffSide *side, const swz_declared_resource *declared)
{
    ConstantBank bank = {.slot = declared->slot,
                         .space = declared->space,
                         .registers = declared->size / REGISTER_BYTES,
                         .is_all_read = true};
    uint32_t count = declared->count < MOST_RANGE_SLOTS ? declared->count : MOST_RANGE_SLOTS;
    for (; bank.slot - declared->slot < count && has_register(plan, side, &bank, 0); bank.slot++)
        add_bank(plan, side, bank, SWZ_TYPE_FLOAT);
}

void diff_make_banks(DiffPlan *plan, DiffSide *side)
{
    side->bank_numbers.arena = plan->arena;
    if (!side->is_sm4) {
        add_register_file(plan, side, 'c', SWZ_TYPE_FLOAT);
        add_register_file(plan, side, 'i', SWZ_TYPE_INT);
        add_register_file(plan, side, 'b', SWZ_TYPE_BOOL);
    }
    const swz_declared_resource *declared;
    for (size_t i = 0; (declared = swz_reflection_resource(side->reflection, i)); i++)
        if (declared->kind == SWZ_RESOURCE_CONSTANT_BUFFER)
            add_buffers(plan, side, declared);
}
