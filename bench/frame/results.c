#include "results.h"

#include "player.h"

#include <math.h>
#include <stdlib.h>

enum { CHANNELS = 4 };

static float *unpacked(swz_format format, Bytes texels, size_t count)
{
    float *values = allocate_bytes(count * CHANNELS * sizeof(float)).data;
    if (swz_format_unpack(shared_context(), format, texels.data, count, values))
        die("cannot unpack a picture");
    return values;
}

static double stray_pixels(const Picture *picture, Bytes ours, Bytes theirs, float distance)
{
    size_t count = (size_t)picture->width * picture->height, strays = 0;
    float *one = unpacked(picture->format, ours, count), *other = unpacked(picture->format, theirs, count);
    for (size_t at = 0; at < count * CHANNELS; at += CHANNELS) {
        bool is_near = true;
        for (size_t i = at; i < at + CHANNELS; i++)
            is_near &= fabsf(one[i] - other[i]) <= (one[i] > 1 ? one[i] * distance : distance);
        strays += !is_near;
    }
    free(one);
    free(other);
    return (double)strays / (double)count;
}

// A pixel that moves is missing from one bin and extra in another.
static double stray_counts(Bytes ours, Bytes theirs)
{
    const uint32_t *one = ours.data, *other = theirs.data;
    double total = 0, differences = 0;
    for (size_t i = 0; i < ours.size / sizeof *one; i++) {
        total += one[i];
        differences += fabs((double)one[i] - other[i]);
    }
    return differences / 2 / total;
}

double share_of_strays(const Pass *pass, Bytes ours, Bytes theirs, float distance)
{
    const Picture *picture = result_picture(pass);
    return picture ? stray_pixels(picture, ours, theirs, distance) : stray_counts(ours, theirs);
}

void spoil(Pass *pass)
{
    enum { ONE_IN = 20 };
    PassDraw *draws = pass->draws.data;
    if (pass->groups[0])
        pass->groups[1]--;
    else if (draw_count(pass) == 1)
        *(float *)pass->shaders[PIXEL_SHADER].constants.data *= 1.2f;
    else
        for (size_t i = 0; i < draw_count(pass); i += ONE_IN)
            draws[i].count = 0;
}
