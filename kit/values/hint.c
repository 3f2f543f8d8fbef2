#include "values/hint.h"

#include <strings.h>
#include <swizzle/kit/values.h>

enum { LONGEST_HINT = 32 };

// Insertions, deletions, changes and swaps of neighbours.
static size_t edit_distance(Span a, Span b)
{
    size_t cost[LONGEST_HINT + 1][LONGEST_HINT + 1];
    for (size_t i = 0; i <= a.length; i++)
        for (size_t j = 0; j <= b.length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t change = cost[i - 1][j - 1] + (ascii_lower(a.data[i - 1]) != ascii_lower(b.data[j - 1]));
            cost[i][j] = MIN(change, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a.data[i - 1] == b.data[j - 2] && a.data[i - 2] == b.data[j - 1])
                cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a.length][b.length];
}

void hint_consider(Hint *hint, const char *candidate)
{
    Span typed = hint->typed, word = span_of(candidate);
    if (typed.length == 0 || typed.length > LONGEST_HINT || word.length > LONGEST_HINT)
        return;
    size_t distance = edit_distance(typed, word);
    bool is_prefix =
        typed.length > 1 && strncasecmp(typed.data, candidate, MIN(typed.length, word.length)) == 0;
    if ((is_prefix || distance <= (word.length + 1) / 3) && (!hint->best || distance < hint->distance)) {
        hint->best = candidate;
        hint->distance = distance;
    }
}

const char *swz_closest_word(const char *typed, size_t length, const char *const *words, size_t count)
{
    Hint hint = {.typed = {typed, typed ? length : 0}};
    for (size_t i = 0; words && i < count; i++)
        if (words[i])
            hint_consider(&hint, words[i]);
    return hint.best;
}

size_t swz_printable_length(const char *text, size_t length)
{
    return text && length && *text != '\t' ? printable_length(text, length) : 0;
}
