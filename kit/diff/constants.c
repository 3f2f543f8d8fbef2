// Matches constants: by name where both shaders have it, and otherwise by register, with c# as cb0[#].
#include "diff/banks.h"
#include "diff/parts.h"
#include "diff/variables.h"

static uint32_t words_per_register(const swz_name_info *info)
{
    return info->words / info->registers;
}

// Word `index` of a name in this bank, which may be NULL. NULL past the end of the bank.
static BankWord *word_of_name(const ConstantBank *bank, const swz_name_info *info, size_t index)
{
    size_t number = info->first_register + index / words_per_register(info);
    uint32_t component = component_of_word(info->mask, index % words_per_register(info));
    return bank && number < bank->registers ? &bank->words[number * bank->width + component] : NULL;
}

static WordOrigin origin_in_bank(ConstantBank *bank, const BankWord *word, swz_type type, bool converts)
{
    size_t index = (size_t)(word - bank->words);
    bank->value_count = MAX(bank->value_count, index + 1);
    return (WordOrigin){word->variable, 0, type, converts, &bank->values[index]};
}

static VariableKind kind_of_word(const DiffSide *side, const ConstantBank *bank, const BankWord *word)
{
    if (bank->letter == 'i')
        return VARIABLE_INDEX;
    return word->is_typed || !side->has_integer_code ? kind_of_type(word->type) : VARIABLE_UNTYPED;
}

// ---- By name ----

static void index_records(DiffPlan *plan, DiffSide *side)
{
    side->constant_numbers.arena = plan->arena;
    for (size_t i = swz_reflection_get_info(side->reflection)->constant_count; i > 0; i--) {
        const swz_constant *constant = swz_reflection_constant(side->reflection, i - 1);
        if (constant->location)
            *map_at(&side->constant_numbers, span_of(constant->name)) = i;
    }
}

// In SM1-3 a constant has a record for each register file that it is in.
static const swz_constant *first_record(const DiffSide *side, const char *name)
{
    size_t number = map_get(&side->constant_numbers, span_of(name));
    return number ? swz_reflection_constant(side->reflection, number - 1) : NULL;
}

static bool is_struct(const swz_constant *constant)
{
    return strchr(constant->type, '{');
}

// SM1-3 keeps integers and booleans in float registers too.
static VariableKind kind_of_constant(const DiffSide *side, const swz_constant *constant, swz_type type)
{
    if (!side->is_sm4 && strstr(constant->type, "int"))
        return VARIABLE_INDEX;
    return strstr(constant->type, "bool") ? VARIABLE_BOOLEAN : kind_of_type(type);
}

// Values go in the order of the registers, so they mean the same only if the layouts do.
static void warn_of_layout(const DiffPlan *plan, const swz_constant *in_a)
{
    const DiffSide *a = &plan->sides[0], *b = &plan->sides[1];
    const swz_constant *in_b = first_record(b, in_a->name);
    bool is_repacked = in_b && is_struct(in_a) && a->is_sm4 != b->is_sm4;
    if (is_repacked || (in_b && !strstr(in_a->type, "row_major") != !strstr(in_b->type, "row_major")))
        report(plan->job, SWZ_SEVERITY_WARNING, (Place){.file = b->name}, "different-layout",
               "'%s' may be laid out differently in the two shaders, but both get its values in the order of "
               "their registers",
               in_a->name);
}

// The words of a record that one setting can give.
typedef struct NamedWords {
    const char *name;
    swz_name_info info;
    ConstantBank *bank;
    size_t count;
} NamedWords;

// A name reaches only its first record, and not even that if it spells a register. Then the record's first
// register stands in for it.
static bool locate_record(const DiffSide *side, const swz_constant *constant, NamedWords *words)
{
    swz_name_info named, located;
    if (!constant->location || !diff_find_constant(side, constant->location, &located) ||
        !diff_find_constant(side, constant->name, &named))
        return false;
    ConstantBank *bank = diff_bank_of(side, &located);
    bool is_reached = first_record(side, constant->name) == constant && diff_bank_of(side, &named) == bank &&
                      named.first_register == located.first_register;
    *words = is_reached ? (NamedWords){constant->name, named, bank, named.words}
                        : (NamedWords){constant->location, located, bank,
                                       MIN(words_per_register(&named), located.words)};
    return bank;
}

static void note_types(const NamedWords *words)
{
    BankWord *word;
    for (size_t i = 0; i < words->count && (word = word_of_name(words->bank, &words->info, i)); i++)
        *word = (BankWord){word->variable, words->info.type, true};
}

static void share_words(DiffPlan *plan, DiffSide *side, const swz_constant *constant, const NamedWords *words)
{
    SeededSetting *setting = diff_add_seeded(plan, side, SEEDED_CONSTANT, words->name, words->count);
    const char *key = arena_format(plan->arena, "name %s", constant->name);
    swz_type type = words->info.type;
    bool has_members = is_struct(constant);
    VariableKind whole_kind = kind_of_constant(side, constant, type);
    BankWord *word;
    for (size_t i = 0; i < words->count && (word = word_of_name(words->bank, &words->info, i)); i++) {
        Variable wanted = {.kind = has_members ? kind_of_word(side, words->bank, word) : whole_kind};
        word->variable = diff_claim_variable(plan, side, key, type == SWZ_TYPE_DOUBLE ? i / 2 : i, wanted);
        setting->origins[i] = origin_in_bank(words->bank, word, type, !has_members || !side->is_sm4);
    }
}

static void match_named(DiffPlan *plan, DiffSide *side, const swz_constant *constant)
{
    NamedWords words;
    if (!locate_record(side, constant, &words))
        return;
    if (!is_struct(constant) && words.info.type != SWZ_TYPE_DOUBLE)
        note_types(&words);
    const DiffSide *other = other_side(plan, side);
    swz_name_info in_other;
    if (first_record(other, constant->name) && diff_find_constant(other, constant->name, &in_other))
        share_words(plan, side, constant, &words);
}

// ---- By register ----

// The components that no shared name covers.
static void match_register(DiffPlan *plan, DiffSide *side, ConstantBank *bank, uint32_t number)
{
    BankWord *words = &bank->words[(size_t)number * bank->width];
    char suffix[sizeof ".xyzw"] = ".";
    uint32_t mask = 0, count = 0;
    for (uint32_t c = 0; c < bank->width; c++)
        if (words[c].variable == NO_VARIABLE) {
            mask |= 1u << c;
            suffix[++count] = COMPONENT_LETTERS[c];
        }
    if (!count)
        return;
    const char *name = diff_register_name(plan->arena, bank, number);
    const char *key =
        bank->letter == 'c' ? diff_register_name(plan->arena, &(ConstantBank){0}, number) : name;
    if (count < bank->width)
        name = arena_format(plan->arena, "%s%s", name, suffix);
    SeededSetting *setting = diff_add_seeded(plan, side, SEEDED_CONSTANT, name, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t c = component_of_word(mask, i);
        BankWord *word = &words[c];
        word->variable =
            diff_claim_variable(plan, side, key, c, (Variable){.kind = kind_of_word(side, bank, word)});
        // A setting takes a plain number for a constant buffer's register as a float.
        setting->origins[i] =
            origin_in_bank(bank, word, side->is_sm4 ? SWZ_TYPE_FLOAT : word->type, !side->is_sm4);
    }
}

static void match_side(DiffPlan *plan, DiffSide *side)
{
    const swz_constant *constant;
    for (size_t i = 0; (constant = swz_reflection_constant(side->reflection, i)); i++) {
        match_named(plan, side, constant);
        if (side == plan->sides && constant->used)
            warn_of_layout(plan, constant);
    }
    FOR_EACH (ConstantBank, bank, &side->banks)
        for (uint32_t number = 0; number < bank->registers; number++)
            if ((bank->is_all_read || bank->is_read[number]) && !bank->is_defined[number])
                match_register(plan, side, bank, number);
}

void diff_match_constants(DiffPlan *plan)
{
    for (size_t s = 0; s < DIFF_SIDES; s++)
        index_records(plan, &plan->sides[s]);
    for (size_t s = 0; s < DIFF_SIDES; s++)
        match_side(plan, &plan->sides[s]);
}

bool diff_pin_constant(DiffPlan *plan, const DiffSide *side, const Setting *setting)
{
    const swz_name_info *info = &setting->info;
    const ConstantBank *bank = diff_bank_of(side, info);
    bool is_pinned = false;
    const BankWord *word;
    for (size_t i = 0; i < MAX(setting->word_count, info->words) && (word = word_of_name(bank, info, i)); i++)
        is_pinned |= diff_pin_variable(plan, word->variable, i < setting->word_count ? setting->words[i] : 0,
                                       info->type);
    return is_pinned;
}
