// The textures, samplers and buffers that settings give to shaders.
#pragma once

#include "settings/setting.h"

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

bool has_attachments(Settings settings);

// Binds each name to the shaders that declare it, or else to the last.
// Reports its own failure. `arena` owns the attachments, and must outlive the runs that use them.
bool attach(Job *job, Arena *arena, Settings settings, const Recipient *recipients, size_t count,
            Attachments *attachments);
