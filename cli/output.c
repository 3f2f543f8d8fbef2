#include "output.h"

#include "input.h"
#include "os.h"
#include "report.h"

#include <errno.h>

static bool write_failed(const char *name)
{
    return fail_in(name, "cannot-write", "cannot write the output: %s", strerror(errno ? errno : EIO));
}

void output_start(void)
{
    os_ignore_write_signals();
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
}

static const char standard_name[] = "<stdout>";

bool output_finish(void)
{
    return output_close(&(Output){stdout, standard_name}, true);
}

bool is_standard_output(const char *path)
{
    return !path || is_standard_stream(path) || os_descriptor_named(path) == fileno(stdout);
}

bool output_open(Output *output, const char *path)
{
    bool is_standard = is_standard_output(path);
    *output = (Output){.name = is_standard ? standard_name : path};
    FileIdentity file;
    if ((is_standard ? os_identify_open(fileno(stdout), &file) : os_identify(path, &file)) && is_input(file))
        return fail_in(output->name, "output-is-input",
                       "the command reads this file, so it will not write to it; name another output");
    output->stream = is_standard ? stdout : os_begin_writing(path);
    return output->stream || write_failed(path);
}

bool output_write(void *user, const void *data, size_t size)
{
    const Output *output = user;
    return fwrite(data, 1, size, output->stream) == size || write_failed(output->name);
}

bool output_close(Output *output, bool keep)
{
    bool written = fflush(output->stream) == 0 && !ferror(output->stream);
    if (output->stream != stdout) {
        written &= fclose(output->stream) == 0;
        written = os_end_writing(keep && written);
    }
    keep = keep && (written || write_failed(output->name));
    *output = (Output){0};
    return keep;
}

bool write_file(const char *path, const void *data, size_t size)
{
    Output output;
    return output_open(&output, path) && output_close(&output, output_write(&output, data, size));
}
