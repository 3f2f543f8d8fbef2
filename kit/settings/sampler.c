// A sampler's state as a list: linear,wrap,bias=-1.
#include "settings/parts.h"
#include "values/values.h"

#define FIELD(name) offsetof(swz_sampler, name)

// In the order of their enums.
static const char *const filters[] = {"point", "linear", "none", NULL};
static const char *const addresses[] = {"clamp", "wrap", "mirror", "border", "mirror_once", NULL};
static const char *const comparisons[] = {"none",    "never",     "less",          "equal",  "less_equal",
                                          "greater", "not_equal", "greater_equal", "always", NULL};

// `count` consecutive 32-bit fields: one of `words` each, or numbers.
typedef struct Key {
    const char *name;
    size_t offset, count;
    const char *const *words;
    swz_type type;
} Key;

enum { BARE_KEYS = 3 }; // the first few need not be named

static const Key keys[] = {
    {"comparison", FIELD(comparison), 1, .words = comparisons}, // first, as `none` alone is a comparison
    {"filter", FIELD(min_filter), 3, .words = filters},
    {"address", FIELD(address), 3, .words = addresses},
    {"anisotropy", FIELD(max_anisotropy), 1, .type = SWZ_TYPE_UINT},
    {"border", FIELD(border), 4, .type = SWZ_TYPE_FLOAT},
    {"bias", FIELD(lod_bias), 1, .type = SWZ_TYPE_FLOAT},
    {"min_lod", FIELD(min_lod), 1, .type = SWZ_TYPE_FLOAT},
    {"max_lod", FIELD(max_lod), 1, .type = SWZ_TYPE_FLOAT},
    {"bump", FIELD(bump_matrix), 4, .type = SWZ_TYPE_FLOAT},
    {"luminance", FIELD(luminance_scale), 2, .type = SWZ_TYPE_FLOAT},
    {"projected", FIELD(projected), 1, .type = SWZ_TYPE_UINT},
};

static bool find_word(const char *const *words, Span text, uint32_t *index)
{
    for (*index = 0; words[*index]; ++*index)
        if (span_is(text, words[*index]))
            return true;
    return false;
}

// Leaves the values in `item`.
static const Key *find_key(Span *item)
{
    Span values = *item, name = span_take(&values, '=');
    for (const Key *key = keys; values.length && key < keys + COUNT_OF(keys); key++) {
        if (span_is(name, key->name)) {
            *item = values;
            return key;
        }
    }
    values = *item;
    Span first = span_take(&values, ':');
    uint32_t index;
    for (const Key *key = keys; key < keys + BARE_KEYS; key++)
        if (find_word(key->words, first, &index))
            return key;
    return NULL;
}

static bool parse_field(Job *job, const char *name, const Key *key, Span text, uint32_t *word)
{
    if (key->words)
        return find_word(key->words, text, word) ||
               fail(job, "bad-sampler", "for '%s', '%.*s' is no %s; one is '%s'", name, QUOTED(text),
                    key->name, key->words[1]);
    Value value;
    const char *fault = parse_value(text, key->type, '.', &value);
    if (fault)
        return fail(job, "bad-sampler", "for the %s of '%s', '%.*s' %s", key->name, name, QUOTED(text),
                    fault);
    *word = value.words[0];
    return true;
}

// The last word stands for those left out; numbers that are left out are 0.
static bool parse_fields(Job *job, const char *name, const Key *key, Span values, swz_sampler *sampler)
{
    uint32_t word = 0;
    for (size_t i = 0; i < key->count; i++) {
        word = key->words ? word : 0;
        if (values.length && !parse_field(job, name, key, span_take(&values, ':'), &word))
            return false;
        memcpy((char *)sampler + key->offset + i * sizeof word, &word, sizeof word);
    }
    sampler->has_max_lod |= key->offset == FIELD(max_lod);
    return !values.length || fail(job, "bad-sampler", "the %s of '%s' takes at most %zu value%s", key->name,
                                  name, key->count, key->count == 1 ? "" : "s");
}

static bool take_switch(Span item, swz_sampler *sampler)
{
    uint32_t *field = span_is(item, "srgb")     ? &sampler->srgb
                      : span_is(item, "fetch4") ? &sampler->fetch4
                                                : NULL;
    if (field)
        *field = 1;
    return field;
}

bool parse_sampler(Job *job, const char *name, const char *text, swz_sampler *sampler)
{
    *sampler = SWZ_INIT(swz_sampler);
    for (Span list = span_of(text); list.length;) {
        Span item = span_take(&list, ',');
        if (take_switch(item, sampler))
            continue;
        const Key *key = find_key(&item);
        if (!key)
            return fail(
                job, "bad-sampler",
                "for '%s', '%.*s' is no sampler state; give a filter (point, linear), an address mode "
                "(clamp, wrap, mirror, border, mirror_once), a comparison (less...), srgb, fetch4, or "
                "KEY=VALUE for "
                "anisotropy, border, bias, min_lod, max_lod, bump, luminance or projected",
                name, QUOTED(item));
        if (!parse_fields(job, name, key, item, sampler))
            return false;
    }
    return true;
}
