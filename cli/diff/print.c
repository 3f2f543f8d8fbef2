// Prints the findings of a comparison, as text with advice or as JSON.
#include "diff/print.h"

#include "json.h"

#include <inttypes.h>

enum { VALUE_WIDTH = 15, CLASS_WIDTH = 10 };

static uint32_t compared(const swz_diff_tally *tally)
{
    return tally->agreed + tally->differed;
}

static void print_classes(FILE *stream, const swz_diff *diff)
{
    const swz_diff_class_info *info;
    for (swz_diff_class i = 0; (info = swz_diff_class_get_info(i)); i++) {
        const swz_diff_tally *tally = swz_diff_class_tally(diff, i);
        if (tally->differed)
            fprintf(stream, "  %-*s %4u of %-4u %s\n", CLASS_WIDTH, info->name, tally->differed,
                    compared(tally), info->description);
    }
}

static void print_differences(FILE *stream, const swz_diff *diff)
{
    size_t width = 0, shown = 0;
    const swz_difference *difference;
    for (; (difference = swz_diff_difference(diff, shown)); shown++)
        width = strlen(difference->name) > width ? strlen(difference->name) : width;
    fprintf(stream, "  %*s %*s %*s\n", (int)width, "", VALUE_WIDTH, "A", VALUE_WIDTH, "B");
    for (size_t i = 0; (difference = swz_diff_difference(diff, i)); i++) {
        fputs("  ", stream);
        write_printable(stream, difference->name);
        fprintf(stream, "%*s", (int)(width - strlen(difference->name)), "");
        for (const swz_diff_value *value = difference->values; value < difference->values + SIDES; value++) {
            char text[SWZ_VALUE_TEXT_SIZE] = "-";
            if (value->exists)
                swz_value_format(value->word, value->type, text);
            fprintf(stream, " %*s", VALUE_WIDTH, text);
        }
        fputc('\n', stream);
    }
    uint64_t count = swz_diff_get_info(diff)->example->difference_count;
    if (count > shown)
        fprintf(stream, "  and %" PRIu64 " more\n", count - shown);
}

// NULL if there is nothing to add.
static const char *advice(const swz_diff *diff)
{
    const swz_diff_example *example = swz_diff_get_info(diff)->example;
    const swz_difference *difference;
    for (size_t i = 0; (difference = swz_diff_difference(diff, i)); i++)
        if (difference->values[0].exists != difference->values[1].exists)
            return "Only one shader writes what is marked -. --ignore leaves an output out.";
    if (example->only_one_ended)
        return "Only one shader ended within the step limit, which --max-steps sets.";
    if (example->mismatch == SWZ_MISMATCH_ROUNDING)
        return "The differences are as small as rounding, which --ulps and --tolerance allow.";
    if (example->input_class == SWZ_DIFF_NON_FINITE)
        return "Beyond any rounding, only infinities and NaN tell them apart. --finite leaves those out.";
    if (example->input_class >= SWZ_DIFF_ZEROS)
        return "Beyond any rounding, only edge cases tell them apart. --inputs and --range leave those out.";
    return NULL;
}

void print_findings(FILE *stream, const swz_diff *diff, char *const commands[SIDES])
{
    const swz_diff_info *info = swz_diff_get_info(diff);
    const swz_diff_tally *total = &info->total;
    if (total->differed)
        fprintf(stream, "%u of %u inputs differed:\n", total->differed, compared(total));
    else
        fprintf(stream, "All %u inputs agreed.\n", total->agreed);
    print_classes(stream, diff);
    bool is_only_rounding = !info->example || info->example->mismatch == SWZ_MISMATCH_ROUNDING;
    if (info->largest_gap > 0 && (is_only_rounding || info->largest_gap < 1))
        fprintf(stream, "The largest gap between finite results was %.3g.\n", info->largest_gap);
    if (total->unfinished)
        fprintf(stream, "On %u more, neither shader ended within %" PRIu64 " steps; see --max-steps.\n",
                total->unfinished, info->max_steps);
    if (!info->example)
        return;
    fputs("\nFor example:\n", stream);
    print_differences(stream, diff);
    fputs("\nTo see A, then B:\n", stream);
    for (size_t s = 0; s < SIDES; s++) {
        fputs("  ", stream);
        write_printable(stream, commands[s]);
        fputc('\n', stream);
    }
    if (advice(diff))
        fprintf(stream, "\n%s\n", advice(diff));
}

// ---- JSON ----

static json_t *json_of_tally(const swz_diff_tally *tally)
{
    return json_pack("{sIsIsI}", "agreed", (json_int_t)tally->agreed, "differed", (json_int_t)tally->differed,
                     "unfinished", (json_int_t)tally->unfinished);
}

static json_t *json_of_value(swz_diff_value value)
{
    return value.exists ? json_of_word(value.word, value.type) : json_null();
}

static json_t *json_of_example(const swz_diff *diff, char *const commands[SIDES])
{
    const swz_diff_example *example = swz_diff_get_info(diff)->example;
    if (!example)
        return json_null();
    json_t *differences = json_array();
    const swz_difference *difference;
    for (size_t i = 0; (difference = swz_diff_difference(diff, i)); i++)
        json_array_append_new(differences, json_pack("{sososo}", "name", json_of_text(difference->name), "a",
                                                     json_of_value(difference->values[0]), "b",
                                                     json_of_value(difference->values[1])));
    return json_pack("{sssos[oo]}", "class", swz_diff_class_get_info(example->input_class)->name,
                     "differences", differences, "commands", json_of_text(commands[0]),
                     json_of_text(commands[1]));
}

// The gap is between floats, so it gets the nine digits that those have.
static json_t *json_of_gap(double gap)
{
    char text[SWZ_VALUE_TEXT_SIZE];
    snprintf(text, sizeof text, "%.9g", gap);
    return json_of_double(strtod(text, NULL));
}

void print_findings_json(FILE *stream, const swz_diff *diff, char *const commands[SIDES])
{
    const swz_diff_info *info = swz_diff_get_info(diff);
    json_t *findings = json_of_tally(&info->total), *classes = json_object();
    for (swz_diff_class i = 0; swz_diff_class_get_info(i); i++)
        json_add(classes, swz_diff_class_get_info(i)->name, json_of_tally(swz_diff_class_tally(diff, i)));
    json_add(findings, "largest_gap", json_of_gap(info->largest_gap));
    json_add(findings, "classes", classes);
    json_add(findings, "example", json_of_example(diff, commands));
    json_print(stream, findings);
}
