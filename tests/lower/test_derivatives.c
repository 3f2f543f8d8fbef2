// Derivatives over quads, which a batch does not have.
#include "base/cpu.h"
#include "interp/interp.h"
#include "ir/passes.h"
#include "lower/lower.h"
#include "shader/shader.h"
#include "support/test.h"

#include <swizzle/swizzle.h>

enum { LANES = 8, BUFFER_IN = BUFFER_FIRST_CALLERS, BUFFER_OUT };

// v0.x in two quads, each in the order top left, top right, bottom left, bottom right.
static const float inputs[LANES] = {1, 2, 4, 8, 90, 70, 40, 0};

typedef struct Job {
    const swz_shader *shader;
    bool optimise;
    float inputs[LANES], results[LANES];
} Job;

static const IrFunction *build(Task *task, const Job *job)
{
    Builder builder = ir_builder(task, &task->scratch, job->optimise), *b = &builder;
    uint32_t in = ir_buffer(b, (IrBuffer){.kind = BUFFER_IN, .constant = true});
    uint32_t out = ir_buffer(b, (IrBuffer){.kind = BUFFER_OUT});
    Lowering *l =
        lower_begin(b, job->shader->program, job->shader->interface, &(LowerOptions){.quads = true});
    Value offset = IR(b, MUL, IR(b, LANE, 0), ir_word(b, sizeof(float))), value;
    ir_load(b, in, ir_bool(b, true), offset, sizeof(float), &value);
    lower_set_input(l, 0, 0, value);
    lower_body(l);
    value = lower_output(l, 0, 0);
    ir_store(b, out, ir_bool(b, true), offset, sizeof(float), &value);
    ir_verify(task, b->function);
    return ir_prepare(task, &task->scratch, b->function, (IrTarget){.optimise = job->optimise});
}

static void run(Task *task, void *argument)
{
    Job *job = argument;
    const IrFunction *function = build(task, job);
    IrMemory buffers[2];
    for (uint32_t i = 0; i < function->buffers.count; i++) {
        float *array = function->buffers.items[i].kind == BUFFER_IN ? job->inputs : job->results;
        buffers[i] = (IrMemory){(uint8_t *)array, sizeof inputs};
    }
    const InterpCode *code = interp_compile(task, &task->scratch, function, SWZ_VECTOR_BASELINE);
    const _Atomic uint32_t limit = UINT32_MAX;
    void *scratch = memory_allocate(&(Allocator){0}, interp_scratch_bytes(code));
    assert_true(
        interp_run(code, &(IrCall){.buffers = buffers, .scratch = scratch, .limit = &limit, .count = LANES}));
    memory_release(&(Allocator){0}, scratch);
}

// The two quads lie side by side in rows of four lanes.
static const int lane_of[LANES] = {0, 1, 4, 5, 2, 3, 6, 7};

static void check(const char *source, const float wanted[LANES])
{
    swz_context *context;
    swz_shader *shader;
    assert_int_equal(swz_context_create(NULL, &context), SWZ_OK);
    assert_int_equal(swz_shader_load(context, source, strlen(source), NULL, &shader, NULL), SWZ_OK);
    for (int optimise = 0; optimise < 2; optimise++) {
        Job job = {.shader = shader, .optimise = optimise};
        for (int i = 0; i < LANES; i++)
            job.inputs[lane_of[i]] = inputs[i];
        assert_int_equal(task_run(&(Allocator){0}, NULL, NULL, run, &job), SWZ_OK);
        for (int lane = 0; lane < LANES; lane++)
            if (job.results[lane_of[lane]] != wanted[lane])
                fail_msg("%s\nlane %d has %g, not %g", source, lane, job.results[lane_of[lane]],
                         wanted[lane]);
    }
    swz_shader_destroy(shader);
    swz_context_destroy(context);
}

#define CHECK(source, ...) check(source, (const float[LANES]){__VA_ARGS__})

static void fine_derivatives_use_their_own_row_or_column(void **state)
{
    CHECK("ps_5_0\nderiv_rtx_fine o0.x, v0.x", 1, 1, 4, 4, -20, -20, -40, -40);
    CHECK("ps_5_0\nderiv_rty_fine o0.x, v0.x", 3, 6, 3, 6, -50, -70, -50, -70);
}

static void coarse_derivatives_serve_the_whole_quad(void **state)
{
    CHECK("ps_5_0\nderiv_rtx_coarse o0.x, v0.x", 1, 1, 1, 1, -20, -20, -20, -20);
    CHECK("ps_5_0\nderiv_rty_coarse o0.x, -v0.x", -3, -3, -3, -3, 50, 50, 50, 50);
    CHECK("ps_4_0\nmul r0.x, v0.x, v0.x\nderiv_rtx o0.x, r0.x", 3, 3, 3, 3, -3200, -3200, -3200, -3200);
    CHECK("ps_4_0\nderiv_rty o0.x, v0.x", 3, 3, 3, 3, -50, -50, -50, -50);
    CHECK("ps_3_0\ndsx oC0.x, v0.x", 1, 1, 1, 1, -20, -20, -20, -20);
    CHECK("ps_3_0\ndsy oC0.x, v0.x", 3, 3, 3, 3, -50, -50, -50, -50);
}

#define WITHOUT_LANE_1(code) "ps_5_0\nmov r1.x, v0.x\nne r0.x, v0.x, l(2.0)\nif_nz r0.x\n" code "\nendif"

static void a_neighbour_in_another_branch_has_only_its_inputs(void **state)
{
    CHECK(WITHOUT_LANE_1("deriv_rtx_fine o0.x, v0.x"), 1, 0, 4, 4, -20, -20, -40, -40);
    CHECK(WITHOUT_LANE_1("deriv_rtx_fine o0.x, r1.x"), 0, 0, 4, 4, -20, -20, -40, -40);
    CHECK(WITHOUT_LANE_1("deriv_rtx_coarse o0.x, v0.x"), 1, 0, 1, 1, -20, -20, -20, -20);
}

static void a_discarded_neighbour_keeps_running(void **state)
{
    CHECK("ps_5_0\neq r0.x, v0.x, l(2.0)\ndiscard_nz r0.x\n"
          "loop\nbreakc_nz r2.x\nadd r1.x, v0.x, v0.x\nmov r2.x, l(1)\nendloop\n"
          "deriv_rtx_fine o0.x, r1.x",
          2, 2, 8, 8, -40, -40, -80, -80);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fine_derivatives_use_their_own_row_or_column),
        cmocka_unit_test(coarse_derivatives_serve_the_whole_quad),
        cmocka_unit_test(a_neighbour_in_another_branch_has_only_its_inputs),
        cmocka_unit_test(a_discarded_neighbour_keeps_running),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
