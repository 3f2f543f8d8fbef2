// Checks a shader's declared sizes against the limits. Callers size their arrays by what a shader declares,
// so one that declares too much does not load.
#include "base/limits.h"
#include "isa/interface_parts.h"
#include "isa/sm4.h"

static void limit(Task *task, Location where, uint64_t count, uint32_t most, const char *rule,
                  const char *what)
{
    if (count > most)
        task_fail(task, SWZ_ERROR_LIMIT, where, rule, "a shader can have at most %u %s", most, what);
}

static uint64_t group_threads(const Instruction *declaration)
{
    uint64_t threads = 1;
    for (uint32_t axis = 0; axis < declaration->word_count; axis++)
        threads *= MIN(MAX(declaration->words[axis], 1u), LIMIT_GROUP_THREADS + 1u);
    return threads;
}

void check_instruction_sizes(Task *task, const Interface *interface, const Instruction *instruction)
{
    Location where = instruction->where;
    limit(task, where, interface->temps, LIMIT_TEMPS, "too-many-temps", "r# registers");
    switch (instruction->opcode) {
    case SM4_DCL_MAXOUT:
        limit(task, where, instruction->words[0], LIMIT_OUTPUT_VERTICES, "geometry-output-limit",
              "output vertices");
        break;
    case SM4_DCL_GSINSTANCES:
        limit(task, where, instruction->words[0], LIMIT_GEOMETRY_INSTANCES, "geometry-output-limit",
              "instances");
        break;
    case SM4_DCL_THREAD_GROUP:
        limit(task, where, group_threads(instruction), LIMIT_GROUP_THREADS, "thread-group-size",
              "threads in a group");
        break;
    case SM4_DCL_INPUT_CONTROL_POINT_COUNT:
    case SM4_DCL_OUTPUT_CONTROL_POINT_COUNT:
        limit(task, where, sm4_control_points(instruction), LIMIT_INPUT_VERTICES, "too-many-vertices",
              "control points");
        break;
    default: break;
    }
}

// Elements can share one long name, and each gets a copy of it.
static void check_signature(Task *task, Location where, const Signature *signature)
{
    limit(task, where, signature->elements.count, LIMIT_SIGNATURE_ELEMENTS, "signature-limit",
          "elements in a signature");
    FOR_EACH (const SignatureElement, element, &signature->elements)
        limit(task, where, strlen(element->semantic), LIMIT_SEMANTIC_BYTES, "signature-limit",
              "bytes in a semantic");
}

void check_signature_sizes(Task *task, const Program *program)
{
    check_signature(task, program->where, &program->inputs);
    check_signature(task, program->where, &program->outputs);
    check_signature(task, program->where, &program->patch_constants);
}
