// swizzle extract: writes out the compiled shaders that lie inside any file.
#include "command.h"
#include "host.h"
#include "input.h"
#include "os.h"
#include "output.h"
#include "report.h"

#include <ctype.h>
#include <errno.h>
#include <zlib.h>

enum { LONGEST_STEM = 100 };

static const Option folder_option = {"output", 'o', "DIR", .help = "the folder to write to, made if need be"};
static const Option force_option = {"force", .help = "replace files of the same name and other content"};

typedef struct Extraction {
    const char *folder;
    char *stem;
    swz_file input;
    size_t count;
    bool replaces, failed;
} Extraction;

// The file's own name, so that several can share a folder. ASCII's punctuation, which file systems and shells
// give meanings to, becomes '_'.
static char *make_stem(const char *path)
{
    const char *slash = strrchr(path, '/');
    char *stem = format_string("%s", is_standard_stream(path) ? "stdin" : slash ? slash + 1 : path);
    for (size_t at = 0, length = strlen(stem), bytes; at < length; at += bytes) {
        bytes = swz_printable_length(stem + at, length - at);
        if (bytes <= 1 && !isalnum((unsigned char)stem[at]))
            stem[at] = '_';
        bytes += !bytes;
        if (at + bytes > LONGEST_STEM)
            stem[at] = '\0';
    }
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

// Whether writing the shader there would lose something.
static bool holds_other(const char *path, const swz_found_shader *shader)
{
    if (os_file_kind(path) != FILE_REGULAR)
        return os_file_kind(path) == FILE_SPECIAL;
    uint64_t size;
    int descriptor = os_open(path, &size);
    void *old = size == shader->size ? os_map(descriptor, shader->size) : NULL;
    bool is_same = old && memcmp(old, shader->data, shader->size) == 0;
    if (old)
        os_unmap(old, shader->size);
    os_close(descriptor);
    return !is_same;
}

static char *make_path(const Extraction *extraction, const char *mark, const char *profile)
{
    const char *folder = extraction->folder;
    return format_string("%s%s%s-%04zu%s.%s.bin", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                         extraction->stem, extraction->count, mark, profile);
}

// A name that is taken gains a mark from the content, so extracting again makes no further copy.
static char *choose_path(const Extraction *extraction, const swz_found_shader *shader)
{
    char *usual = make_path(extraction, "", shader->profile), *path = NULL;
    if (extraction->replaces || !holds_other(usual, shader))
        return usual;
    for (uint32_t hash = (uint32_t)crc32_z(0, shader->data, shader->size); !path || holds_other(path, shader);
         hash++) {
        char mark[sizeof "-ffffffff"];
        snprintf(mark, sizeof mark, "-%08x", hash);
        free(path);
        path = make_path(extraction, mark, shader->profile);
    }
    report(SWZ_SEVERITY_WARNING, usual, "name-taken",
           "this file holds something else, so the shader goes to %s; --force replaces it", path);
    free(usual);
    return path;
}

static bool write_shader(void *user, const swz_found_shader *shader)
{
    Extraction *extraction = user;
    extraction->count++;
    char *path = choose_path(extraction, shader);
    bool ok = (extraction->count > 1 || make_folders(extraction->folder)) &&
              write_file(path, shader->data, shader->size);
    if (ok) {
        write_printable(stdout, path);
        printf("\t%zu bytes at offset %zu\n", shader->size, shader->offset);
    }
    free(path);
    extraction->failed |= !ok;
    return ok;
}

static size_t read_more(void *user, void *buffer, size_t size)
{
    Extraction *extraction = user;
    ptrdiff_t count = input_read(NULL, &extraction->input, buffer, size);
    if (count < 0)
        extraction->failed = !fail_in(extraction->input.name, "cannot-read", "cannot read this file: %s",
                                      extraction->input.error);
    return count < 0 ? 0 : (size_t)count;
}

static bool extract_file(const Host *host)
{
    const char *path = option_text(host->arguments, OPERANDS, 0);
    Extraction extraction = {.folder = option_text(host->arguments, &folder_option, 0),
                             .replaces = option_count(host->arguments, &force_option)};
    if (!input_open(NULL, path, SWZ_FILE_FROM_CALLER, &extraction.input))
        return fail_in(path, "cannot-read", "cannot open this file: %s", extraction.input.error);
    extraction.stem = make_stem(path);
    bool ok = succeeded(swz_extract_stream(host->context, read_more, write_shader, &extraction, messages)) &&
              !extraction.failed;
    if (ok && !extraction.count)
        ok =
            fail_in(extraction.input.name, "no-shaders",
                    "found no compiled shader here; if the file is compressed or encrypted, unpack it first");
    free(extraction.stem);
    input_close(NULL, &extraction.input);
    return ok;
}

static bool check_usage(const Arguments *arguments)
{
    return !is_standard_output(option_text(arguments, &folder_option, 0)) ||
           fail("missing-argument", "'extract' needs -o DIR, a folder for the shaders");
}

static int run(const Arguments *arguments)
{
    return check_usage(arguments) ? with_host(arguments, extract_file) : EXIT_USAGE;
}

const Command extract_command = {
    .name = "extract",
    .summary = "Write out the compiled shaders inside an effect, cache, program or any other file",
    .usage = "FILE -o DIR [--force]",
    .details = "Each shader becomes DIR/FILE-NUMBER.PROFILE.bin. Finding none is a failure.\n"
               "If a different file has that name, it stays, and the new name gains a mark.\n\n"
               "Example:\n"
               "  swizzle extract water.fxo -o shaders\n",
    .operand = "file",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&folder_option, &force_option, NULL},
    .run = run,
};
