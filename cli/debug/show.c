#include "debug/show.h"

// ---- Values ----

static size_t width_at(const swz_reading *reading, size_t index, Radix radix)
{
    bool is_double = index + 1 < reading->count && reading->types[index] == SWZ_TYPE_DOUBLE &&
                     reading->types[index + 1] == SWZ_TYPE_DOUBLE;
    return is_double && radix == RADIX_NATURAL ? 2 : 1;
}

static void show_values(const swz_reading *reading, Radix radix)
{
    bool is_list = reading->count > width_at(reading, 0, radix);
    for (size_t i = 0; i < reading->count; i += width_at(reading, i, radix)) {
        fputs(i ? ", " : is_list ? "(" : "", stdout);
        print_words(stdout, &reading->words[i], width_at(reading, i, radix), reading->types[i], radix);
    }
    fputs(is_list ? ")" : "", stdout);
}

void show_reading(const swz_reading *reading, Radix radix)
{
    print_name(stdout, reading->name, reading->description);
    show_values(reading, radix);
    putchar('\n');
}

void show_readings(const swz_reading *const *readings)
{
    for (; *readings; readings++) {
        fputs("  ", stdout);
        show_reading(*readings, RADIX_NATURAL);
    }
}

void show_vertices(const swz_vertex_record *const *vertices)
{
    if (!*vertices)
        puts("No vertex has been emitted.");
    for (size_t i = 0; vertices[i]; i++) {
        printf("vertex %zu (stream %u, line %u)\n", i, vertices[i]->stream, vertices[i]->line);
        show_readings(vertices[i]->outputs);
    }
}

// ---- Instructions that have run ----

static void show_accesses(const char *label, const swz_reading *const *readings)
{
    for (; *readings; readings++) {
        print_label(stdout, label);
        show_reading(*readings, RADIX_NATURAL);
    }
}

static void show_skipped(const swz_record *record)
{
    printf(" ...  %u earlier run%s of line", record->skipped, record->skipped > 1 ? "s" : "");
    if (record->first_skipped_line != record->last_skipped_line)
        printf("s %u to", record->first_skipped_line);
    printf(" %u\n", record->last_skipped_line);
}

void show_explanation(const swz_explanation *explanation)
{
    const swz_record *record;
    for (size_t i = 0; (record = explanation->records[i]); i++) {
        print_instruction(stdout, record->instruction->line, record->instruction->text);
        show_accesses("gave", record->writes);
        show_accesses("from", record->reads);
        if (record->skipped)
            show_skipped(record);
    }
    if (!explanation->records[0] && explanation->origins == SWZ_ORIGIN_START)
        puts("No instruction of this invocation has written it.");
    if (explanation->origins & SWZ_ORIGIN_WRITE)
        puts("The chain ends at a value that you set.");
    if (explanation->origins & SWZ_ORIGIN_ELSEWHERE)
        puts("The chain ends at a value that was changed outside these instructions.");
    if (explanation->origins & SWZ_ORIGIN_FORGOTTEN)
        puts("The chain goes further back than the history; stop earlier to see the rest.");
}

// ---- Pauses ----

void show_breakpoint(const swz_breakpoint *breakpoint)
{
    if (breakpoint->name)
        printf("Watch %u on %s\n", breakpoint->number, breakpoint->name);
    else
        printf("Breakpoint %u at line %u\n", breakpoint->number, breakpoint->line);
}

static void show_hit(const swz_hit *hit, uint32_t line)
{
    if (!hit->before) {
        printf("Breakpoint %u\n", hit->breakpoint->number);
        return;
    }
    printf("Watch %u: %s changed from ", hit->breakpoint->number, hit->breakpoint->name);
    show_values(hit->before, RADIX_NATURAL);
    fputs(" to ", stdout);
    show_values(hit->after, RADIX_NATURAL);
    printf(" at line %u\n", line);
}

static void show_reasons(const swz_pause *pause)
{
    if (pause->producer) {
        printf("This produced %s:\n", pause->reasons & SWZ_PAUSE_NAN ? "a NaN" : "an infinity");
        print_instruction(stdout, pause->producer->instruction->line, pause->producer->instruction->text);
        show_accesses("read", pause->producer->reads);
        show_accesses("wrote", pause->producer->writes);
    }
    for (const swz_hit *const *hit = pause->hits; *hit; hit++)
        show_hit(*hit, pause->previous_line);
    if (pause->reasons & SWZ_PAUSE_INTERRUPTED)
        puts("\nInterrupted.");
    if (pause->reasons & SWZ_PAUSE_NOTHING_MORE)
        puts("Nothing more runs.");
}

static void announce(Prompt *prompt, const swz_pause *pause)
{
    uint64_t start = pause->position - pause->step->number;
    if (!pause->invocation || start == prompt->announced)
        return;
    prompt->announced = start;
    printf("%s, %s", swz_shader_get_info(pause->step->shader)->profile, pause->invocation);
    if (pause->draw)
        printf(", %s %u", pause->step->stage == SWZ_STAGE_COMPUTE ? "dispatch" : "draw", pause->draw);
    putchar('\n');
}

static void show_end(const Prompt *prompt, const swz_step *step)
{
    printf("Ended after %llu instruction%s%s.\n", (unsigned long long)step->number,
           step->number == 1 ? "" : "s", step->is_discarded ? "; the pixel is discarded" : "");
    const swz_registers *registers;
    if (!succeeded(swz_debugger_registers(prompt->debugger, &registers, messages)))
        return;
    if (step->stage == SWZ_STAGE_GEOMETRY)
        show_vertices(registers->vertices);
    else
        show_readings(registers->outputs);
}

void show_pause(Prompt *prompt)
{
    const swz_pause *pause = swz_debugger_get_pause(prompt->debugger);
    const swz_step *step = pause->step;
    show_reasons(pause);
    if (!step)
        return;
    announce(prompt, pause);
    if (step->kind == SWZ_STEP_END) {
        show_end(prompt, step);
        return;
    }
    if (step->is_included) {
        write_printable(stdout, step->file);
        puts(":");
    }
    print_instruction(stdout, step->line, step->text);
}
