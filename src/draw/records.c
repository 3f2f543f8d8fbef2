#include "draw/records.h"

#include "base/diagnostics.h"

static uint32_t register_number(const Port *port)
{
    return port->reg.index[port->reg.index_count > 1];
}

static uint32_t corner_of(const Port *port)
{
    return port->reg.index_count > 1 ? port->reg.index[0] : 0;
}

swz_status check_register_number(const swz_shader *shader, const Port *input, swz_diagnostics *diagnostics)
{
    if (register_number(input) < MAX_STAGE_REGISTERS)
        return SWZ_OK;
    return report_failure(diagnostics, SWZ_ERROR_LIMIT, shader->program->where, "too-many-inputs",
                          "a stage's inputs are numbered below %d, and this shader reads %s",
                          MAX_STAGE_REGISTERS, input->info.name);
}

swz_status link_records(Link link, RegisterFile file, RecordLinks *links, swz_diagnostics *diagnostics)
{
    links->file = file;
    links->record_bytes = vertex_record_bytes(link.producer);
    memset(links->words, UINT8_MAX, sizeof links->words);
    FOR_EACH (const Port, input, &link.consumer->interface->inputs) {
        if (input->reg.file != file || corner_of(input))
            continue;
        swz_status status = check_register_number(link.consumer, input, diagnostics);
        if (status != SWZ_OK)
            return status;
        LinkedPort linked = link_port(link, input, 0);
        memcpy(links->words[register_number(input)], linked.words, sizeof linked.words);
    }
    return SWZ_OK;
}

void load_corner_offsets(Builder *b, uint32_t indices, Value primitive, uint32_t corners,
                         uint32_t record_bytes, Value *offsets)
{
    Value first = IR(b, MUL, primitive, ir_word(b, corners * sizeof(uint32_t)));
    for (uint32_t corner = 0; corner < corners; corner += IR_MAX_PARTS)
        ir_load(b, indices, ir_bool(b, true), IR(b, ADD, first, ir_word(b, corner * sizeof(uint32_t))),
                MIN(corners - corner, IR_MAX_PARTS) * (uint32_t)sizeof(uint32_t), offsets + corner);
    for (uint32_t corner = 0; corner < corners; corner++)
        offsets[corner] = IR(b, MUL, offsets[corner], ir_word(b, record_bytes));
}

static void load_port(Builder *b, Lowering *lowering, uint32_t port, const uint32_t words[4], uint32_t buffer,
                      Value record)
{
    Value loaded[4];
    uint32_t loaded_register = NOT_LINKED;
    for (uint32_t c = 0; c < 4; c++) {
        if (words[c] == NOT_LINKED)
            continue;
        if (words[c] / 4 != loaded_register) {
            loaded_register = words[c] / 4;
            Value offset = IR(b, ADD, record, ir_word(b, loaded_register * REGISTER_BYTES));
            ir_load(b, buffer, ir_bool(b, true), offset, REGISTER_BYTES, loaded);
        }
        lower_set_input(lowering, port, c, loaded[words[c] % 4]);
    }
}

void load_records(Builder *b, Lowering *lowering, const swz_shader *consumer, const RecordLinks *links,
                  uint32_t buffer, const Value *offsets, uint32_t corners)
{
    const PortList *inputs = &consumer->interface->inputs;
    for (uint32_t port = 0; port < inputs->count; port++) {
        const Port *input = &inputs->items[port];
        if (input->reg.file == links->file && corner_of(input) < corners)
            load_port(b, lowering, port, links->words[register_number(input)], buffer,
                      offsets[corner_of(input)]);
    }
}

void set_scalar_input(Lowering *lowering, const swz_shader *shader, RegisterFile file, Value value)
{
    const PortList *inputs = &shader->interface->inputs;
    for (uint32_t port = 0; port < inputs->count; port++)
        if (inputs->items[port].reg.file == file)
            lower_set_input(lowering, port, 0, value);
}

void store_record(Builder *b, Lowering *lowering, const swz_shader *shader, uint32_t buffer, Value enable,
                  Value offset, uint32_t skipped)
{
    const PortList *outputs = &shader->interface->outputs;
    for (uint32_t port = 0; port < outputs->count; port++, skipped >>= 1) {
        if (skipped & 1)
            continue;
        const Port *output = &outputs->items[port];
        Value words[4];
        for (uint32_t c = 0; c < 4; c++)
            words[c] = output->info.mask >> c & 1 ? lower_output(lowering, port, c)
                                                  : ir_word(b, unwritten_word(shader, output, c));
        ir_store(b, buffer, enable, IR(b, ADD, offset, ir_word(b, port * REGISTER_BYTES)), REGISTER_BYTES,
                 words);
    }
}
