// Every branch of a prepared function is uniform, as ir/passes.h promises.
#include "generator/generator.h"
#include "ir/passes.h"
#include "lower/lower.h"
#include "shader/shader.h"
#include "support/fixture.h"

#include <stdlib.h>

// Engines rely on it: with one varying branch, the JIT stopped a short nested loop at the step limit.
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

static void generated_programs_are_valid(void **state)
{
    for (uint64_t seed = 0; seed < 50 * (uint64_t)GENERATED_PROFILES; seed++) {
        Generated program = generate_program(seed);
        fixture_load(program.text);
        free(program.text);
        assert_ok(swz_shader_check(fixture.shader, NULL, fixture.diagnostics));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(prepared_branches_are_uniform),
        cmocka_unit_test(generated_programs_are_valid),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
