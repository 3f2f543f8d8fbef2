#include "support/sm4_list.h"

#include "text/print.h"

#include <stdlib.h>

typedef struct Listing {
    const Program *program;
    swz_listing_style style;
    char *text;
} Listing;

static void print(Task *task, void *argument)
{
    Listing *listing = argument;
    Text text = {.arena = &task->scratch};
    print_sm4(task, listing->program, listing->style, &text, NULL);
    listing->text = strdup(text.data);
}

char *sm4_list(const Program *program, swz_listing_style style)
{
    assert_non_null(program);
    Listing listing = {program, style, NULL};
    assert_int_equal(task_run(&(Allocator){0}, NULL, NULL, print, &listing), SWZ_OK);
    return listing.text;
}

void sm4_expect_round_trip(const Program *program, swz_listing_style style)
{
    char *text = sm4_list(program, style);
    Sm4Load *load = sm4_load_text(text);
    Sm4Assembly *assembly = sm4_assemble(load->program, NULL);
    const Program *again = assembly->reloaded->program;
    if (style == SWZ_LISTING_FULL) {
        assert_int_equal(assembly->size, program->file_size);
        assert_memory_equal(assembly->data, program->file, assembly->size);
    } else {
        uint32_t size = program->end.offset - program->where.offset;
        assert_int_equal(again->end.offset - again->where.offset, size);
        assert_memory_equal(again->file + again->where.offset, program->file + program->where.offset, size);
    }
    sm4_assembly_free(assembly);
    sm4_load_free(load);
    free(text);
}
