// The layout of the RDEF chunk.
#pragma once

// The sizes of records in SM4, and in the versions that extend them.
enum {
    HEADER_BYTES = 28,
    HEADER_BYTES_5_0 = 60,
    BUFFER_BYTES = 24,
    BINDING_BYTES = 32,
    BINDING_BYTES_5_1 = 40,
    VARIABLE_BYTES = 24,
    VARIABLE_BYTES_5_0 = 40,
    TYPE_BYTES = 16,
    TYPE_BYTES_5_0 = 36,
    MEMBER_BYTES = 12
};
