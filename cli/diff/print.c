#include "diff/print.h"

#include "json.h"
#include "report.h"

#include <inttypes.h>

enum { VALUE_WIDTH = 15, CLASS_WIDTH = 10 };

static uint64_t compared(const Tally *tally)
{
    return tally->agreed + tally->differed;
}

static size_t differences_shown(const Verdict *verdict)
{
    return verdict->count < MOST_DIFFERENCES ? verdict->count : MOST_DIFFERENCES;
}

static void print_classes(FILE *stream, const Search *search)
{
    for (size_t i = 0; i < CLASS_COUNT; i++) {
        const Tally *tally = &search->classes[i];
        if (tally->differed)
            fprintf(stream, "  %-*s %4" PRIu64 " of %-4" PRIu64 " %s\n", CLASS_WIDTH, input_classes[i].name,
                    tally->differed, compared(tally), input_classes[i].description);
    }
}

static void print_differences(FILE *stream, const Verdict *verdict)
{
    size_t width = 0;
    for (size_t i = 0; i < differences_shown(verdict); i++) {
        size_t length = strlen(verdict->differences[i].label);
        width = length > width ? length : width;
    }
    fprintf(stream, "  %*s %*s %*s\n", (int)width, "", VALUE_WIDTH, "A", VALUE_WIDTH, "B");
    for (size_t i = 0; i < differences_shown(verdict); i++) {
        const Difference *difference = &verdict->differences[i];
        fputs("  ", stream);
        write_printable(stream, span_of(difference->label));
        fprintf(stream, "%*s", (int)(width - strlen(difference->label)), "");
        for (const Reading *reading = difference->readings; reading < difference->readings + SIDES;
             reading++) {
            char text[VALUE_TEXT_SIZE] = "-";
            size_t length = reading->exists ? format_value(reading->word, reading->type, text) : 1;
            fprintf(stream, " %*.*s", VALUE_WIDTH, (int)length, text);
        }
        fputc('\n', stream);
    }
    if (verdict->count > MOST_DIFFERENCES)
        fprintf(stream, "  and %zu more\n", verdict->count - MOST_DIFFERENCES);
}

// NULL if there is nothing to add.
static const char *advice(const Search *search)
{
    const Verdict *verdict = &search->verdict;
    for (size_t i = 0; i < differences_shown(verdict); i++)
        if (verdict->differences[i].readings[0].exists != verdict->differences[i].readings[1].exists)
            return "Only one shader writes what is marked -. --ignore leaves an output out.";
    if (verdict->is_one_sided)
        return "Only one shader ended within the step limit, which --max-steps sets.";
    if (verdict->severity == SEVERITY_ROUNDING)
        return "The differences are as small as rounding, which --ulps and --tolerance allow.";
    if (search->input_class == CLASS_NON_FINITE)
        return "Beyond any rounding, only infinities and NaN tell them apart. --finite leaves those out.";
    if (search->input_class >= CLASS_ZEROS)
        return "Beyond any rounding, only edge cases tell them apart. --inputs and --range leave those out.";
    return NULL;
}

void print_findings(FILE *stream, const Search *search)
{
    const Tally *total = &search->total;
    if (total->differed)
        fprintf(stream, "%" PRIu64 " of %" PRIu64 " inputs differed:\n", total->differed, compared(total));
    else
        fprintf(stream, "All %" PRIu64 " inputs agreed.\n", total->agreed);
    print_classes(stream, search);
    if (search->largest > 0 && (search->verdict.severity <= SEVERITY_ROUNDING || search->largest < 1))
        fprintf(stream, "The largest gap between finite results was %.3g.\n", search->largest);
    if (total->unfinished)
        fprintf(stream,
                "On %" PRIu64 " more, neither shader ended within %" PRIu64 " steps; see --max-steps.\n",
                total->unfinished, search->comparer.quick_steps);
    if (!total->differed)
        return;
    fputs("\nFor example:\n", stream);
    print_differences(stream, &search->verdict);
    fputs("\nTo see A, then B:\n", stream);
    for (size_t s = 0; s < SIDES; s++) {
        char *command = paste_command(search, &search->comparer.plan->sides[s]);
        fputs("  ", stream);
        write_printable(stream, span_of(command));
        fputc('\n', stream);
        free(command);
    }
    if (advice(search))
        fprintf(stream, "\n%s\n", advice(search));
}

static void put_tally(FILE *stream, const Tally *tally)
{
    fprintf(stream, "\"agreed\": %" PRIu64 ", \"differed\": %" PRIu64 ", \"unfinished\": %" PRIu64,
            tally->agreed, tally->differed, tally->unfinished);
}

static void put_example(FILE *stream, const Search *search)
{
    fprintf(stream, "{\n    \"class\": \"%s\",\n    \"differences\": [",
            input_classes[search->input_class].name);
    for (size_t i = 0; i < differences_shown(&search->verdict); i++) {
        const Difference *difference = &search->verdict.differences[i];
        fputs(i ? ",\n      {\"name\": " : "\n      {\"name\": ", stream);
        json_write_string(stream, difference->label);
        for (size_t s = 0; s < SIDES; s++) {
            fputs(s ? ", \"b\": " : ", \"a\": ", stream);
            if (difference->readings[s].exists)
                json_write_value(stream, difference->readings[s].word, difference->readings[s].type);
            else
                fputs("null", stream);
        }
        fputc('}', stream);
    }
    fputs("\n    ],\n    \"commands\": [", stream);
    for (size_t s = 0; s < SIDES; s++) {
        char *command = paste_command(search, &search->comparer.plan->sides[s]);
        fputs(s ? ",\n      " : "\n      ", stream);
        json_write_string(stream, command);
        free(command);
    }
    fputs("\n    ]\n  }", stream);
}

void print_findings_json(FILE *stream, const Search *search)
{
    fputs("{\n  ", stream);
    put_tally(stream, &search->total);
    fprintf(stream, ",\n  \"largest_gap\": %.9g,\n  \"classes\": {", search->largest);
    for (size_t i = 0; i < CLASS_COUNT; i++) {
        fprintf(stream, "%s\n    \"%s\": {", i ? "," : "", input_classes[i].name);
        put_tally(stream, &search->classes[i]);
        fputc('}', stream);
    }
    fputs("\n  },\n  \"example\": ", stream);
    if (search->total.differed)
        put_example(stream, search);
    else
        fputs("null", stream);
    fputs("\n}\n", stream);
}
