// Runs a vertex shader over an array: the smallest whole program. skinning.c shows how to get messages.
#include <stdio.h>
#include <swizzle/swizzle.h>

int main(void)
{
    const char source[] = "vs.1.1\n dcl_position v0\n mad oPos, v0, c0.x, c0.y\n";
    float in[3][3] = {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}}, out[3][4], scale_and_bias[] = {2, 0.5f};
    swz_context *context = NULL;
    swz_shader *shader = NULL;
    swz_bindings *bindings = NULL;
    swz_batch *batch = NULL;
    bool failed = // SWZ_OK is 0, so the first failure ends the chain
        swz_context_create(NULL, &context) ||
        swz_shader_load(context, source, sizeof source - 1, NULL, &shader, NULL) ||
        swz_bindings_create(shader, &bindings) || swz_bindings_set(bindings, "c0", scale_and_bias, 2, NULL) ||
        swz_batch_create(shader, NULL, &batch, NULL) ||
        swz_batch_input(batch, "v0.xyz", in, sizeof in[0], NULL) ||
        swz_batch_output(batch, "oPos", out, sizeof out[0], NULL) || swz_batch_run(batch, bindings, 3, NULL);
    for (int i = 0; i < 3 && !failed; i++)
        printf("%g %g %g %g\n", out[i][0], out[i][1], out[i][2], out[i][3]);
    swz_batch_destroy(batch);
    swz_bindings_destroy(bindings);
    swz_shader_destroy(shader);
    swz_context_destroy(context);
    return failed;
}
