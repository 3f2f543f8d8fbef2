/* Values and names as text. Any thread may call these. Include <swizzle/kit.h>. */
#ifndef SWIZZLE_KIT_VALUES_H
#define SWIZZLE_KIT_VALUES_H

#include <swizzle/shader.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Reads all `length` bytes, but for blanks at either end, as one value: "0.5", "inf", "-3i", "7u", "1.5l",
 * "0x3f800000" or "true". A plain number takes `type`. `count` becomes 1, or 2 for a double. Returns NULL, or
 * else a static string that says what is wrong, worded to follow the quoted text: "is not a number; ...". */
SWZ_API const char *swz_value_parse(const char *text, size_t length, swz_type type, uint32_t words[2],
                                    uint32_t *count);

#define SWZ_VALUE_TEXT_SIZE 32

/* Writes the shortest text that reads back as the same word, and a NUL. Returns its length. Half of a double
 * is written as bits. */
SWZ_API size_t swz_value_format(uint32_t word, swz_type type, char text[SWZ_VALUE_TEXT_SIZE]);
/* Likewise for a whole double. */
SWZ_API size_t swz_value_format_double(double value, char text[SWZ_VALUE_TEXT_SIZE]);

/* The bytes of the character that starts `text`; 0 if it is malformed UTF-8 or could drive a terminal. */
SWZ_API size_t swz_printable_length(const char *text, size_t length);

/* The one of `count` words that a mistyped word was meant to be, or NULL if none is close. */
SWZ_API const char *swz_closest_word(const char *typed, size_t length, const char *const *words,
                                     size_t count);

#ifdef __cplusplus
}
#endif

#endif
