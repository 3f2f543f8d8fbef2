// The hand-written workloads, over the vector operations of the file that includes this. The numbers are
// those of the HLSL in bench/workloads. exp2 and log2 are as accurate as Swizzle's, less the special cases.
#pragma once

#define UNROLLED _Pragma("GCC unroll 16")

enum { MANDELBROT_STEPS = 128, PREFETCH_VERTICES = 64, CACHE_LINE = 64, BYTE_BITS = 8 };

INLINE Floats exp2_of(Floats x)
{
    Floats whole = floor_of(x), f = x - whole;
    Floats sum = mad(splat(0.00187931873f), f, splat(0.00899099465f));
    sum = mad(mad(sum, f, splat(0.0558186769f)), f, splat(0.240159273f));
    return scale(mad(mad(sum, f, splat(0.693151712f)), f, splat(1)), whole);
}

INLINE Floats log2_of(Floats x)
{
    Floats whole, significand = split(x, &whole);
    Floats ratio = (significand - 1) / (significand + 1), square = ratio * ratio;
    Floats sum = mad(mad(splat(0.439104885f), square, splat(0.576393843f)), square, splat(0.961802244f));
    return mad(mad(sum, square, splat(2.88539004f)), ratio, whole);
}

// Opaque.
INLINE void store_pixels(uint32_t *to, const Floats colour[3])
{
    Words pixels = (Words){0} + ~(uint32_t)0xffffff;
    UNROLLED for (int c = 0; c < 3; c++) pixels |=
        nearest(least(most(colour[c], splat(0)), splat(1)) * UINT8_MAX) << (c * BYTE_BITS);
    memcpy(to, &pixels, sizeof pixels);
}

INLINE Floats u_at(uint32_t x, uint32_t width)
{
    static const float centres[] = {0.5f, 1.5f, 2.5f,  3.5f,  4.5f,  5.5f,  6.5f,  7.5f,
                                    8.5f, 9.5f, 10.5f, 11.5f, 12.5f, 13.5f, 14.5f, 15.5f};
    Floats lanes;
    memcpy(&lanes, centres, sizeof lanes);
    return (lanes + (float)x) * (1 / (float)width);
}

INLINE Floats v_at(uint32_t y, uint32_t height)
{
    return splat(((float)y + 0.5f) * (1 / (float)height));
}

// Each statement is done for several rows in turn, to hide the latency of the one before.
#define EACH_ROW UNROLLED for (uint32_t r = 0; r < ROWS_IN_FLIGHT; r++)
#define EACH_CHANNEL EACH_ROW UNROLLED for (int c = 0; c < 3; c++)

// Hides that a value is the same all along a row, which a shader cannot know of an interpolated input.
INLINE Floats varying(Floats x)
{
    __asm__ volatile("" : "+v"(x));
    return x;
}

INLINE void tonemap_block(const float k[4], Floats u, const Floats v[ROWS_IN_FLIGHT],
                          Floats rgb[ROWS_IN_FLIGHT][3])
{
    static const float haze[] = {0.4f, 0.5f, 0.7f};
    const float log2_e = (float)M_LOG2E;
    Floats fog[ROWS_IN_FLIGHT], gain[ROWS_IN_FLIGHT];
    EACH_ROW
    {
        rgb[r][0] = varying(u);
        rgb[r][1] = v[r];
        rgb[r][2] = mad(-u, v[r], splat(1));
        fog[r] = exp2_of(v[r] * v[r] * (-2 * log2_e * k[0]));
    }
    EACH_CHANNEL rgb[r][c] =
        mad(fog[r], exp2_of(mad(rgb[r][c], splat(10), splat(-6))) - haze[c], splat(haze[c]));
    EACH_ROW
    {
        Floats luminance =
            mad(rgb[r][2], splat(0.0722f), mad(rgb[r][1], splat(0.7152f), rgb[r][0] * 0.2126f));
        gain[r] = log2_of(mad(luminance, splat(k[3]), splat(1))) / luminance;
    }
    EACH_CHANNEL rgb[r][c] = log2_of(rgb[r][c] * gain[r]);
    EACH_CHANNEL rgb[r][c] = exp2_of(mad(rgb[r][c] + 2.5f, splat(1 + k[1]), splat(-2.5f)));
    EACH_CHANNEL rgb[r][c] = 1 - exp2_of(rgb[r][c] * (-log2_e * k[2]));
    EACH_CHANNEL rgb[r][c] = log2_of(rgb[r][c]);
    EACH_CHANNEL rgb[r][c] = exp2_of(rgb[r][c] * (1 / 2.2f));
}

// A point that has escaped runs on to infinity, which costs nothing: only its count and size are held.
INLINE void mandelbrot_block(const float k[4], Floats u, const Floats v[ROWS_IN_FLIGHT],
                             Floats rgb[ROWS_IN_FLIGHT][3])
{
    static const float tint[] = {3, 1.5f, 0.75f};
    Floats cx = (u - 0.7f) * (4 * k[3]), cy[ROWS_IN_FLIGHT];
    Floats x[ROWS_IN_FLIGHT], y[ROWS_IN_FLIGHT], steps[ROWS_IN_FLIGHT], size[ROWS_IN_FLIGHT];
    Mask inside[ROWS_IN_FLIGHT];
    EACH_ROW
    {
        cy[r] = (v[r] - 0.5f) * (2.25f * k[3]);
        x[r] = y[r] = steps[r] = size[r] = splat(0);
        inside[r] = at_most(x[r], x[r]);
    }
    for (int step = 0; step < MANDELBROT_STEPS; step++) {
        Mask any = {0};
        EACH_ROW
        {
            Floats yy = y[r] * y[r];
            size[r] = choose(inside[r], mad(x[r], x[r], yy), size[r]);
            inside[r] = at_most(size[r], splat(16));
            steps[r] = count_up(steps[r], inside[r]);
            y[r] = mad(x[r] + x[r], y[r], cy[r]);
            x[r] = mad(x[r], x[r], -yy) + cx;
            any |= inside[r];
        }
        if (is_empty(any))
            break;
    }
    EACH_ROW size[r] = choose(inside[r], splat(0), (steps[r] + 1 - log2_of(log2_of(size[r]))) * (1.0f / 32));
    EACH_CHANNEL rgb[r][c] = size[r] * tint[c];
}

INLINE void shade_band(const Work *work, uint32_t *pixels, uint32_t band, HandWorkload workload)
{
    uint32_t width = work->targets[0].shape.width, height = work->targets[0].shape.height;
    float k[4];
    memcpy(k, constants_of(work), sizeof k);
    for (uint32_t y = band * BAND_ROWS; y < (band + 1) * BAND_ROWS; y += ROWS_IN_FLIGHT) {
        for (uint32_t x = 0; x < width; x += LANES) {
            Floats v[ROWS_IN_FLIGHT], rgb[ROWS_IN_FLIGHT][3];
            EACH_ROW v[r] = varying(v_at(y + r, height));
            if (workload == HAND_TONEMAP)
                tonemap_block(k, u_at(x, width), v, rgb);
            else
                mandelbrot_block(k, u_at(x, width), v, rgb);
            EACH_ROW store_pixels(pixels + (size_t)(y + r) * width + x, rgb[r]);
        }
    }
}

TARGET static void tonemap(const Work *work, void *output, uint32_t band)
{
    shade_band(work, output, band, HAND_TONEMAP);
}

TARGET static void mandelbrot(const Work *work, void *output, uint32_t band)
{
    shade_band(work, output, band, HAND_MANDELBROT);
}

// ---- Skinning ----

// Transposes each 128-bit part of the four vectors.
INLINE void transpose(Floats v[4])
{
    Floats low01 = LOW_PAIRS(v[0], v[1]), high01 = HIGH_PAIRS(v[0], v[1]);
    Floats low23 = LOW_PAIRS(v[2], v[3]), high23 = HIGH_PAIRS(v[2], v[3]);
    v[0] = SHUFFLE(low01, low23, _MM_SHUFFLE(1, 0, 1, 0));
    v[1] = SHUFFLE(low01, low23, _MM_SHUFFLE(3, 2, 3, 2));
    v[2] = SHUFFLE(high01, high23, _MM_SHUFFLE(1, 0, 1, 0));
    v[3] = SHUFFLE(high01, high23, _MM_SHUFFLE(3, 2, 3, 2));
}

// Four floats from each of a vector's vertices.
INLINE void load_attribute(const float *first, Floats to[4])
{
    const size_t stride = sizeof(SkinVertex) / sizeof(float);
    UNROLLED for (size_t i = 0; i < 4; i++) to[i] = load_parts(first + i * stride, 4 * stride);
    transpose(to);
}

INLINE void store_attribute(float *first, Floats from[4])
{
    const size_t stride = sizeof(SkinnedVertex) / sizeof(float);
    transpose(from);
    UNROLLED for (size_t i = 0; i < 4; i++) store_parts(first + i * stride, 4 * stride, from[i]);
}

INLINE Floats dot3(const Floats a[3], const Floats b[3])
{
    return mad(a[2], b[2], mad(a[1], b[1], a[0] * b[0]));
}

INLINE Floats dot3_constant(const Floats a[3], const float b[3])
{
    return dot3(a, (Floats[]){splat(b[0]), splat(b[1]), splat(b[2])});
}

INLINE void skin_vector(const SkinConstants *constants, const Palette *palette, const SkinVertex *in,
                        SkinnedVertex *out)
{
    Floats position[4], normal[4], weights[INFLUENCES], bones[INFLUENCES], p[BONE_ROWS] = {0},
                                                                           n[BONE_ROWS] = {0}, clip[4];
    load_attribute(in->position, position);
    load_attribute(in->normal, normal);
    load_attribute(in->weights, weights);
    load_attribute(in->bones, bones);
    UNROLLED for (int i = 0; i < INFLUENCES; i++)
    {
        UNROLLED for (int row = 0; row < BONE_ROWS; row++)
        {
            Floats bone[4];
            if (!look_up(palette, in, i, bones[i], row, bone))
                transpose(bone);
            p[row] = mad(mad(position[3], bone[3], dot3(position, bone)), weights[i], p[row]);
            n[row] = mad(dot3(normal, bone), weights[i], n[row]);
        }
    }
    UNROLLED for (int i = 0; i < 4; i++) clip[i] =
        dot3_constant(p, constants->view_projection[i]) + constants->view_projection[i][3];
    Floats lit = most(dot3_constant(n, constants->light) / root(dot3(n, n)), splat(0.1f));
    Floats fog = exp2_of(clip[3] * -constants->light[3]);
    store_attribute(out->position, clip);
    store_attribute(out->colour, (Floats[]){lit, lit, lit, lit});
    store_attribute(out->colour + 1, (Floats[]){lit, lit, lit, fog});
}

TARGET static void skinning(const Work *work, void *output, uint32_t run)
{
    const SkinConstants *constants = constants_of(work);
    const SkinVertex *in = work->vertices.data;
    SkinnedVertex *out = output;
    Palette palette = make_palette(constants);
    for (uint32_t i = run * RUN_VERTICES; i < (run + 1) * RUN_VERTICES; i += LANES) {
        uint32_t ahead = i + PREFETCH_VERTICES < work->count ? i + PREFETCH_VERTICES : i;
        UNROLLED for (size_t at = 0; at < LANES * sizeof *in; at += CACHE_LINE)
            __builtin_prefetch((const char *)(in + ahead) + at);
        UNROLLED for (size_t at = 0; at < LANES * sizeof *out; at += CACHE_LINE)
            __builtin_prefetch((char *)(out + ahead) + at);
        skin_vector(constants, &palette, in + i, out + i);
    }
}
