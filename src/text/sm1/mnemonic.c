// An SM1-3 mnemonic and its suffixes: mad_x2_sat, setp_gt, dcl_texcoord1_centroid.
#include "base/number.h"
#include "base/text.h"
#include "text/sm1/parser.h"

Token sm1_take_part(Token *word)
{
    Token part = *word;
    const char *underscore = memchr(word->text, '_', word->length);
    if (!underscore) {
        word->kind = TOKEN_END;
        word->length = 0;
        return part;
    }
    part.length = (uint32_t)(underscore - word->text);
    if (word->text == word->where.source->text + word->where.offset) // not from a macro
        word->where.offset += part.length + 1;
    word->text += part.length + 1;
    word->length -= part.length + 1;
    return part;
}

bool sm1_require(Sm1Parser *sm1, ProfileSet profiles, const char *rule, Token what)
{
    if (profiles & sm1->profile)
        return true;
    Task *task = sm1->parser->task;
    task_error(task, what.where, rule, "%s has no '%.*s'; that needs %s", profile_name(sm1->version).text,
               TOKEN_TEXT(what), describe_profiles(&task->scratch, profiles));
    return false;
}

// Direct3D 9 assembles these one profile early, and leaves them to validation.
ProfileSet sm1_assembling_profiles(Opcode opcode, ProfileSet documented)
{
    switch (opcode) {
    case SM1_IF:
    case SM1_ELSE:
    case SM1_ENDIF:
    case SM1_DEFB: return documented | PS_2_0;
    case SM1_BREAK: return documented | VS_2_0;
    default: return documented;
    }
}

bool sm1_takes_centroid(Opcode opcode)
{
    return sm1_infos[opcode].form == SM1_FORM_DECLARE || sm1_infos[opcode].form == SM1_FORM_TEXTURE;
}

// `count` when the part is none of the names.
static uint32_t find_name(Token part, const char *const *names, uint32_t count)
{
    uint32_t i = 0;
    while (i < count && !(names[i] && token_is_word(part, names[i])))
        i++;
    return i;
}

// A usage with an optional index.
static bool read_usage(Sm1Parser *sm1, Token part, uint32_t *word)
{
    Token name = part;
    while (name.length && name.text[name.length - 1] >= '0' && name.text[name.length - 1] <= '9')
        name.length--;
    uint32_t usage = find_name(name, sm1_usage_names, SM1_USAGE_COUNT);
    if (usage == SM1_USAGE_COUNT)
        return false;
    sm1_require(sm1, VS_ALL | PS_3_UP, "usage-not-in-profile", part);
    uint64_t index = 0;
    if (name.length < part.length &&
        (!parse_unsigned(part.text + name.length, part.length - name.length, &index) ||
         index >= SM1_USAGE_INDEX_COUNT))
        parser_error(sm1->parser, part.where, "usage-index", "a usage index is at most %d",
                     SM1_USAGE_INDEX_COUNT - 1);
    *word |= usage | (uint32_t)index << SM1_USAGE_INDEX_SHIFT;
    return true;
}

// Takes the usage or texture type from `suffixes`, if they start with one. Returns whether it was a usage.
static bool read_declaration(Sm1Parser *sm1, Token *suffixes, Instruction *instruction)
{
    Token rest = *suffixes, part = sm1_take_part(&rest);
    uint32_t *word = instruction->words;
    *word = SM1_DECLARATION_MARK;
    uint32_t type = find_name(part, sm1_texture_type_names, SM1_TEXTURE_TYPE_COUNT);
    if (type < SM1_TEXTURE_TYPE_COUNT) {
        *word |= type << SM1_TEXTURE_TYPE_SHIFT;
        *suffixes = rest;
        return false;
    }
    if (!read_usage(sm1, part, word))
        return false;
    *suffixes = rest;
    return true;
}

static bool read_shift(Token part, Instruction *instruction)
{
    int index = (int)find_name(part, sm1_shift_names, SM1_SHIFT_COUNT);
    if (index == SM1_SHIFT_COUNT || instruction->shift)
        return false;
    instruction->shift = (int8_t)(index - SM1_LARGEST_SHIFT);
    return true;
}

static bool read_flag(Token part, const char *name, bool *flag)
{
    if (*flag || !token_is_word(part, name))
        return false;
    *flag = true;
    return true;
}

static void read_result_modifier(Sm1Parser *sm1, Token part, Instruction *instruction)
{
    Parser *parser = sm1->parser;
    const Sm1Info *info = &sm1_infos[instruction->opcode];
    const char *mnemonic = sm1_mnemonic(instruction, sm1->profile);
    ProfileSet profiles = 0;
    if (read_flag(part, "sat", &instruction->saturate))
        profiles = SM1_SATURATE_PROFILES;
    else if (read_flag(part, "pp", &instruction->partial_precision) ||
             read_flag(part, "centroid", &instruction->centroid))
        profiles = SM1_PARTIAL_PROFILES;
    else if (read_shift(part, instruction))
        profiles = SM1_SHIFT_PROFILES;

    if (!profiles)
        parser_error(parser, part.where, "bad-modifier", "the suffix '_%.*s' of %s is unknown or repeated",
                     TOKEN_TEXT(part), mnemonic);
    else if (!info->destinations)
        parser_error(parser, part.where, "bad-modifier", "%s has no result for '_%.*s' to modify", mnemonic,
                     TOKEN_TEXT(part));
    else if (instruction->centroid && !sm1_takes_centroid(instruction->opcode))
        parser_error(parser, part.where, "bad-modifier",
                     "only dcl and texture instructions take '_centroid'");
    else
        sm1_require(sm1, profiles, "modifier-not-in-profile", part);
}

// Takes the name, and the comparison if it has one, from `word`.
static bool read_opcode(Sm1Parser *sm1, Token *word, Instruction *instruction)
{
    Parser *parser = sm1->parser;
    Token whole = *word, name = sm1_take_part(word), rest = *word;
    uint32_t comparison = find_name(sm1_take_part(&rest), sm1_comparison_names, SM1_COMPARISON_COUNT);
    bool compares = comparison < SM1_COMPARISON_COUNT;
    Sm1Spelling spelling;
    if (!sm1_find_mnemonic(name.text, name.length, compares, &spelling))
        return parser_error(parser, whole.where, "unknown-mnemonic", "%s has no instruction '%.*s'",
                            profile_name(sm1->version).text, TOKEN_TEXT(whole));
    instruction->opcode = spelling.opcode;
    instruction->controls = spelling.controls;
    if (sm1_infos[spelling.opcode].form == SM1_FORM_COMPARE) {
        if (!compares)
            return parser_error(parser, whole.where, "missing-comparison",
                                "%s needs one of the suffixes _gt, _lt, _ge, _le, _eq and _ne",
                                spelling.mnemonic);
        instruction->controls = comparison << SM1_CONTROLS_SHIFT;
        name = whole;
        *word = rest;
    }
    // An opcode that the profile lacks has no known operands, so they are not read.
    if (!(sm1_assembling_profiles(spelling.opcode, spelling.profiles) & sm1->profile))
        parser->failed = !sm1_require(sm1, spelling.profiles, "instruction-not-in-profile", name);
    return !parser->failed;
}

void sm1_parse_mnemonic(Sm1Parser *sm1, Instruction *instruction, bool *has_usage)
{
    Parser *parser = sm1->parser;
    Token word;
    if (!parser_expect_word(parser, "an instruction", &word) || !read_opcode(sm1, &word, instruction))
        return;
    instruction->word_count = sm1_word_count(instruction->opcode);
    if (instruction->word_count)
        instruction->words = NEW_ARRAY(parser->task->result, uint32_t, instruction->word_count);
    *has_usage = instruction->opcode == SM1_DCL && read_declaration(sm1, &word, instruction);
    while (word.kind != TOKEN_END && !parser->failed)
        read_result_modifier(sm1, sm1_take_part(&word), instruction);
}
