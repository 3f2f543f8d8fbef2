#include "run/traps.h"

#include "base/cpu.h"
#include "base/diagnostics.h"
#include "run/stop_report.h"

#include <inttypes.h>
#include <stdio.h>

swz_status report_trap(const swz_shader *shader, const Runner *runner, swz_diagnostics *diagnostics,
                       const char *format, ...)
{
    char invocation[96] = "";
    if (format) {
        va_list arguments;
        va_start(arguments, format);
        size_t start = (size_t)snprintf(invocation, sizeof invocation, " for ");
        vsnprintf(invocation + start, sizeof invocation - start, format, arguments);
        va_end(arguments);
    }
    if (runner->trap.code == TRAP_STOPPED) {
        FloatMode callers_mode = float_environment_enter();
        swz_status status = report_stop(shader->program, &runner->trap.stop, invocation, diagnostics);
        float_environment_restore(callers_mode);
        return status;
    }
    const Instruction *loop = &shader->program->instructions.items[runner->trap.code];
    return report_failure(diagnostics, SWZ_ERROR_STEPS, loop->where, "max-steps",
                          "this '%s' did not end%s within %" PRIu64
                          " steps; mend its exit, or raise the step limit (`max_steps`)",
                          opcode_mnemonics[loop->opcode], invocation, runner->options.max_steps);
}
