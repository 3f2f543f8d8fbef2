// The registers of hull and domain shaders that hold a patch: its control points and its constants (D3D11.3
// sections 10.7 to 10.9, and 12.2.2).
#pragma once

#include "lower/storage.h"

// Both do nothing in other stages. Call patch_enter_body once the inputs are set.
void patch_begin(Lowering *l);
void patch_enter_body(Lowering *l);

// Which phase of a hull shader is being lowered, and the cell that counts its instances.
void patch_set_phase(Lowering *l, Opcode phase, Cell instance);

bool is_patch_register(const Lowering *l, RegisterFile file);
// Gives a register its one name. An o# is a register of this instance's control point, or in other phases a
// patch constant.
Place resolve_patch_place(Lowering *l, const Place *place);
// As load_place and store_place. Only an o# is stored.
Vector load_patch_register(Lowering *l, const Place *place, uint32_t mask);
void store_patch_register(Lowering *l, const Place *place, Vector values, Vector enables);
