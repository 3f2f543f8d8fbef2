// draw --show: a register's value at a line, drawn into a spare target while the scene plays as usual.
#pragma once

#include "player/play.h"

extern const Option show_at_option, show_range_option, show_as_option;
#define SHOW_OPTIONS &show_at_option, &show_range_option, &show_as_option

typedef struct Show {
    swz_show_options options; // no name: nothing is shown
    swz_resource *picture;    // NULL until a draw has shown something
    bool is_attached;
    char *miss; // why the last pixel shader had nothing to show
} Show;

// Each of these reports its own failure.
bool show_from_options(const Arguments *arguments, Show *show);
// Before each draw.
bool show_prepare(Show *show, Player *player);
// After the scene. Names the marked colours.
swz_resource *show_finish(const Show *show);
// After the player is destroyed.
void show_release(Show *show);
