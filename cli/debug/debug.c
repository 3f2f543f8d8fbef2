// swizzle debug: steps through an invocation of a shader, alone or in a scene.
#include "command.h"
#include "debugger/session.h"
#include "run/compute.h"

static int run(const Arguments *arguments)
{
    bool ok = check_target_options(arguments) && check_size_option(arguments);
    return ok ? with_host(arguments, debug_session) : EXIT_USAGE;
}

const Command debug_command = {
    .name = "debug",
    .summary = "Step through a shader, alone or in a scene",
    .usage = "SHADER [--set REG=VALUES]... [--texture REG=FILE]... [--buffer REG=CONTENT]...\n"
             "SHADER|SCENE [--pixel X,Y | --vertex N | --thread X,Y,Z] [--draw N]\n"
             "SCENE --stage geometry|hull|domain [--primitive N] [--draw N]",
    .details = "A shader alone runs as in 'swizzle run', or with --pixel or --vertex as in 'swizzle draw'.\n"
               "The commands are like gdb's, and 'help' lists them. Without a terminal, standard input is\n"
               "read as a script.\n\n"
               "Examples:\n"
               "  swizzle debug shader.asm --set v0=1,2,3\n"
               "  printf 'continue\\nwhy o0.x\\n' | swizzle debug scene.shader_test --pixel 12,7\n",
    .operand = "shader or scene",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&set_option, ATTACH_OPTIONS, TARGET_OPTIONS, &dispatch_option,
                                       &size_option, &stop_on_option, LOAD_OPTIONS, RUN_OPTIONS, NULL},
    .run = run,
};
