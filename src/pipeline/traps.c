#include "pipeline/traps.h"

#include "base/diagnostics.h"

#include <inttypes.h>
#include <stdio.h>

swz_status report_trap(const swz_shader *shader, const Runner *runner, swz_diagnostics *diagnostics,
                       const char *format, ...)
{
    char invocation[96] = "";
    if (format) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(invocation, sizeof invocation, format, arguments);
        va_end(arguments);
    }
    const Instruction *loop = &shader->program->instructions.items[runner->trap.code];
    return report_failure(diagnostics, SWZ_ERROR_STEPS, loop->where, "max-steps",
                          "this '%s' did not end%s%s within %" PRIu64
                          " steps; mend its exit, or raise the step limit (--max-steps)",
                          opcode_mnemonics[loop->opcode], format ? " for " : "", invocation,
                          runner->options.max_steps);
}
