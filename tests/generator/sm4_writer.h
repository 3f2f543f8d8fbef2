// The registers of a random SM4/5 program.
//
// Each working register holds one class of value. Only the exact class, which never gets a computed NaN,
// feeds integer instructions, indices and branches.
#pragma once

#include "generator/writer.h"

typedef enum Class { FLOATS, EXACT, DOUBLES } Class;

// r0-r2 hold floats, r3-r5 exact bits and r6-r7 doubles; each goes to the output of the same number.
static const struct {
    uint32_t first, count;
    swz_type type;
} classes[] = {
    [FLOATS] = {0, 3, SWZ_TYPE_FLOAT}, [EXACT] = {3, 3, SWZ_TYPE_UINT}, [DOUBLES] = {6, 2, SWZ_TYPE_DOUBLE}};

#define INDEX "r8"  // small, and sometimes past the end of an array
#define VERTEX "r9" // 0 or 1
#define SCRATCH "r10"
#define UNIFORM "r11" // made from constants alone
enum { FIRST_COUNTER = 12, COUNTERS = (SUBROUTINES + 1) * DEEPEST_BLOCK };
enum { INPUTS = 2, ARRAY_LENGTH = 3, MOST_VERTICES = 6, MAIN_STATEMENTS = 40, SUBROUTINE_STATEMENTS = 8 };

typedef struct Sm4Writer {
    Writer *w;
    uint32_t function; // 0 is the main one, which is followed by l0 and so on
    int statements_left;
    bool can_break, can_continue;
    uint32_t counter; // for %n
} Sm4Writer;

static inline bool has_doubles(const Writer *w)
{
    return w->version.major >= 5 && !w->tame;
}

static inline uint32_t working_registers(const Writer *w)
{
    return has_doubles(w) ? GENERATED_OUTPUTS : classes[DOUBLES].first;
}

// Writes a pattern. %F and %E are destinations of those classes, and %f and %e sources; %v is an input, %u a
// small uniform integer, %n the loop's counter and %l a label; %c, %m and %s select components; %z is a test,
// %< a comparison and %i an integer instruction.
void sm4_lines(Sm4Writer *s, const char *pattern);
void put_words(Writer *w, uint32_t count);

void write_sm4_arithmetic(Sm4Writer *s);
// Changes the registers that indices and conditions use, or moves a value between classes.
void write_sm4_bookkeeping(Sm4Writer *s);
