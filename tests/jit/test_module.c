// The JIT module's own promises. What its code computes is tested in tests/ir.
#include "base/cpu.h"
#include "base/thread.h"
#include "ir/engines.h"
#include "jit/module.h"

#include <stdio.h>
#include <stdlib.h>

enum { THREADS = 4, COMPILES = 5, LANES = 37, TEXT_CAPACITY = 512 };

// Stores LANE, squared and raised by one `steps` times.
typedef struct Job {
    uint32_t steps;
    Arena arena;
    const IrFunction *function;
    uint32_t right_answers;
} Job;

static void build(Task *task, void *argument)
{
    Job *job = argument;
    Builder b = ir_builder(task, &task->scratch, true);
    Value word = IR(&b, LANE, 0);
    for (uint32_t i = 0; i < job->steps; i++)
        word = IR(&b, ADD, IR(&b, MUL, word, word), ir_word(&b, 1));
    store_word(&b, 0, lane_offset(&b, sizeof(uint32_t), 0), word);
    job->function = ir_prepare(task, task->result, b.function, (IrTarget){.optimise = true});
}

static void prepare(Job *job, uint32_t steps)
{
    *job = (Job){.steps = steps};
    assert_int_equal(task_run(&(Allocator){0}, &job->arena, NULL, build, job), SWZ_OK);
}

static const JitModule *jit;

static void *compile_and_run(void *argument)
{
    Job *job = argument;
    for (uint32_t i = 0; i < COMPILES; i++) {
        JitCode code;
        char error[TEXT_CAPACITY];
        if (!jit->compile(job->function, cpu_best_vector_unit(), &code, error, sizeof error))
            break;
        uint32_t words[LANES], expected = LANES - 1;
        IrMemory memory = {(uint8_t *)words, sizeof words};
        IrCall call = {.buffers = &memory,
                       .scratch = memory_allocate(&(Allocator){0}, code.scratch_bytes),
                       .count = LANES};
        for (uint32_t step = 0; step < job->steps; step++)
            expected = expected * expected + 1;
        job->right_answers += code.run(&call) && words[LANES - 1] == expected;
        memory_release(&(Allocator){0}, call.scratch);
        jit->release(&code);
    }
    return NULL;
}

static void threads_compile_at_once(void **state)
{
    Job jobs[THREADS];
    Thread threads[THREADS];
    for (uint32_t i = 0; i < THREADS; i++)
        prepare(&jobs[i], i + 1);
    for (uint32_t i = 0; i < THREADS; i++)
        assert_true(thread_start(&threads[i], compile_and_run, &jobs[i]));
    for (uint32_t i = 0; i < THREADS; i++) {
        thread_join(threads[i]);
        assert_int_equal(jobs[i].right_answers, COMPILES);
        arena_release(&jobs[i].arena);
    }
}

static void a_huge_function_is_refused(void **state)
{
    Job job;
    prepare(&job, 1 << 16);
    JitCode code;
    char error[TEXT_CAPACITY];
    assert_false(jit->compile(job.function, SWZ_VECTOR_BASELINE, &code, error, sizeof error));
    assert_non_null(strstr(error, "use the interpreter"));
    assert_null(code.owner);
    arena_release(&job.arena);
}

int main(void)
{
    jit = jit_module();
    if (!jit)
        return TEST_SKIPPED;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_compile_at_once),
        cmocka_unit_test(a_huge_function_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
