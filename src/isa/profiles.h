// The profiles of Shader Models 1 to 3.
#pragma once

#include "base/task.h"
#include "isa/program.h"

// One bit for each profile, and the sets that tables use.
typedef uint32_t ProfileSet;

enum {
    VS_1_0 = 1 << 0,
    VS_1_1 = 1 << 1,
    VS_2_0 = 1 << 2,
    VS_2_X = 1 << 3,
    VS_2_SW = 1 << 4,
    VS_3_0 = 1 << 5,
    VS_3_SW = 1 << 6,
    PS_1_0 = 1 << 7,
    PS_1_1 = 1 << 8,
    PS_1_2 = 1 << 9,
    PS_1_3 = 1 << 10,
    PS_1_4 = 1 << 11,
    PS_2_0 = 1 << 12,
    PS_2_X = 1 << 13,
    PS_2_SW = 1 << 14,
    PS_3_0 = 1 << 15,
    PS_3_SW = 1 << 16,

    VS_1_ALL = VS_1_0 | VS_1_1,
    VS_2_ALL = VS_2_0 | VS_2_X | VS_2_SW,
    VS_TO_2 = VS_1_ALL | VS_2_ALL,
    VS_3_UP = VS_3_0 | VS_3_SW,
    VS_2_X_UP = VS_2_X | VS_2_SW | VS_3_UP,
    VS_2_UP = VS_2_0 | VS_2_X_UP,
    VS_ALL = VS_1_ALL | VS_2_UP,

    PS_TO_1_3 = PS_1_0 | PS_1_1 | PS_1_2 | PS_1_3,
    PS_1_ALL = PS_TO_1_3 | PS_1_4,
    PS_2_ALL = PS_2_0 | PS_2_X | PS_2_SW,
    PS_3_UP = PS_3_0 | PS_3_SW,
    PS_2_X_UP = PS_2_X | PS_2_SW | PS_3_UP,
    PS_2_UP = PS_2_0 | PS_2_X_UP,
    PS_1_2_UP = PS_1_2 | PS_1_3 | PS_1_4 | PS_2_UP,
    PS_ALL = PS_1_ALL | PS_2_UP,

    SOFTWARE = VS_2_SW | VS_3_SW | PS_2_SW | PS_3_SW
};

typedef struct Profile {
    ProfileSet bit;
    Version version;
    uint32_t slots;         // the most that any device allows; in ps_1_4, for each phase
    uint32_t texture_slots; // where texture instructions are counted apart from `slots`; otherwise 0
} Profile;

// NULL when there is no such SM1-3 profile.
const Profile *find_profile(Version version);

// 0 when there is no such SM1-3 profile.
ProfileSet profile_bit(Version version);

// The most registers of this file that the profile has; 0 if it lacks the file. Vertex shaders get the
// usual 256 constants, though a device may offer more.
uint32_t profile_register_count(Version version, RegisterFile file);
ProfileSet profiles_with_register(RegisterFile file);

// "vs_2_0 to vs_3_sw or ps_1_4".
const char *describe_profiles(Arena *arena, ProfileSet set);

// Sets program->dialect, which AUTO takes from the version. In Direct3D 9, version 1.0 becomes 1.1.
void choose_dialect(Task *task, Program *program, swz_dialect dialect);
