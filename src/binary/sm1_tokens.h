// The layout of SM1-3 tokens, as d3d9types.h defines it. A field is its first bit and its width, as bit_field
// takes them.
#pragma once

#define SM1_VERSION_MINOR 0, 8
#define SM1_VERSION_MAJOR 8, 8
#define SM1_VERSION_KIND 16, 16
enum { SM1_KIND_VERTEX = 0xfffe, SM1_KIND_PIXEL = 0xffff };

#define SM1_END_TOKEN 0x0000ffffu
#define SM1_INSTRUCTION_OPCODE 0, 16
#define SM1_INSTRUCTION_CONTROLS 16, 8
#define SM1_INSTRUCTION_LENGTH 24, 4 // of what follows; from version 2
#define SM1_INSTRUCTION_PREDICATED 28, 1
#define SM1_INSTRUCTION_COISSUE 30, 1
#define SM1_COMMENT_LENGTH 16, 15
enum { SM1_LONGEST_COMMENT = 0x7fff };

#define SM1_OPERAND_NUMBER 0, 11
#define SM1_OPERAND_TYPE_HIGH 11, 2
#define SM1_OPERAND_RELATIVE 13, 1
#define SM1_OPERAND_PRECISION 14, 2
#define SM1_OPERAND_TYPE_LOW 28, 3
#define SM1_OPERAND_MARK 31, 1 // always set
enum { SM1_TYPE_LOW_BITS = 3 };

// The constants from c2048 up have types of their own, one for each bank.
enum { SM1_BANK_SIZE = 2048, SM1_TYPE_SECOND_BANK = 11, SM1_TYPE_LAST_BANK = 13 };

#define SM1_DESTINATION_MASK 16, 4
#define SM1_DESTINATION_SATURATE 20, 1
#define SM1_DESTINATION_PARTIAL 21, 1
#define SM1_DESTINATION_CENTROID 22, 1
#define SM1_DESTINATION_SHIFT 24, 4 // signed

// Bits that mean nothing. Version 1 has neither lengths nor predicates.
enum {
    SM1_INSTRUCTION_RESERVED = 1 << 29,
    SM1_VERSION_1_RESERVED = 0x3f << 24,
    SM1_DESTINATION_RESERVED = 1 << 23
};

#define SM1_SOURCE_SWIZZLE 16, 8
#define SM1_SOURCE_MODIFIER 24, 4
