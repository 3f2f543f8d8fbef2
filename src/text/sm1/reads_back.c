// Bytecode can hold much that the assembler refuses or rewrites. This finds such instructions.
#include "isa/sm4_keywords.h"
#include "text/sm1/parser.h"
#include "text/sm1/printer.h"

const Sm1SourceSuffix *sm1_suffix_of(SourceModifier modifier)
{
    if (modifier == MODIFIER_NONE || modifier == MODIFIER_NEGATE)
        return NULL;
    for (const Sm1SourceSuffix *row = sm1_source_suffixes; row->name; row++)
        if (row->modifier == modifier || row->negated == modifier)
            return row;
    return NULL;
}

static bool has_name(Sm1Vocabulary *vocabulary, const Operand *operand)
{
    uint32_t *count = &vocabulary->register_counts[operand->file];
    if (!*count)
        *count = sm1_nameable_count(vocabulary->version, operand->file);
    bool numbered = register_infos[operand->file].sm1_number == REGISTER_ANY_NUMBER;
    return (numbered ? operand->index[0].offset : 0) < *count;
}

static bool has_components(const Operand *operand)
{
    static const uint8_t whole[4] = {0, 1, 2, 3}, x[4] = {0};
    if (!sm1_is_scalar(operand->file))
        return operand->mask;
    return (operand->mask == MASK_ALL || operand->mask == MASK_X) &&
           (!memcmp(operand->swizzle, whole, sizeof whole) || !memcmp(operand->swizzle, x, sizeof x));
}

static bool operand_reads_back(Sm1Vocabulary *vocabulary, const Operand *operand)
{
    ProfileSet profile = vocabulary->profile;
    const Sm1SourceSuffix *suffix = sm1_suffix_of(operand->modifier);
    if (!has_name(vocabulary, operand) || !has_components(operand) ||
        operand->min_precision > SM4_PRECISION_FLOAT_2_8 || (suffix && !(suffix->profiles & profile)) ||
        (operand->modifier == MODIFIER_COMPLEMENT && !(profile & PS_1_ALL)))
        return false;
    const Operand *relative = operand->index[0].relative;
    return !relative || (sm1_relative_profiles(operand->file) & profile && !relative->modifier &&
                         !relative->min_precision && operand_reads_back(vocabulary, relative));
}

static bool controls_read_back(const Instruction *instruction, ProfileSet profile)
{
    uint32_t controls = instruction->controls, comparison = controls >> SM1_CONTROLS_SHIFT;
    if (sm1_infos[instruction->opcode].form == SM1_FORM_COMPARE)
        return comparison < SM1_COMPARISON_COUNT && sm1_comparison_names[comparison];
    return !controls || (instruction->opcode == SM1_TEX && profile & PS_2_UP &&
                         (controls == SM1_TEXLD_PROJECT || controls == SM1_TEXLD_BIAS));
}

static bool modifiers_read_back(const Instruction *instruction, ProfileSet profile)
{
    int shift = (int)instruction->shift;
    return (!instruction->saturate || profile & SM1_SATURATE_PROFILES) &&
           (!(instruction->partial_precision || instruction->centroid) || profile & SM1_PARTIAL_PROFILES) &&
           (!instruction->centroid || sm1_takes_centroid(instruction->opcode)) &&
           (!shift || (profile & SM1_SHIFT_PROFILES && MAX(shift, -shift) <= SM1_LARGEST_SHIFT)) &&
           (!instruction->coissue || profile & PS_1_ALL);
}

static bool declaration_reads_back(const Instruction *dcl, ProfileSet profile)
{
    RegisterFile file = dcl->operands[0].file;
    uint32_t written = SM1_DECLARATION_MARK;
    if (file == REG_SAMPLER && sm1_texture_type_names[sm1_dcl_texture_type(dcl)])
        written |= (uint32_t)sm1_dcl_texture_type(dcl) << SM1_TEXTURE_TYPE_SHIFT;
    if (sm1_needs_usage(profile, file) && sm1_usage_names[sm1_dcl_usage(dcl)])
        written |= sm1_dcl_usage(dcl) | sm1_dcl_usage_index(dcl) << SM1_USAGE_INDEX_SHIFT;
    return dcl->words[0] == written;
}

bool sm1_reads_back(Sm1Vocabulary *vocabulary, const Instruction *instruction)
{
    ProfileSet profile = vocabulary->profile;
    Opcode opcode = instruction->opcode;
    const Operand *predicate = instruction->predicate;
    if (instruction->reserved_bits ||
        !(sm1_assembling_profiles(opcode, sm1_infos[opcode].profiles) & profile) ||
        !controls_read_back(instruction, profile) || !modifiers_read_back(instruction, profile) ||
        (opcode == SM1_SUB && !(profile & PS_1_ALL)) || sm1_implies_w(instruction, profile) ||
        (opcode == SM1_DCL && !declaration_reads_back(instruction, profile)) ||
        (predicate && (predicate->file != REG_PREDICATE || !operand_reads_back(vocabulary, predicate))))
        return false;
    for (uint32_t i = 0; i < instruction->operand_count; i++)
        if (!operand_reads_back(vocabulary, &instruction->operands[i]))
            return false;
    return true;
}
