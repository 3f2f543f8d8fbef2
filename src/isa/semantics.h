// What registers and system values stand for, and how users name them.
#pragma once

#include "isa/interface.h"

typedef struct Meaning {
    const char *semantic; // without an index; NULL where there is none
    swz_type type;
} Meaning;

// What holds for every register of the file, whatever the shader declares.
Meaning register_meaning(RegisterFile file);
// `name` is an Sm4Name.
Meaning system_value_meaning(uint32_t name);
swz_type signature_type(const SignatureElement *element);

// In capitals unless it is a system value, which also drops an index of 0: "TEXCOORD0", "SV_Position".
const char *semantic_text(Arena *arena, const char *semantic, uint32_t index);

// False for a register that is alone in its file and spelled without a number, such as oFog or vPrim.
bool register_is_numbered(Version version, RegisterFile file);
Register unnumbered_register(Version version, RegisterFile file);

// How many indices the register's text has: none for oFog, though its token has one.
uint32_t spelled_index_count(Version version, Register reg);
// "v0", "v[2][1]", "oFog", "cb0[3]", "t2".
const char *register_text(Arena *arena, Version version, Register reg);
