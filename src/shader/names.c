#include "shader/names.h"

#include "base/diagnostics.h"
#include "base/limits.h"
#include "isa/register_counts.h"
#include "isa/semantics.h"
#include "shader/name_list.h"
#include "shader/span.h"

enum { MOST_CONSTANT_REGISTERS = LIMIT_CONSTANT_BYTES / REGISTER_BYTES };

// ---- Registers ----

static uint32_t vertex_count(const swz_shader *shader, RegisterFile file)
{
    if (file == REG_OUTPUT_CONTROL_POINT)
        return shader->interface->output_points;
    bool per_vertex = file == REG_INPUT || file == REG_INPUT_CONTROL_POINT;
    return per_vertex ? shader->interface->info.input_vertices : 0;
}

static void describe(Name *name, swz_name_kind kind, swz_type type, uint32_t mask, uint32_t registers)
{
    name->info = (swz_name_info){.size = sizeof name->info,
                                 .kind = kind,
                                 .type = type,
                                 .port = SWZ_NO_PORT,
                                 .mask = mask,
                                 .registers = registers};
}

static bool find_among_ports(const swz_shader *shader, swz_name_kind kind, Name *name)
{
    const Interface *interface = shader->interface;
    uint32_t port = find_port(kind == SWZ_NAME_INPUT ? &interface->inputs : &interface->outputs, name->reg);
    if (port == SWZ_NO_PORT)
        return false;
    name->info.kind = kind;
    name->info.port = port;
    return true;
}

static uint32_t buffer_at_slot(const Interface *interface, uint32_t space, uint32_t slot)
{
    FOR_EACH (const ConstantBuffer, buffer, &interface->constant_buffers)
        if (buffer->space == space &&
            (buffer->range == SWZ_NO_PORT ? buffer->slot == slot
                                          : range_has_slot(&interface->ranges.items[buffer->range], slot)))
            return (uint32_t)(buffer - interface->constant_buffers.items);
    return SWZ_NO_PORT;
}

static void describe_whole_buffer(const Interface *interface, Name *name)
{
    bool is_used = name->constant_buffer != SWZ_NO_PORT;
    uint32_t registers = is_used ? interface->constant_buffers.items[name->constant_buffer].registers : 0;
    describe(name, SWZ_NAME_CONSTANT, SWZ_TYPE_FLOAT, MASK_ALL, MAX(registers, 1));
    name->is_whole_buffer = name->is_bare_register = true;
}

// Spells the register as the shader's own operands do, which in SM5.1 name a range and a slot.
static void locate_in_buffer(const swz_shader *shader, uint32_t slot, uint32_t space, Name *name)
{
    name->reg = (Register){REG_CONSTANT_BUFFER, 2, {slot, name->first_register}};
    name->info.slot = slot;
    name->info.space = space;
    if (name->constant_buffer != SWZ_NO_PORT && version_at_least(shader->program->version, 5, 1)) {
        const ConstantBuffer *buffer = &shader->interface->constant_buffers.items[name->constant_buffer];
        name->reg = (Register){REG_CONSTANT_BUFFER, 3, {buffer->id, slot, name->first_register}};
        name->info.space = buffer->space;
    }
}

// "cb1", "cb1[3]", "cb1[3],space2", or SM5.1's range, slot and register: "CB0[1][3]".
static bool find_buffer_register(const swz_shader *shader, uint32_t space, Name *name)
{
    const Interface *interface = shader->interface;
    Register reg = name->reg;
    uint32_t slot = reg.index[reg.index_count == 3];
    if (reg.index_count < 3)
        name->constant_buffer = buffer_at_slot(interface, space, slot);
    else if (version_at_least(shader->program->version, 5, 1))
        name->constant_buffer = find_constant_buffer(interface, reg.index[0], slot);
    bool slot_exists = reg.index_count < 3 && slot < register_count(shader->program->version, reg.file);
    if (reg.index_count == 0 || (name->constant_buffer == SWZ_NO_PORT && !slot_exists))
        return false;
    if (reg.index_count == 1)
        describe_whole_buffer(interface, name);
    else
        name->first_register = reg.index[reg.index_count - 1];
    locate_in_buffer(shader, slot, space, name);
    return name->first_register < MOST_CONSTANT_REGISTERS;
}

static bool find_sm1_constant(const swz_shader *shader, Name *name)
{
    if (is_sm4(shader->program->version))
        return false;
    name->constant_buffer = sm1_constant_buffer(name->reg.file);
    name->first_register = name->reg.index[0];
    return name->reg.index_count == 1 &&
           name->first_register < shader->interface->constant_buffers.items[name->constant_buffer].registers;
}

bool indexable_temp_exists(const Program *program, Register reg)
{
    FOR_EACH (const Instruction, instruction, &program->instructions)
        if (instruction->opcode == SM4_DCL_INDEXABLETEMP && instruction->words[0] == reg.index[0] &&
            reg.index[1] < instruction->words[1]) // each phase of a hull shader declares its own size
            return reg.index_count == 2;
    return false;
}

static bool exists_in_profile(const swz_shader *shader, Register reg)
{
    Version version = shader->program->version;
    uint32_t count = register_count(version, reg.file), vertices = vertex_count(shader, reg.file);
    if (reg.file == REG_INDEXABLE_TEMP)
        return indexable_temp_exists(shader->program, reg);
    if (vertices)
        return reg.index_count == 2 && reg.index[0] < vertices && reg.index[1] < count;
    if (!register_is_numbered(version, reg.file))
        return count > 0;
    if (reg.file == REG_TEMP)
        count = MAX(count, shader->interface->temps);
    return reg.index_count == 1 && reg.index[0] < count;
}

static bool find_in_file(const swz_shader *shader, Register reg, uint32_t space, Name *name)
{
    static const swz_name_kind kinds[] = {[ROLE_TEMPORARY] = SWZ_NAME_TEMPORARY,
                                          [ROLE_INPUT] = SWZ_NAME_INPUT,
                                          [ROLE_OUTPUT] = SWZ_NAME_OUTPUT,
                                          [ROLE_CONSTANT] = SWZ_NAME_CONSTANT};
    Version version = shader->program->version;
    const RegisterInfo *file = &register_infos[reg.file];
    if (!register_is_numbered(version, reg.file)) {
        if (reg.index_count)
            return false;
        reg = unnumbered_register(version, reg.file);
    }
    if (reg.file == REG_INPUT_CONTROL_POINT)
        reg.file = input_file(shader->interface, reg.file);
    *name = (Name){.reg = reg, .constant_buffer = SWZ_NO_PORT, .is_bare_register = true};
    describe(name, kinds[file->role], register_meaning(reg.file).type, register_components(version, reg.file),
             1);
    if (file->role == ROLE_CONSTANT)
        return reg.file == REG_CONSTANT_BUFFER ? find_buffer_register(shader, space, name)
                                               : find_sm1_constant(shader, name);
    return find_among_ports(shader, SWZ_NAME_OUTPUT, name) ||
           find_among_ports(shader, SWZ_NAME_INPUT, name) || exists_in_profile(shader, reg);
}

static bool find_register(const swz_shader *shader, Span span, Name *name)
{
    uint32_t backwards[COUNT_OF(name->reg.index)], count = 0, space = 0;
    take_space(&span, &space);
    while (count < COUNT_OF(backwards) && take_subscript(&span, &backwards[count]))
        count++;
    count += count < COUNT_OF(backwards) && take_number(&span, &backwards[count]);
    Register reg = {.index_count = count};
    for (uint32_t i = 0; i < count; i++)
        reg.index[i] = backwards[count - 1 - i];

    for (reg.file = 0; reg.file < REGISTER_FILE_COUNT; reg.file++) {
        const RegisterInfo *file = &register_infos[reg.file];
        bool holds_values = file->role != ROLE_RESOURCE && file->role != ROLE_OTHER;
        int type = is_sm4(shader->program->version) ? file->sm4_type : file->sm1_type;
        if (holds_values && type != REGISTER_NO_TYPE && same_word(span.text, span.length, file->spelling))
            return (!space || reg.file == REG_CONSTANT_BUFFER) && find_in_file(shader, reg, space, name);
    }
    return false;
}

// ---- Semantics ----

typedef struct Semantic {
    Span word;
    uint32_t index;
    bool has_vertex;
    uint32_t vertex;
} Semantic;

static bool semantic_is(const Semantic *wanted, const char *text, uint32_t index)
{
    Span word = {text, text ? strlen(text) : 0};
    take_number(&word, &index);
    bool same = text && word.length == wanted->word.length && index == wanted->index;
    for (size_t i = 0; same && i < word.length; i++)
        same = ascii_lower(text[i]) == ascii_lower(wanted->word.text[i]);
    return same;
}

static bool find_port_semantic(const PortList *ports, const Semantic *wanted, swz_name_kind kind, Name *name)
{
    FOR_EACH (const Port, port, ports) {
        bool has_vertex = port->reg.index_count == 2;
        if (has_vertex != wanted->has_vertex || (has_vertex && port->reg.index[0] != wanted->vertex))
            continue;
        uint32_t mask = 0;
        for (uint32_t c = 0; c < 4; c++)
            mask |= (uint32_t)semantic_is(wanted, port->info.semantics[c], 0) << c;
        if (mask) {
            describe(name, kind, SWZ_TYPE_FLOAT, mask, 1);
            name->reg = port->reg;
            name->info.port = (uint32_t)(port - ports->items);
            return true;
        }
    }
    return false;
}

// A signature also has what the code leaves unused, and what later streams put in a shared register.
static bool find_signature_semantic(const swz_shader *shader, const Semantic *wanted, swz_name_kind kind,
                                    Name *name)
{
    const Program *program = shader->program;
    bool is_input = kind == SWZ_NAME_INPUT;
    RegisterFile file = is_input ? REG_INPUT : REG_OUTPUT;
    if (program->version.stage == (is_input ? SWZ_STAGE_DOMAIN : SWZ_STAGE_HULL))
        file = is_input ? REG_INPUT_CONTROL_POINT : REG_OUTPUT_CONTROL_POINT;
    FOR_EACH (const SignatureElement, element, &(is_input ? &program->inputs : &program->outputs)->elements) {
        Register reg = wanted->has_vertex ? (Register){file, 2, {wanted->vertex, element->register_number}}
                                          : (Register){file, 1, {element->register_number}};
        if (element->mask & MASK_ALL && semantic_is(wanted, element->semantic, element->semantic_index) &&
            exists_in_profile(shader, reg)) {
            describe(name, kind, signature_type(element), element->mask & MASK_ALL, 1);
            name->reg = reg;
            find_among_ports(shader, kind, name);
            return true;
        }
    }
    return false;
}

static bool find_semantic(const swz_shader *shader, Span span, swz_name_kind kind, Name *name)
{
    Semantic wanted = {.word = span};
    wanted.has_vertex = take_subscript(&wanted.word, &wanted.vertex);
    take_number(&wanted.word, &wanted.index);
    *name = (Name){.constant_buffer = SWZ_NO_PORT};
    const PortList *ports = kind == SWZ_NAME_INPUT ? &shader->interface->inputs : &shader->interface->outputs;
    return find_port_semantic(ports, &wanted, kind, name) ||
           find_signature_semantic(shader, &wanted, kind, name);
}

// ---- Reflected constants ----

HashIndex index_names(Arena *arena, const Program *program)
{
    HashIndex index = {0};
    FOR_EACH (const NamedRegister, named, &program->names)
        hash_index_add(arena, &index, hash_reflected_name((Span){named->name, strlen(named->name)}));
    return index;
}

static const NamedRegister *find_reflected(const swz_shader *shader, Span span)
{
    const NamedRegister *first = NULL;
    FOR_EACH_CANDIDATE (at, &shader->name_index, hash_reflected_name(span)) {
        const NamedRegister *named = &shader->program->names.items[at];
        if (register_infos[named->file].role == ROLE_CONSTANT && is_reflected_name(span, named->name))
            first = named;
    }
    return first;
}

static bool find_constant(const swz_shader *shader, Span span, Name *name)
{
    const NamedRegister *named = find_reflected(shader, span);
    uint32_t element = 0, elements = 1;
    if (!named && take_subscript(&span, &element)) {
        named = find_reflected(shader, span);
        elements = named ? named->array_elements : 0;
    }
    if (!named || element >= elements)
        return false;

    const Interface *interface = shader->interface;
    bool in_buffer = named->file == REG_CONSTANT_BUFFER;
    uint32_t registers = named->registers / elements, width = MIN(named->words_per_register, 4);
    uint64_t first = (in_buffer ? named->first_word / 4 : named->number) + (uint64_t)element * registers;
    uint32_t mask = ((1u << width) - 1) << (in_buffer ? named->first_word % 4 : 0);
    mask &= register_components(shader->program->version, named->file);
    *name = (Name){.reg = {named->file, 1, {(uint32_t)first}}, .first_register = (uint32_t)first};
    describe(name, SWZ_NAME_CONSTANT, in_buffer ? named->type : register_meaning(named->file).type, mask,
             registers);

    if (in_buffer) {
        name->constant_buffer = buffer_at_slot(interface, named->space, named->number);
        if (named->registers == 0)
            describe_whole_buffer(interface, name);
        locate_in_buffer(shader, named->number, named->space, name);
    } else if (!find_sm1_constant(shader, name)) {
        return false;
    }
    return name->info.mask && name->info.registers && first + name->info.registers <= MOST_CONSTANT_REGISTERS;
}

// ---- Whole names ----

static bool find_unmasked(const swz_shader *shader, Span span, swz_name_kind prefer, Name *name)
{
    bool wants_output = prefer == SWZ_NAME_OUTPUT;
    return span.length > 0 &&
           (find_register(shader, span, name) ||
            (wants_output && find_semantic(shader, span, SWZ_NAME_OUTPUT, name)) ||
            find_constant(shader, span, name) || find_semantic(shader, span, SWZ_NAME_INPUT, name) ||
            find_semantic(shader, span, SWZ_NAME_OUTPUT, name));
}

// The letters count from the name's own first component, as in HLSL. 0 unless they are in order and it has
// them.
static uint32_t select_components(const swz_name_info *info, const char *letters)
{
    uint32_t words_each = info->type == SWZ_TYPE_DOUBLE ? 2 : 1, selected = 0, word = 0;
    for (uint32_t mask = info->mask; mask && *letters; mask &= mask - 1, word++) {
        uint32_t component = word / words_each;
        if (ascii_lower(*letters) != "xyzw"[component] && ascii_lower(*letters) != "rgba"[component])
            continue;
        selected |= 1u << lowest_bit(mask);
        letters += (word + 1) % words_each == 0;
    }
    return *letters ? 0 : selected;
}

static swz_status apply_mask(const char *text, const char *dot, Name *name, swz_diagnostics *diagnostics)
{
    uint32_t mask = select_components(&name->info, dot + 1);
    int components = (int)bit_count(name->info.mask) / (name->info.type == SWZ_TYPE_DOUBLE ? 2 : 1);
    if (!mask)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "bad-mask",
                              "the mask of '%.80s' must be letters of '%.*s', in that order", text,
                              components, "xyzw");
    name->info.mask = mask;
    name->is_bare_register = name->is_whole_buffer = false;
    return SWZ_OK;
}

swz_status resolve_name(const swz_shader *shader, const char *text, swz_name_kind prefer, Name *name,
                        swz_diagnostics *diagnostics)
{
    if (!find_unmasked(shader, (Span){text, strlen(text)}, prefer, name)) {
        const char *dot = strrchr(text, '.');
        bool has_mask = dot && !dot[1 + strspn(dot + 1, "xyzwrgbaXYZWRGBA")];
        if (!has_mask || !find_unmasked(shader, (Span){text, (size_t)(dot - text)}, prefer, name))
            return report_unknown_name(shader, text, diagnostics);
        if (apply_mask(text, dot, name, diagnostics) != SWZ_OK)
            return SWZ_ERROR_ARGUMENT;
    }
    swz_name_info *info = &name->info;
    info->first_register = name->first_register;
    info->words = bit_count(info->mask) * info->registers;
    if (info->port != SWZ_NO_PORT) {
        const swz_port *port =
            (info->kind == SWZ_NAME_INPUT ? swz_shader_input : swz_shader_output)(shader, info->port);
        info->type = port->types[lowest_bit(info->mask & port->mask ? info->mask & port->mask : info->mask)];
    }
    return SWZ_OK;
}

swz_status swz_shader_find(const swz_shader *shader, const char *name, swz_name_kind prefer,
                           swz_name_info *info, swz_diagnostics *diagnostics)
{
    if (!has_interface(shader) || !name || !info || info->size < sizeof info->size)
        return bad_call(diagnostics, __func__);
    Name found = {0};
    swz_status status = resolve_name(shader, name, prefer, &found, diagnostics);
    if (status == SWZ_OK)
        copy_result(info, &found.info, sizeof found.info);
    return status;
}
