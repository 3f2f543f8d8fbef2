/* What all of the kit shares: options, files, settings and loading shaders. Include <swizzle/kit.h>. */
#ifndef SWIZZLE_KIT_BASE_H
#define SWIZZLE_KIT_BASE_H

#include <swizzle/swizzle.h>

#ifdef __cplusplus
extern "C" {
#endif

/* How to find files, and how to load and run shaders. Any number of threads may use one at once. */
typedef struct swz_kit swz_kit;

/* An open file. The kit zeroes it, and the callbacks fill it in. */
typedef struct swz_file {
    void *handle;
    const char *name;  /* for messages; NULL: its path */
    uint64_t length;   /* in bytes; 0 if unknown */
    const char *error; /* why a callback failed, as in "No such file"; it need last only until the next */
} swz_file;

typedef enum swz_file_origin {
    SWZ_FILE_FROM_CALLER, /* the path was given to the kit */
    SWZ_FILE_FROM_FILE    /* a shader or scene names it, so it deserves no more trust than they do */
} swz_file_origin;

typedef struct swz_kit_options {
    size_t size;
    const swz_run_options *run;
    const char *const *defines;         /* "NAME" or "NAME=VALUE" */
    const char *const *include_folders; /* searched after the including file's folder; for <name>, before */
    uint32_t define_count, include_folder_count;
    swz_dialect dialect;
    uint32_t reserved; /* 0 */

    /* Give all three or none; without them no file can be opened. They are called on the thread that called
     * the kit, or a debugger's own. Paths have '/' between folders. `read_file` returns the bytes read, 0 at
     * the end, or -1. */
    void *user;
    bool (*open_file)(void *user, const char *path, swz_file_origin origin, swz_file *file);
    ptrdiff_t (*read_file)(void *user, swz_file *file, void *buffer, size_t size);
    void (*close_file)(void *user, swz_file *file);
} swz_kit_options;

/* The caller owns the kit, which copies the options and their strings, and borrows the context and `user`. */
SWZ_API swz_status swz_kit_create(swz_context *context, const swz_kit_options *options, swz_kit **kit);
SWZ_API void swz_kit_destroy(swz_kit *kit);

/* A file's content, or where to find it. Only a table keeps a pointer to its data. */
typedef struct swz_source {
    const char *name; /* for messages, and for the files that it names */
    const void *data; /* NULL: the kit opens `name` */
    size_t data_size;
} swz_source;

/* Takes the next bytes of a result. False ends the call with SWZ_ERROR_CANCELLED, and no message. */
typedef bool swz_write_handler(void *user, const void *data, size_t size);

typedef enum swz_purpose {
    SWZ_LOAD_TO_RUN,     /* the first few rules that it breaks are warnings */
    SWZ_LOAD_TO_INSPECT, /* the same, without checking it */
    SWZ_LOAD_CODE,       /* only to list or assemble whatever parses or decodes */
    SWZ_LOAD_VALID_CODE  /* likewise, but a broken rule is an error */
} swz_purpose;

/* As swz_shader_load, with the kit's dialect, macros and includes. The caller owns the shader. */
SWZ_API swz_status swz_kit_load_shader(const swz_kit *kit, const swz_source *source, swz_purpose purpose,
                                       swz_shader **shader, swz_diagnostics *diagnostics);

/* The kinds of what a user gives a shader as text. docs/command-line.md has the syntax of each. */
typedef enum swz_setting_kind {
    SWZ_SETTING_VALUE,   /* an input or a constant: "c0=1,0.5" */
    SWZ_SETTING_TEXTURE, /* "t0=photo.png,mips" */
    SWZ_SETTING_SAMPLER, /* "s0=linear,wrap" */
    SWZ_SETTING_BUFFER   /* "u0=size=64" */
} swz_setting_kind;

typedef struct swz_setting {
    swz_setting_kind kind;
    const char *text;
} swz_setting;

#ifdef __cplusplus
}
#endif

#endif
