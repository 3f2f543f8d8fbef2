// Signatures from the declarations of a shader.
#pragma once

#include "binary/dxbc.h"

// One for each SignatureKind, in task->scratch. Each element's `used_mask` is what the shader declares.
// Registers that are no system value are TEXCOORDn, by their number, so that stages link.
void sm4_derive_signatures(Task *task, const Program *program, Signature signatures[SIGNATURE_KINDS]);

// The first element of `derived` whose declared components `signature` does not describe, or NULL.
const SignatureElement *signature_find_missing(const Signature *signature, const Signature *derived);

// A copy of `signature` in which the components that `derived` declares are used too.
Signature signature_with_uses(Arena *arena, const Signature *signature, const Signature *derived);

bool signatures_equal(const Signature *a, const Signature *b);
