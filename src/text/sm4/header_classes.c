// The tables of a listing's header that tell of classes and interface slots.
#include "text/sm4/header.h"

enum { MOST_NUMBERS = 5 };

// A name, then `count` numbers or dashes. NULL for any other line.
static const char *read_row(Header *header, const HeaderLine *line, uint32_t count, uint32_t *numbers)
{
    if (line->count != count + 1)
        return NULL;
    for (uint32_t i = 0; i < count; i++) {
        numbers[i] = LINKAGE_NO_SLOT;
        if (!span_number(line->words[i + 1], &numbers[i]) && !span_spells(line->words[i + 1], "-"))
            return NULL;
    }
    return arena_string(header->task->result, line->words[0].text, line->words[0].length);
}

static void read_classes(Header *header, Linkage *linkage, bool are_instances)
{
    HeaderLine line;
    if (!header_open_table(header))
        return;
    while (header_next_row(header, &line)) {
        uint32_t n[MOST_NUMBERS];
        const char *name = read_row(header, &line, are_instances ? MOST_NUMBERS : MOST_NUMBERS - 1, n);
        if (!name)
            task_warning(header->task, line.where, "bad-class-row",
                         "this row needs a name and a number for each other column, so it is left out");
        else if (are_instances)
            LIST_PUSH(header->task->result, &linkage->instances,
                      (ClassInstance){name, n[0], n[1], n[2], n[3], n[4]});
        else
            LIST_PUSH(header->task->result, &linkage->types, (ClassType){name, n[1], n[2], n[3]});
    }
}

// The numbers after the last bar of a line, which may be more than a HeaderLine holds.
static void read_table_types(Header *header, Linkage *linkage)
{
    const Comment *comment = header->next - 1;
    const char *end = comment->text + comment->length, *at = end;
    while (at[-1] != '|')
        at--;
    for (const char *start = at; at < end; start = ++at) {
        while (at < end && *at != ' ')
            at++;
        uint32_t type;
        if (span_number((Span){start, (size_t)(at - start)}, &type))
            LIST_PUSH(header->task->result, &linkage->table_types, type);
    }
}

// "| Type ID | 0-1 |0 1 2", with the tables' numbers under it, which the declarations tell too.
static void read_slots(Header *header, Linkage *linkage)
{
    HeaderLine line;
    bool in_types = false, has_begun = false;
    while (header_next_line(header, &line) && (line.count || !has_begun)) {
        has_begun = line.count;
        if (!span_spells(line.words[0], "|"))
            continue;
        if (!span_spells(line.words[1], "|"))
            in_types = span_spells(line.words[1], "Type");
        if (in_types)
            read_table_types(header, linkage);
    }
}

bool header_read_classes(Header *header, const HeaderLine *line, Linkage *linkage)
{
    if (header_line_starts(line, "Available Class Types:"))
        read_classes(header, linkage, false);
    else if (header_line_starts(line, "Available Class Instances:"))
        read_classes(header, linkage, true);
    else if (header_line_starts(line, "Interface slots,"))
        read_slots(header, linkage);
    else
        return false;
    return true;
}
