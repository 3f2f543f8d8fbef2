// Reads the words and numbers of one line of a scene.
#pragma once

#include "scene/scene.h"
#include "values/hint.h"

typedef struct Cursor {
    Job *job;
    Place place; // its offset is that of the next thing to read
} Cursor;

// Reports an error at the cursor, and is false.
#define refuse(cursor, ...) fail_at((cursor).job, (cursor).place, __VA_ARGS__)

// Tables of these end with a NULL phrase.
typedef struct Choice {
    const char *phrase;
    uint32_t value;
} Choice;

extern const Choice stage_choices[], slot_choices[], comparison_choices[];

// Skips blanks, commas and semicolons. A comment ends the line too.
bool at_end(Cursor *cursor);
bool at_number(Cursor *cursor);

// The take functions move on only if they find what they look for. A space in a phrase stands for any blanks.
bool take(Cursor *cursor, const char *phrase);
// The longest phrase that is there.
bool take_choice(Cursor *cursor, const Choice *choices, uint32_t *value);
const swz_format_info *take_format(Cursor *cursor);
// Up to a blank, comma or bracket; may be empty.
Span take_token(Cursor *cursor);
// Up to a comment.
Span take_rest(Cursor *cursor);

// The expect functions report what is missing, which `what` names.
bool expected(Cursor *cursor, const char *what);
bool expect(Cursor *cursor, const char *phrase);
bool expect_end(Cursor *cursor);
bool expect_choice(Cursor *cursor, const Choice *choices, const char *what, uint32_t *value);
bool expect_format(Cursor *cursor, const swz_format_info **format);
bool expect_value(Cursor *cursor, swz_type type, Value *value);
// `count` values of one word each.
bool expect_words(Cursor *cursor, swz_type type, void *words, size_t count);
// A double, or else an integer of 64 bits.
bool expect_wide(Cursor *cursor, swz_type type, uint64_t *bits);
bool expect_number(Cursor *cursor, const char *what, uint32_t least, uint32_t most, uint32_t *number);
bool expect_stencil(Cursor *cursor, uint8_t *stencil);
// "rtv 0", "dsv", "srv 1 space 2".
bool expect_slot(Cursor *cursor, Slot *slot);
// "4" or "4.1", as MODEL_NUMBER gives it.
bool expect_model(Cursor *cursor, uint32_t *model);
// What is in brackets, if there are any; otherwise ALWAYS.
bool expect_condition(Cursor *cursor, Condition *condition);

// Warns if the rest of the line holds a number that seems to have a decimal comma, and says whether it did.
bool warn_of_decimal_comma(Cursor cursor);

// Reports an unknown word, with the one of `hint` that it may have been meant for.
bool fail_unknown(Cursor cursor, const char *rule, const char *what, const Hint *hint);

// A line that starts with `phrase`. Tables of these end with a NULL phrase.
typedef struct Directive {
    const char *phrase;
    bool (*parse)(Cursor *cursor, Step *step);
} Directive;

// The longest that is there, or NULL.
const Directive *take_directive(Cursor *cursor, const Directive *directives);
// `more` is a second table, or NULL.
bool fail_unknown_directive(Cursor cursor, const Directive *directives, const Directive *more,
                            const char *what);

// Makes the rest of the line the step's data.
bool parse_path(Cursor *cursor, Step *step);
// Likewise `path`, which the cursor has just passed.
bool add_path(Cursor *cursor, Span path, Step *step);
// Appends each number of the line, which has at most `bytes` bytes, to the step's data.
bool parse_hex(Cursor *cursor, size_t bytes, Step *step);
