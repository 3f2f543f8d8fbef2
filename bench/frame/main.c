// Times the passes of a game frame. docs/performance.md gives the method.
#include "passes.h"
#include "player.h"
#include "report.h"
#include "timing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int count, char **words)
{
    const char *only = NULL;
    uint32_t threads = 0;
    double seconds = 3;
    for (int i = 1; i < count; i++) {
        if (strcmp(words[i], "--threads") == 0 && i + 1 < count)
            threads = (uint32_t)atoi(words[++i]);
        else if (strcmp(words[i], "--seconds") == 0 && i + 1 < count)
            seconds = atof(words[++i]);
        else if (strcmp(words[i], "--no-peer") != 0)
            only = words[i];
    }
    begin_table("The frame", "Pass | AVX2, ms | CPU, ms | AVX-512, ms | CPU, ms");
    for (const Recipe *recipe = recipes; recipe < recipes + RECIPE_COUNT; recipe++) {
        if (only && strcmp(only, recipe->name) != 0)
            continue;
        free_pass(make_pass(recipe));
        begin_row("%s", recipe->name);
        for (swz_vector_unit unit = SWZ_VECTOR_AVX2; unit <= SWZ_VECTOR_AVX512; unit++) {
            ScenePlayer *player = open_player(recipe->name, SWZ_ENGINE_JIT, unit, threads);
            race_for(&(Contender){.run = time_player, .work = player}, player != NULL, seconds / 2);
            add_cell(player_cost(player).wall * MILLISECONDS, 2, "");
            add_cell(player_cost(player).cpu * MILLISECONDS, 2, "");
            close_player(player);
        }
        end_row();
    }
    return EXIT_SUCCESS;
}
