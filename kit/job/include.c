#include "job/include.h"

#include "input.h"
#include "os.h"

void includer_release(Includer *includer)
{
    free(includer->path);
    free(includer->data);
    includer->path = includer->data = NULL;
}

// Takes `path`. Only a regular file counts: a shader must not make us wait on a pipe or a device.
static bool try_path(Includer *includer, char *path)
{
    free(includer->path);
    includer->path = path;
    return !is_standard_stream(path) && os_file_kind(path) == FILE_REGULAR;
}

// <name> looks beside the including file last, and "name" first.
static bool search(Includer *includer, const char *name, const char *parent, bool angled)
{
    if (!angled && try_path(includer, path_beside(parent, name)))
        return true;
    for (const char *const *folder = includer->folders; *folder; folder++)
        if (try_path(includer, format_string("%s/%s", *folder, name)))
            return true;
    return angled && try_path(includer, path_beside(parent, name));
}

bool include_file(void *user, const char *path, const char *parent, bool angled, swz_included_file *file)
{
    Includer *includer = user;
    includer_release(includer);
    // Shaders come from Windows, where a backslash separates folders.
    char *name = span_copy(span_of(path));
    for (char *at = name; (at = strchr(at, '\\'));)
        *at = '/';
    FileData content;
    bool found = search(includer, name, parent ? parent : "", angled) &&
                 read_file(includer->path, LARGEST_SHADER, &content);
    free(name);
    if (found) {
        includer->data = content.data;
        *file = (swz_included_file){includer->path, content.data, content.size};
    }
    return found;
}
