// The text that a build with SWIZZLE_DUMP prints.
#include "ir/engines.h"

static void print_a_loop(Task *task, void *argument)
{
    Builder b = ir_builder(task, &task->scratch, false);
    Cell total = ir_cell(&b, TYPE_WORD); // the first is cell 1
    Region loop = ir_loop(&b);           // values and regions are numbered together, from 1
    Value sum = ir_get(&b, total), step = ir_word(&b, 16);
    ir_set(&b, total, IR(&b, ADD, sum, step));
    ir_leave(&b, loop);
    ir_end(&b);

    Text text = {.arena = &task->scratch};
    ir_print(&text, b.function);
    assert_string_equal(text_string(&text), "LOOP @1\n"
                                            "  $2 = GET cell1\n"
                                            "  $4 = ADD $2 0x10\n"
                                            "  SET cell1 $4\n"
                                            "  LEAVE @1\n"
                                            "END\n");
}

static void regions_indent_and_constants_stand_inline(void **state)
{
    assert_int_equal(task_run(&(Allocator){0}, NULL, NULL, print_a_loop, NULL), SWZ_OK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(regions_indent_and_constants_stand_inline)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
