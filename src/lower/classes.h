// Class linkage.
#pragma once

#include "lower/storage.h"

// The `this` register: where the instance in an interface slot has its data. 0 where there is none.
Vector load_instance(Lowering *l, const Place *place);
