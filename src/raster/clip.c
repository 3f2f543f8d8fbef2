// Clips in homogeneous space (D3D11.3 section 15.4): to the depth range, and to a guard band so that
// positions fit fixed point.
#include "raster/shapes.h"

#include <float.h>

typedef struct Plane {
    double of[4]; // inside where the dot product with a position is at least `least`
    double least;
} Plane;

static double distance(const Plane *plane, const ClipCorner *corner)
{
    double sum = -plane->least;
    for (int c = 0; c < 4; c++)
        sum += plane->of[c] * corner->position[c];
    return sum;
}

// Always from the inside out, so that two primitives cut their shared edge at the same point.
static ClipCorner crossing(const Plane *plane, const ClipCorner *inside, const ClipCorner *outside)
{
    double t = distance(plane, inside) / (distance(plane, inside) - distance(plane, outside));
    ClipCorner corner;
    for (int c = 0; c < 4; c++)
        corner.position[c] = inside->position[c] + t * (outside->position[c] - inside->position[c]);
    for (int c = 0; c < 3; c++)
        corner.weights[c] = inside->weights[c] + t * (outside->weights[c] - inside->weights[c]);
    return corner;
}

static uint32_t clip_line(const Plane *plane, ClipCorner *ends)
{
    bool first_in = distance(plane, &ends[0]) >= 0, second_in = distance(plane, &ends[1]) >= 0;
    if (first_in != second_in)
        ends[first_in] = crossing(plane, &ends[second_in], &ends[first_in]);
    return first_in || second_in ? 2 : 0;
}

static uint32_t clip_polygon(const Plane *plane, ClipCorner *corners, uint32_t count)
{
    ClipCorner kept[2 * MAX_CLIPPED_CORNERS];
    uint32_t kept_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        const ClipCorner *here = &corners[i], *next = &corners[(i + 1) % count];
        bool here_in = distance(plane, here) >= 0, next_in = distance(plane, next) >= 0;
        if (here_in)
            kept[kept_count++] = *here;
        if (here_in != next_in)
            kept[kept_count++] = here_in ? crossing(plane, here, next) : crossing(plane, next, here);
    }
    // Only rounding, on a sliver, could make more.
    kept_count = MIN(kept_count, (uint32_t)MAX_CLIPPED_CORNERS);
    memcpy(corners, kept, kept_count * sizeof *kept);
    return kept_count < 3 ? 0 : kept_count;
}

uint32_t clip_primitive(const RasterPlan *plan, const Viewport *viewport, ClipCorner *corners, uint32_t count)
{
    const float *scale = viewport->scale, *offset = viewport->offset;
    const Plane planes[] = {
        {{0, 0, 1, 0}, 0},
        {{0, 0, -1, 1}, 0},
        {{scale[0], 0, 0, GUARD_BAND + offset[0]}, 0},
        {{-scale[0], 0, 0, GUARD_BAND - offset[0]}, 0},
        {{0, scale[1], 0, GUARD_BAND + offset[1]}, 0},
        {{0, -scale[1], 0, GUARD_BAND - offset[1]}, 0},
        {{0, 0, 0, 1}, FLT_MIN},
    };
    const size_t depth_planes = 2;
    for (size_t i = plan->clips_depth ? 0 : depth_planes; i < COUNT_OF(planes) && count; i++) {
        if (count == 1)
            count = distance(&planes[i], corners) >= 0;
        else
            count = count == 2 ? clip_line(&planes[i], corners) : clip_polygon(&planes[i], corners, count);
    }
    return count;
}
