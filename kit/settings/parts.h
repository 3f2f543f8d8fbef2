// What follows the = of each option. These report their own failure.
#pragma once

#include "settings/attach.h"

bool parse_sampler(const char *name, const char *text, swz_sampler *sampler);

// Sets the attachment's resource and type. `declared` is NULL if no shader has the name.
bool make_buffer(const Host *host, const swz_declared_resource *declared, const char *text,
                 Attachment *attachment);
