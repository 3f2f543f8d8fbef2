// Prints the results of one run, for people and for programs.
#pragma once

#include "debug/print.h"
#include "json.h"

// A compute shader has only its UAVs.
void print_table(FILE *stream, const swz_runner *runner, swz_stage stage, Radix radix);
// A table for each UAV, with a row for each element.
void print_uavs(FILE *stream, const swz_runner *runner, Radix radix);
// Adds members to the object that is open.
void print_json(JsonWriter *json, const swz_runner *runner, swz_stage stage);
