#include "isa/interface.h"

#include "base/limits.h"
#include "isa/interface_parts.h"
#include "isa/sm4.h"
#include "isa/uses.h"

Register operand_register(const Operand *operand)
{
    Register reg = {.file = operand->file, .index_count = operand->index_count};
    for (uint32_t i = 0; i < operand->index_count; i++)
        reg.index[i] = operand->index[i].offset;
    return reg;
}

static int compare_registers(const Register *a, const Register *b)
{
    if (a->file != b->file)
        return a->file < b->file ? -1 : 1;
    if (a->index_count != b->index_count)
        return a->index_count < b->index_count ? -1 : 1;
    for (uint32_t i = 0; i < a->index_count; i++)
        if (a->index[i] != b->index[i])
            return a->index[i] < b->index[i] ? -1 : 1;
    return 0;
}

uint32_t find_port(const PortList *ports, Register reg)
{
    for (uint32_t low = 0, high = ports->count; low < high;) {
        uint32_t middle = (low + high) / 2;
        int order = compare_registers(&reg, &ports->items[middle].reg);
        if (order == 0)
            return middle;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return SWZ_NO_PORT;
}

bool has_input_in(const Interface *interface, RegisterFile file)
{
    FOR_EACH (const Port, input, &interface->inputs)
        if (input->reg.file == file)
            return true;
    return false;
}

RegisterFile input_file(const Interface *interface, RegisterFile file)
{
    bool passed_through = file == REG_OUTPUT_CONTROL_POINT && !interface->has_control_point_phase;
    bool is_alias = file == REG_INPUT_CONTROL_POINT || passed_through;
    return is_alias && interface->info.stage == SWZ_STAGE_HULL ? REG_INPUT : file;
}

static void note_tessellation(Interface *interface, const Instruction *instruction)
{
    TessellatorSettings *settings = &interface->tessellator;
    switch (instruction->opcode) {
    case SM4_DCL_TESSELLATOR_DOMAIN: settings->domain = sm4_domain(instruction); break;
    case SM4_DCL_TESSELLATOR_PARTITIONING: settings->partitioning = sm4_partitioning(instruction); break;
    case SM4_DCL_TESSELLATOR_OUTPUT_PRIMITIVE: settings->output = sm4_tess_output(instruction); break;
    case SM4_DCL_HS_MAX_TESSFACTOR: settings->max_factor = instruction->words[0]; break;
    case SM4_DCL_OUTPUT_CONTROL_POINT_COUNT:
        interface->output_points = sm4_control_points(instruction);
        break;
    case SM4_HS_CONTROL_POINT_PHASE: interface->has_control_point_phase = true; break;
    default: break;
    }
}

static void count_temp(void *user, const Use *use)
{
    Interface *interface = user;
    if (use->reg.file == REG_TEMP)
        interface->temps = MAX(interface->temps, MIN(use->reg.index[0], (uint32_t)LIMIT_TEMPS) + 1);
}

static void note_instruction(Interface *interface, const Instruction *instruction)
{
    swz_shader_info *info = &interface->info;
    bool is_geometry = info->stage == SWZ_STAGE_GEOMETRY;
    bool reads_patches = info->stage == SWZ_STAGE_HULL || info->stage == SWZ_STAGE_DOMAIN;
    Opcode opcode = instruction->opcode;
    if (opcode == SM1_TEXKILL || opcode == SM4_DISCARD)
        info->can_discard = true;
    else if (opcode == SM4_DCL_TEMPS)
        interface->temps = MAX(interface->temps, instruction->words[0]);
    else if (opcode == SM4_DCL_INPUTPRIMITIVE && is_geometry)
        info->input_vertices = sm4_primitive_vertices(sm4_primitive(instruction));
    else if (opcode == SM4_DCL_MAXOUT && is_geometry)
        info->max_output_vertices = instruction->words[0];
    else if (opcode == SM4_DCL_GSINSTANCES && is_geometry)
        info->instances = MAX(instruction->words[0], 1);
    else if (opcode == SM4_DCL_INPUT_CONTROL_POINT_COUNT && reads_patches)
        info->input_vertices = sm4_control_points(instruction);
    if (reads_patches)
        note_tessellation(interface, instruction);
    visit_uses(instruction, count_temp, interface);
}

Interface *interface_start(Task *task, const Program *program)
{
    Interface *interface = NEW(task->result, Interface);
    ProfileName profile = profile_name(program->version);
    interface->info =
        (swz_shader_info){.profile = arena_string(task->result, profile.text, strlen(profile.text)),
                          .stage = program->version.stage,
                          .major = program->version.major,
                          .minor = program->version.minor,
                          .dialect = program->dialect,
                          .instances = 1};
    interface->tessellator.max_factor = FLOAT_EXPONENT; // infinity
    return interface;
}

const Interface *interface_build(Task *task, const Program *program)
{
    Interface *interface = interface_start(task, program);
    FOR_EACH (const Instruction, instruction, &program->instructions) {
        task_step(task);
        note_instruction(interface, instruction);
        check_instruction_sizes(task, interface, instruction);
    }
    check_signature_sizes(task, program);
    gather_ports(task, program, interface);
    task_stop_if_cancelled(task);
    gather_ranges(task, program, interface);
    task_stop_if_cancelled(task);
    gather_constants(task, program, interface);
    interface->info.input_count = interface->inputs.count;
    interface->info.output_count = interface->outputs.count;
    return interface;
}
