#include "scenes.h"

#include "os.h"
#include "output.h"

#include <strings.h>

swz_play_options play_options(const Host *host)
{
    swz_play_options options = SWZ_INIT(swz_play_options);
    options.settings = host->settings;
    options.setting_count = host->setting_count;
    parse_size_option(host->arguments, &options.width, &options.height);
    return options;
}

void show_verdict(swz_verdict verdict, const swz_diagnostic *message, swz_severity failure)
{
    swz_diagnostic shown = *message;
    if (verdict == SWZ_VERDICT_FAILED)
        shown.severity = failure;
    else
        shown.source_line = NULL;
    if (verdict != SWZ_VERDICT_PASSED)
        report_message(&shown);
}

static bool holds_scene(const char *path)
{
    char start[BUFSIZ];
    uint64_t size;
    int descriptor = os_open(path, &size);
    ptrdiff_t count = size ? os_read(descriptor, start, sizeof start) : 0;
    os_close(descriptor);
    const char *extension = strrchr(path, '.');
    return count > 0 &&
           (swz_is_scene(start, (size_t)count) || (extension && strcasecmp(extension, ".shader_test") == 0));
}

bool check_is_no_scene(const Option *option, const char *path)
{
    return is_standard_output(path) || os_file_kind(path) != FILE_REGULAR || !holds_scene(path) ||
           fail_in(path, "output-is-scene", "--%s would replace this scene; put the output's name after it",
                   option->name);
}
