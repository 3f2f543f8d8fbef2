/* Running a shader over the rows of a CSV file, in constant memory. docs/command-line.md describes the
 * columns that are read and written. Include <swizzle/kit.h>. */
#ifndef SWIZZLE_KIT_TABLES_H
#define SWIZZLE_KIT_TABLES_H

#include <swizzle/kit/runs.h>

#ifdef __cplusplus
extern "C" {
#endif

/* An open CSV file, joined to a shader. For one thread at a time, except for swz_table_cancel. */
typedef struct swz_table swz_table;

typedef enum swz_decimal_mark { SWZ_DECIMAL_AUTO, SWZ_DECIMAL_POINT, SWZ_DECIMAL_COMMA } swz_decimal_mark;

/* Hears that `rows` have been written so far. `fraction` of the file has been read: from 0 to 1, or negative
 * if its length is unknown. Returning false ends the run with SWZ_ERROR_CANCELLED. */
typedef bool swz_table_progress_handler(void *user, uint64_t rows, double fraction);

typedef struct swz_table_row {
    uint64_t number, line;        /* from 1: as a spreadsheet counts, and as an editor does */
    uint32_t instance, instances; /* a row runs each instance of a geometry shader */
} swz_table_row;

/* Hears of each watched invocation before its first step. `row` lasts for the call. */
typedef void swz_table_row_handler(void *user, const swz_table_row *row);

typedef struct swz_table_options {
    size_t size;
    /* Its settings give what the columns do not. Its `watch` sees every invocation, whatever its id. */
    const swz_runner_options *runner;
    const char *const *skip_columns; /* each is a heading, or a number from 1 */
    uint32_t skip_column_count;
    swz_decimal_mark decimal; /* of the input */
    uint32_t as_bits;         /* not 0: results are written as 0x3f800000 */
    uint32_t reserved;        /* 0 */

    /* Either may be NULL. They are called on the thread that runs the table. */
    swz_table_progress_handler *progress;
    swz_table_row_handler *begin_row;
    void *user;
} swz_table_options;

/* Opens the file and reads its header. The shader is of any stage but compute. The caller owns the table,
 * which copies the options and their strings, and borrows the kit, the shader and the source's data. */
SWZ_API swz_status swz_table_open(const swz_kit *kit, const swz_shader *shader, const swz_source *source,
                                  const swz_table_options *options, swz_table **table,
                                  swz_diagnostics *diagnostics);
SWZ_API void swz_table_destroy(swz_table *table);

/* Runs the rows and writes their results as CSV, some thousands at a time; so an error may come after some
 * output. A table runs only once. */
SWZ_API swz_status swz_table_run(swz_table *table, swz_write_handler *write, void *user,
                                 swz_diagnostics *diagnostics);
/* As swz_batch_cancel. */
SWZ_API void swz_table_cancel(swz_table *table);

#ifdef __cplusplus
}
#endif

#endif
