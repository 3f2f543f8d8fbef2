// Writing a DXBC container, and its signature chunks.
#pragma once

#include "binary/dxbc.h"
#include "binary/dxbc_words.h"

// Appends a container with these chunks. `restoration` may be NULL.
void dxbc_write(Task *task, const Chunk *chunks, uint32_t count, const Restoration *restoration, Text *bytes);

// The chunk's body goes in `bytes`, which is empty.
void dxbc_write_signature(const Signature *signature, const SignatureLayout *layout, bool is_output,
                          Text *bytes);
