#include "binary/ctab.h"

enum { CTAB_TAG = 'C' | 'T' << 8 | 'A' << 16 | 'B' << 24 };

// The byte offsets of each record's fields. Offsets in the table count from just after the tag.
enum {
    HEADER_CREATOR = 4,
    HEADER_VERSION = 8,
    HEADER_COUNT = 12,
    HEADER_CONSTANTS = 16,
    HEADER_FLAGS = 20,
    HEADER_TARGET = 24
};
enum {
    INFO_NAME = 0,
    INFO_SET = 4,
    INFO_FIRST = 6,
    INFO_REGISTERS = 8,
    INFO_RESERVED = 10,
    INFO_TYPE = 12,
    INFO_DEFAULTS = 16,
    INFO_SIZE = 20
};
enum {
    TYPE_CLASS = 0,
    TYPE_BASE = 2,
    TYPE_ROWS = 4,
    TYPE_COLUMNS = 6,
    TYPE_ELEMENTS = 8,
    TYPE_MEMBER_COUNT = 10,
    TYPE_MEMBERS = 12
};
enum { MEMBER_NAME = 0, MEMBER_TYPE = 4, MEMBER_SIZE = 8 };

// Records can be shared, so the bytes read are not bounded by the table's size.
enum { READ_BUDGET = 4 << 20 };

typedef struct CtabReader {
    Arena *arena;
    const uint32_t *words;
    uint64_t size;
    size_t bytes_read;
    bool damaged;
} CtabReader;

static uint32_t read_bytes(CtabReader *reader, uint64_t offset, unsigned count)
{
    reader->bytes_read += count;
    reader->damaged |= offset + count > reader->size || reader->bytes_read > READ_BUDGET;
    uint32_t value = 0;
    for (unsigned i = 0; i < count && !reader->damaged; i++, offset++)
        value |= bit_field(reader->words[offset / 4], offset % 4 * 8, 8) << i * 8;
    return value;
}

static uint16_t read_half(CtabReader *reader, uint64_t offset)
{
    return (uint16_t)read_bytes(reader, offset, sizeof(uint16_t));
}

static uint32_t read_word(CtabReader *reader, uint64_t offset)
{
    return read_bytes(reader, offset, sizeof(uint32_t));
}

// The string that the word at `field` points to.
static const char *read_string(CtabReader *reader, uint64_t field)
{
    uint64_t offset = read_word(reader, field);
    size_t length = 0;
    while (read_bytes(reader, offset + length, 1))
        length++;
    char *string = NEW_ARRAY(reader->arena, char, length + 1);
    for (size_t i = 0; i < length; i++)
        string[i] = (char)read_bytes(reader, offset + i, 1);
    return string;
}

static ConstantVariable read_variable(CtabReader *reader, uint64_t name_field, uint64_t type_field,
                                      unsigned depth)
{
    uint64_t type = read_word(reader, type_field);
    ConstantVariable variable = {0};
    variable.name = read_string(reader, name_field);
    variable.kind = (ConstantClass)read_half(reader, type + TYPE_CLASS);
    variable.base_type = read_half(reader, type + TYPE_BASE);
    variable.rows = read_half(reader, type + TYPE_ROWS);
    variable.columns = read_half(reader, type + TYPE_COLUMNS);
    variable.elements = read_half(reader, type + TYPE_ELEMENTS);
    reader->damaged |= variable.kind > CONSTANT_STRUCT || depth > CONSTANT_TYPE_MAX_DEPTH;
    if (variable.kind != CONSTANT_STRUCT)
        return variable;

    uint64_t member = read_word(reader, type + TYPE_MEMBERS);
    uint32_t count = read_half(reader, type + TYPE_MEMBER_COUNT);
    for (uint32_t i = 0; i < count && !reader->damaged; i++, member += MEMBER_SIZE)
        LIST_PUSH(reader->arena, &variable.members,
                  read_variable(reader, member + MEMBER_NAME, member + MEMBER_TYPE, depth + 1));
    return variable;
}

static Constant read_constant(CtabReader *reader, uint64_t info)
{
    static const RegisterFile files[] = {REG_BOOL_CONSTANT, REG_INT_CONSTANT, REG_CONSTANT, REG_SAMPLER};
    Constant constant = {.variable = read_variable(reader, info + INFO_NAME, info + INFO_TYPE, 0)};
    uint32_t set = read_half(reader, info + INFO_SET);
    reader->damaged |= set >= COUNT_OF(files);
    constant.file = files[set % COUNT_OF(files)];
    constant.first = read_half(reader, info + INFO_FIRST);
    constant.registers = read_half(reader, info + INFO_REGISTERS);
    constant.reserved = read_half(reader, info + INFO_RESERVED);

    uint64_t defaults = read_word(reader, info + INFO_DEFAULTS);
    if (defaults && constant.file != REG_SAMPLER) {
        constant.default_count = constant.registers * (constant.file == REG_BOOL_CONSTANT ? 1 : 4);
        uint32_t *words = NEW_ARRAY(reader->arena, uint32_t, constant.default_count);
        for (uint32_t i = 0; i < constant.default_count; i++)
            words[i] = read_word(reader, defaults + i * sizeof(uint32_t));
        constant.defaults = words;
    }
    return constant;
}

bool is_constant_table(const Instruction *instruction)
{
    return instruction->opcode == SM1_COMMENT && instruction->word_count && instruction->words[0] == CTAB_TAG;
}

static const ConstantTable *read_table(Task *task, const Instruction *comment)
{
    CtabReader reader = {.arena = &task->scratch,
                         .words = comment->words + 1,
                         .size = (comment->word_count - 1) * sizeof(uint32_t)};
    ConstantTable *table = NEW(reader.arena, ConstantTable);
    if (read_word(&reader, HEADER_CREATOR))
        table->creator = read_string(&reader, HEADER_CREATOR);
    if (read_word(&reader, HEADER_TARGET))
        table->target = read_string(&reader, HEADER_TARGET);
    table->version = read_word(&reader, HEADER_VERSION);
    table->flags = read_word(&reader, HEADER_FLAGS);

    uint64_t info = read_word(&reader, HEADER_CONSTANTS);
    uint32_t count = read_word(&reader, HEADER_COUNT);
    for (uint32_t i = 0; i < count && !reader.damaged; i++, info += INFO_SIZE)
        LIST_PUSH(reader.arena, &table->constants, read_constant(&reader, info));
    return reader.damaged ? NULL : table;
}

const ConstantTable *decode_constant_table(Task *task, const Instruction *comment)
{
    const ConstantTable *table = read_table(task, comment);
    if (!table)
        task_warning(task, comment->where, "constant-table",
                     "the constant table is damaged, so constants can be set by register but not by name");
    return table;
}

static const Instruction *find_comment(const Program *program)
{
    FOR_EACH (const Instruction, instruction, &program->instructions)
        if (is_constant_table(instruction))
            return instruction;
    return NULL;
}

const ConstantTable *find_constant_table(Task *task, const Program *program)
{
    const Instruction *comment = find_comment(program);
    return comment ? read_table(task, comment) : NULL;
}

void name_from_constant_table(Task *task, Program *program)
{
    const Instruction *comment = find_comment(program);
    const ConstantTable *table = comment ? decode_constant_table(task, comment) : NULL;
    if (table)
        name_constants(task, table, program);
}
