#include "pipeline/traps.h"

#include "base/diagnostics.h"

#include <inttypes.h>

swz_status report_trap(const swz_shader *shader, const Runner *runner, swz_diagnostics *diagnostics)
{
    const Instruction *loop = &shader->program->instructions.items[runner->trap.code];
    return report_failure(diagnostics, SWZ_ERROR_STEPS, loop->where, "max-steps",
                          "this '%s' did not end within %" PRIu64
                          " steps; mend its exit, or raise the step limit (--max-steps)",
                          opcode_mnemonics[loop->opcode], runner->options.max_steps);
}
