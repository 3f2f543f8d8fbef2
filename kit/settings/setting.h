// REG=VALUES, as a setting and a scene give it.
#pragma once

#include "job/job.h"

// A caller's settings, of all kinds, in the order given.
typedef struct Settings {
    const swz_setting *items;
    size_t count;
} Settings;

bool are_settings(const swz_setting *items, size_t count);
Settings copy_settings(Arena *arena, const swz_setting *items, size_t count);
// As a message names the option of each kind: "set", "texture".
const char *setting_kind_name(swz_setting_kind kind);
// As a message shows its text: "REG=FILE".
const char *setting_form(swz_setting_kind kind);

typedef struct Setting {
    char *name;
    swz_name_info info; // of an input or a constant
    uint32_t *words;    // for an input, all that the name holds, with defaults for what was left out
    size_t word_count;
} Setting;

// Each of these reports its own failure, at `place`. The setting is in the scratch arena.
bool parse_setting(Job *job, const swz_shader *shader, const char *text, Place place, Setting *setting);
// Looks up a name that is to be given a value.
bool find_settable(Job *job, const swz_shader *shader, const char *name, Place place, swz_name_info *info);
