// Plays a scene with the kit, and says how many of its probes passed.
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <swizzle/kit.h>

static bool open_file(void *user, const char *path, swz_file_origin origin, swz_file *file)
{
    (void)user;
    (void)origin;
    file->handle = fopen(path, "rb");
    file->error = strerror(errno);
    return file->handle;
}

static ptrdiff_t read_file(void *user, swz_file *file, void *buffer, size_t size)
{
    (void)user;
    size_t count = fread(buffer, 1, size, file->handle);
    file->error = strerror(errno);
    return ferror(file->handle) ? -1 : (ptrdiff_t)count;
}

static void close_file(void *user, swz_file *file)
{
    (void)user;
    fclose(file->handle);
}

static void show_failure(void *user, swz_verdict verdict, const swz_diagnostic *message)
{
    (void)user;
    if (verdict == SWZ_VERDICT_FAILED)
        printf("line %u: %s\n", message->line, message->message);
}

int main(int count, char **words)
{
    if (count != 2)
        return fputs("usage: play SCENE\n", stderr), 2;
    swz_kit_options files = {sizeof files, .open_file = open_file, .read_file = read_file,
                             .close_file = close_file};
    swz_play_options options = {sizeof options, .judge = show_failure};
    swz_context *context = NULL;
    swz_diagnostics *messages = NULL;
    swz_kit *kit = NULL;
    swz_scene *scene = NULL;
    swz_player *player = NULL;
    bool failed = swz_context_create(NULL, &context) || swz_diagnostics_create(context, &messages) ||
                  swz_kit_create(context, &files, &kit) ||
                  swz_scene_load(kit, &(swz_source){.name = words[1]}, &scene, messages) ||
                  swz_player_create(scene, &options, &player, messages) || swz_player_play(player, messages);
    for (size_t i = 0; i < swz_diagnostics_count(messages); i++)
        fputs(swz_diagnostics_get(messages, i)->text, stderr);
    if (!failed) {
        const uint64_t *verdicts = swz_player_get_info(player)->verdicts;
        printf("%llu passed\n", (unsigned long long)verdicts[SWZ_VERDICT_PASSED]);
        failed = verdicts[SWZ_VERDICT_FAILED];
    }
    swz_player_destroy(player);
    swz_scene_destroy(scene);
    swz_kit_destroy(kit);
    swz_diagnostics_destroy(messages);
    swz_context_destroy(context);
    return failed;
}
