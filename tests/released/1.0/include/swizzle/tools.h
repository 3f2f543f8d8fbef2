/* Checking, assembling, listing and finding shaders. Include <swizzle/swizzle.h>.
 * Many threads may call these at once, each with its own diagnostics. */
#ifndef SWIZZLE_TOOLS_H
#define SWIZZLE_TOOLS_H

#include <swizzle/shader.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Bytes that the library made and the caller owns. A NUL follows them, which the size leaves out. */
typedef struct swz_blob swz_blob;

SWZ_API const void *swz_blob_data(const swz_blob *blob);
SWZ_API size_t swz_blob_size(const swz_blob *blob);
SWZ_API void swz_blob_destroy(swz_blob *blob);

typedef struct swz_check_options {
    size_t size;
    uint32_t only_warn; /* not 0: report broken rules as warnings, and succeed */
    uint32_t reserved;  /* 0 */
} swz_check_options;

/* Reports every rule of its profile and dialect that the shader breaks. Any is SWZ_ERROR_SHADER. */
SWZ_API swz_status swz_shader_check(const swz_shader *shader, const swz_check_options *options,
                                    swz_diagnostics *diagnostics);

typedef struct swz_assemble_options {
    size_t size;
    const swz_shader *like; /* the shader being edited, whose other chunks or comments are kept */
} swz_assemble_options;

/* Makes bytecode: SM1-3 tokens or a DXBC container. It does not check the shader. */
SWZ_API swz_status swz_shader_assemble(const swz_shader *shader, const swz_assemble_options *options,
                                       swz_blob **bytecode, swz_diagnostics *diagnostics);

typedef enum swz_listing_style {
    SWZ_LISTING_EXACT, /* fxc's, with more digits wherever a literal needs them */
    SWZ_LISTING_FXC,   /* literals as fxc prints them, which may lose bits */
    SWZ_LISTING_FULL   /* exact, and with all else that the file holds: it assembles to the same bytes */
} swz_listing_style;

typedef struct swz_listing_options {
    size_t size;
    swz_listing_style style;
    uint32_t reserved; /* 0 */
} swz_listing_options;

/* Makes UTF-8 assembly text. */
SWZ_API swz_status swz_shader_disassemble(const swz_shader *shader, const swz_listing_options *options,
                                          swz_blob **listing, swz_diagnostics *diagnostics);

typedef struct swz_found_shader {
    size_t offset, size; /* in bytes */
    const char *profile; /* "ps_2_0" */
} swz_found_shader;

/* `shader` lasts until this returns. False ends the search. */
typedef bool swz_extract_handler(void *user, const swz_found_shader *shader);

/* Calls `found` for each DXBC container and SM1-3 shader inside `data`, in order, at any alignment.
 * Finding none is no error. Warnings tell of what was left out, and of a compressed file. */
SWZ_API swz_status swz_extract(swz_context *context, const void *data, size_t size,
                               swz_extract_handler *found, void *user, swz_diagnostics *diagnostics);

#ifdef __cplusplus
}
#endif

#endif
