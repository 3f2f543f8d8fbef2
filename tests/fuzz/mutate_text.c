#include "fuzz/mutate_text.h"

#include "support/random.h"

#include <ctype.h>

typedef bool InPiece(char c);

static bool in_line(char c)
{
    return c != '\n';
}

static bool in_operand(char c)
{
    return !strchr(" ,\n", c);
}

static bool in_word(char c)
{
    return isalpha((unsigned char)c) || c == '_';
}

// A run of such characters, near a random place. It is empty if there is none from there on.
static Span pick(Span text, InPiece *belongs, uint64_t *seed)
{
    size_t start = random_below(seed, text.length);
    while (start < text.length && !belongs(text.data[start]))
        start++;
    size_t end = start;
    while (start > 0 && belongs(text.data[start - 1]))
        start--;
    while (end < text.length && belongs(text.data[end]))
        end++;
    return (Span){text.data + start, end - start};
}

// The ends of integer ranges, and both sides of the limits.
static Span pick_number(uint64_t *seed)
{
    static const char *const numbers[] = {
        "0",    "1",     "2",       "3",         "4",          "7",          "8",          "15",
        "16",   "17",    "31",      "32",        "33",         "63",         "64",         "65",
        "127",  "128",   "255",     "256",       "1023",       "1024",       "2047",       "2048",
        "4095", "4096",  "8191",    "8192",      "16384",      "32768",      "65535",      "65536",
        "1e38", "1e-40", "1048576", "268435456", "1073741824", "2147483647", "2147483648", "4294967295"};
    return span_of(numbers[random_below(seed, COUNT_OF(numbers))]);
}

static size_t replace(Span text, Span old, Span new, char *result, size_t capacity)
{
    size_t before = old.data - text.data, after = text.length - before - old.length;
    if (before + new.length + after > capacity)
        return 0;
    memcpy(result, text.data, before);
    memcpy(result + before, new.data, new.length);
    memcpy(result + before + new.length, old.data + old.length, after);
    return before + new.length + after;
}

bool is_text(Span input)
{
    return input.length && memchr(input.data, '\n', input.length) && !memchr(input.data, 0, input.length);
}

size_t mutate_text(Span text, Span donor, uint64_t seed, char *result, size_t capacity)
{
    enum { ADD_LINE, DROP_LINE, CHANGE_OPERAND, CHANGE_WORD, CHANGE_NUMBER, KINDS };
    static InPiece *const pieces[] = {in_line, in_line, in_operand, in_word, is_digit};
    uint32_t kind = random_below(&seed, KINDS);
    Span old = pick(text, pieces[kind], &seed);
    Span new = kind == CHANGE_NUMBER ? pick_number(&seed) : pick(donor, pieces[kind], &seed);
    if (kind == DROP_LINE)
        new.length = 0;
    if (kind == ADD_LINE) {
        old.length = 0;
        new.length += new.data + new.length < donor.data + donor.length;
    }
    return replace(text, old, new, result, capacity);
}
