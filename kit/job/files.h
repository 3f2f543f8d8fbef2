// Reads files through the kit's callbacks.
#pragma once

#include "job/job.h"

typedef struct File {
    Job *job;
    swz_file handle;
    const char *name; // for messages
    uint64_t consumed;
    bool is_open;
} File;

// It is closed with `arena`. NULL on failure, with the reason in `error`, and no message.
File *file_try_open(Job *job, Arena *arena, const char *path, swz_file_origin origin, const char **error);

// Each of these reports its own failure.
File *file_open(Job *job, Arena *arena, const char *path);
// Returns the bytes read, 0 at the end, or -1.
ptrdiff_t file_read(File *file, void *buffer, size_t size);

typedef struct FileData {
    const char *name;
    Span content;
} FileData;

// These read into the scratch arena. More than `limit` bytes are an error.
bool read_rest(File *file, size_t limit, FileData *data);
// Data that the source holds is not copied.
bool read_given_file(Job *job, swz_source source, size_t limit, FileData *data);
// For a path that a scene gives at `place`, relative to the scene's folder.
bool read_named_file(Job *job, Place place, const char *relative, size_t limit, FileData *data);

// `relative` as seen from the folder of `file`; an absolute path stays as it is.
char *path_beside(Arena *arena, const char *file, const char *relative);

static inline bool is_source(const swz_source *source)
{
    return source && source->name;
}
