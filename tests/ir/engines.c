#include "ir/engines.h"

#include "base/cpu.h"
#include "base/loader.h"
#include "interp/interp.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_BUFFERS = 9, TEXT_CAPACITY = 256, SCRATCH_ALIGNMENT = 64, SCRATCH_LITTER = 0xa5 };

struct Engine {
    const Trial *trial;
    swz_vector_unit unit;
    IrTarget target;
    const IrFunction *function;
    const InterpCode *interpreted;
    JitCode compiled; // runs in its place if there is one
    void *scratch;
    char name[TEXT_CAPACITY];
};

uint32_t test_buffer(Builder *b, uint32_t index)
{
    return ir_buffer(b, (IrBuffer){.index = index});
}

Value lane_offset(Builder *b, uint32_t step, uint32_t first)
{
    return IR(b, ADD, IR(b, MUL, IR(b, LANE, 0), ir_word(b, step)), ir_word(b, first));
}

Value load_word(Builder *b, uint32_t buffer, Value offset)
{
    Value word;
    ir_load(b, test_buffer(b, buffer), ir_bool(b, true), offset, sizeof(uint32_t), &word);
    return word;
}

void store_word(Builder *b, uint32_t buffer, Value offset, Value word)
{
    ir_store(b, test_buffer(b, buffer), ir_bool(b, true), offset, sizeof(uint32_t), &word);
}

const char *engine_name(const Engine *engine)
{
    return engine->name;
}

bool engine_run(const Engine *engine, const IrMemory *buffers, IrCall *call)
{
    IrMemory bound[MAX_BUFFERS];
    assert_in_range(engine->function->buffers.count, 0, MAX_BUFFERS);
    for (uint32_t i = 0; i < engine->function->buffers.count; i++)
        bound[i] = buffers[engine->function->buffers.items[i].index];
    IrCall full = *call;
    full.buffers = bound;
    full.scratch = engine->scratch;

    FloatMode mode =
        float_mode_enter(engine->function->hardware_flushes ? DENORMALS_FLUSHED : DENORMALS_KEPT);
    bool finished =
        engine->compiled.run ? engine->compiled.run(&full) : interp_run(engine->interpreted, &full);
    float_mode_restore(mode);
    call->trap_code = full.trap_code;
    call->trap_lane = full.trap_lane;
    return finished;
}

const JitModule *jit_module(void)
{
    static const char path[] = BUILD_DIR "/" JIT_MODULE_FILE;
    if (!os_file_exists(path))
        return NULL;
    char error[TEXT_CAPACITY];
    const JitModule *module = os_load_symbol(path, JIT_MODULE_SYMBOL, error, sizeof error);
    if (!module)
        fail_msg("%s", error);
    return module;
}

static void prepare(Task *task, void *argument)
{
    Engine *engine = argument;
    Builder b = ir_builder(task, &task->scratch, engine->target.optimise);
    engine->trial->build(&b, engine->trial->user);
    ir_verify(task, b.function);
    engine->function = ir_prepare(task, task->result, b.function, engine->target);
    engine->interpreted = interp_compile(task, task->result, engine->function, engine->unit);
}

static void check(Engine *engine, const char *kind, size_t scratch_bytes)
{
    static const char *const units[] = {
        [SWZ_VECTOR_BASELINE] = "baseline", [SWZ_VECTOR_AVX2] = "AVX2", [SWZ_VECTOR_AVX512] = "AVX-512"};
    snprintf(engine->name, sizeof engine->name, "%s, %s, passes %s, %s flushes", kind, units[engine->unit],
             engine->target.optimise ? "on" : "off",
             engine->target.hardware_flushes ? "hardware" : "portable");
    size_t bytes = round_up(MAX(scratch_bytes, 1), SCRATCH_ALIGNMENT);
    engine->scratch = aligned_alloc(SCRATCH_ALIGNMENT, bytes);
    assert_non_null(engine->scratch);
    memset(engine->scratch, SCRATCH_LITTER, bytes);
    engine->trial->check(engine, engine->trial->user);
    free(engine->scratch);
}

static void try_both_engines(const Trial *trial, swz_vector_unit unit, IrTarget target)
{
    Engine engine = {.trial = trial, .unit = unit, .target = target};
    Arena arena = {0};
    assert_int_equal(task_run(&(Allocator){0}, &arena, NULL, prepare, &engine), SWZ_OK);
    check(&engine, "interpreter", interp_scratch_bytes(engine.interpreted));

    const JitModule *jit = jit_module();
    if (jit) {
        char error[TEXT_CAPACITY];
        if (!jit->compile(engine.function, unit, &engine.compiled, error, sizeof error))
            fail_msg("%s", error);
        check(&engine, "JIT", engine.compiled.scratch_bytes);
        jit->release(&engine.compiled);
    }
    arena_release(&arena);
}

void try_on_every_engine(Trial trial)
{
    for (swz_vector_unit unit = SWZ_VECTOR_BASELINE; unit <= cpu_best_vector_unit(); unit++) {
        IrTarget target = {.has_compounds = unit == SWZ_VECTOR_AVX512,
                           .has_fmaz = unit == SWZ_VECTOR_AVX2,
                           .hardware_flushes = CPU_FLUSHES_DENORMALS};
        try_both_engines(&trial, unit, target);
        target.optimise = true;
        try_both_engines(&trial, unit, target);
        if (trial.has_floats && target.hardware_flushes) {
            target.hardware_flushes = false;
            try_both_engines(&trial, unit, target);
        }
    }
}
