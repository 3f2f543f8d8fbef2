#include "draw/vertex_kernel.h"

#include "draw/records.h"
#include "draw/slips.h"
#include "isa/sm4.h"
#include "lower/numeric/attributes.h"
#include "shader/names.h"

typedef struct Fetch {
    uint32_t attribute;
    uint32_t port, mask; // the attribute's channels go to these components in turn
    uint32_t format, instance_step;
} Fetch;

typedef struct VertexLayout {
    LowerMode mode;
    uint32_t unread_outputs; // as store_record takes them
    uint32_t count;
    Fetch fetches[MAX_ATTRIBUTES];
} VertexLayout;

typedef struct VertexCode {
    const swz_pipeline *pipeline;
    const swz_shader *shader;
    VertexLayout layout;
} VertexCode;

// ---- Which attribute feeds what ----

// What Direct3D 8 puts in each register by custom. Its shaders declare nothing.
static const char *const customary_semantics[] = {
    "POSITION0", "BLENDWEIGHT0", "BLENDINDICES0", "NORMAL0",   "PSIZE0",    "COLOR0",
    "COLOR1",    "TEXCOORD0",    "TEXCOORD1",     "TEXCOORD2", "TEXCOORD3", "TEXCOORD4",
    "TEXCOORD5", "TEXCOORD6",    "TEXCOORD7",     "POSITION1", "NORMAL1"};

static const char *semantic_of(const Port *input)
{
    return input->info.mask ? input->info.semantics[lowest_bit(input->info.mask)] : NULL;
}

static bool is_undeclared(const swz_shader *shader, const Port *input)
{
    return !is_sm4(shader->program->version) && !semantic_of(input);
}

static uint32_t customary_port(const swz_shader *shader, const char *name)
{
    const PortList *inputs = &shader->interface->inputs;
    for (uint32_t port = 0; port < inputs->count; port++) {
        Register reg = inputs->items[port].reg;
        if (reg.file == REG_INPUT && reg.index[0] < COUNT_OF(customary_semantics) &&
            is_undeclared(shader, &inputs->items[port]) &&
            same_attribute_name(name, customary_semantics[reg.index[0]]))
            return port;
    }
    return SWZ_NO_PORT;
}

static void add_fetch(VertexCode *code, uint32_t index)
{
    const Attribute *attribute = &code->pipeline->attributes[index];
    Fetch fetch = {.attribute = index,
                   .mask = MASK_ALL,
                   .format = attribute->options.format,
                   .instance_step = attribute->options.instance_step};
    Name name = {0};
    if (resolve_name(code->shader, attribute->name, SWZ_NAME_INPUT, &name, NULL) == SWZ_OK &&
        name.info.kind == SWZ_NAME_INPUT) {
        fetch.port = name.info.port;
        fetch.mask = name.info.mask;
    } else {
        fetch.port = customary_port(code->shader, attribute->name);
    }
    if (fetch.port != SWZ_NO_PORT)
        code->layout.fetches[code->layout.count++] = fetch;
}

static uint32_t system_value_mask(const Port *input, Sm4Name name)
{
    uint32_t mask = 0;
    for (uint32_t c = 0; c < 4; c++)
        mask |= (uint32_t)(input->system_values[c] == name) << c;
    return mask;
}

// Warns if the shader reads that input, and it has no attribute or one with no data.
static swz_status check_fed(swz_pipeline *pipeline, const VertexCode *code, uint32_t port,
                            swz_diagnostics *diagnostics)
{
    const Port *input = &code->shader->interface->inputs.items[port];
    uint32_t wanted = input->read & input->info.mask & ~system_value_mask(input, SM4_NAME_VERTEX_ID) &
                      ~system_value_mask(input, SM4_NAME_INSTANCE_ID);
    if (!wanted || input->reg.file != REG_INPUT)
        return SWZ_OK;
    const Attribute *attribute = NULL;
    for (uint32_t i = 0; i < code->layout.count; i++)
        if (code->layout.fetches[i].port == port && (code->layout.fetches[i].mask & wanted))
            attribute = &pipeline->attributes[code->layout.fetches[i].attribute];
    return attribute && attribute->options.data_size
               ? SWZ_OK
               : warn_of_unfed_input(pipeline, input, attribute, diagnostics);
}

// ---- The code ----

static Vector fetch_attribute(Builder *b, Version version, const Fetch *fetch, Value vertex, Value instance)
{
    Value element = fetch->instance_step ? IR(b, UDIV, instance, ir_word(b, fetch->instance_step)) : vertex;
    uint32_t base = fetch->instance_step ? BASE_INSTANCE : BASE_VERTEX;
    element = IR(b, ADD, element, load_stage_word(b, VERTEX_BASES, ir_word(b, base)));
    Value stride = load_stage_word(b, VERTEX_STRIDES, ir_word(b, fetch->attribute)), one = ir_word(b, 1);
    // An offset that wrapped round would be inside the data again.
    Value last = IR(b, UDIV, ir_word(b, IR_MAX_BUFFER_BYTES), IR(b, UMAX, stride, one));
    element = IR(b, UMIN, element, IR(b, ADD, last, one));
    Value words[IR_MAX_PARTS];
    ir_load(b, stage_buffer(b, VERTEX_FIRST_ATTRIBUTE + fetch->attribute, true), ir_bool(b, true),
            IR(b, MUL, element, stride), swz_format_get_info(fetch->format)->bytes, words);
    return unpack_attribute(b, version, fetch->format, words);
}

static void set_components(Lowering *lowering, uint32_t port, uint32_t mask, Vector values)
{
    for (uint32_t channel = 0; mask; mask &= mask - 1)
        lower_set_input(lowering, port, lowest_bit(mask), values.at[channel++]);
}

static void build(Builder *b, void *argument)
{
    const VertexCode *code = argument;
    const swz_shader *shader = code->shader;
    LowerOptions options = stage_lower_options(code->pipeline, SWZ_STAGE_VERTEX);
    Lowering *lowering = lower_begin(b, shader->program, shader->interface, &options);
    Value lane = IR(b, LANE, 0);
    Value vertex = load_stage_word(b, VERTEX_IDS, lane),
          instance = load_stage_word(b, VERTEX_INSTANCES, lane);
    for (uint32_t i = 0; i < code->layout.count; i++) {
        const Fetch *fetch = &code->layout.fetches[i];
        Vector values = fetch_attribute(b, shader->program->version, fetch, vertex, instance);
        set_components(lowering, fetch->port, fetch->mask, values);
    }
    for (uint32_t port = 0; port < shader->interface->inputs.count; port++) {
        const Port *input = &shader->interface->inputs.items[port];
        set_components(lowering, port, system_value_mask(input, SM4_NAME_VERTEX_ID), replicate(vertex));
        set_components(lowering, port, system_value_mask(input, SM4_NAME_INSTANCE_ID), replicate(instance));
    }
    lower_set_id(lowering, vertex, instance, 0);
    lower_body(lowering);
    store_record(b, lowering, shader, stage_buffer(b, VERTEX_RECORDS, false), ir_bool(b, true),
                 IR(b, MUL, lane, ir_word(b, vertex_record_bytes(shader))), code->layout.unread_outputs);
}

swz_status vertex_kernel(swz_pipeline *pipeline, uint32_t unread_outputs, Kernel **kernel,
                         swz_diagnostics *diagnostics)
{
    VertexCode code = {.pipeline = pipeline,
                       .shader = pipeline->stages[SWZ_STAGE_VERTEX].shader,
                       .layout.mode = pipeline->runner.modes[SWZ_STAGE_VERTEX],
                       .layout.unread_outputs = unread_outputs};
    for (uint32_t i = 0; i < pipeline->attribute_count; i++)
        add_fetch(&code, i);
    for (uint32_t port = 0; port < code.shader->interface->inputs.count && diagnostics; port++)
        if (check_fed(pipeline, &code, port, diagnostics) != SWZ_OK)
            return SWZ_ERROR_MEMORY;
    Bytes layout = {&code.layout, offsetof(VertexLayout, fetches) + code.layout.count * sizeof(Fetch)};
    return stage_kernel(pipeline, SWZ_STAGE_VERTEX, build, &code, layout, kernel, diagnostics);
}

bool only_stores_records(const Kernel *kernel)
{
    const IrFunction *function = kernel->function;
    FOR_EACH (const IrInstruction, instruction, &function->code) {
        IrOp op = instruction->op;
        if (op == IR_TRAP || op == IR_HOOK || op == IR_ATOMIC ||
            (op == IR_STORE && function->buffers.items[instruction->imm].kind < BUFFER_FIRST_CALLERS))
            return false;
    }
    return true;
}
