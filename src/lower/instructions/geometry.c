// `emit` and `cut` (D3D11.3 section 22.8). The callbacks in LowerOptions collect a geometry shader's output.
#include "lower/instrument/watch.h"

static uint32_t stream_of(const Lowering *l)
{
    if (!l->instruction->operand_count)
        return 0;
    const Operand *operand = &l->instruction->operands[0];
    uint32_t stream = operand_register(operand).index[0];
    if (operand->file != REG_STREAM || stream >= SM4_STREAMS)
        task_fail(l->b->task, SWZ_ERROR_SHADER, l->instruction->where, "bad-operand",
                  "'%s' needs a stream from m0 to m%d", instruction_name(l, l->instruction), SM4_STREAMS - 1);
    return stream;
}

static void call_back(Lowering *l, void (*callback)(void *user, Lowering *lowering, uint32_t stream))
{
    if (l->program->version.stage != SWZ_STAGE_GEOMETRY)
        task_fail(l->b->task, SWZ_ERROR_SHADER, l->instruction->where, "wrong-stage",
                  "only a geometry shader can use '%s'", instruction_name(l, l->instruction));
    uint32_t stream = stream_of(l);
    if (callback)
        callback(l->options.user, l, stream);
}

static void emit(Lowering *l)
{
    call_back(l, l->options.emit);
    watch_emit(l);
}

static void cut(Lowering *l)
{
    call_back(l, l->options.cut);
}

static void emit_then_cut(Lowering *l)
{
    emit(l);
    cut(l);
}

static const Rule rules[] = {
    {SM4_EMIT, .custom = emit},
    {SM4_EMIT_STREAM, .custom = emit},
    {SM4_CUT, .custom = cut},
    {SM4_CUT_STREAM, .custom = cut},
    {SM4_EMIT_THEN_CUT, .custom = emit_then_cut},
    {SM4_EMIT_THEN_CUT_STREAM, .custom = emit_then_cut},
};

const Family geometry_family = {rules, COUNT_OF(rules)};
