// What the commands that play scenes share.
#pragma once

#include "host.h"
#include "size.h"

// With the host's settings, and the size of --size, which has been checked.
swz_play_options play_options(const Host *host);

// Prints the messages so far, then a failure with the severity `failure`, or a skip as a note.
void show_verdict(swz_verdict verdict, const swz_diagnostic *message, swz_severity failure);

// Refuses an output that would replace a scene, as `--junit *.shader_test` would. `path` may be NULL.
bool check_is_no_scene(const Option *option, const char *path);
