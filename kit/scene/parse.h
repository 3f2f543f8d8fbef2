// The parsers of the lines of each section. Each fills in a step, and reports what is wrong.
#pragma once

#include "scene/cursor.h"

// A resource section with the defaults of its slot.
ResourceStep default_resource(Slot slot);

// plain_numbers.h explains `is_vkd3d`.
bool parse_resource_line(Cursor *cursor, Step *step, bool is_vkd3d);
// After the last line.
bool finish_resource(Job *job, const Step *step);
bool parse_sampler_line(Cursor *cursor, Step *step);
bool parse_layout_line(Cursor *cursor, Step *step);
bool parse_stream_output_line(Cursor *cursor, Step *step);

// These set the step's kind too.
bool parse_test_line(Cursor *cursor, Step *step);
bool parse_probe(Cursor *cursor, Step *step);
bool parse_table(Cursor *cursor, Step *step);
bool parse_stream_offset(Cursor *cursor, Step *step);
bool parse_stream_probe(Cursor *cursor, Step *step);

// Those of [test] that make a STEP_STATE.
extern const Directive state_directives[];

// Whether the line, not yet parsed, is a probe with one of vkd3d's types, such as f32.
bool has_vkd3d_type(Cursor line);

bool at_row(Cursor cursor);
bool parse_row(Cursor *cursor, Table *table);
// There may be none.
bool parse_tolerance(Cursor *cursor, Tolerance *tolerance);
