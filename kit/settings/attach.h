// --texture, --sampler and --buffer: the resources that the command line gives to shaders.
#pragma once

#include "host.h"

extern const Option texture_option, sampler_option, buffer_option;
#define ATTACH_OPTIONS &texture_option, &sampler_option, &buffer_option

typedef struct Attachment {
    char *name; // as it was typed
    swz_resource *resource;
    swz_type type; // of its values
    bool is_uav;
} Attachment;

typedef struct Attachments {
    Attachment *items;
    size_t count;
} Attachments;

typedef struct Recipient {
    const swz_shader *shader;
    swz_bindings *bindings;
} Recipient;

// Binds each name to the shaders that declare it, or else to the last, and warns of what stays unbound.
// Reports its own failure. Release the attachments either way, after the runs that use them.
bool attach(const Host *host, const Recipient *recipients, size_t count, Attachments *attachments);
void attachments_release(Attachments *attachments);
