// State that a higher layer keeps on a context or a shader, made when that layer first needs it. The owner
// knows only how to destroy it, and so links without the layer.
#pragma once

#include <stdatomic.h>
#include <stddef.h>

// The first member of the attached struct.
typedef struct Attachment {
    void (*destroy)(struct Attachment *attachment);
} Attachment;

// NULL until something is attached.
typedef _Atomic(Attachment *) AttachmentPoint;

// Of threads that race, the first attaches its own for all, and the others' are destroyed. Returns the one
// attached.
static inline Attachment *attach(AttachmentPoint *point, Attachment *made)
{
    Attachment *earlier = NULL;
    if (atomic_compare_exchange_strong(point, &earlier, made))
        return made;
    made->destroy(made);
    return earlier;
}

static inline void destroy_attachment(AttachmentPoint *point)
{
    Attachment *attached = atomic_load(point);
    if (attached)
        attached->destroy(attached);
}
