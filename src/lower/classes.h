// Class linkage: `fcall` and the `this` register (D3D11.3 sections 7.19, 22.7.19 and 22.7.20).
#pragma once

#include "lower/storage.h"

// The `this` register: where the instance in an interface slot has its data. 0 where there is none.
Vector load_instance(Lowering *l, const Place *place);
