// Matches constants: by name where both shaders have it, and otherwise by register, with c# as cb0[#].
#include "diff/parts.h"

#include <ctype.h>

enum { REGISTER_BYTES = COMPONENTS * sizeof(uint32_t), MOST_SM1_REGISTERS = 256 };

static void add_bank(Side *side, Bank bank, swz_type type)
{
    size_t count = (size_t)bank.registers * COMPONENTS;
    bank.words = allocate(count, sizeof(BankWord));
    for (size_t i = 0; i < count; i++)
        bank.words[i] = (BankWord){.cell = NO_CELL, .type = type, .is_typed = bank.letter};
    *APPEND(side->banks, side->bank_count) = bank;
}

// The caller frees it.
static char *register_name(const Bank *bank, uint32_t number)
{
    return bank->letter  ? format_string("%c%u", bank->letter, number)
           : bank->space ? format_string("cb%u[%u],space%u", bank->slot, number, bank->space)
                         : format_string("cb%u[%u]", bank->slot, number);
}

static bool find_constant(const Side *side, const char *name, swz_name_info *info)
{
    *info = SWZ_INIT(swz_name_info);
    return swz_shader_find(side->shader, name, SWZ_NAME_CONSTANT, info, NULL) == SWZ_OK &&
           info->kind == SWZ_NAME_CONSTANT;
}

static void add_register_file(Side *side, char letter, swz_type type)
{
    Bank bank = {.letter = letter};
    for (bool exists = true; exists && bank.registers < MOST_SM1_REGISTERS; bank.registers += exists) {
        char *name = register_name(&bank, bank.registers);
        swz_name_info info;
        exists = find_constant(side, name, &info);
        free(name);
    }
    add_bank(side, bank, type);
}

void make_banks(Side *side)
{
    for (size_t i = swz_reflection_get_info(side->reflection)->constant_count; i > 0; i--) {
        const swz_constant *constant = swz_reflection_constant(side->reflection, i - 1);
        if (constant->location)
            *map_at(&side->constant_numbers, span_of(constant->name)) = i;
    }
    if (!is_sm4(side)) {
        add_register_file(side, 'c', SWZ_TYPE_FLOAT);
        add_register_file(side, 'i', SWZ_TYPE_INT);
        add_register_file(side, 'b', SWZ_TYPE_BOOL);
    }
    const swz_declared_resource *declared;
    for (size_t i = 0; (declared = swz_reflection_resource(side->reflection, i)); i++) {
        Bank bank = {
            .slot = declared->slot, .space = declared->space, .registers = declared->size / REGISTER_BYTES};
        for (bool exists = declared->kind == SWZ_RESOURCE_CONSTANT_BUFFER;
             exists && bank.slot - declared->slot < declared->count; bank.slot++) {
            char *name = register_name(&bank, 0);
            swz_name_info info;
            exists = find_constant(side, name, &info);
            free(name);
            if (exists)
                add_bank(side, bank, SWZ_TYPE_FLOAT);
        }
    }
}

static uint32_t take_number(const char **text)
{
    char *end;
    uint32_t number = is_digit(**text) ? (uint32_t)strtoul(*text, &end, 10) : 0;
    *text += strspn(*text, "0123456789");
    return number;
}

Bank *take_register(const Side *side, const char **text, uint32_t *number)
{
    const char *at = *text;
    char letter = (char)tolower((unsigned char)*at);
    uint32_t slot = 0, space = 0;
    if (letter == 'c' && tolower((unsigned char)at[1]) == 'b' && is_digit(at[2])) {
        letter = 0;
        at += 2;
        slot = take_number(&at);
        at += *at == '[';
    } else if (letter && (is_digit(at[1]) || at[1] == '[')) {
        at++;
    } else {
        return NULL;
    }
    *number = take_number(&at);
    at += !letter && *at == ']';
    if (strncmp(at, ",space", strlen(",space")) == 0) {
        at += strlen(",space");
        space = take_number(&at);
    }
    for (size_t i = 0; i < side->bank_count; i++)
        if (side->banks[i].letter == letter && side->banks[i].slot == slot && side->banks[i].space == space) {
            *text = at;
            return &side->banks[i];
        }
    return NULL;
}

static uint32_t words_per_register(const swz_name_info *info)
{
    return info->words / info->registers;
}

// Word `index` of a name that starts in this register. NULL past the end of the bank.
static BankWord *word_of_name(const Bank *bank, uint32_t first, const swz_name_info *info, size_t index)
{
    size_t number = first + index / words_per_register(info);
    uint32_t component = component_of_word(info->mask, index % words_per_register(info));
    return bank && number < bank->registers ? &bank->words[number * COMPONENTS + component] : NULL;
}

// Its first record: in SM1-3 there is one for each register file that it is in.
static const swz_constant *find_record(const Side *side, Span name)
{
    size_t number = map_get(&side->constant_numbers, name);
    return number ? swz_reflection_constant(side->reflection, number - 1) : NULL;
}

static Role role_of_word(const Side *side, const Bank *bank, const BankWord *word)
{
    if (bank->letter == 'i')
        return ROLE_COUNT;
    return word->is_typed || !side->has_integer_code ? role_of_type(word->type) : ROLE_UNTYPED;
}

// SM1-3 keeps integers and booleans in float registers too.
static Role role_of_constant(const Bank *bank, const swz_constant *constant, swz_type type)
{
    if (bank->letter && strstr(constant->type, "int"))
        return ROLE_COUNT;
    return strstr(constant->type, "bool") ? ROLE_BOOLEAN : role_of_type(type);
}

// Values go in the order of the registers, so they mean the same only if the layouts do.
static void warn_of_layout(const Side *a, const Side *b, const swz_constant *in_a)
{
    const swz_constant *in_b = find_record(b, span_of(in_a->name));
    bool is_repacked = in_b && strchr(in_a->type, '{') && is_sm4(a) != is_sm4(b);
    if (is_repacked || (in_b && !strstr(in_a->type, "row_major") != !strstr(in_b->type, "row_major")))
        report(SWZ_SEVERITY_WARNING, (Place){.file = b->path}, "different-layout",
               "'%s' may be laid out differently in the two shaders, but both get its values in the order of "
               "their registers",
               in_a->name);
}

static void match_named(Plan *plan, Side *side, const swz_constant *constant)
{
    const char *location = constant->location;
    uint32_t first;
    swz_name_info info, other_info;
    const Bank *bank = location ? take_register(side, &location, &first) : NULL;
    if (!bank || !find_constant(side, constant->name, &info))
        return;
    // A name reaches only its first record. Any other is set through its register.
    bool is_first = find_record(side, span_of(constant->name)) == constant;
    const char *name = is_first ? constant->name : constant->location;
    size_t width = words_per_register(&info);
    if (!is_first && !find_constant(side, name, &info))
        return;
    const Side *other = other_side(plan, side);
    bool is_shared =
        find_record(other, span_of(constant->name)) && find_constant(other, constant->name, &other_info);
    Target *target = is_shared ? add_target(side, TARGET_CONSTANT, span_copy(span_of(name)),
                                            is_first || width > info.words ? info.words : width)
                               : NULL;
    char *key = format_string("name %s", constant->name);
    bool is_struct = strchr(constant->type, '{');
    Role role = role_of_constant(bank, constant, info.type);
    for (size_t i = 0; i < (target ? target->count : info.words); i++) {
        BankWord *word = word_of_name(bank, first, &info, i);
        if (!word)
            break;
        if (!is_struct && info.type != SWZ_TYPE_DOUBLE)
            *word = (BankWord){word->cell, info.type, word->is_read, true};
        if (!target)
            continue;
        Role own = is_struct ? role_of_word(side, bank, word) : role;
        word->cell =
            claim_cell(plan, side, key, info.type == SWZ_TYPE_DOUBLE ? i / 2 : i, (Cell){.role = own});
        target->uses[i] = (Use){word->cell, 0, info.type, !is_struct || !is_sm4(side)};
    }
    free(key);
}

// The components that are read, and that no shared name covers.
static void match_register(Plan *plan, Side *side, const Bank *bank, uint32_t number)
{
    BankWord *words = &bank->words[(size_t)number * COMPONENTS];
    uint32_t components = bank->letter == 'b' ? 1 : COMPONENTS, mask = 0;
    char letters[COMPONENTS + 1] = "";
    size_t count = 0;
    bool is_read = false;
    for (uint32_t c = 0; c < components; c++)
        if (words[c].cell == NO_CELL) {
            is_read |= words[c].is_read;
            mask |= 1u << c;
            letters[count++] = COMPONENT_LETTERS[c];
        }
    if (!is_read)
        return;
    char *name = register_name(bank, number);
    char *key = register_name(bank->letter == 'c' ? &(Bank){0} : bank, number);
    Target *target = add_target(
        side, TARGET_CONSTANT,
        format_string("%s%s%s", name, count < components ? "." : "", count < components ? letters : ""),
        count);
    for (size_t i = 0; i < count; i++) {
        uint32_t c = component_of_word(mask, i);
        words[c].cell = claim_cell(plan, side, key, c, (Cell){.role = role_of_word(side, bank, &words[c])});
        // A constant buffer's register has no type for --set, which takes a plain number as a float.
        target->uses[i] =
            (Use){words[c].cell, 0, bank->letter ? words[c].type : SWZ_TYPE_FLOAT, bank->letter};
    }
    free(name);
    free(key);
}

void match_constants(Plan *plan, Side *side)
{
    const swz_constant *constant;
    for (size_t i = 0; (constant = swz_reflection_constant(side->reflection, i)); i++) {
        match_named(plan, side, constant);
        if (side == plan->sides && constant->used)
            warn_of_layout(side, other_side(plan, side), constant);
    }
    for (size_t i = 0; i < side->bank_count; i++)
        for (uint32_t number = 0; number < side->banks[i].registers; number++)
            match_register(plan, side, &side->banks[i], number);
}

bool pin_constant(Plan *plan, const Side *side, const Setting *setting)
{
    const swz_name_info *info = &setting->info;
    const char *text = setting->name, *after = text + strcspn(text, "[.");
    const swz_constant *constant = find_record(side, (Span){text, (size_t)(after - text)});
    uint32_t first = 0;
    if (constant)
        text = constant->location;
    const Bank *bank = take_register(side, &text, &first);
    if (constant && *after++ == '[')
        first += take_number(&after) * info->registers;
    bool is_pinned = false;
    for (size_t i = 0; i < setting->word_count || i < info->words; i++) {
        const BankWord *word = word_of_name(bank, first, info, i);
        if (word)
            is_pinned |=
                pin_cell(plan, word->cell, i < setting->word_count ? setting->words[i] : 0, info->type);
    }
    return is_pinned;
}
