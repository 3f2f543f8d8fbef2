// What the compiler recorded of an SM4/5 shader's buffers and bindings: the RDEF chunk, or as much of it as
// the comments of a listing tell. The enums have that chunk's numbers.
#pragma once

#include "base/task.h"
#include "isa/sm4_keywords.h"

typedef enum TypeClass {
    CLASS_SCALAR,
    CLASS_VECTOR,
    CLASS_ROW_MAJOR,
    CLASS_COLUMN_MAJOR,
    CLASS_OBJECT,
    CLASS_STRUCT,
    CLASS_INTERFACE,
    CLASS_INTERFACE_POINTER
} TypeClass;

// The numeric ones; the chunk has others for objects.
enum {
    BASE_VOID,
    BASE_BOOL,
    BASE_INT,
    BASE_FLOAT,
    BASE_UINT = 19,
    BASE_DOUBLE = 39,
    BASE_MIN8_FLOAT = 52,
    BASE_MIN10_FLOAT,
    BASE_MIN16_FLOAT,
    BASE_MIN12_INT,
    BASE_MIN16_INT,
    BASE_MIN16_UINT
};

typedef struct ReflectedMember {
    const char *name;
    const struct ReflectedType *type;
    uint32_t offset; // in bytes, within the struct
} ReflectedMember;

// Types never contain themselves. They are shared, so a walk over one must bound its own depth and work.
typedef struct ReflectedType {
    const char *name; // NULL before SM5
    TypeClass type_class;
    uint32_t base;
    uint32_t rows, columns;
    uint32_t elements; // 0 if it is not an array
    LIST(ReflectedMember) members;
    const struct ReflectedType *subtype, *base_class; // of classes, or NULL
    LIST(const struct ReflectedType *) interfaces;
} ReflectedType;

enum { VARIABLE_USER_PACKED = 1, VARIABLE_USED = 2, VARIABLE_INTERFACE_POINTER = 4 };

#define REFLECTION_NO_SLOT UINT32_MAX

typedef struct ReflectedVariable {
    const char *name;
    const ReflectedType *type;
    uint32_t offset, size; // in bytes
    uint32_t flags;
    const uint8_t *default_value; // `size` bytes, or NULL
    uint32_t first_texture, textures, first_sampler, samplers;
} ReflectedVariable;

typedef enum BufferKind { BUFFER_CONSTANT, BUFFER_TEXTURE, BUFFER_INTERFACES, BUFFER_ELEMENT } BufferKind;

typedef struct ReflectedBuffer {
    const char *name;
    BufferKind kind;
    uint32_t size, flags;
    LIST(ReflectedVariable) variables;
} ReflectedBuffer;

typedef enum BindingKind {
    BINDING_CBUFFER,
    BINDING_TBUFFER,
    BINDING_TEXTURE,
    BINDING_SAMPLER,
    BINDING_UAV_TYPED,
    BINDING_STRUCTURED,
    BINDING_UAV_STRUCTURED,
    BINDING_RAW,
    BINDING_UAV_RAW,
    BINDING_UAV_APPEND,
    BINDING_UAV_CONSUME,
    BINDING_UAV_COUNTER,
    BINDING_KIND_COUNT
} BindingKind;

enum { BINDING_USER_PACKED = 1, BINDING_COMPARISON = 2, BINDING_FIELD_COMPONENTS = 3 << 2 }; // less one

typedef struct ReflectedBinding {
    const char *name;
    BindingKind kind;
    Sm4ReturnType return_type;
    uint32_t dimension; // see binding_dimensions
    uint32_t samples;   // of a structured buffer, the stride
    uint32_t slot;
    uint32_t count; // 0: unbounded
    uint32_t flags;
    uint32_t space, id; // before SM5.1, 0 and the slot
} ReflectedBinding;

typedef struct Reflection {
    const char *creator; // NULL if unknown
    uint32_t target;     // minor version, major version and 16 bits for the stage, from the low byte up
    uint32_t compile_flags;
    uint32_t interface_slots;
    LIST(ReflectedBuffer) buffers;
    LIST(ReflectedBinding) bindings;
} Reflection;

// The Type, Format and Dim columns of a listing's bindings. NULL where the binding's own fields decide.
typedef struct BindingKindInfo {
    const char *type, *format, *dimension;
    RegisterFile file;
} BindingKindInfo;

extern const BindingKindInfo binding_kinds[BINDING_KIND_COUNT];
extern const Sm4Keyword binding_dimensions[], base_types[], buffer_kinds[];

// How the words of a number with this base type are meant.
swz_type base_value_type(uint32_t base);

// Sets program->reflection, and program->names from it.
void reflection_attach(Task *task, Program *program, const Reflection *reflection);
