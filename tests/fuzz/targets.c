#include "fuzz/targets.h"

static const struct {
    const char *name;
    FuzzFunction *function;
} targets[] = {{"text", fuzz_text},       {"sm1", fuzz_sm1}, {"dxbc", fuzz_dxbc},
               {"scene", fuzz_scene},     {"csv", fuzz_csv}, {"dds", fuzz_dds},
               {"execute", fuzz_execute}, {"jit", fuzz_jit}, {"play", fuzz_play}};

const char *fuzz_run(const char *target, Span input)
{
    swz_context_options options = SWZ_INIT(swz_context_options);
    options.threads = 1;
    swz_context *context;
    if (swz_context_create(&options, &context) != SWZ_OK)
        return "a context can be made";
    const char *broken = "the target exists";
    for (size_t i = 0; i < COUNT_OF(targets); i++)
        if (strcmp(target, targets[i].name) == 0)
            broken = targets[i].function(context, input);
    swz_context_destroy(context);
    return broken;
}
