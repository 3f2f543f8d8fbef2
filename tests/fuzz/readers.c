// Targets for the command's readers of scenes, CSV and DDS.
#include "fuzz/targets.h"
#include "image/decode.h"
#include "scene/scene.h"
#include "table/csv.h"

#include <stdlib.h>

const char *fuzz_scene(swz_context *context, Span input)
{
    Scene scene = {0};
    looks_like_scene(input);
    scene_parse("input", input, &scene);
    scene_release(&scene);
    return NULL;
}

const char *fuzz_csv(swz_context *context, Span input)
{
    static const swz_type types[] = {SWZ_TYPE_FLOAT, SWZ_TYPE_INT, SWZ_TYPE_UINT, SWZ_TYPE_BOOL};
    Csv csv = {0};
    lines_open_bytes(&csv.lines, "input", input);
    while (csv_next(&csv) == READ_OK) {
        if (input.length & 1)
            csv_keep_separator(&csv);
        // Like the command, it leaves a row at its first bad cell.
        uint32_t word;
        size_t column = 0;
        while (column < csv.cell_count &&
               csv_read_word(&csv, column, "v0", types[column % COUNT_OF(types)], &word))
            column++;
    }
    csv_close(&csv);
    return NULL;
}

const char *fuzz_dds(swz_context *context, Span input)
{
    Image image = {0};
    bool is_decoded = decode_dds(input, &image), is_explained = is_decoded || image.fault;
    swz_resource *texture = NULL;
    if (is_decoded && swz_resource_create(context, &image.options, &texture, NULL) == SWZ_OK)
        swz_resource_generate_mips(texture, NULL);
    swz_resource_destroy(texture);
    free(image.texels);
    free(image.fault);
    return is_explained ? NULL : "a refusal has a message";
}
