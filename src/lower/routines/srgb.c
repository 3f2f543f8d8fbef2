#include "lower/routines/srgb.h"

#ifdef __x86_64__
// A macro cannot expand within itself, so each row waits for the second scan that RESCAN makes.
#define NOTHING()
#define TABLE_AGAIN() SRGB_TABLE
#define RESCAN(...) __VA_ARGS__
#define PAIR(high, low) {low, high},
#define ROW(unused, high) TABLE_AGAIN NOTHING()()(PAIR, high)

const _Alignas(64) uint32_t srgb_pairs[UINT16_MAX + 1][2] = {RESCAN(SRGB_TABLE(ROW, 0))};
#endif
