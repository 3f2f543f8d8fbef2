// Gives a type to the plain numbers among a resource's values.
//
// vkd3d goes by their spelling: `2` is an integer and `2.0` a float. Swizzle's own scenes go by the format,
// and by floats where there is none. The two disagree, so vkd3d's rule holds only in a scene that shows
// itself to be vkd3d's, by a probe type such as f32.
#pragma once

#include "scene/cursor.h"

// Reads one value, and appends it to the step's data.
bool parse_resource_value(Cursor *cursor, Step *step, bool is_vkd3d);

// After the last line: makes integers of the whole numbers that no format types and that vkd3d would give a
// shader as integers. In a scene that is not vkd3d's it warns of them instead.
void settle_whole_numbers(Job *job, Scene *scene, bool is_vkd3d);
