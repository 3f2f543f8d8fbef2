// REG=VALUES, as --set and scenes give it.
#pragma once

#include "host.h"
#include "report.h"

extern const Option set_option;

typedef struct Setting {
    char *name;
    swz_name_info info; // of an input or a constant
    uint32_t *words;    // for an input, all that the name holds, with defaults for what was left out
    size_t word_count;
} Setting;

// Each of these reports its own failure, at `place`. Release the setting either way.
bool parse_setting(const Host *host, const swz_shader *shader, const char *text, Place place,
                   Setting *setting);
void setting_release(Setting *setting);

// Looks up a name that is to be given a value.
bool find_settable(const Host *host, const swz_shader *shader, const char *name, Place place,
                   swz_name_info *info);
