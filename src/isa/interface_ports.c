// The inputs and outputs of an Interface.
#include "base/limits.h"
#include "isa/interface_parts.h"
#include "isa/reads.h"
#include "isa/register_counts.h"
#include "isa/semantics.h"
#include "isa/sm1.h"
#include "isa/sm4.h"
#include "isa/uses.h"

enum { INPUTS, OUTPUTS, DIRECTIONS };
enum { VERTEX_ARRAY = 2 }; // the index count of v[vertex][register]

// What has been gathered of one register, or of that register in every vertex.
typedef struct PortEntry {
    Port port;
    bool exists, in_index_range;
    uint32_t declared, used;
    uint32_t written_relatively; // by an operand that has this register as its offset
} PortEntry;

typedef LIST(PortEntry) PortEntryList;

typedef struct PortGatherer {
    Task *task;
    const Program *program;
    Interface *interface;
    PortEntryList entries[DIRECTIONS][REGISTER_FILE_COUNT]
                         [VERTEX_ARRAY + 1]; // by index count, then by last index
    uint32_t stream;                         // being declared
    const Instruction *instruction;          // being gathered
    uint32_t ignored_streams;                // a bit for each
    bool in_control_point_phase;
    bool is_read_relatively[REGISTER_FILE_COUNT];
} PortGatherer;

static bool is_profile(const PortGatherer *g, ProfileSet profiles)
{
    return profile_bit(g->program->version) & profiles;
}

// Renames a hull shader's register as its ports have it. False for what only passes between its phases.
static bool find_hull_port(const PortGatherer *g, Register *reg)
{
    reg->file = input_file(g->interface, reg->file);
    if (reg->file != REG_OUTPUT)
        return reg->file != REG_OUTPUT_CONTROL_POINT && reg->file != REG_PATCH_CONSTANT &&
               !is_instance_id(reg->file);
    *reg = g->in_control_point_phase ? (Register){REG_OUTPUT_CONTROL_POINT, VERTEX_ARRAY, {0, reg->index[0]}}
                                     : (Register){REG_PATCH_CONSTANT, 1, {reg->index[0]}};
    return true;
}

static PortEntry *slot_at(PortGatherer *g, PortEntryList *list, uint32_t number)
{
    while (list->count <= number)
        LIST_PUSH(&g->task->scratch, list, (PortEntry){0});
    return &list->items[number];
}

// NULL for a register that is no input or output.
static PortEntry *find_entry(PortGatherer *g, Register reg, Location where)
{
    RegisterRole role = register_infos[reg.file].role;
    if (reg.file == REG_TEMP && reg.index[0] == 0 && is_profile(g, PS_1_ALL))
        role = ROLE_OUTPUT;
    if ((role != ROLE_INPUT && role != ROLE_OUTPUT) || reg.index_count > VERTEX_ARRAY)
        return NULL;
    if (g->program->version.stage == SWZ_STAGE_HULL && !find_hull_port(g, &reg))
        return NULL;

    uint32_t number = reg.index[reg.index_count == VERTEX_ARRAY];
    if (number >= LIMIT_PORTS)
        task_fail(g->task, SWZ_ERROR_LIMIT, where, "register-number-too-large",
                  "inputs and outputs are numbered below %d, and this is %u", LIMIT_PORTS, number);
    return slot_at(g, &g->entries[role == ROLE_OUTPUT][reg.file][reg.index_count], number);
}

static uint32_t *vertex_count(PortGatherer *g, RegisterFile file)
{
    return file == REG_OUTPUT_CONTROL_POINT ? &g->interface->output_points
                                            : &g->interface->info.input_vertices;
}

static void cover_vertices(PortGatherer *g, const Operand *operand, uint64_t count)
{
    if (count > LIMIT_INPUT_VERTICES)
        task_fail(g->task, SWZ_ERROR_LIMIT, operand->where, "too-many-vertices",
                  "a primitive or patch has at most %d vertices", LIMIT_INPUT_VERTICES);
    uint32_t *vertices = vertex_count(g, operand->file);
    *vertices = MAX(*vertices, (uint32_t)count);
}

static void describe(Port *port, uint32_t mask, const char *semantic, swz_type type)
{
    for (uint32_t c = 0; c < 4; c++) {
        if (mask >> c & 1) {
            port->info.semantics[c] = semantic;
            port->info.types[c] = type;
        }
    }
}

// ---- Declarations and code ----

static PortEntry *declare(PortGatherer *g, const Operand *operand)
{
    PortEntry *entry = find_entry(g, operand_register(operand), operand->where);
    if (!entry)
        return NULL;
    if (operand->index_count == VERTEX_ARRAY)
        cover_vertices(g, operand, operand->index[0].offset);
    entry->exists = true;
    entry->declared |= operand->selection == SELECT_NOTHING ? MASK_X : operand->mask;
    return entry;
}

static void declare_sm1(PortGatherer *g, const Instruction *dcl)
{
    const Operand *operand = &dcl->operands[0];
    PortEntry *entry = declare(g, operand);
    if (!entry)
        return;
    if (dcl->centroid)
        entry->port.interpolation = SM4_INTERPOLATION_LINEAR_CENTROID;
    const char *usage = sm1_usage_names[sm1_dcl_usage(dcl)];
    bool has_usage =
        (operand->file == REG_INPUT || operand->file == REG_OUTPUT) && is_profile(g, VS_ALL | PS_3_UP);
    if (has_usage && usage)
        describe(&entry->port, operand->mask, semantic_text(g->task->result, usage, sm1_dcl_usage_index(dcl)),
                 SWZ_TYPE_FLOAT);
}

static void declare_sm4(PortGatherer *g, const Instruction *dcl)
{
    const Operand *operand = &dcl->operands[0];
    const Sm4Info *info = sm4_info(dcl->opcode);
    bool is_ignored = g->ignored_streams >> g->stream & 1;
    PortEntry *entry =
        is_ignored ? find_entry(g, operand_register(operand), operand->where) : declare(g, operand);
    if (!entry)
        return;
    entry->exists = true;
    entry->port.info.streams |= 1u << g->stream;
    if (is_ignored)
        return;
    if (info->control == SM4_CONTROL_INTERPOLATION)
        entry->port.interpolation = sm4_interpolation(dcl);
    if (info->words[0] != SM4_WORD_NAME)
        return;
    Meaning meaning = system_value_meaning(sm4_declared_name(dcl));
    describe(&entry->port, operand->mask, meaning.semantic, meaning.type);
    for (uint32_t mask = operand->mask; mask; mask &= mask - 1)
        entry->port.system_values[lowest_bit(mask)] = sm4_declared_name(dcl);
}

static void declare_index_range(PortGatherer *g, const Instruction *dcl)
{
    Register reg = operand_register(&dcl->operands[0]);
    uint32_t count = MIN(dcl->words[0], register_count(g->program->version, REG_OUTPUT));
    for (uint32_t i = 0; i < count && reg.file == REG_OUTPUT; i++, reg.index[0]++) {
        PortEntry *entry = find_entry(g, reg, dcl->where);
        if (entry)
            entry->in_index_range = true;
    }
}

// In ps_1_1 to ps_1_3 a t# is a temporary, and only a texture instruction reads the coordinate set that has
// the number of its first operand.
static bool reads_own_coordinates(Opcode opcode)
{
    return sm1_infos[opcode].form == SM1_FORM_TEXTURE && opcode != SM1_TEXREG2AR && opcode != SM1_TEXREG2GB &&
           opcode != SM1_TEXREG2RGB;
}

static uint32_t input_components_read(const PortGatherer *g, const Use *use)
{
    const Instruction *instruction = g->instruction;
    const Operand *operands = instruction->operands;
    if (use->reg.file == REG_TEXTURE && is_profile(g, PS_TO_1_3))
        return use->operand == operands && reads_own_coordinates(instruction->opcode) ? MASK_ALL : 0;
    uint32_t destinations = written_operands(instruction->opcode), written = 0;
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        written |= i < destinations ? operands[i].mask : 0u;
        if (use->operand == &operands[i])
            return swizzled_components(use->operand,
                                       positions_read(instruction, i, written ? written : MASK_ALL));
    }
    return use->mask; // of a relative index
}

static void note_use(void *user, const Use *use)
{
    PortGatherer *g = user;
    const Operand *operand = use->operand;
    bool is_relative = operand->index_count && operand->index[operand->index_count - 1].relative;
    Register reg = use->reg;
    if (is_relative && reg.index[reg.index_count - 1] >= LIMIT_PORTS)
        reg.index[reg.index_count - 1] = 0; // a negative offset
    PortEntry *entry = find_entry(g, reg, operand->where);
    if (!entry)
        return;
    if (reg.index_count == VERTEX_ARRAY)
        cover_vertices(g, operand, operand->index[0].relative ? 1 : reg.index[0] + 1ull);
    // An input as a destination is a ps_1_x t#, which starts as its texture coordinates.
    uint32_t mask = use->writes || register_infos[reg.file].role == ROLE_INPUT ? use->mask : 0;
    if (is_relative) {
        entry->written_relatively |= use->writes ? mask : 0;
        g->is_read_relatively[input_file(g->interface, reg.file)] |= !use->writes;
    } else {
        entry->exists = true;
        entry->used |= mask;
        if (register_infos[reg.file].role == ROLE_INPUT)
            entry->port.read |= input_components_read(g, use);
    }
}

static void add_implied_output(PortGatherer *g, RegisterFile file, uint32_t written)
{
    PortEntry *entry = find_entry(g, (Register){.file = file, .index_count = 1}, NOWHERE);
    entry->exists = true;
    entry->used |= written;
}

static void note_instruction(PortGatherer *g, const Instruction *instruction)
{
    g->instruction = instruction;
    if (sm4_declares_port(instruction->opcode))
        declare_sm4(g, instruction);
    switch (instruction->opcode) {
    case SM1_DCL: declare_sm1(g, instruction); break;
    case SM1_TEXDEPTH:
    case SM1_TEXM3X2DEPTH: add_implied_output(g, REG_DEPTH, MASK_X); break;
    case SM4_DCL_INDEXRANGE: declare_index_range(g, instruction); break;
    case SM4_DCL_STREAM: g->stream = instruction->operands[0].index[0].offset % SM4_STREAMS; break;
    case SM4_HS_CONTROL_POINT_PHASE: g->in_control_point_phase = true; break;
    case SM4_HS_FORK_PHASE:
    case SM4_HS_JOIN_PHASE: g->in_control_point_phase = false; break;
    default: break;
    }
    visit_uses(instruction, note_use, g);
}

// aL is never negative, so in SM1-3 a relative write reaches the registers from its offset up. In SM4/5 the
// offset may be folded into the index, so the write may reach any register that is declared indexable.
static void spread_relative_writes(PortEntryList *entries, bool sm4)
{
    uint32_t reaching = 0;
    bool has_ranges = false;
    FOR_EACH (const PortEntry, entry, entries) {
        reaching |= sm4 ? entry->written_relatively : 0;
        has_ranges |= entry->in_index_range;
    }
    FOR_EACH (PortEntry, entry, entries) {
        reaching |= entry->written_relatively;
        if (entry->in_index_range || !has_ranges)
            entry->used |= reaching & entry->declared;
    }
}

// ---- Signatures ----

// With no control point phase, a hull shader passes on what its signature lists and what its phases read.
static void pass_control_points_through(PortGatherer *g)
{
    FOR_EACH (const SignatureElement, element, &g->program->outputs.elements) {
        if (element->register_number >= LIMIT_PORTS)
            continue;
        PortEntry *input = slot_at(g, &g->entries[INPUTS][REG_INPUT][VERTEX_ARRAY], element->register_number);
        input->exists = true;
        input->declared |= element->mask;
        input->port.read |= element->mask;
    }
    FOR_EACH (const PortEntry, input, &g->entries[INPUTS][REG_INPUT][VERTEX_ARRAY])
        LIST_PUSH(
            &g->task->scratch, &g->entries[OUTPUTS][REG_OUTPUT_CONTROL_POINT][VERTEX_ARRAY],
            (PortEntry){.exists = input->exists, .used = input->declared ? input->declared : input->used});
}

static void apply_signature(PortGatherer *g, const Signature *signature, int direction, RegisterFile file)
{
    // Backwards, so that the first stream names a register that several share.
    for (uint32_t i = signature->elements.count; i-- > 0;) {
        const SignatureElement *element = &signature->elements.items[i];
        if (g->ignored_streams >> element->stream % SM4_STREAMS & 1)
            continue;
        for (uint32_t indices = 1; indices <= VERTEX_ARRAY; indices++) {
            PortEntryList *entries = &g->entries[direction][file][indices];
            if (element->register_number < entries->count)
                describe(&entries->items[element->register_number].port, element->mask,
                         semantic_text(g->task->result, element->semantic, element->semantic_index),
                         signature_type(element));
        }
    }
}

static void apply_signatures(PortGatherer *g)
{
    const Program *program = g->program;
    apply_signature(g, &program->inputs, INPUTS, REG_INPUT);
    apply_signature(g, &program->inputs, INPUTS, REG_INPUT_CONTROL_POINT);
    apply_signature(g, &program->outputs, OUTPUTS, REG_OUTPUT_CONTROL_POINT);
    apply_signature(g, &program->outputs, OUTPUTS, REG_OUTPUT);
    apply_signature(g, &program->patch_constants, INPUTS, REG_PATCH_CONSTANT);
    apply_signature(g, &program->patch_constants, OUTPUTS, REG_PATCH_CONSTANT);
}

// ---- Ports ----

// What the register stands for when nothing declares otherwise.
static Meaning fixed_meaning(const PortGatherer *g, RegisterFile file)
{
    Version version = g->program->version;
    if (file == REG_TEMP || (file == REG_INPUT && is_profile(g, PS_1_ALL | PS_2_ALL)))
        return (Meaning){"COLOR", SWZ_TYPE_FLOAT};
    if (file == REG_DEPTH && !is_sm4(version))
        return (Meaning){"DEPTH", SWZ_TYPE_FLOAT};
    if (file == REG_OUTPUT && version.stage == SWZ_STAGE_PIXEL)
        return (Meaning){"SV_Target", SWZ_TYPE_FLOAT};
    return register_meaning(file);
}

static bool has_semantic(const swz_port *info)
{
    return info->semantics[0] || info->semantics[1] || info->semantics[2] || info->semantics[3];
}

static void complete_input(const PortGatherer *g, Port *port)
{
    swz_port *info = &port->info;
    RegisterFile file = port->reg.file;
    port->read &= register_components(g->program->version, file);
    port->read |= g->is_read_relatively[file] ? info->mask : 0;
    // A position has its whole register, however little of it is declared.
    if (info->mask && port->system_values[lowest_bit(info->mask)] == SM4_NAME_POSITION)
        for (uint32_t mask = port->read & ~info->mask; mask; mask &= mask - 1)
            port->system_values[lowest_bit(mask)] = SM4_NAME_POSITION;
    if (file == REG_INPUT) {
        swz_type type = info->types[info->semantics[3] ? 3 : 0];
        info->types[3] = type;
        info->defaults[3] = type == SWZ_TYPE_FLOAT ? float_bits(1) : 1;
    }
    if (!port->interpolation && is_profile(g, PS_ALL) && (file == REG_INPUT || file == REG_TEXTURE))
        port->interpolation = SM4_INTERPOLATION_LINEAR;
}

static void add_port(PortGatherer *g, int direction, Register reg, const PortEntry *entry)
{
    Version version = g->program->version;
    Arena *arena = g->task->result;
    uint32_t components = register_components(version, reg.file);
    Port port = entry->port;
    port.reg = reg;
    port.info.name = register_text(arena, version, reg);
    // A swizzle names more than most instructions read, so a declaration is the better guide.
    port.info.mask = components & (direction == INPUTS && entry->declared ? entry->declared : entry->used);
    bool is_emitted = direction == OUTPUTS && version.stage == SWZ_STAGE_GEOMETRY;
    port.info.streams = is_emitted ? MAX(port.info.streams, 1) : 0;
    if (g->ignored_streams)
        port.info.mask &= entry->declared                          ? entry->declared
                          : port.info.streams & g->ignored_streams ? 0
                                                                   : MASK_ALL;

    Meaning meaning = fixed_meaning(g, reg.file);
    if (!has_semantic(&port.info)) {
        uint32_t index = register_is_numbered(version, reg.file) ? reg.index[0] : 0;
        describe(&port, components, meaning.semantic ? semantic_text(arena, meaning.semantic, index) : NULL,
                 meaning.type);
    }
    if (direction == INPUTS)
        complete_input(g, &port);
    PortList *ports = direction == INPUTS ? &g->interface->inputs : &g->interface->outputs;
    LIST_PUSH(arena, ports, port);
}

static void add_ports(PortGatherer *g, int direction, RegisterFile file, uint32_t index_count)
{
    PortEntryList *entries = &g->entries[direction][file][index_count];
    spread_relative_writes(entries, is_sm4(g->program->version));
    bool is_array = index_count == VERTEX_ARRAY;
    for (uint32_t vertex = 0; vertex < (is_array ? *vertex_count(g, file) : 1); vertex++) {
        for (uint32_t number = 0; number < entries->count; number++) {
            Register reg = {file, index_count, {vertex}};
            reg.index[is_array] = number;
            if (entries->items[number].exists)
                add_port(g, direction, reg, &entries->items[number]);
        }
    }
}

static void gather(Task *task, const Program *program, Interface *interface, uint32_t ignored_streams)
{
    PortGatherer g = {
        .task = task, .program = program, .interface = interface, .ignored_streams = ignored_streams};
    if (is_profile(&g, PS_1_ALL))
        add_implied_output(&g, REG_TEMP, 0);
    FOR_EACH (const Instruction, instruction, &program->instructions)
        note_instruction(&g, instruction);
    if (program->version.stage == SWZ_STAGE_HULL && !interface->has_control_point_phase)
        pass_control_points_through(&g);
    apply_signatures(&g);
    for (int direction = 0; direction < DIRECTIONS; direction++)
        for (RegisterFile file = 0; file < REGISTER_FILE_COUNT; file++)
            for (uint32_t index_count = 0; index_count <= VERTEX_ARRAY; index_count++)
                add_ports(&g, direction, file, index_count);
}

void gather_ports(Task *task, const Program *program, Interface *interface)
{
    gather(task, program, interface, 0);
    FOR_EACH (const Port, output, &interface->outputs)
        interface->has_streams |= output->info.streams > 1;
    for (uint32_t stream = 0; interface->has_streams && stream < SM4_STREAMS; stream++) {
        Interface alone = *interface;
        alone.inputs = alone.outputs = (PortList){0};
        gather(task, program, &alone, ~(1u << stream));
        interface->stream_outputs[stream] = alone.outputs;
    }
}
