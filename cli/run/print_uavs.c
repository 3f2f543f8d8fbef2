// The UAVs after a run, as tables.
#include "report.h"
#include "run/print.h"

enum { ADDRESS_WIDTH = 8, COLUMN_WIDTH = 14 };

static void put_address(FILE *stream, const swz_resource_options *info, size_t element)
{
    char text[3 * SWZ_VALUE_TEXT_SIZE], *end = text;
    size_t row = element / info->width;
    end += swz_value_format((uint32_t)(element % info->width), SWZ_TYPE_UINT, end);
    if (info->dimension >= SWZ_DIMENSION_2D) {
        *end++ = ',';
        end += swz_value_format((uint32_t)(row % info->height), SWZ_TYPE_UINT, end);
    }
    if (info->depth * info->layers > 1) {
        *end++ = ',';
        swz_value_format((uint32_t)(row / info->height), SWZ_TYPE_UINT, end);
    }
    fprintf(stream, "%*s", ADDRESS_WIDTH, text);
}

static void put_uav(FILE *stream, const swz_uav_contents *uav, Radix radix)
{
    write_printable(stream, uav->name);
    if (swz_resource_counter(uav->resource))
        fprintf(stream, " (counter %u)", swz_resource_counter(uav->resource));
    fputc('\n', stream);
    for (size_t element = 0; element < uav->elements; element++) {
        put_address(stream, swz_resource_get_info(uav->resource), element);
        for (size_t column = 0; column < uav->columns; column++) {
            char text[SWZ_VALUE_TEXT_SIZE];
            format_word(uav->words[element * uav->columns + column], uav->type, radix, text);
            fprintf(stream, " %*s", COLUMN_WIDTH, text);
        }
        fputc('\n', stream);
    }
}

void print_uavs(FILE *stream, const swz_runner *runner, Radix radix)
{
    const swz_uav_contents *uav;
    for (size_t i = 0; (uav = swz_runner_uav(runner, i)); i++)
        put_uav(stream, uav, radix);
}
