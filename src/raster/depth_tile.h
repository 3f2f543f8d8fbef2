// Moves depth between a target and a DepthTile, where a stamp is one aligned vector whatever the format.
#pragma once

#include "raster/vector/steps.h"

// `area` lies in one tile and in the surface.
void load_depth_tile(DepthTile *tile, const Surface *surface, Rectangle area);
void store_depth_tile(DepthTile *tile, const Surface *surface);
