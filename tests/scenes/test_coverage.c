// Each row of the opcode tables has a scene that names it and whose program contains it.

#include "scenes/scene_files.h"
#include "shader/shader.h"
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>

// Rows can share a mnemonic, so the program decides which are meant. Returns whether there is any.
static bool mark_rows(const Program *program, const char *mnemonic, bool covered[OPCODE_COUNT])
{
    bool found = false;
    FOR_EACH (const Instruction, instruction, &program->instructions) {
        if (same_word(mnemonic, strlen(mnemonic), opcode_mnemonics[instruction->opcode])) {
            covered[instruction->opcode] = true;
            found = true;
        }
    }
    return found;
}

typedef struct SceneCheck {
    swz_context *context;
    bool *covered;
    unsigned false_claims;
} SceneCheck;

static bool is_shader_heading(const char *line)
{
    char heading[80];
    return sscanf(line, "[%79[^]\n]", heading) == 1 && strstr(heading, " shader") && !strstr(heading, "fail");
}

// Returns whether any assembly section of the scene has the mnemonic.
static bool mark_scene_rows(SceneCheck *check, const char *scene, const char *mnemonic)
{
    bool found = false;
    for (const char *line = scene; (line = strchr(line, '[')); line++) {
        const char *code = strchr(line, '\n');
        if ((line != scene && line[-1] != '\n') || !code || !is_shader_heading(line))
            continue;
        const char *end = strstr(code, "\n[");
        char *source = strndup(code, end ? (size_t)(end - code) : strlen(code));
        for (char *comment = source; (comment = strstr(comment, "\n%"));)
            comment[1] = ';';
        swz_load_options options = SWZ_INIT(swz_load_options);
        options.code_only = true;
        swz_shader *shader;
        if (swz_shader_load(check->context, source, strlen(source), &options, &shader, NULL) == SWZ_OK) {
            found |= mark_rows(shader->program, mnemonic, check->covered);
            swz_shader_destroy(shader);
        }
        free(source);
    }
    return found;
}

static void mark_scene(const char *path, void *user)
{
    static const char marker[] = "% covers ";
    SceneCheck *check = user;
    char *scene = read_whole_file(path, NULL);
    for (const char *claim = scene; (claim = strstr(claim, marker)); claim++) {
        char *mnemonics = strndup(claim + strlen(marker), strcspn(claim + strlen(marker), "\n")), *rest;
        for (char *word = strtok_r(mnemonics, " ,\r", &rest); word; word = strtok_r(NULL, " ,\r", &rest)) {
            if (!mark_scene_rows(check, scene, word)) {
                print_error("%s: no shader of the scene has '%s'\n", path, word);
                check->false_claims++;
            }
        }
        free(mnemonics);
    }
    free(scene);
}

static void every_opcode_has_a_scene(void **state)
{
    swz_context *context;
    assert_int_equal(swz_context_create(NULL, &context), SWZ_OK);

    bool covered[OPCODE_COUNT] = {0};
    SceneCheck scenes = {context, covered, 0};
    for_each_scene(SOURCE_DIR "/tests/scenes", mark_scene, &scenes);
    unsigned faults = scenes.false_claims;
    for (unsigned opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        if (!covered[opcode]) {
            print_error("no scene covers the row of '%s' in %s\n", opcode_mnemonics[opcode],
                        opcode < SM1_OPCODE_COUNT ? "sm1.def" : "sm4.def");
            faults++;
        }
    }
    swz_context_destroy(context);
    assert_int_equal(faults, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_opcode_has_a_scene)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
