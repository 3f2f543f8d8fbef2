// Faults that generated programs have shown, reduced, with values worked out from the instructions'
// definitions.
#include "generator/generator.h"
#include "ir/passes.h"
#include "lower/lower.h"
#include "pipeline/fixture.h"
#include "pipeline/shader.h"

#include <stdlib.h>

// The vector (0, 0, 2) normalises to (0, 0, 1), and every product of the dp4 has a factor of 0.
static void short_nested_loops_end(void **state)
{
    fixture_load(
        "vs_3_0\ndefi i0, 2, 0, 0, 0\ndefi i1, 2, 0, 1, 0\ndcl_texcoord0 v0\ndcl_color o3\n"
        "mov r0, v0.wzyw\nloop aL, i1\ndp4 r3.y, -r3_abs.xyzz, r3.xwwy\nrep i0\nnrm r3.z, r0\nendrep\n"
        "endloop\nmov o3, r3");
    swz_run_options options = SWZ_INIT(swz_run_options);
    swz_engine last = have_jit(fixture.context) ? SWZ_ENGINE_JIT : SWZ_ENGINE_INTERP;
    for (options.engine = SWZ_ENGINE_INTERP; options.engine <= last; options.engine++) {
        const float input[4] = {0, 2, 0, 0}, expected[4] = {0, 0, 1, 0};
        float output[4];
        swz_batch *batch;
        assert_ok(swz_batch_create(fixture.shader, &options, &batch, fixture.diagnostics));
        assert_ok(swz_batch_input(batch, "v0", input, sizeof input, fixture.diagnostics));
        assert_ok(swz_batch_output(batch, "o3", output, sizeof output, fixture.diagnostics));
        assert_ok(swz_batch_run(batch, NULL, 1, fixture.diagnostics));
        assert_memory_equal(output, expected, sizeof expected);
        swz_batch_destroy(batch);
    }
}

// The cause of that fault was a branch on a varying value, which ir_prepare promises never to leave.
static void check_branches(Task *task, void *unused)
{
    const Interface *interface = fixture.shader->interface;
    Builder b = ir_builder(task, &task->scratch, true);
    Lowering *lowering = lower_begin(&b, fixture.shader->program, interface, &(LowerOptions){0});
    for (uint32_t word = 0; word < interface->inputs.count * 4; word++)
        lower_set_input(lowering, word / 4, word % 4, IR(&b, ADD, IR(&b, LANE, 0), ir_word(&b, word)));
    lower_body(lowering);
    for (uint32_t word = 0; word < interface->outputs.count * 4; word++) {
        Value value = lower_output(lowering, word / 4, word % 4);
        ir_store(&b, ir_buffer(&b, (IrBuffer){.kind = BUFFER_FIRST_CALLERS}), ir_bool(&b, true),
                 ir_word(&b, 0), 4, &value);
    }
    const IrFunction *prepared = ir_prepare(task, &task->scratch, b.function, (IrTarget){.optimise = true});
    ir_verify(task, prepared);
    FOR_EACH (const IrInstruction, instruction, &prepared->code)
        assert_false(instruction->op == IR_IF && prepared->code.items[instruction->operands[0]].varying);
}

static void prepared_branches_are_uniform(void **state)
{
    for (uint64_t seed = 0; seed < 10 * (uint64_t)GENERATED_PROFILES; seed++) {
        Generated program = generate_program(seed);
        fixture_load(program.text);
        free(program.text);
        if (swz_shader_get_info(fixture.shader)->stage != SWZ_STAGE_GEOMETRY)
            assert_ok(task_run(&(Allocator){0}, NULL, fixture.diagnostics, check_branches, NULL));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_nested_loops_end),
        cmocka_unit_test(prepared_branches_are_uniform),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
