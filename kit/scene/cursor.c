#include "scene/cursor.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_FORMAT_WORDS = 6 };

const Choice stage_choices[] = {{"vertex", SWZ_STAGE_VERTEX},
                                {"hull", SWZ_STAGE_HULL},
                                {"domain", SWZ_STAGE_DOMAIN},
                                {"geometry", SWZ_STAGE_GEOMETRY},
                                {"pixel", SWZ_STAGE_PIXEL},
                                {"compute", SWZ_STAGE_COMPUTE},
                                {0}};

// In the order of SlotKind, and then as vkd3d once spelled them.
const Choice slot_choices[] = {{"srv", SLOT_SRV},
                               {"uav", SLOT_UAV},
                               {"rtv", SLOT_RTV},
                               {"dsv", SLOT_DSV},
                               {"so", SLOT_SO},
                               {"vb", SLOT_VB},
                               {"ib", SLOT_IB},
                               {"cb", SLOT_CB},
                               {"sampler", SLOT_SAMPLER},
                               {"texture", SLOT_SRV},
                               {"render target", SLOT_RTV},
                               {"vertex buffer", SLOT_VB},
                               {0}};

const Choice comparison_choices[] = {{"never", SWZ_COMPARE_NEVER},
                                     {"less", SWZ_COMPARE_LESS},
                                     {"equal", SWZ_COMPARE_EQUAL},
                                     {"less equal", SWZ_COMPARE_LESS_EQUAL},
                                     {"greater", SWZ_COMPARE_GREATER},
                                     {"not equal", SWZ_COMPARE_NOT_EQUAL},
                                     {"greater equal", SWZ_COMPARE_GREATER_EQUAL},
                                     {"always", SWZ_COMPARE_ALWAYS},
                                     {0}};

static Span rest_of(const Cursor *cursor)
{
    return (Span){cursor->place.text.data + cursor->place.offset,
                  cursor->place.text.length - cursor->place.offset};
}

// NUL at the end of the line.
static char next_character(const Cursor *cursor)
{
    return (char)(cursor->place.offset < cursor->place.text.length
                      ? cursor->place.text.data[cursor->place.offset]
                      : '\0');
}

// The bytes of the separator that comes next, or 0. Web pages leave no-break and zero-width spaces.
static size_t separator_length(const Cursor *cursor)
{
    static const char *const wide_blanks[] = {"\xc2\xa0", "\xe2\x80\x8b"};
    unsigned char next = (unsigned char)next_character(cursor);
    if (isascii(next))
        return next == ',' || next == ';' || next == '\x1a' || isspace(next);
    for (size_t i = 0; i < COUNT_OF(wide_blanks); i++) {
        Span rest = rest_of(cursor);
        if (span_skip(&rest, wide_blanks[i]))
            return strlen(wide_blanks[i]);
    }
    return 0;
}

static bool at_end_of_text(Cursor *cursor)
{
    for (size_t length; (length = separator_length(cursor));)
        cursor->place.offset += length;
    return next_character(cursor) == '\0' || next_character(cursor) == '%';
}

// vkd3d passes over whatever follows a directive, and its scenes have comments after "# ".
bool at_end(Cursor *cursor)
{
    return at_end_of_text(cursor) || (next_character(cursor) == '#' && rest_of(cursor).data[1] == ' ');
}

bool at_number(Cursor *cursor)
{
    if (at_end(cursor))
        return false;
    Span rest = rest_of(cursor);
    return strchr("0123456789+-.", rest.data[0]) || span_skip(&rest, "inf") || span_skip(&rest, "nan");
}

static bool is_word_character(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

bool take(Cursor *cursor, const char *phrase)
{
    at_end(cursor);
    Cursor ahead = *cursor;
    for (const char *at = phrase; *at; at++) {
        if (*at == ' ' ? !separator_length(&ahead) : tolower((unsigned char)next_character(&ahead)) != *at)
            return false;
        if (*at == ' ')
            at_end(&ahead);
        else
            ahead.place.offset++;
    }
    if (is_word_character(phrase[strlen(phrase) - 1]) && is_word_character(next_character(&ahead)))
        return false;
    *cursor = ahead;
    return true;
}

// Moves `furthest` to the end of `phrase`, if that is at `start` and reaches further.
static bool reaches_further(Cursor start, const char *phrase, Cursor *furthest)
{
    if (!take(&start, phrase) || start.place.offset <= furthest->place.offset)
        return false;
    *furthest = start;
    return true;
}

bool take_choice(Cursor *cursor, const Choice *choices, uint32_t *value)
{
    Cursor start = *cursor;
    for (const Choice *choice = choices; choice->phrase; choice++)
        if (reaches_further(start, choice->phrase, cursor))
            *value = choice->value;
    return cursor->place.offset > start.place.offset;
}

const Directive *take_directive(Cursor *cursor, const Directive *directives)
{
    Cursor start = *cursor;
    const Directive *found = NULL;
    for (const Directive *directive = directives; directive->phrase; directive++)
        if (reaches_further(start, directive->phrase, cursor))
            found = directive;
    return found;
}

Span take_token(Cursor *cursor)
{
    at_end(cursor);
    Span token = {rest_of(cursor).data, 0};
    for (; !strchr("()[]%&|", next_character(cursor)) && !separator_length(cursor); cursor->place.offset++)
        token.length++;
    return token;
}

Span take_rest(Cursor *cursor)
{
    if (at_end_of_text(cursor))
        return span_of("");
    Span rest = rest_of(cursor);
    // A path may hold a percent sign, so here a comment needs a blank before it.
    for (size_t i = 1; i < rest.length; i++)
        if (rest.data[i] == '%' && isspace((unsigned char)rest.data[i - 1]))
            rest.length = i;
    cursor->place.offset += rest.length;
    return span_trim(rest);
}

static const swz_format_info *find_format(const char *name)
{
    static const struct {
        const char *alias, *name;
    } vkd3d_names[] = {
        {"r32g32_int", "r32g32_sint"}, {"r32_float_shadow", "r32_float"}, {"r32_typeless", "r32_uint"}};
    for (size_t i = 0; i < COUNT_OF(vkd3d_names); i++)
        if (span_is(span_of(name), vkd3d_names[i].alias))
            return swz_format_find(vkd3d_names[i].name);
    return swz_format_find(name);
}

const swz_format_info *take_format(Cursor *cursor)
{
    char name[64];
    size_t length = 0;
    const swz_format_info *longest = NULL;
    at_end(cursor);
    Cursor ahead = *cursor;
    for (size_t words = 0; words < MOST_FORMAT_WORDS; words++) {
        Span word = take_token(&ahead);
        if (!word.length || length + word.length >= sizeof name)
            break;
        for (size_t i = 0; i < word.length; i++)
            name[length++] = (char)(word.data[i] == '-' ? '_' : word.data[i]);
        name[length] = '\0';
        const swz_format_info *format = find_format(name);
        if (format) {
            longest = format;
            *cursor = ahead;
        }
        name[length++] = '_';
    }
    return longest;
}

bool expected(Cursor *cursor, const char *what)
{
    if (at_end(cursor))
        return refuse(*cursor, "scene-syntax", "expected %s before the end of the line", what);
    Cursor ahead = *cursor;
    Span found = take_token(&ahead);
    found.length += !found.length;
    return refuse(*cursor, "scene-syntax", "expected %s, not '%.*s'", what, QUOTED(found));
}

bool expect(Cursor *cursor, const char *phrase)
{
    return take(cursor, phrase) || expected(cursor, arena_format(cursor->job->scratch, "'%s'", phrase));
}

bool expect_end(Cursor *cursor)
{
    return at_end(cursor) || expected(cursor, "the end of the line");
}

bool expect_choice(Cursor *cursor, const Choice *choices, const char *what, uint32_t *value)
{
    if (take_choice(cursor, choices, value))
        return true;
    Text list = {.arena = cursor->job->scratch};
    for (const Choice *choice = choices; choice->phrase; choice++)
        text_format(&list, "%s%s", choice == choices ? "" : choice[1].phrase ? ", " : " or ", choice->phrase);
    return expected(cursor, arena_format(list.arena, "%s (%s)", what, list.data));
}

bool fail_unknown(Cursor cursor, const char *rule, const char *what, const Hint *hint)
{
    at_end(&cursor);
    if (!hint->typed.length)
        return refuse(cursor, rule, "expected a %s", what);
    if (hint->best)
        return refuse(cursor, rule, "unknown %s '%.*s'; did you mean '%s'?", what, QUOTED(hint->typed),
                      hint->best);
    return refuse(cursor, rule, "unknown %s '%.*s'; docs/scenes.md lists those that exist", what,
                  QUOTED(hint->typed));
}

bool fail_unknown_directive(Cursor cursor, const Directive *directives, const Directive *more,
                            const char *what)
{
    Cursor ahead = cursor;
    Hint hint = {.typed = take_token(&ahead)};
    for (const Directive *directive = directives; directive->phrase; directive++)
        hint_consider(&hint, directive->phrase);
    for (; more && more->phrase; more++)
        hint_consider(&hint, more->phrase);
    return fail_unknown(cursor, "unknown-directive", what, &hint);
}

bool expect_format(Cursor *cursor, const swz_format_info **format)
{
    *format = take_format(cursor);
    if (*format)
        return true;
    Cursor ahead = *cursor;
    Hint hint = {.typed = take_rest(&ahead)};
    for (size_t i = 0; swz_format_at(i); i++)
        hint_consider(&hint, swz_format_at(i)->name);
    if (hint.best)
        return fail_unknown(*cursor, "unknown-format", "format", &hint);
    return refuse(*cursor, "unknown-format", "unknown format '%.*s'; write one like r8g8b8a8 unorm",
                  QUOTED(hint.typed));
}

bool expect_slot(Cursor *cursor, Slot *slot)
{
    uint32_t kind = 0;
    if (!expect_choice(cursor, slot_choices, "a resource", &kind))
        return false;
    *slot = (Slot){.kind = (SlotKind)kind};
    if (kind == SLOT_DSV || kind == SLOT_IB)
        return true;
    uint32_t most = kind == SLOT_RTV  ? SWZ_MAX_TARGETS - 1
                    : kind == SLOT_SO ? SWZ_MAX_STREAM_BUFFERS - 1
                    : kind == SLOT_VB ? MOST_VERTEX_BUFFERS - 1
                                      : UINT32_MAX;
    if (!expect_number(cursor, "the slot's number", 0, most, &slot->index))
        return false;
    return most != UINT32_MAX || !take(cursor, "space") ||
           expect_number(cursor, "the register space", 0, UINT32_MAX, &slot->space);
}

bool parse_path(Cursor *cursor, Step *step)
{
    if (step->data.length)
        return refuse(*cursor, "scene-syntax", "this section already has its content; it takes one file");
    return add_path(cursor, take_rest(cursor), step);
}

bool add_path(Cursor *cursor, Span path, Step *step)
{
    if (path.length > 2 && path.data[0] == '"' && path.data[path.length - 1] == '"')
        path = (Span){path.data + 1, path.length - 2};
    if (!path.length)
        return expected(cursor, "a path");
    // Scenes come from Windows too.
    for (size_t i = 0; i < path.length; i++)
        text_append(&step->data, path.data[i] == '\\' ? "/" : &path.data[i], 1);
    return true;
}

bool parse_hex(Cursor *cursor, size_t bytes, Step *step)
{
    while (!at_end(cursor)) {
        Cursor start = *cursor;
        Span token = take_token(cursor);
        span_skip(&token, "0x");
        char *digits = span_copy(cursor->job->scratch, token);
        bool ok = token.length && token.length <= 2 * bytes &&
                  strspn(digits, "0123456789abcdefABCDEF") == token.length;
        uint32_t number = (uint32_t)strtoul(digits, NULL, 16);
        if (!ok)
            return expected(&start, bytes == 1 ? "a hexadecimal byte, such as 7f"
                                               : "a hexadecimal word, such as ffff0200");
        text_append(&step->data, &number, bytes);
    }
    return true;
}

SlotName slot_name(Slot slot)
{
    SlotName name;
    const char *kind = slot_choices[slot.kind].phrase;
    if (slot.kind == SLOT_DSV || slot.kind == SLOT_IB)
        snprintf(name.text, sizeof name.text, "%s", kind);
    else if (slot.space)
        snprintf(name.text, sizeof name.text, "%s %u space %u", kind, slot.index, slot.space);
    else
        snprintf(name.text, sizeof name.text, "%s %u", kind, slot.index);
    return name;
}
