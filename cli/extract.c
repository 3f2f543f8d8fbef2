// swizzle extract: writes out the compiled shaders that lie inside any file.
#include "command.h"
#include "host.h"
#include "input.h"
#include "os.h"
#include "output.h"
#include "report.h"

#include <ctype.h>
#include <errno.h>

enum { LONGEST_STEM = 100 };

static const Option folder_option = {"output", 'o', "DIR", .help = "the folder to write to, made if need be"};

typedef struct Extraction {
    const char *folder;
    char *stem;
    Span file;
    size_t count;
    bool failed;
} Extraction;

// The file's own name, so that several can share a folder, with only characters that are safe anywhere.
static char *make_stem(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = is_standard_stream(path) ? "stdin" : slash ? slash + 1 : path;
    char *stem = format_string("%.*s", LONGEST_STEM, name);
    for (char *at = stem; *at; at++)
        if (!isalnum((unsigned char)*at))
            *at = '_';
    return stem;
}

static bool make_folders(const char *folder)
{
    char *path = format_string("%s/", folder);
    bool ok = true;
    for (char *slash = path; ok && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        ok = os_make_folder(path) ||
             fail_in(path, "cannot-write", "cannot make this folder: %s", strerror(errno));
        *slash = '/';
    }
    free(path);
    return ok;
}

static bool write_shader(void *user, const swz_found_shader *shader)
{
    Extraction *extraction = user;
    const char *folder = extraction->folder;
    char *path = format_string("%s%s%s-%04zu.%s.bin", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                               extraction->stem, ++extraction->count, shader->profile);
    bool ok = (extraction->count > 1 || make_folders(folder)) &&
              write_file(path, (Span){extraction->file.data + shader->offset, shader->size});
    if (ok) {
        write_printable(stdout, span_of(path));
        printf("\t%zu bytes at offset %zu\n", shader->size, shader->offset);
    }
    free(path);
    extraction->failed = !ok;
    return ok;
}

static bool extract_file(const Host *host, const char *path)
{
    MappedFile file;
    if (!map_file(path, &file))
        return false;
    Extraction extraction = {.folder = option_text(host->arguments, &folder_option, 0),
                             .stem = make_stem(path),
                             .file = {file.content.data, file.content.size}};
    bool ok = host_check(host, swz_extract(host->context, file.content.data, file.content.size, write_shader,
                                           &extraction, host->diagnostics));
    if (ok && !extraction.count)
        ok =
            fail_in(file.content.name, "no-shaders",
                    "found no compiled shader here; if the file is compressed or encrypted, unpack it first");
    free(extraction.stem);
    unmap_file(&file);
    return ok && !extraction.failed;
}

static bool check_usage(const Arguments *arguments)
{
    const char *folder = option_text(arguments, &folder_option, 0);
    return (folder && !is_standard_stream(folder)) ||
           fail("missing-argument", "'extract' needs -o DIR, a folder for the shaders");
}

static int run(const Arguments *arguments)
{
    if (!check_usage(arguments))
        return EXIT_USAGE;
    Host host;
    bool ok = host_open(&host, arguments) && extract_file(&host, option_text(arguments, OPERANDS, 0));
    host_close(&host);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

const Command extract_command = {
    .name = "extract",
    .summary = "Write out the compiled shaders inside an effect, cache, program or any other file",
    .usage = "FILE -o DIR",
    .details = "Each shader becomes DIR/FILE-NUMBER.PROFILE.bin. Finding none is a failure.\n\n"
               "Example:\n"
               "  swizzle extract water.fxo -o shaders\n",
    .operand = "file",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&folder_option, NULL},
    .run = run,
};
