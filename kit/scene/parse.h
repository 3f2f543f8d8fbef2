// The parsers of the lines of each section. Each fills in a step, and reports what is wrong.
#pragma once

#include "scene/cursor.h"

// A resource section with the defaults of its slot.
ResourceStep default_resource(Slot slot);

bool parse_resource_line(Cursor *cursor, Step *step);
// After the last line.
bool finish_resource(const Step *step);
bool parse_sampler_line(Cursor *cursor, Step *step);
bool parse_layout_line(Cursor *cursor, Step *step);

// These set the step's kind too.
bool parse_test_line(Cursor *cursor, Step *step);
bool parse_probe(Cursor *cursor, Step *step);
bool parse_table(Cursor *cursor, Step *step);

bool at_row(Cursor cursor);
bool parse_row(Cursor *cursor, Table *table);
// There may be none.
bool parse_tolerance(Cursor *cursor, Tolerance *tolerance);

// Makes the rest of the line the step's data.
bool parse_path(Cursor *cursor, Step *step);
// Appends each number of the line, which has at most `bytes` bytes, to the step's data.
bool parse_hex(Cursor *cursor, size_t bytes, Step *step);
