#include "corpus/seeded.h"

#include "base/bits.h"
#include "support/test.h"

#include <stdio.h>

enum { SMALL_INTEGERS = 4, ARRAY_SLOTS = 4, SM1_REGISTERS = 256 };
enum { TEXTURE_SIZE = 16, VOLUME_DEPTH = 4, LEVELS = 3, LAYERS = 2, SAMPLES = 4, BUFFER_ELEMENTS = 2048 };
enum { FIRST_COUNT = BUFFER_ELEMENTS / 2, LARGEST_CONSTANT_BUFFER = 4096 * REGISTER_BYTES };

static float fraction(uint64_t *state)
{
    enum { STEPS = 1 << 20 };
    return (float)random_below(state, STEPS) / STEPS;
}

uint32_t seeded_word(uint64_t *state, swz_type type)
{
    if (type != SWZ_TYPE_FLOAT && type != SWZ_TYPE_DOUBLE)
        return random_below(state, type == SWZ_TYPE_BOOL ? 2 : SMALL_INTEGERS);
    float magnitude = 0.125f + 1.875f * fraction(state);
    return float_bits(random_below(state, 4) ? magnitude : -magnitude / 2);
}

swz_format format_of_words(swz_type type)
{
    return type == SWZ_TYPE_FLOAT ? SWZ_FORMAT_R32G32B32A32_FLOAT
           : type == SWZ_TYPE_INT ? SWZ_FORMAT_R32G32B32A32_SINT
                                  : SWZ_FORMAT_R32G32B32A32_UINT;
}

static void fill(Bytes bytes, swz_type type, uint64_t *state)
{
    for (size_t i = 0; i < bytes.size / sizeof(uint32_t); i++)
        ((uint32_t *)bytes.data)[i] = seeded_word(state, type);
}

static Binding *add_binding(Stage *stage, swz_resource_kind kind, uint32_t slot, uint32_t space)
{
    assert_true(stage->binding_count < MAX_BINDINGS);
    Binding *binding = &stage->bindings[stage->binding_count++];
    *binding = (Binding){.kind = kind, .slot = slot, .space = space};
    return binding;
}

static void seed_register_file(const swz_shader *shader, uint32_t slot, uint64_t *state, Stage *stage)
{
    static const swz_type types[] = {SWZ_TYPE_FLOAT, SWZ_TYPE_INT, SWZ_TYPE_BOOL};
    uint32_t count = 0;
    for (; count < SM1_REGISTERS; count++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "%c%u", "cib"[slot], count);
        swz_name_info info = SWZ_INIT(swz_name_info);
        if (swz_shader_find(shader, name, SWZ_NAME_CONSTANT, &info, NULL) != SWZ_OK)
            break;
    }
    if (!count)
        return;
    Bytes bytes = allocate_bytes(count * (slot == SM1_BOOLEANS ? sizeof(uint32_t) : REGISTER_BYTES));
    fill(bytes, types[slot], state);
    add_binding(stage, SWZ_RESOURCE_CONSTANT_BUFFER, slot, 0)->surface.bytes = bytes;
}

// A float would make a huge count of a loop, so what is not known to be one is a small integer.
static Bytes seed_constant_buffer(const swz_reflection *reflection, const swz_declared_resource *declared,
                                  uint64_t *state)
{
    Bytes bytes = allocate_bytes(declared->size ? declared->size : LARGEST_CONSTANT_BUFFER);
    fill(bytes, SWZ_TYPE_FLOAT, state);
    const swz_constant *constant;
    for (size_t i = 0; (constant = swz_reflection_constant(reflection, i)); i++)
        if (declared->name && constant->buffer && strcmp(declared->name, constant->buffer) == 0 &&
            constant->offset < bytes.size)
            fill((Bytes){(char *)bytes.data + constant->offset,
                         MIN(constant->size, bytes.size - constant->offset)},
                 constant->defaults.type, state);
    return bytes;
}

static swz_sampler seed_sampler(const swz_declared_resource *declared, uint64_t *state)
{
    swz_sampler sampler = SWZ_INIT(swz_sampler);
    sampler.min_filter = sampler.mag_filter = sampler.mip_filter = SWZ_FILTER_LINEAR;
    for (size_t i = 0; i < COUNT_OF(sampler.address); i++)
        sampler.address[i] = (swz_address)random_below(state, SWZ_ADDRESS_MIRROR + 1);
    if (declared->type && strcmp(declared->type, "comparison") == 0)
        sampler.comparison = SWZ_COMPARE_LESS;
    return sampler;
}

static swz_type texel_type(const swz_declared_resource *declared)
{
    const char *format = declared->format ? declared->format : "float";
    return strcmp(format, "uint") == 0   ? SWZ_TYPE_UINT
           : strcmp(format, "sint") == 0 ? SWZ_TYPE_INT
                                         : SWZ_TYPE_FLOAT;
}

static Surface seed_buffer(const swz_declared_resource *declared, uint64_t *state)
{
    Surface surface = make_surface((swz_resource_options){
        .width = BUFFER_ELEMENTS,
        .stride = declared->size,
        .format = declared->format ? format_of_words(texel_type(declared)) : SWZ_FORMAT_NONE});
    surface.counter = declared->size ? FIRST_COUNT : 0;
    fill(surface.bytes, texel_type(declared), state);
    return surface;
}

static Surface seed_texture(const swz_declared_resource *declared, const char *type, uint64_t *state)
{
    swz_resource_options shape = {.dimension = SWZ_DIMENSION_2D,
                                  .format = format_of_words(texel_type(declared)),
                                  .width = TEXTURE_SIZE,
                                  .height = TEXTURE_SIZE,
                                  .layers = strstr(type, "array") ? LAYERS : 1};
    if (strstr(type, "1d")) {
        shape.dimension = SWZ_DIMENSION_1D;
        shape.height = 1;
    } else if (strstr(type, "3d") || strstr(type, "volume")) {
        shape.dimension = SWZ_DIMENSION_3D;
        shape.depth = VOLUME_DEPTH;
    } else if (strstr(type, "cube")) {
        shape.dimension = SWZ_DIMENSION_CUBE;
        shape.layers *= CUBE_FACES;
    }
    if (strstr(type, "ms"))
        shape.samples = SAMPLES;
    else if (declared->kind != SWZ_RESOURCE_UAV)
        shape.levels = LEVELS;
    if (declared->kind == SWZ_RESOURCE_UAV && texel_type(declared) != SWZ_TYPE_FLOAT) // as atomics need
        shape.format = texel_type(declared) == SWZ_TYPE_INT ? SWZ_FORMAT_R32_SINT : SWZ_FORMAT_R32_UINT;

    Surface surface = make_surface(shape);
    surface.is_array = strstr(type, "array") != NULL;
    uint32_t *words = surface.bytes.data;
    for (size_t i = 0; i < surface.bytes.size / sizeof *words; i++)
        words[i] = texel_type(declared) == SWZ_TYPE_FLOAT ? float_bits(0.25f + fraction(state) / 2)
                                                          : seeded_word(state, SWZ_TYPE_UINT);
    return surface;
}

static void seed_resource(const swz_reflection *reflection, const swz_declared_resource *declared,
                          Binding *binding, uint64_t *state)
{
    if (declared->kind == SWZ_RESOURCE_CONSTANT_BUFFER)
        binding->surface.bytes = seed_constant_buffer(reflection, declared, state);
    else if (declared->kind == SWZ_RESOURCE_SAMPLER)
        binding->sampler = seed_sampler(declared, state);
    else if (strstr(declared->type, "buffer"))
        binding->surface = seed_buffer(declared, state);
    else
        binding->surface = seed_texture(declared, declared->type, state);
}

static bool is_listed(const char *name, const char *const *list)
{
    while (*list && strcmp(name, *list) != 0)
        list++;
    return *list != NULL;
}

// These loop over a range that they read from a buffer, which has no type to say so.
static void seed_counts(const char *name, Stage *stage, uint64_t *state)
{
    static const char *const counting[] = {
        "slimshader/AdaptiveTessellationCS40-TessellatorCS40_ScatterIDCS_Index",
        "slimshader/AdaptiveTessellationCS40-TessellatorCS40_ScatterIDCS_Vertex",
        "slimshader/FluidCS11-FluidCS11_DensityCS_Grid", "slimshader/FluidCS11-FluidCS11_ForceCS_Grid", NULL};
    for (uint32_t i = 0; i < stage->binding_count && is_listed(name, counting); i++) {
        const Surface *surface = &stage->bindings[i].surface;
        if (stage->bindings[i].kind == SWZ_RESOURCE_TEXTURE && surface->shape.stride == 2 * sizeof(uint32_t))
            for (uint32_t w = 0; w < BUFFER_ELEMENTS * 2; w++)
                ((uint32_t *)surface->bytes.data)[w] = w * SMALL_INTEGERS / 2 + random_below(state, 2);
    }
}

void seed_bindings(const swz_shader *shader, const char *name, uint64_t seed, Stage *stage)
{
    bool sm4 = swz_shader_get_info(shader)->major >= 4;
    for (uint32_t slot = SM1_FLOATS; slot <= SM1_BOOLEANS && !sm4; slot++)
        seed_register_file(shader, slot, &seed, stage);
    swz_reflection *reflection;
    assert_int_equal(swz_shader_reflect(shader, &reflection, NULL), SWZ_OK);
    const swz_declared_resource *declared;
    for (size_t i = 0; (declared = swz_reflection_resource(reflection, i)); i++) {
        for (uint32_t n = 0; n < MIN(declared->count, ARRAY_SLOTS); n++)
            seed_resource(reflection, declared,
                          add_binding(stage, declared->kind, declared->slot + n, declared->space), &seed);
        if (!sm4)
            add_binding(stage, SWZ_RESOURCE_TEXTURE, declared->slot, 0)->surface =
                seed_texture(declared, declared->type ? declared->type : "2d", &seed);
    }
    swz_reflection_destroy(reflection);
    seed_counts(name, stage, &seed);
}

void name_corpus_shader(const char *path, char *name, size_t size)
{
    const char *start = strrchr(path, '/');
    while (start[-1] != '/') // back to the name of its folder
        start--;
    snprintf(name, size, "%.*s", (int)(strlen(start) - strlen(".bin")), start);
}

bool is_racy(const char *name)
{
    static const char *const racy[] = {// They take the order in which atomics and counters are reached.
                                       "features/atomics.cs_5_0", "hlslcc/ps5-atomic_counter",
                                       "hlslcc/ps5-atomic_mem",
                                       // Several invocations read and write one texel.
                                       "features/feedback.ps_5_0",
                                       // They read what other threads put in shared memory, with no barrier.
                                       "slimshader/BC6HBC7EncoderDecoder11-BC7Encode_02",
                                       "slimshader/BC6HBC7EncoderDecoder11-BC7Encode_137", NULL};
    return is_listed(name, racy);
}
