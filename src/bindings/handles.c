// A shader keeps its handles in a list that only grows, so that threads share it with no lock.
#include "bindings/handles.h"

#include "base/diagnostics.h"

#include <swizzle/batch.h>

typedef struct KeptHandle {
    Attachment attachment;
    AttachmentPoint next;
    swz_handle handle;
    swz_name_kind prefer;
    char text[];
} KeptHandle;

static Special find_special(const char *text)
{
    static const char *const names[] = {[SPECIAL_DISCARDED] = SWZ_OUTPUT_DISCARDED,
                                        [SPECIAL_EMITTED] = SWZ_OUTPUT_EMITTED,
                                        [SPECIAL_STREAM] = SWZ_OUTPUT_STREAM,
                                        [SPECIAL_STRIP] = SWZ_OUTPUT_STRIP};
    for (Special special = SPECIAL_DISCARDED; text[0] == '@' && special < COUNT_OF(names); special++)
        if (strcmp(text, names[special]) == 0)
            return special;
    return SPECIAL_NONE;
}

swz_status resolve_handle(const swz_shader *shader, const char *text, swz_name_kind prefer,
                          swz_handle *handle, swz_diagnostics *diagnostics)
{
    *handle = (swz_handle){.shader = shader, .text = text, .special = find_special(text)};
    if (!handle->special)
        return resolve_name(shader, text, prefer, &handle->name, diagnostics);
    handle->name.info = (swz_name_info){.kind = SWZ_NAME_OUTPUT, .type = SWZ_TYPE_UINT, .mask = MASK_X};
    return SWZ_OK;
}

swz_status report_foreign_handle(const swz_handle *handle, swz_diagnostics *diagnostics)
{
    return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "foreign-handle",
                          "the handle of '%.80s' belongs to another shader; ask each shader for its own",
                          handle->text);
}

static void destroy_handles(Attachment *first)
{
    for (KeptHandle *kept = (KeptHandle *)first, *next; kept; kept = next) {
        next = (KeptHandle *)kept->next;
        memory_release(&kept->handle.shader->context->allocator, kept);
    }
}

// Returns what is then at `end`, which may be another thread's handle, or NULL when memory runs out.
static KeptHandle *append(AttachmentPoint *end, const swz_handle *handle, swz_name_kind prefer)
{
    size_t bytes = strlen(handle->text) + 1;
    KeptHandle *kept = memory_allocate(&handle->shader->context->allocator, sizeof *kept + bytes);
    if (!kept)
        return NULL;
    kept->attachment.destroy = destroy_handles;
    kept->handle = *handle;
    kept->handle.text = memcpy(kept->text, handle->text, bytes);
    kept->prefer = prefer;
    return (KeptHandle *)attach(end, &kept->attachment);
}

swz_status swz_shader_handle(const swz_shader *shader, const char *name, swz_name_kind prefer,
                             const swz_handle **handle, swz_diagnostics *diagnostics)
{
    if (handle)
        *handle = NULL;
    if (!has_interface(shader) || !name || !handle || (unsigned)prefer > SWZ_NAME_TEMPORARY)
        return bad_call(diagnostics, __func__);
    swz_handle found;
    swz_status status = resolve_handle(shader, name, prefer, &found, diagnostics);
    if (status != SWZ_OK)
        return status;
    for (AttachmentPoint *point = &((swz_shader *)shader)->handles; !*handle;) {
        KeptHandle *kept = *point ? (KeptHandle *)*point : append(point, &found, prefer);
        if (!kept)
            return SWZ_ERROR_MEMORY;
        if (kept->prefer == prefer && strcmp(kept->text, name) == 0)
            *handle = &kept->handle;
        point = &kept->next;
    }
    return SWZ_OK;
}
