// Each row of the opcode tables has a case that names it and whose program contains it.

#include "opcodes/cases.h"
#include "pipeline/shader.h"
#include "support/test.h"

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

// Returns how many of the case's claims are false.
static unsigned mark_case(swz_context *context, const OpcodeCase *test, bool covered[OPCODE_COUNT])
{
    unsigned false_claims = 0;
    swz_shader *shader = load_opcode_case(context, test, text_string(&test->source));
    FOR_EACH (const char *, mnemonic, &test->covers) {
        if (!mark_rows(shader->program, *mnemonic, covered)) {
            print_error("%s:%u: the program has no '%s'\n", test->file, test->line, *mnemonic);
            false_claims++;
        }
    }
    swz_shader_destroy(shader);
    return false_claims;
}

static void every_opcode_has_a_case(void **state)
{
    Arena arena = {0};
    OpcodeCases cases = read_opcode_cases(&arena);
    swz_context *context;
    assert_int_equal(swz_context_create(NULL, &context), SWZ_OK);

    bool covered[OPCODE_COUNT] = {0};
    unsigned faults = 0;
    FOR_EACH (const OpcodeCase, test, &cases)
        faults += mark_case(context, test, covered);
    for (unsigned opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        if (!covered[opcode]) {
            print_error("no case covers the row of '%s' in %s\n", opcode_mnemonics[opcode],
                        opcode < SM1_OPCODE_COUNT ? "sm1.def" : "sm4.def");
            faults++;
        }
    }
    swz_context_destroy(context);
    arena_release(&arena);
    assert_int_equal(faults, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_opcode_has_a_case)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
