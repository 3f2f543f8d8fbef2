#include "resource/converter.h"

#include "lower/numeric/formats.h"

enum { BUFFER_FROM, BUFFER_TO, TEXELS_IN_UNIT = 1024, TEXELS_IN_CALL = 1 << 20 };

typedef struct FormatPair {
    swz_format from, to;
} FormatPair;

static void build_conversion(Builder *b, void *argument)
{
    const FormatPair *formats = argument;
    uint32_t from_bytes = swz_format_get_info(formats->from)->bytes;
    uint32_t to_bytes = swz_format_get_info(formats->to)->bytes;
    uint32_t from = ir_buffer(b, (IrBuffer){.kind = BUFFER_FROM, .constant = true});
    uint32_t to = ir_buffer(b, (IrBuffer){.kind = BUFFER_TO});
    Value always = ir_bool(b, true), lane = IR(b, LANE, 0), words[4];
    ir_load(b, from, always, IR(b, MUL, lane, ir_word(b, from_bytes)), from_bytes, words);
    pack_texel(b, formats->to, unpack_texel(b, formats->from, words), words);
    ir_store(b, to, always, IR(b, MUL, lane, ir_word(b, to_bytes)), to_bytes, words);
}

swz_status converter_open(Converter *converter, swz_context *context, swz_format from, swz_format to)
{
    *converter = (Converter){.from_bytes = swz_format_get_info(from)->bytes,
                             .to_bytes = swz_format_get_info(to)->bytes};
    FormatPair formats = {from, to};
    KernelKey key = {.build = build_conversion, .optimise = true, .layout = {&formats, sizeof formats}};
    swz_status status = runner_init(&converter->runner, context, NULL);
    return status ? status
                  : runner_kernel(&converter->runner, NULL, &key, &formats, &converter->kernel, NULL);
}

void converter_close(Converter *converter)
{
    runner_release(&converter->runner);
}

typedef struct Conversion {
    const Converter *converter;
    const uint8_t *from;
    uint8_t *to;
    size_t count;
} Conversion;

// NOLINTNEXTLINE(readability-non-const-parameter): the signature is Job's
static bool convert_units(void *argument, Worker *worker, size_t first, size_t units, size_t *invocation)
{
    (void)invocation;
    const Conversion *conversion = argument;
    const IrFunction *function = worker->kernel->function;
    uint32_t from_bytes = conversion->converter->from_bytes, to_bytes = conversion->converter->to_bytes;
    size_t end = MIN((first + units) * TEXELS_IN_UNIT, conversion->count);
    for (size_t at = first * TEXELS_IN_UNIT; at < end; at += TEXELS_IN_CALL) {
        uint32_t count = (uint32_t)MIN(end - at, TEXELS_IN_CALL);
        IrMemory memory[] = {
            [BUFFER_FROM] = {(uint8_t *)conversion->from + at * from_bytes, count * from_bytes},
            [BUFFER_TO] = {conversion->to + at * to_bytes, count * to_bytes}};
        for (uint32_t i = 0; i < function->buffers.count; i++)
            worker->buffers[i] = memory[function->buffers.items[i].kind];
        worker_call(worker, count); // it has no loop, so it cannot trap
    }
    return true;
}

swz_status converter_run(Converter *converter, const void *from, size_t count, void *to)
{
    Conversion conversion = {converter, from, to, count};
    Job job = {.kernel = converter->kernel,
               .units = (count + TEXELS_IN_UNIT - 1) / TEXELS_IN_UNIT,
               .invocations_per_unit = (float)MIN(count, TEXELS_IN_UNIT),
               .run = convert_units,
               .argument = &conversion};
    return count ? runner_run_job(&converter->runner, &job, NULL) : SWZ_OK;
}

static swz_status convert(swz_context *context, FormatPair formats, const void *from, size_t count, void *to)
{
    const swz_format_info *from_info = swz_format_get_info(formats.from),
                          *to_info = swz_format_get_info(formats.to);
    if (!context || !from_info || !to_info || (count && (!from || !to)))
        return SWZ_ERROR_ARGUMENT;
    if (from_info->expands_to || to_info->expands_to)
        return SWZ_ERROR_UNSUPPORTED;
    Converter converter;
    swz_status status = converter_open(&converter, context, formats.from, formats.to);
    if (!status)
        status = converter_run(&converter, from, count, to);
    converter_close(&converter);
    return status;
}

swz_status swz_format_pack(swz_context *context, swz_format format, const void *rgba, size_t count,
                           void *texels)
{
    return convert(context, (FormatPair){FORMAT_OF_WORDS, format}, rgba, count, texels);
}

swz_status swz_format_unpack(swz_context *context, swz_format format, const void *texels, size_t count,
                             void *rgba)
{
    return convert(context, (FormatPair){format, FORMAT_OF_WORDS}, texels, count, rgba);
}
