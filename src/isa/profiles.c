#include "isa/profiles.h"

#include "base/text.h"

#define VERTEX SWZ_STAGE_VERTEX
#define PIXEL SWZ_STAGE_PIXEL
#define UNLIMITED UINT32_MAX

static const Profile profiles[] = {
    {VS_1_0, {VERTEX, 1, 0}, 128, 0},
    {VS_1_1, {VERTEX, 1, 1}, 128, 0},
    {VS_2_0, {VERTEX, 2, 0}, 256, 0},
    {VS_2_X, {VERTEX, 2, MINOR_EXTENDED}, 256, 0},
    {VS_2_SW, {VERTEX, 2, MINOR_SOFTWARE}, UNLIMITED, 0},
    {VS_3_0, {VERTEX, 3, 0}, 32768, 0},
    {VS_3_SW, {VERTEX, 3, MINOR_SOFTWARE}, UNLIMITED, 0},
    {PS_1_0, {PIXEL, 1, 0}, 8, 4},
    {PS_1_1, {PIXEL, 1, 1}, 8, 4},
    {PS_1_2, {PIXEL, 1, 2}, 8, 4},
    {PS_1_3, {PIXEL, 1, 3}, 8, 4},
    {PS_1_4, {PIXEL, 1, 4}, 8, 6},
    {PS_2_0, {PIXEL, 2, 0}, 64, 32},
    {PS_2_X, {PIXEL, 2, MINOR_EXTENDED}, 512, 0},
    {PS_2_SW, {PIXEL, 2, MINOR_SOFTWARE}, UNLIMITED, 0},
    {PS_3_0, {PIXEL, 3, 0}, 32768, 0},
    {PS_3_SW, {PIXEL, 3, MINOR_SOFTWARE}, UNLIMITED, 0},
};

// The first row that matches counts.
static const struct {
    RegisterFile file;
    ProfileSet profiles;
    uint32_t count;
} register_counts[] = {
    {REG_TEMP, PS_TO_1_3, 2},
    {REG_TEMP, PS_1_4, 6},
    {REG_TEMP, VS_1_ALL | VS_2_0 | PS_2_0, 12},
    {REG_TEMP, VS_ALL | PS_ALL, 32},
    {REG_INPUT, VS_ALL, 16},
    {REG_INPUT, PS_3_UP, 10},
    {REG_INPUT, PS_ALL, 2},
    {REG_CONSTANT, SOFTWARE, 8192},
    {REG_CONSTANT, VS_ALL, 256},
    {REG_CONSTANT, PS_1_ALL, 8},
    {REG_CONSTANT, PS_2_ALL, 32},
    {REG_CONSTANT, PS_3_0, 224},
    {REG_INT_CONSTANT, SOFTWARE, 2048},
    {REG_INT_CONSTANT, VS_2_UP | PS_2_X_UP, 16},
    {REG_BOOL_CONSTANT, SOFTWARE, 2048},
    {REG_BOOL_CONSTANT, VS_2_UP | PS_2_X_UP, 16},
    {REG_LABEL, SOFTWARE | VS_3_0 | PS_3_0, 2048},
    {REG_LABEL, VS_2_UP | PS_2_X_UP, 16},
    {REG_SAMPLER, VS_3_UP, 4},
    {REG_SAMPLER, PS_2_UP, 16},
    {REG_TEXTURE, PS_TO_1_3, 4},
    {REG_TEXTURE, PS_1_4, 6},
    {REG_TEXTURE, PS_2_ALL, 8},
    {REG_ADDRESS, VS_1_1 | VS_2_UP, 1},
    {REG_LOOP, VS_2_UP | PS_3_UP, 1},
    {REG_PREDICATE, VS_2_X_UP | PS_2_X_UP, 1},
    {REG_PIXEL_POSITION, PS_3_UP, 1},
    {REG_FACE, PS_3_UP, 1},
    {REG_OUTPUT, VS_3_SW, 16},
    {REG_OUTPUT, VS_3_0, 12},
    {REG_POSITION, VS_TO_2, 1},
    {REG_FOG, VS_TO_2, 1},
    {REG_POINT_SIZE, VS_TO_2, 1},
    {REG_VERTEX_COLOR, VS_TO_2, 2},
    {REG_TEXCOORD, VS_TO_2, 8},
    {REG_COLOR, PS_2_UP, 4},
    {REG_DEPTH, PS_2_UP, 1},
};

const Profile *find_profile(Version version)
{
    for (const Profile *profile = profiles; profile < profiles + COUNT_OF(profiles); profile++)
        if (profile->version.stage == version.stage && profile->version.major == version.major &&
            profile->version.minor == version.minor)
            return profile;
    return NULL;
}

ProfileSet profile_bit(Version version)
{
    const Profile *profile = find_profile(version);
    return profile ? profile->bit : 0;
}

uint32_t profile_register_count(Version version, RegisterFile file)
{
    ProfileSet bit = profile_bit(version);
    for (size_t i = 0; i < COUNT_OF(register_counts); i++)
        if (register_counts[i].file == file && register_counts[i].profiles & bit)
            return register_counts[i].count;
    return 0;
}

ProfileSet profiles_with_register(RegisterFile file)
{
    ProfileSet set = 0;
    for (size_t i = 0; i < COUNT_OF(register_counts); i++)
        if (register_counts[i].file == file)
            set |= register_counts[i].profiles;
    return set;
}

const char *describe_profiles(Arena *arena, ProfileSet set)
{
    Text text = {.arena = arena};
    const Profile *end = profiles + COUNT_OF(profiles);
    for (const Profile *last = profiles; last < end; last++) {
        const Profile *first = last;
        if (!(first->bit & set))
            continue;
        while (last + 1 < end && last[1].bit & set && last[1].version.stage == first->version.stage)
            last++;
        text_format(&text, "%s%s", text.length ? " or " : "", profile_name(first->version).text);
        if (last != first)
            text_format(&text, " to %s", profile_name(last->version).text);
    }
    return text_string(&text);
}

void choose_dialect(Task *task, Program *program, swz_dialect dialect)
{
    bool is_1_0 = !version_at_least(program->version, 1, 1);
    program->dialect = dialect != SWZ_DIALECT_AUTO ? dialect : is_1_0 ? SWZ_DIALECT_D3D8 : SWZ_DIALECT_D3D9;
    program->dialect_named = dialect != SWZ_DIALECT_AUTO;
    if (is_1_0 && program->dialect == SWZ_DIALECT_D3D9) {
        program->version.minor = 1;
        task_warning(task, program->where, "obsolete-version",
                     "Direct3D 9 has no version 1.0, so this is read as %s; the d3d8 dialect keeps it",
                     profile_name(program->version).text);
    }
}
