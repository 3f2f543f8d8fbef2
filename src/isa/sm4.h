// The SM4-5.1 instruction set: the rows of sm4.def, and what the fields of an Instruction mean in it.
// sm4_keywords.h spells the enums.
//
// A declaration has no destinations. Its `operands` and `words` are:
//
//   dcl_temps, dcl_maxout, dcl_gsinstances,
//   dcl_hs_*_phase_instance_count                 words: the count
//   dcl_indexableTemp                             words: x# number, registers, components
//   dcl_thread_group                              words: x, y, z
//   dcl_hs_max_tessfactor                         words: a float
//   dcl_input*, dcl_output*                       the register; the _sgv and _siv forms have words: Sm4Name
//   dcl_indexrange                                the first register; words: the count
//   dcl_stream                                    m#
//   dcl_constantbuffer                            cb[slot][registers]
//   dcl_sampler, dcl_resource_raw, dcl_uav_raw    s#, t# or u#
//   dcl_resource, dcl_uav_typed                   t# or u#; words: the return types (sm4_return_type)
//   dcl_resource_structured, dcl_uav_structured   t# or u#; words: the stride in bytes
//   dcl_tgsm_raw                                  g#; words: bytes
//   dcl_tgsm_structured                           g#; words: the stride in bytes, elements
//   dcl_function_body                             words: fb# number
//   dcl_function_table                            words: ft# number, N, then N fb# numbers
//   dcl_interface                                 words: fp# number, call sites, array size << 16 | N,
//                                                 then N ft# numbers
//   customdata                                    words: the body; see Sm4CustomClass
//
// The others have only controls. fcall has the operand fp[number][array index], and words: the call site.
//
// In SM5.1 the operand of a declaration with SM4_FLAG_RANGE is [range][first slot][last slot], and more
// words follow: for a constant buffer its registers, then for all the space. Code then says t[range][slot]
// and cb[range][slot][register]. sm4_binding reads both layouts.
//
// Any tokens that an instruction has beyond these stay at the end of `words`. fxc leaves one, unlisted and of
// no fixed value, in many a samplepos and feedback instruction.
#pragma once

#include "isa/program.h"

// ---- Rows ----

enum { SM4_STREAMS = 4 }; // of a geometry shader

typedef enum Sm4OperandKind {
    SM4_KIND_FLOAT = 'f',
    SM4_KIND_INT = 'i',
    SM4_KIND_UINT = 'u',
    SM4_KIND_BITS = 'b',    // a pattern or a condition for each component
    SM4_KIND_UNTYPED = 'x', // copied, or of the resource's type; modifiers treat it as a float
    SM4_KIND_DOUBLE = 'd',
    SM4_KIND_SCALAR = 'c', // one integer: a condition, selector or sample index
    SM4_KIND_RESOURCE = 'T',
    SM4_KIND_UAV = 'U',
    SM4_KIND_VIEW = 'V',        // t# or u#
    SM4_KIND_MULTISAMPLE = 'R', // t# or rasterizer
    SM4_KIND_BUFFER = 'B',      // t#, u# or g#
    SM4_KIND_WRITABLE = 'W',    // u# or g#, with a mask
    SM4_KIND_ATOMIC = 'A',      // u# or g#, with no components
    SM4_KIND_SAMPLER = 'S',
    SM4_KIND_GATHER_SAMPLER = 'G', // with the component to gather
    SM4_KIND_LABEL = 'L',
    SM4_KIND_STREAM = 'M',
    SM4_KIND_INTERFACE = 'F',
    SM4_KIND_DECLARED = 'D'
} Sm4OperandKind;

// Whether the operand is a number, not a resource or the like.
static inline bool sm4_kind_is_value(Sm4OperandKind kind)
{
    return kind >= 'a';
}

// Patterns count as unsigned, and what is untyped as float.
static inline swz_type sm4_kind_type(Sm4OperandKind kind)
{
    switch (kind) {
    case SM4_KIND_FLOAT:
    case SM4_KIND_UNTYPED: return SWZ_TYPE_FLOAT;
    case SM4_KIND_INT: return SWZ_TYPE_INT;
    case SM4_KIND_DOUBLE: return SWZ_TYPE_DOUBLE;
    default: return SWZ_TYPE_UINT;
    }
}

typedef enum Sm4WordKind {
    SM4_WORD_NUMBER = 'n',
    SM4_WORD_FLOAT = 'f',
    SM4_WORD_NAME = 'v',
    SM4_WORD_RETURN_TYPES = 't',
    SM4_WORD_LIST = '*' // last: any number of words
} Sm4WordKind;

// What Instruction.controls holds, besides the precise mask of any instruction that is no declaration.
typedef enum Sm4Control {
    SM4_CONTROL_NONE,
    SM4_CONTROL_TEST,
    SM4_CONTROL_SYNC,
    SM4_CONTROL_RESINFO,
    SM4_CONTROL_SAMPLEINFO,
    SM4_CONTROL_CUSTOM,
    SM4_CONTROL_GLOBAL_FLAGS,
    SM4_CONTROL_ACCESS,
    SM4_CONTROL_SAMPLER_MODE,
    SM4_CONTROL_RESOURCE,  // dimension and sample count
    SM4_CONTROL_TYPED_UAV, // dimension and UAV flags
    SM4_CONTROL_UAV,
    SM4_CONTROL_INTERPOLATION,
    SM4_CONTROL_TOPOLOGY,
    SM4_CONTROL_PRIMITIVE,
    SM4_CONTROL_INTERFACE,
    SM4_CONTROL_POINTS,
    SM4_CONTROL_DOMAIN,
    SM4_CONTROL_PARTITIONING,
    SM4_CONTROL_TESS_OUTPUT,
    SM4_CONTROL_COUNT
} Sm4Control;

enum {
    SM4_FLAG_SATURATE = 1,    // _sat is allowed
    SM4_FLAG_OFFSETS = 2,     // _aoffimmi is allowed
    SM4_FLAG_DECLARATION = 4, // custom data too
    SM4_FLAG_RANGE = 8        // declares a binding, which in SM5.1 is a range in a space
};

enum { SM4_MAX_OPERANDS = 8 };

typedef struct Sm4Info {
    const char *mnemonic;
    const char *operands; // an Sm4OperandKind for each, destinations first
    const char *words;    // an Sm4WordKind for each, before SM5.1's additions
    Sm4Control control;
    uint8_t token;
    uint8_t destination_count, operand_count;
    uint8_t flags;
    uint8_t stages; // bit N is swz_stage N
    uint8_t model;  // the first that has it: 40, 41 or 50
} Sm4Info;

// `opcode` is one of SM4_*.
const Sm4Info *sm4_info(Opcode opcode);
// OPCODE_COUNT if no opcode has this number.
Opcode sm4_opcode_of_token(uint32_t token);
// REGISTER_FILE_COUNT if no register file has this operand type.
RegisterFile sm4_file_of_type(uint32_t type);
// The words that the opcode always has in this version.
uint32_t sm4_fixed_words(Opcode opcode, Version version);

static inline Sm4OperandKind sm4_operand_kind(const Instruction *instruction, uint32_t operand)
{
    if (instruction->opcode == SM4_CUSTOMDATA)
        return SM4_KIND_UNTYPED;
    return (Sm4OperandKind)sm4_info(instruction->opcode)->operands[operand];
}

static inline bool sm4_is_declaration(Opcode opcode)
{
    return sm4_info(opcode)->flags & SM4_FLAG_DECLARATION;
}

// dcl_input or dcl_output, in any of their forms, which are numbered together.
static inline bool sm4_declares_port(Opcode opcode)
{
    return opcode >= SM4_DCL_INPUT && opcode <= SM4_DCL_OUTPUT_SIV;
}

// Whether bit 13 of the opcode token means _sat, allowed or not.
static inline bool sm4_has_saturate_bit(const Sm4Info *info)
{
    return !(info->flags & SM4_FLAG_DECLARATION) && info->control != SM4_CONTROL_SYNC;
}

// Sets the selection, with the mask and swizzle that select all it can.
void sm4_select(Operand *operand, Selection selection);

// ---- The token format's enums ----

typedef enum Sm4Dimension {
    SM4_DIMENSION_UNKNOWN,
    SM4_DIMENSION_BUFFER,
    SM4_DIMENSION_1D,
    SM4_DIMENSION_2D,
    SM4_DIMENSION_2DMS,
    SM4_DIMENSION_3D,
    SM4_DIMENSION_CUBE,
    SM4_DIMENSION_1D_ARRAY,
    SM4_DIMENSION_2D_ARRAY,
    SM4_DIMENSION_2DMS_ARRAY,
    SM4_DIMENSION_CUBE_ARRAY,
    SM4_DIMENSION_RAW_BUFFER,
    SM4_DIMENSION_STRUCTURED_BUFFER
} Sm4Dimension;

typedef enum Sm4ReturnType {
    SM4_RETURN_UNORM = 1,
    SM4_RETURN_SNORM,
    SM4_RETURN_SINT,
    SM4_RETURN_UINT,
    SM4_RETURN_FLOAT,
    SM4_RETURN_MIXED,
    SM4_RETURN_DOUBLE,
    SM4_RETURN_CONTINUED,
    SM4_RETURN_UNUSED
} Sm4ReturnType;

typedef enum Sm4Interpolation {
    SM4_INTERPOLATION_UNDEFINED,
    SM4_INTERPOLATION_CONSTANT,
    SM4_INTERPOLATION_LINEAR,
    SM4_INTERPOLATION_LINEAR_CENTROID,
    SM4_INTERPOLATION_NOPERSPECTIVE,
    SM4_INTERPOLATION_NOPERSPECTIVE_CENTROID,
    SM4_INTERPOLATION_LINEAR_SAMPLE,
    SM4_INTERPOLATION_NOPERSPECTIVE_SAMPLE
} Sm4Interpolation;

typedef enum Sm4Primitive {
    SM4_PRIMITIVE_POINT = 1,
    SM4_PRIMITIVE_LINE,
    SM4_PRIMITIVE_TRIANGLE,
    SM4_PRIMITIVE_LINE_ADJACENT = 6,
    SM4_PRIMITIVE_TRIANGLE_ADJACENT,
    SM4_PRIMITIVE_PATCH_1, // and so on for each number of control points
    SM4_PRIMITIVE_PATCH_32 = SM4_PRIMITIVE_PATCH_1 + 31
} Sm4Primitive;

typedef enum Sm4Topology {
    SM4_TOPOLOGY_POINT_LIST = 1,
    SM4_TOPOLOGY_LINE_LIST,
    SM4_TOPOLOGY_LINE_STRIP,
    SM4_TOPOLOGY_TRIANGLE_LIST,
    SM4_TOPOLOGY_TRIANGLE_STRIP,
    SM4_TOPOLOGY_LINE_LIST_ADJACENT = 10,
    SM4_TOPOLOGY_LINE_STRIP_ADJACENT,
    SM4_TOPOLOGY_TRIANGLE_LIST_ADJACENT,
    SM4_TOPOLOGY_TRIANGLE_STRIP_ADJACENT
} Sm4Topology;

// A system value, as a declaration names it. Signatures number them differently: see signature.h.
typedef enum Sm4Name {
    SM4_NAME_UNDEFINED,
    SM4_NAME_POSITION,
    SM4_NAME_CLIP_DISTANCE,
    SM4_NAME_CULL_DISTANCE,
    SM4_NAME_RENDER_TARGET_ARRAY_INDEX,
    SM4_NAME_VIEWPORT_ARRAY_INDEX,
    SM4_NAME_VERTEX_ID,
    SM4_NAME_PRIMITIVE_ID,
    SM4_NAME_INSTANCE_ID,
    SM4_NAME_IS_FRONT_FACE,
    SM4_NAME_SAMPLE_INDEX,
    SM4_NAME_QUAD_U0_EDGE,
    SM4_NAME_QUAD_V0_EDGE,
    SM4_NAME_QUAD_U1_EDGE,
    SM4_NAME_QUAD_V1_EDGE,
    SM4_NAME_QUAD_U_INSIDE,
    SM4_NAME_QUAD_V_INSIDE,
    SM4_NAME_TRIANGLE_U0_EDGE,
    SM4_NAME_TRIANGLE_V0_EDGE,
    SM4_NAME_TRIANGLE_W0_EDGE,
    SM4_NAME_TRIANGLE_INSIDE,
    SM4_NAME_LINE_DETAIL,
    SM4_NAME_LINE_DENSITY
} Sm4Name;

typedef enum Sm4CustomClass {
    SM4_CUSTOM_COMMENT,
    SM4_CUSTOM_DEBUG_INFO,
    SM4_CUSTOM_OPAQUE,
    SM4_CUSTOM_IMMEDIATE_BUFFER, // words: four for each register
    // printf and errorf. The arguments are in `operands`, so `words` has only the message's identifier,
    // its format, the length of its text, and the text with a NUL.
    SM4_CUSTOM_MESSAGE,
    SM4_CUSTOM_CLIP_PLANES
} Sm4CustomClass;

enum { SM4_MESSAGE_ID, SM4_MESSAGE_FORMAT, SM4_MESSAGE_LENGTH, SM4_MESSAGE_TEXT };
enum { SM4_MESSAGE_PRINTF = 0x200102, SM4_MESSAGE_ERRORF = 0x200103, SM4_MESSAGE_FORMAT_PRINTF = 1 };

typedef enum Sm4SamplerMode { SM4_SAMPLER_DEFAULT, SM4_SAMPLER_COMPARISON, SM4_SAMPLER_MONO } Sm4SamplerMode;
typedef enum Sm4InfoType { SM4_INFO_FLOAT, SM4_INFO_RECIPROCAL, SM4_INFO_UINT } Sm4InfoType;
typedef enum Sm4Domain { SM4_DOMAIN_ISOLINE = 1, SM4_DOMAIN_TRIANGLE, SM4_DOMAIN_QUAD } Sm4Domain;

typedef enum Sm4Partitioning {
    SM4_PARTITIONING_INTEGER = 1,
    SM4_PARTITIONING_POW2,
    SM4_PARTITIONING_FRACTIONAL_ODD,
    SM4_PARTITIONING_FRACTIONAL_EVEN
} Sm4Partitioning;

typedef enum Sm4TessOutput {
    SM4_TESS_OUTPUT_POINT = 1,
    SM4_TESS_OUTPUT_LINE,
    SM4_TESS_OUTPUT_TRIANGLE_CW,
    SM4_TESS_OUTPUT_TRIANGLE_CCW
} Sm4TessOutput;

typedef enum Sm4Precision {
    SM4_PRECISION_DEFAULT,
    SM4_PRECISION_FLOAT_16,
    SM4_PRECISION_FLOAT_2_8,
    SM4_PRECISION_SINT_16 = 4,
    SM4_PRECISION_UINT_16
} Sm4Precision;

// Index.representation.
typedef enum Sm4IndexForm {
    SM4_INDEX_32,
    SM4_INDEX_64,
    SM4_INDEX_RELATIVE,
    SM4_INDEX_32_PLUS_RELATIVE,
    SM4_INDEX_64_PLUS_RELATIVE
} Sm4IndexForm;

// ---- Instruction.controls ----

// Single bits, in place: `instruction->controls & SM4_SYNC_THREADS`.
enum {
    SM4_TEST_NONZERO = 1 << 18,
    SM4_DYNAMICALLY_INDEXED = 1 << 11, // a constant buffer or an interface

    SM4_SYNC_THREADS = 1 << 11,
    SM4_SYNC_SHARED = 1 << 12,
    SM4_SYNC_UAV_GROUP = 1 << 13,
    SM4_SYNC_UAV_GLOBAL = 1 << 14,

    SM4_UAV_GLOBALLY_COHERENT = 1 << 16,
    SM4_UAV_RASTERIZER_ORDERED = 1 << 17,
    SM4_UAV_ORDERED_COUNTER = 1 << 23,

    SM4_GLOBAL_REFACTORING = 1 << 11,
    SM4_GLOBAL_DOUBLES = 1 << 12,
    SM4_GLOBAL_EARLY_DEPTH_STENCIL = 1 << 13,
    SM4_GLOBAL_RAW_AND_STRUCTURED = 1 << 14,
    SM4_GLOBAL_SKIP_OPTIMIZATION = 1 << 15,
    SM4_GLOBAL_MINIMUM_PRECISION = 1 << 16,
    SM4_GLOBAL_DOUBLE_EXTENSIONS = 1 << 17,
    SM4_GLOBAL_SHADER_EXTENSIONS = 1 << 18,
    SM4_GLOBAL_ALL_RESOURCES_BOUND = 1 << 19
};

// Wider fields, each as the mask of its bits.
enum {
    SM4_FIELD_PRECISE = 0xf << 19,
    SM4_FIELD_DIMENSION = 0x1f << 11,
    SM4_FIELD_SAMPLE_COUNT = 0x7f << 16,
    SM4_FIELD_SAMPLER_MODE = 0xf << 11,
    SM4_FIELD_INTERPOLATION = 0xf << 11,
    SM4_FIELD_PRIMITIVE = 0x3f << 11,
    SM4_FIELD_TOPOLOGY = 0x7f << 11,
    SM4_FIELD_POINTS = 0x3f << 11,
    SM4_FIELD_DOMAIN = 3 << 11,
    SM4_FIELD_PARTITIONING = 7 << 11,
    SM4_FIELD_TESS_OUTPUT = 7 << 11,
    SM4_FIELD_RESINFO = 3 << 11,
    SM4_FIELD_SAMPLEINFO = 1 << 11
};

enum { SM4_LEAST_OFFSET = -8, SM4_MOST_OFFSET = 7, SM4_MOST_STRIDE = 0xfff }; // in Extensions
enum { SM4_CONTROLS_SHIFT = 11, SM4_RETURN_TYPE_BITS = 4, SM4_INTERFACE_COUNT_BITS = 16 };

static inline uint32_t sm4_field(uint32_t word, uint32_t field)
{
    return (word & field) >> lowest_bit(field);
}

// The reverse of sm4_field.
static inline uint32_t sm4_place(uint32_t value, uint32_t field)
{
    return value << lowest_bit(field) & field;
}

#define SM4_ACCESSOR(type, name, field)                       \
    static inline type name(const Instruction *instruction)   \
    {                                                         \
        return (type)sm4_field(instruction->controls, field); \
    }

SM4_ACCESSOR(bool, sm4_tests_nonzero, SM4_TEST_NONZERO)
SM4_ACCESSOR(uint32_t, sm4_precise_mask, SM4_FIELD_PRECISE)
SM4_ACCESSOR(Sm4Dimension, sm4_dimension, SM4_FIELD_DIMENSION)
SM4_ACCESSOR(uint32_t, sm4_sample_count, SM4_FIELD_SAMPLE_COUNT)
SM4_ACCESSOR(Sm4SamplerMode, sm4_sampler_mode, SM4_FIELD_SAMPLER_MODE)
SM4_ACCESSOR(Sm4Interpolation, sm4_interpolation, SM4_FIELD_INTERPOLATION)
SM4_ACCESSOR(Sm4Primitive, sm4_primitive, SM4_FIELD_PRIMITIVE)
SM4_ACCESSOR(Sm4Topology, sm4_topology, SM4_FIELD_TOPOLOGY)
SM4_ACCESSOR(uint32_t, sm4_control_points, SM4_FIELD_POINTS)
SM4_ACCESSOR(Sm4Domain, sm4_domain, SM4_FIELD_DOMAIN)
SM4_ACCESSOR(Sm4Partitioning, sm4_partitioning, SM4_FIELD_PARTITIONING)
SM4_ACCESSOR(Sm4TessOutput, sm4_tess_output, SM4_FIELD_TESS_OUTPUT)
SM4_ACCESSOR(Sm4InfoType, sm4_resinfo_type, SM4_FIELD_RESINFO)
SM4_ACCESSOR(bool, sm4_sampleinfo_is_uint, SM4_FIELD_SAMPLEINFO)

#undef SM4_ACCESSOR

static inline Sm4CustomClass sm4_custom_class(const Instruction *instruction)
{
    return (Sm4CustomClass)(instruction->controls >> SM4_CONTROLS_SHIFT);
}

static inline bool sm4_is_immediate_buffer(const Instruction *instruction)
{
    return instruction->opcode == SM4_CUSTOMDATA &&
           sm4_custom_class(instruction) == SM4_CUSTOM_IMMEDIATE_BUFFER;
}

// ---- Declarations ----

// Of a declaration whose first word is a name.
static inline Sm4Name sm4_declared_name(const Instruction *instruction)
{
    return (Sm4Name)(instruction->words[0] & UINT16_MAX);
}

// Of dcl_resource or dcl_uav_typed.
static inline Sm4ReturnType sm4_return_type(const Instruction *instruction, unsigned component)
{
    return (Sm4ReturnType)bit_field(instruction->words[0], component * SM4_RETURN_TYPE_BITS,
                                    SM4_RETURN_TYPE_BITS);
}

void sm4_unpack_return_types(uint32_t word, uint8_t types[4]);

// Among the words of dcl_interface, and of dcl_function_table.
enum { SM4_INTERFACE_COUNTS = 2, SM4_INTERFACE_TABLES, SM4_TABLE_BODIES = 2 };

static inline uint32_t sm4_interface_table_count(const Instruction *declaration)
{
    return bit_field(declaration->words[SM4_INTERFACE_COUNTS], 0, SM4_INTERFACE_COUNT_BITS);
}

// In slots.
static inline uint32_t sm4_interface_size(const Instruction *declaration)
{
    return declaration->words[SM4_INTERFACE_COUNTS] >> SM4_INTERFACE_COUNT_BITS;
}

// 0 if there is no such primitive.
uint32_t sm4_primitive_vertices(Sm4Primitive primitive);

#define SM4_UNBOUNDED UINT32_MAX

typedef struct Sm4Binding {
    uint32_t id; // the first index of the operands that use it
    uint32_t space;
    uint32_t first, last; // slots; `last` may be SM4_UNBOUNDED
    uint32_t registers;   // of a constant buffer
} Sm4Binding;

// Of a declaration with SM4_FLAG_RANGE.
Sm4Binding sm4_binding(const Instruction *declaration, Version version);
