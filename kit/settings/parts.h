// What follows the = of a sampler or a buffer. These report their own failure.
#pragma once

#include "settings/attach.h"

bool parse_sampler(Job *job, const char *name, const char *text, swz_sampler *sampler);

// Sets the attachment's resource and type. `declared` is NULL if no shader has the name.
bool make_buffer(Job *job, Arena *arena, const swz_declared_resource *declared, const char *text,
                 Attachment *attachment);
