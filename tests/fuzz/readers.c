// Targets for the kit's readers of scenes, CSV and DDS.
#include "fuzz/targets.h"
#include "table/csv.h"

#include <stdlib.h>

const char *fuzz_scene(swz_context *context, Span input)
{
    swz_kit *kit;
    swz_diagnostics *diagnostics;
    swz_scene *scene;
    swz_kit_create(context, NULL, &kit);
    swz_diagnostics_create(context, &diagnostics);
    swz_is_scene(input.data, input.length);
    swz_scene_load(kit, &(swz_source){"input", input.data, input.length}, &scene, diagnostics);
    swz_scene_destroy(scene);
    swz_diagnostics_destroy(diagnostics);
    swz_kit_destroy(kit);
    return NULL;
}

static bool read_cells(Job *job, void *argument)
{
    static const swz_type types[] = {SWZ_TYPE_FLOAT, SWZ_TYPE_INT, SWZ_TYPE_UINT, SWZ_TYPE_BOOL};
    const swz_source *source = argument;
    Csv csv;
    if (!csv_open(&csv, job, *source, 0))
        return false;
    while (csv_next(&csv) == READ_OK) {
        if (source->data_size & 1)
            csv_keep_separator(&csv);
        // Like a table, it leaves a row at its first bad cell.
        uint32_t word;
        size_t column = 0;
        while (column < csv.cell_count &&
               csv_read_word(&csv, column, "v0", types[column % COUNT_OF(types)], &word))
            column++;
    }
    return true;
}

const char *fuzz_csv(swz_context *context, Span input)
{
    swz_kit *kit;
    if (swz_kit_create(context, NULL, &kit) == SWZ_OK)
        job_once(kit, NULL, read_cells, &(swz_source){"input", input.data, input.length});
    swz_kit_destroy(kit);
    return NULL;
}

const char *fuzz_dds(swz_context *context, Span input)
{
    swz_kit *kit;
    swz_resource *texture;
    swz_kit_create(context, NULL, &kit);
    if (swz_image_load(kit, &(swz_source){"input", input.data, input.length}, NULL, &texture, NULL) == SWZ_OK)
        swz_resource_generate_mips(texture, NULL);
    swz_resource_destroy(texture);
    swz_kit_destroy(kit);
    return NULL;
}
