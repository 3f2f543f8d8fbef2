// The rules of dcl, def, defi and defb themselves.
#include "validate/sm1_validator.h"

static void check_usage(Sm1Validator *validator, const Instruction *dcl)
{
    const Operand *operand = dcl->operands;
    Sm1Usage usage = sm1_dcl_usage(dcl);
    uint32_t index = sm1_dcl_usage_index(dcl);
    const char *name = sm1_usage_names[usage];
    if (!name) {
        SM1_ERROR(validator, dcl->where, "bad-declaration", "there is no usage %u", usage);
        return;
    }
    bool is_output = operand->file == REG_OUTPUT;
    uint16_t *seen = is_output ? &validator->output_usages[usage] : &validator->input_usages[usage];
    if (*seen >> index & 1)
        SM1_ERROR(validator, dcl->where, "duplicate-usage", "another %s already has the usage %s%u",
                  is_output ? "output" : "input", name, index);
    *seen |= (uint16_t)(1 << index);

    bool is_position = usage == SM1_USAGE_POSITION && !index,
         is_size = usage == SM1_USAGE_POINT_SIZE && !index;
    if (is_output && (is_position || is_size) && operand->mask != MASK_ALL)
        SM1_ERROR(validator, operand->where, "bad-declaration",
                  "the %s takes a whole register; remove the mask", is_position ? "position" : "point size");
    if (is_position && validator->profile & PS_ALL)
        SM1_ERROR(validator, dcl->where, "bad-declaration",
                  "a pixel shader cannot read position0; declare vPos instead");
}

static void check_sampler(Sm1Validator *validator, const Instruction *dcl)
{
    Sm1TextureType type = sm1_dcl_texture_type(dcl);
    validator->samplers[sm1_number(dcl->operands)] = type;
    if (!sm1_texture_type_names[type])
        SM1_ERROR(validator, dcl->where, "bad-declaration",
                  "this sampler needs a type: _2d, _cube or _volume");
    if (dcl->operands->mask != MASK_ALL || dcl->centroid)
        SM1_ERROR(validator, dcl->operands->where, "bad-declaration",
                  "a sampler has no mask and no centroid");
}

static void check_dcl(Sm1Validator *validator, const Instruction *dcl)
{
    const Operand *operand = dcl->operands;
    if (validator->has_code)
        SM1_ERROR(validator, dcl->where, "late-declaration", "move this dcl above the first instruction");
    if (sm1_number(operand) >= SM1_TRACKED_REGISTERS)
        return;

    bool has_usage = validator->profile & (VS_ALL | PS_3_UP) &&
                     (operand->file == REG_INPUT || operand->file == REG_OUTPUT);
    bool is_shared = has_usage && validator->profile & (VS_3_UP | PS_3_UP); // by several usages
    uint8_t *declared = &validator->declared[operand->file][sm1_number(operand)];
    if (*declared & (is_shared ? operand->mask : MASK_ALL))
        SM1_ERROR(validator, operand->where, "duplicate-declaration", "%s.%s is already declared",
                  sm1_operand_name(operand).text, sm1_mask_name(*declared).text);
    *declared |= validator->profile & VS_TO_2 ? MASK_ALL : operand->mask;

    if (has_usage)
        check_usage(validator, dcl);
    else if (operand->file == REG_SAMPLER)
        check_sampler(validator, dcl);
    else if (operand->file == REG_PIXEL_POSITION && operand->mask & (MASK_Z | MASK_W))
        SM1_ERROR(validator, operand->where, "bad-declaration", "vPos has only x and y; declare vPos.xy");
}

static void check_loop_control(Sm1Validator *validator, const Instruction *defi)
{
    static const struct {
        const char *name;
        int32_t least, most;
    } parts[] = {{"count", 0, UINT8_MAX}, {"start", 0, UINT8_MAX}, {"step", INT8_MIN, INT8_MAX}, {"w", 0, 0}};
    for (uint32_t c = 0; c < COUNT_OF(parts); c++) {
        int32_t value = (int32_t)defi->words[c];
        bool is_unused = !parts[c].most || (c && validator->profile & PS_2_ALL);
        if (is_unused && value)
            SM1_ERROR(validator, defi->operands->where, "loop-control",
                      "%s does not use %s.%s, which must be 0", validator->name.text,
                      sm1_operand_name(defi->operands).text, sm1_mask_name(1u << c).text);
        else if (!(validator->profile & SOFTWARE) && (value < parts[c].least || value > parts[c].most))
            SM1_ERROR(validator, defi->operands->where, "loop-control",
                      "a loop's %s is from %d to %d, not %d", parts[c].name, parts[c].least, parts[c].most,
                      value);
    }
}

static void check_definition(Sm1Validator *validator, const Instruction *definition)
{
    const Operand *operand = definition->operands;
    uint32_t count = sm1_most_registers(operand->file);
    if (definition->opcode == SM1_DEFI)
        check_loop_control(validator, definition);
    if (sm1_number(operand) >= count)
        return;
    if (!validator->defined[operand->file])
        validator->defined[operand->file] = NEW_ARRAY(&validator->task->scratch, bool, count);
    bool *defined = &validator->defined[operand->file][sm1_number(operand)];
    if (*defined)
        task_warning(validator->task, operand->where, "duplicate-definition", "%s is already defined",
                     sm1_operand_name(operand).text);
    *defined = true;
}

void sm1_check_declaration(Sm1Validator *validator, const Instruction *instruction)
{
    if (!sm1_declares(instruction)) {
        validator->has_code = true;
        return;
    }
    if (instruction->operands->index[0].relative)
        SM1_ERROR(validator, instruction->operands->where, "bad-index",
                  "%s cannot have a register as an index", sm1_name(validator, instruction));
    if (instruction->opcode == SM1_DCL)
        check_dcl(validator, instruction);
    else
        check_definition(validator, instruction);
}

Sm1TextureType sm1_sampled_type(const Sm1Validator *validator, const Instruction *instruction)
{
    enum { SAMPLER_OPERAND = 2 };
    if (instruction->operand_count <= SAMPLER_OPERAND)
        return SM1_TEXTURE_UNKNOWN;
    const Operand *sampler = &instruction->operands[SAMPLER_OPERAND];
    bool is_known = sampler->file == REG_SAMPLER && sm1_number(sampler) < SM1_TRACKED_REGISTERS;
    return is_known ? validator->samplers[sm1_number(sampler)] : SM1_TEXTURE_UNKNOWN;
}
