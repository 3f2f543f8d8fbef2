#include "job/kit.h"

#include "base/options.h"
#include "base/text.h"

static void *allocate_from_context(void *context, size_t bytes)
{
    return swz_context_allocate(context, bytes);
}

static void release_to_context(void *context, void *memory)
{
    swz_context_release(context, memory);
}

bool are_strings(const char *const *strings, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!strings || !strings[i])
            return false;
    return true;
}

static bool options_are_sound(const swz_kit_options *options)
{
    return are_strings(options->defines, options->define_count) &&
           are_strings(options->include_folders, options->include_folder_count) &&
           (unsigned)options->dialect <= SWZ_DIALECT_D3D9 && !options->reserved &&
           !options->open_file == !options->read_file && !options->open_file == !options->close_file;
}

static const char *const *copy_strings(Arena *arena, const char *const *strings, uint32_t count)
{
    const char **copies = NEW_ARRAY(arena, const char *, count);
    for (uint32_t i = 0; i < count; i++)
        copies[i] = arena_string(arena, strings[i], strlen(strings[i]));
    return copies;
}

// NULL when memory runs out.
static swz_kit *copy_kit(swz_kit *draft)
{
    jmp_buf escape;
    Arena *arena = &draft->arena;
    arena->escape = &escape;
    if (setjmp(escape)) {
        arena_release(arena);
        return NULL;
    }
    swz_kit_options *options = &draft->options;
    options->defines = copy_strings(arena, options->defines, options->define_count);
    options->include_folders = copy_strings(arena, options->include_folders, options->include_folder_count);
    swz_kit *kit = NEW(arena, swz_kit);
    arena->escape = NULL;
    *kit = *draft;
    kit->options.run = &kit->run;
    return kit;
}

swz_status swz_kit_create(swz_context *context, const swz_kit_options *options, swz_kit **kit)
{
    swz_kit draft = {.context = context,
                     .arena.allocator = {allocate_from_context, release_to_context, context}};
    if (kit)
        *kit = NULL;
    if (!context || !kit || !copy_options(&draft.options, sizeof draft.options, options) ||
        !copy_options(&draft.run, sizeof draft.run, draft.options.run) || !options_are_sound(&draft.options))
        return SWZ_ERROR_ARGUMENT;
    *kit = copy_kit(&draft);
    return *kit ? SWZ_OK : SWZ_ERROR_MEMORY;
}

void swz_kit_destroy(swz_kit *kit)
{
    if (kit)
        arena_release(&kit->arena);
}
