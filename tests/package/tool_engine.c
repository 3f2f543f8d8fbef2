// Prints the best engine that the library finds from where it is, without the timing of SWZ_ENGINE_AUTO.
#include <swizzle/swizzle.h>

#include <stdio.h>

int main(void)
{
    static const char source[] = "vs.1.1\nmov oPos, c0\n";
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = SWZ_ENGINE_JIT;
    swz_context *context = NULL;
    swz_shader *shader = NULL;
    swz_batch *batch = NULL;
    float position[4];
    bool failed = swz_context_create(NULL, &context) ||
                  swz_shader_load(context, source, sizeof source - 1, NULL, &shader, NULL) ||
                  swz_batch_create(shader, &options, &batch, NULL) ||
                  swz_batch_output(batch, "oPos", position, sizeof position, NULL) ||
                  swz_batch_run(batch, NULL, 1, NULL);
    puts(!failed && swz_batch_engine(batch) == SWZ_ENGINE_JIT ? "jit" : "interp");
    swz_batch_destroy(batch);
    swz_shader_destroy(shader);
    swz_context_destroy(context);
    return 0;
}
