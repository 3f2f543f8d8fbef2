// Times the passes of a game frame beside llvmpipe. docs/performance.md gives the method.
#include "player.h"
#include "report.h"
#include "results.h"
#include "routes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_USAGE = 2, MOST_THREADS = 32 };

static const struct {
    const char *name, *option;
    swz_vector_unit unit;
    Target mean, slowest;
} units[] = {{"With AVX2",
              "--avx2",
              SWZ_VECTOR_AVX2,
              {"Geometric mean of the drawing passes, AVX2", AT_LEAST, 3.5, "x"},
              {"The slowest pass, compute included, AVX2", AT_LEAST, 1.8, "x"}},
             {"With AVX-512",
              "--avx512",
              SWZ_VECTOR_AVX512,
              {"Geometric mean of the drawing passes, AVX-512", AT_LEAST, 5, "x"},
              {"The slowest pass, compute included, AVX-512", AT_LEAST, 2.5, "x"}}};
enum { UNITS = COUNT_OF(units) };

typedef struct Options {
    const char *pass, *unit; // NULL: all
    uint32_t threads;
    double seconds;
    bool has_no_peer, keeps_blocks, spoils, only_writes;
} Options;

typedef struct Outcome {
    const Recipe *recipe;
    Cost costs[UNITS];
    Routes routes;
    double strays[MOST_ROUTES];
} Outcome;

// ---- Measuring ----

// Swizzle expands a BC texture when it is made, which is not timed, so llvmpipe may have that done too.
static void expand_blocks(Picture *texture)
{
    if (!swz_format_get_info(texture->format)->expands_to)
        return;
    swz_resource_options options = {.size = sizeof options,
                                    .dimension = SWZ_DIMENSION_2D,
                                    .format = texture->format,
                                    .width = texture->width,
                                    .height = texture->height,
                                    .levels = texture->levels,
                                    .data = texture->texels.data,
                                    .data_size = texture->texels.size};
    swz_resource *resource;
    if (swz_resource_create(shared_context(), &options, &resource, NULL))
        die("cannot expand a texture");
    free(texture->texels.data);
    options = *swz_resource_get_info(resource);
    texture->format = options.format;
    texture->texels = duplicate_bytes(options.memory, options.data_size);
    swz_resource_destroy(resource);
}

// Returns the share of strays.
static double check_within(Leeway leeway, const char *name, const Route *route, const Pass *pass, Bytes ours,
                           Bytes theirs)
{
    double strays = share_of_strays(pass, ours, theirs, leeway.distance);
    if (!(strays <= leeway.strays))
        die("%s: llvmpipe (%s) is more than %.2g from Swizzle in %.3f%% of the pixels; the limit is %.3f%%",
            name, route->name, (double)leeway.distance, 100 * strays, 100 * leeway.strays);
    return strays;
}

static void check_results(const Pass *pass, ScenePlayer *const players[UNITS], Outcome *outcome)
{
    const Leeway gross = {0.125f, 0.002}; // for every pass: what filtering cannot explain
    const Recipe *recipe = outcome->recipe;
    swz_scene_slot slot = pass->colour.format  ? SWZ_SLOT_RTV
                          : pass->depth.format ? SWZ_SLOT_DSV
                                               : SWZ_SLOT_UAV;
    Bytes ours = {0};
    for (size_t i = 0; i < UNITS; i++) {
        if (!players[i])
            continue;
        Bytes result = player_contents(players[i], slot);
        if (ours.data && memcmp(ours.data, result.data, ours.size) != 0)
            die("%s: the vector units give different bits", recipe->name);
        free(ours.data);
        ours = result;
    }
    for (size_t i = 0; ours.data && i < outcome->routes.count; i++) {
        const Route *route = &outcome->routes.items[i];
        Bytes theirs = route_result(route, pass);
        outcome->strays[i] = check_within(recipe->leeway, recipe->name, route, pass, ours, theirs);
        check_within(gross, recipe->name, route, pass, ours, theirs);
        free(theirs.data);
    }
    free(ours.data);
}

static Outcome measure(const Recipe *recipe, const Options *options)
{
    Outcome outcome = {.recipe = recipe};
    Pass *pass = make_pass(recipe);
    if (options->spoils)
        spoil(pass);
    for (uint32_t i = 0; i < pass->texture_count && !options->has_no_peer && !options->keeps_blocks; i++)
        expand_blocks(&pass->textures[i]);
    if (!options->has_no_peer)
        outcome.routes = open_routes(pass, options->threads);
    Contender contenders[MOST_ROUTES + UNITS];
    size_t count = enter_routes(&outcome.routes, contenders);
    ScenePlayer *players[UNITS] = {0};
    for (size_t i = 0; i < UNITS; i++) {
        if (options->unit && options->unit != units[i].option)
            continue;
        players[i] = open_player(recipe->name, SWZ_ENGINE_JIT, units[i].unit, options->threads);
        if (players[i])
            contenders[count++] = (Contender){.run = time_player, .work = players[i]};
        else
            note_skipped(units[i].name, "the CPU lacks it, or there is no JIT");
    }
    race_for(contenders, count, options->spoils ? 0 : options->seconds);
    check_results(pass, players, &outcome); // those of the last timed runs
    for (size_t i = 0; i < UNITS; i++) {
        outcome.costs[i] = player_cost(players[i]);
        close_player(players[i]);
    }
    close_routes(&outcome.routes);
    free_pass(pass);
    return outcome;
}

// ---- Reporting ----

static void print_routes(const Outcome *outcome)
{
    for (size_t i = 0; i < outcome->routes.count; i++) {
        const Route *route = &outcome->routes.items[i];
        begin_row("%s | %s", outcome->recipe->name, route->name);
        add_cell(route->least.wall * MILLISECONDS, 2, "");
        add_cell(route->least.cpu * MILLISECONDS, 2, "");
        add_cell(100 * outcome->strays[i], 3, "%");
        end_row();
    }
}

static double print_pair(double ours, double theirs)
{
    add_cell(ours * MILLISECONDS, 2, "");
    add_cell(theirs * MILLISECONDS, 2, "");
    add_cell(theirs / ours, 2, "x");
    return theirs / ours;
}

static void print_unit(const Outcome *outcomes, size_t count, size_t unit)
{
    begin_table(units[unit].name, "Pass | Fastest route | Swizzle, ms | llvmpipe, ms | Speed | "
                                  "Swizzle, CPU ms | llvmpipe, CPU ms | Speed");
    double product = 1, drawing_passes = 0;
    for (const Outcome *outcome = outcomes; outcome < outcomes + count; outcome++) {
        Route peer = best_route(&outcome->routes);
        begin_row("%s | %s", outcome->recipe->name, peer.name);
        double ratio = print_pair(outcome->costs[unit].wall, peer.least.wall);
        print_pair(outcome->costs[unit].cpu, peer.least.cpu);
        end_row();
        if (count == RECIPE_COUNT)
            hold_to(&units[unit].slowest, ratio, outcome->recipe->name);
        if (!outcome->recipe->shaders[COMPUTE_SHADER]) {
            product *= ratio;
            drawing_passes++;
        }
    }
    if (count == RECIPE_COUNT)
        hold_to(&units[unit].mean, pow(product, 1 / drawing_passes), NULL);
}

// ---- The command line ----

static int usage(void)
{
    fputs("usage: frame [PASS] [--seconds S] [--threads N] [--avx2 | --avx512] [--no-peer] [--blocks] "
          "[--spoil]\n"
          "             [--write]\npasses:",
          stderr);
    for (size_t i = 0; i < RECIPE_COUNT; i++)
        fprintf(stderr, " %s", recipes[i].name);
    fputc('\n', stderr);
    return EXIT_USAGE;
}

static bool take_word(const char *word, Options *options)
{
    const struct {
        const char *word;
        bool *flag;
    } flags[] = {{"--no-peer", &options->has_no_peer},
                 {"--blocks", &options->keeps_blocks},
                 {"--spoil", &options->spoils},
                 {"--write", &options->only_writes}};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (strcmp(word, flags[i].word) == 0)
            return *flags[i].flag = true;
    for (size_t i = 0; i < UNITS && !options->unit; i++)
        if (strcmp(word, units[i].option) == 0)
            return (options->unit = units[i].option) != NULL;
    for (size_t i = 0; i < RECIPE_COUNT && !options->pass; i++)
        if (strcmp(word, recipes[i].name) == 0)
            return (options->pass = recipes[i].name) != NULL;
    return false;
}

static bool parse_options(int count, char **words, Options *options)
{
    long threads = swz_context_threads(shared_context());
    threads = threads < MOST_THREADS ? threads : MOST_THREADS;
    for (int i = 1; i < count; i++) {
        if (strcmp(words[i], "--threads") == 0 && i + 1 < count)
            threads = atol(words[++i]);
        else if (strcmp(words[i], "--seconds") == 0 && i + 1 < count)
            options->seconds = atof(words[++i]);
        else if (!take_word(words[i], options))
            return false;
    }
    options->threads = (uint32_t)threads;
    return threads >= 1 && threads <= MOST_THREADS && options->seconds > 0;
}

int main(int count, char **words)
{
    Options options = {.seconds = 8};
    if (!parse_options(count, words, &options))
        return usage();
    static Outcome outcomes[RECIPE_COUNT];
    size_t measured = 0;
    printf("Scenes: %s\nThreads: %u\n", SCENES, options.threads);
    begin_table("Each route to llvmpipe", "Pass | Route | ms | CPU ms | Pixels that differ");
    for (const Recipe *recipe = recipes; recipe < recipes + RECIPE_COUNT; recipe++) {
        if (options.pass && options.pass != recipe->name)
            continue;
        if (options.only_writes) {
            free_pass(make_pass(recipe));
        } else {
            outcomes[measured] = measure(recipe, &options);
            print_routes(&outcomes[measured++]);
        }
    }
    for (size_t unit = 0; unit < UNITS && measured; unit++)
        if (!options.unit || options.unit == units[unit].option)
            print_unit(outcomes, measured, unit);
    print_targets();
    return EXIT_SUCCESS;
}
