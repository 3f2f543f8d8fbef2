// The symbol table of an SM4-5.1 shader: the registers, ranges, labels and cases that it declares. Their
// numbers may be any 32 bits.
#include "validate/sm4_rules.h"

#include "base/text.h"
#include "isa/sm4_keywords.h"

void sm4_create_symbols(Sm4Checker *checker)
{
    uint32_t size = 2;
    while (size / 2 < checker->program->instructions.count)
        size *= 2;
    checker->symbols = NEW_ARRAY(&checker->task->scratch, Sm4Symbol, size);
    checker->symbol_mask = size - 1;
}

static Sm4Symbol *find_entry(const Sm4Checker *checker, Sm4Key key)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    uint64_t hash =
        (((uint64_t)key.scope * REGISTER_FILE_COUNT + key.file) << 32 | key.number) * golden_ratio;
    hash = (hash ^ hash >> 32) * golden_ratio;
    for (uint64_t at = hash >> 32;; at++) {
        Sm4Symbol *entry = &checker->symbols[at & checker->symbol_mask];
        if (!entry->declaration ||
            (entry->key.file == key.file && entry->key.scope == key.scope && entry->key.number == key.number))
            return entry;
    }
}

const Instruction *sm4_find_symbol(const Sm4Checker *checker, Sm4Key key)
{
    return find_entry(checker, key)->declaration;
}

bool sm4_add_symbol(Sm4Checker *checker, Sm4Key key, const Instruction *declaration)
{
    Sm4Symbol *entry = find_entry(checker, key);
    if (entry->declaration)
        return false;
    *entry = (Sm4Symbol){key, declaration};
    return true;
}

void sm4_declare_symbol(Sm4Checker *checker, Sm4Key key, const Instruction *declaration)
{
    if (!sm4_add_symbol(checker, key, declaration))
        task_error(checker->task,
                   declaration->operand_count ? declaration->operands[0].where : declaration->where,
                   "duplicate-declaration", "%s is declared already; remove one declaration",
                   sm4_register_name(checker, key.file, key.number));
}

const Instruction *sm4_require_symbol(Sm4Checker *checker, Sm4Key key, Location where)
{
    const Instruction *declaration = sm4_find_symbol(checker, key);
    if (!declaration)
        task_error(checker->task, where, "undeclared-register", "%s needs a declaration before it is used",
                   sm4_register_name(checker, key.file, key.number));
    return declaration;
}

const char *sm4_register_name(const Sm4Checker *checker, RegisterFile file, uint32_t number)
{
    Sm4RegisterSyntax syntax = sm4_register_syntax(file);
    if (!syntax.most_indices)
        return syntax.spelling;
    return arena_format(&checker->task->scratch, "%s%u", syntax.spelling, number);
}
