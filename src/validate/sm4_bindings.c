// What an SM4-5.1 shader binds (cb#, s#, t#, u#), and shared memory: slots, ranges and sizes.
#include "validate/sm4_rules.h"

#include "isa/register_counts.h"

#include <stdlib.h>

enum {
    SAMPLER_SLOTS = 16,
    RESOURCE_SLOTS = 128,
    UAV_SLOTS = 64,
    MOST_STRIDE = 2048,
    SHARED_BYTES = 32768,
    SHARED_BYTES_SM4 = 16384,
    RANGE_INDICES = 3 // [range][first slot][last slot]
};

static RegisterFile declared_file(Opcode opcode)
{
    switch (opcode) {
    case SM4_DCL_CONSTANTBUFFER: return REG_CONSTANT_BUFFER;
    case SM4_DCL_SAMPLER: return REG_SAMPLER;
    case SM4_DCL_UAV_TYPED:
    case SM4_DCL_UAV_RAW:
    case SM4_DCL_UAV_STRUCTURED: return REG_UAV;
    case SM4_DCL_TGSM_RAW:
    case SM4_DCL_TGSM_STRUCTURED: return REG_SHARED;
    default: return REG_RESOURCE;
    }
}

// Before SM5.1, which has no such limits.
static uint32_t slot_count(Version version, RegisterFile file)
{
    switch (file) {
    case REG_CONSTANT_BUFFER: return register_count(version, file);
    case REG_SAMPLER: return SAMPLER_SLOTS;
    case REG_UAV: return version.major >= 5 ? UAV_SLOTS : version.stage == SWZ_STAGE_COMPUTE;
    default: return RESOURCE_SLOTS;
    }
}

static bool is_well_formed(const Sm4Checker *checker, const Instruction *declaration)
{
    const Operand *operand = &declaration->operands[0];
    RegisterFile file = declared_file(declaration->opcode);
    uint32_t indices = file == REG_CONSTANT_BUFFER ? 2 : 1;
    if (file != REG_SHARED && sm4_has_ranges(checker))
        indices = RANGE_INDICES;
    for (uint32_t i = 0; i < operand->index_count; i++)
        if (operand->index[i].relative)
            return false;
    return operand->file == file && operand->index_count == indices;
}

static void check_slots(Sm4Checker *checker, const Instruction *declaration)
{
    const Operand *operand = &declaration->operands[0];
    Sm4Binding binding = sm4_binding(declaration, checker->version);
    uint32_t slots = slot_count(checker->version, operand->file);
    if (binding.first > binding.last)
        task_error(checker->task, operand->where, "declaration-range",
                   "this range ends at slot %u, before its start at %u", binding.last, binding.first);
    else if (!slots)
        task_error(checker->task, operand->where, "unavailable-register",
                   "before Shader Model 5 only a compute shader has a UAV");
    else if (!sm4_has_ranges(checker) && binding.id >= slots)
        task_error(checker->task, operand->where, "register-range", "the last slot in %s is %s",
                   profile_name(checker->version).text, sm4_register_name(checker, operand->file, slots - 1));
    sm4_check_amount(checker, declaration, "the number of registers", binding.registers, 0, SM4_VECTOR_LIMIT);
}

static void check_bytes(Sm4Checker *checker, const Instruction *declaration, const char *what, uint32_t most)
{
    uint32_t bytes = declaration->words[0];
    if (sm4_check_amount(checker, declaration, what, bytes, SM4_WORD_BYTES, most) && bytes % SM4_WORD_BYTES)
        task_error(checker->task, declaration->where, "declaration-range",
                   "%s must be a multiple of %d, not %u", what, SM4_WORD_BYTES, bytes);
}

static void declare_shared(Sm4Checker *checker, const Instruction *declaration)
{
    uint32_t most = checker->version.major >= 5 ? SHARED_BYTES : SHARED_BYTES_SM4;
    uint32_t elements = declaration->opcode == SM4_DCL_TGSM_RAW ? 1 : declaration->words[1];
    check_bytes(checker, declaration, "the size in bytes", most);
    if (declaration->words[0] > most || checker->shared_bytes > most ||
        !sm4_check_amount(checker, declaration, "the number of elements", elements, 1, most))
        return;
    checker->shared_bytes += (uint64_t)declaration->words[0] * elements;
    sm4_check_amount(checker, declaration, "the bytes of all shared memory", checker->shared_bytes, 0, most);
}

static void check_typed(Sm4Checker *checker, const Instruction *declaration)
{
    Sm4Dimension dimension = sm4_dimension(declaration);
    bool is_multisampled = dimension == SM4_DIMENSION_2DMS || dimension == SM4_DIMENSION_2DMS_ARRAY;
    bool is_cube = dimension == SM4_DIMENSION_CUBE || dimension == SM4_DIMENSION_CUBE_ARRAY;
    if (declaration->opcode == SM4_DCL_UAV_TYPED && (is_multisampled || is_cube))
        task_error(checker->task, declaration->where, "bad-declaration",
                   "a UAV cannot be a cube or multisampled; use a 2D array");
    else if (dimension == SM4_DIMENSION_CUBE_ARRAY && !version_at_least(checker->version, 4, 1))
        task_error(checker->task, declaration->where, "wrong-model", "a cube array needs Shader Model 4.1");
    for (unsigned c = 0; c < 4; c++) {
        Sm4ReturnType type = sm4_return_type(declaration, c);
        if (type < SM4_RETURN_UNORM || type > SM4_RETURN_UNUSED) {
            task_error(checker->task, declaration->where, "bad-declaration", "no return type is numbered %u",
                       type);
            break;
        }
    }
}

void sm4_declare_binding(Sm4Checker *checker, const Instruction *declaration)
{
    const Operand *operand = &declaration->operands[0];
    if (!is_well_formed(checker, declaration)) {
        task_error(checker->task, operand->where, "operand-kind",
                   "'%s' declares a '%s' register with fixed numbers", sm4_name(declaration),
                   register_infos[declared_file(declaration->opcode)].spelling);
        return;
    }
    sm4_declare_symbol(checker, (Sm4Key){operand->file, 0, operand->index[0].offset}, declaration);
    if (operand->file == REG_SHARED)
        declare_shared(checker, declaration);
    else
        check_slots(checker, declaration);
    if (declaration->opcode == SM4_DCL_RESOURCE || declaration->opcode == SM4_DCL_UAV_TYPED)
        check_typed(checker, declaration);
    if (declaration->opcode == SM4_DCL_RESOURCE_STRUCTURED || declaration->opcode == SM4_DCL_UAV_STRUCTURED)
        check_bytes(checker, declaration, "the stride", MOST_STRIDE);
}

typedef struct DeclaredRange {
    Sm4Binding binding;
    const Instruction *declaration;
} DeclaredRange;

static uint64_t range_space(const DeclaredRange *range)
{
    return (uint64_t)range->declaration->operands[0].file << 32 | range->binding.space;
}

static int compare_ranges(const void *left, const void *right)
{
    const DeclaredRange *a = left, *b = right;
    if (range_space(a) != range_space(b))
        return range_space(a) < range_space(b) ? -1 : 1;
    if (a->binding.first != b->binding.first)
        return a->binding.first < b->binding.first ? -1 : 1;
    return (a->declaration > b->declaration) - (a->declaration < b->declaration);
}

void sm4_check_range_overlaps(Sm4Checker *checker)
{
    if (!sm4_has_ranges(checker))
        return;
    LIST(DeclaredRange) ranges = {0};
    FOR_EACH (const Instruction, at, &checker->program->instructions)
        if (sm4_info(at->opcode)->flags & SM4_FLAG_RANGE && is_well_formed(checker, at))
            LIST_PUSH(&checker->task->scratch, &ranges,
                      (DeclaredRange){sm4_binding(at, checker->version), at});
    if (ranges.count)
        qsort(ranges.items, ranges.count, sizeof(DeclaredRange), compare_ranges);

    const DeclaredRange *furthest = NULL; // of those so far in this file and space
    FOR_EACH (const DeclaredRange, range, &ranges) {
        const Operand *operand = &range->declaration->operands[0];
        bool same_space = furthest && range_space(furthest) == range_space(range);
        if (same_space && range->binding.first <= furthest->binding.last)
            task_error(checker->task, operand->where, "overlapping-ranges",
                       "slot %u of space %u is in range %s too; move one of them", range->binding.first,
                       range->binding.space, sm4_register_name(checker, operand->file, furthest->binding.id));
        if (!same_space || range->binding.last > furthest->binding.last)
            furthest = range;
    }
}

static void check_within_binding(Sm4Checker *checker, const Operand *operand, Sm4Binding binding)
{
    Index slot = operand->index[sm4_has_ranges(checker)], last = operand->index[operand->index_count - 1];
    if (!slot.relative && (slot.offset < binding.first || slot.offset > binding.last))
        task_error(checker->task, operand->where, "register-range",
                   "slot %u is outside the range that %s declares, which starts at %u", slot.offset,
                   sm4_register_name(checker, operand->file, binding.id), binding.first);
    // A size of 0 says that the buffer's length is unknown.
    if (binding.registers && !last.relative && last.offset >= binding.registers)
        task_error(checker->task, operand->where, "register-range",
                   "%s is declared with %u registers; raise that to read number %u",
                   sm4_register_name(checker, operand->file, binding.id), binding.registers, last.offset);
}

const Instruction *sm4_check_binding_use(Sm4Checker *checker, const Operand *operand)
{
    if (operand->index[0].relative) {
        if (!checker->declarations[SM4_DCL_INTERFACE] || operand->file == REG_SHARED)
            task_error(checker->task, operand->where, "relative-address",
                       "a register can choose a binding only through an interface or within a 5.1 range");
        return NULL;
    }
    const Instruction *declaration =
        sm4_require_symbol(checker, (Sm4Key){operand->file, 0, operand->index[0].offset}, operand->where);
    if (declaration && operand->file != REG_SHARED)
        check_within_binding(checker, operand, sm4_binding(declaration, checker->version));
    return declaration;
}
