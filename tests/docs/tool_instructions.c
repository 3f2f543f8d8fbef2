// Prints docs/instructions.md, from the opcode tables.
#include "isa/sm1.h"
#include "isa/sm4.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_PROFILES = 16, LAST_SM1_MAJOR = 3, FIRST_TESSELLATION_MODEL = 50, RADIX = 10 };
enum { MNEMONICS_PER_ROW = 6 };

typedef struct Columns {
    const Profile *profiles[MOST_PROFILES];
    size_t count;
} Columns;

static Columns columns_of(swz_stage stage)
{
    Columns columns = {0};
    for (unsigned major = 1; major <= LAST_SM1_MAJOR; major++) {
        for (unsigned minor = 0; minor <= MINOR_SOFTWARE; minor++) {
            const Profile *profile = find_profile((Version){stage, major, minor});
            if (profile)
                columns.profiles[columns.count++] = profile;
        }
    }
    return columns;
}

static void print_rule(size_t columns)
{
    printf("\n|---|");
    while (columns--)
        printf(":-:|");
    printf("\n");
}

static void print_sm1_row(const Columns *columns, const char *mnemonic, bool compares)
{
    Sm1Spelling spelling;
    ProfileSet shown = 0;
    for (size_t i = 0; i < columns->count; i++)
        shown |= columns->profiles[i]->bit;
    if (!sm1_find_mnemonic(mnemonic, strlen(mnemonic), compares, &spelling) || !(spelling.profiles & shown))
        return;
    Instruction instruction = {.opcode = spelling.opcode, .controls = spelling.controls};
    printf("| `%s%s` |", mnemonic, compares ? "_CMP" : "");
    for (size_t i = 0; i < columns->count; i++) {
        ProfileSet bit = columns->profiles[i]->bit;
        if (spelling.profiles & bit)
            printf(" %u", sm1_slots(&instruction, bit, false));
        printf(" |");
    }
    printf("\n");
}

typedef struct Row {
    const char *mnemonic;
    bool compares;
} Row;

static int compare_rows(const void *first, const void *second)
{
    const Row *a = first, *b = second;
    int order = strcmp(a->mnemonic, b->mnemonic);
    return order ? order : a->compares - b->compares;
}

static void print_sm1_table(swz_stage stage)
{
    static const uint32_t controls[] = {0, SM1_TEXLD_PROJECT, SM1_TEXLD_BIAS};
    static Row rows[SM1_OPCODE_COUNT * COUNT_OF(controls) * MOST_PROFILES];
    Columns columns = columns_of(stage);
    size_t count = 0;
    printf("| |");
    for (size_t i = 0; i < columns.count; i++) {
        printf(" %s |", profile_name(columns.profiles[i]->version).text);
        for (Opcode opcode = 0; opcode < SM1_OPCODE_COUNT; opcode++)
            for (size_t c = 0; c < COUNT_OF(controls); c++)
                rows[count++] = (Row){sm1_mnemonic(&(Instruction){.opcode = opcode, .controls = controls[c]},
                                                   columns.profiles[i]->bit),
                                      sm1_infos[opcode].form == SM1_FORM_COMPARE};
    }
    print_rule(columns.count);
    qsort(rows, count, sizeof *rows, compare_rows);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || compare_rows(&rows[i - 1], &rows[i]) != 0)
            print_sm1_row(&columns, rows[i].mnemonic, rows[i].compares);
}

static bool share_versions(Opcode a, Opcode b)
{
    return sm4_info(a)->model == sm4_info(b)->model && sm4_info(a)->stages == sm4_info(b)->stages &&
           sm4_is_declaration(a) == sm4_is_declaration(b);
}

static void print_sm4_row(Opcode first, const Row *rows, size_t count)
{
    printf("|");
    for (size_t i = 0; i < count; i++)
        printf(" `%s`", rows[i].mnemonic);
    printf(" |");
    for (swz_stage stage = 0; stage <= SWZ_STAGE_COMPUTE; stage++) {
        bool tessellates = stage == SWZ_STAGE_HULL || stage == SWZ_STAGE_DOMAIN;
        unsigned model = tessellates ? FIRST_TESSELLATION_MODEL : sm4_info(first)->model;
        if (sm4_info(first)->stages >> stage & 1)
            printf(" %u_%u", model / RADIX, model % RADIX);
        printf(" |");
    }
    printf("\n");
}

static void print_sm4_rows(Opcode first, bool *is_printed)
{
    Row rows[OPCODE_COUNT];
    size_t count = 0;
    for (Opcode opcode = first; opcode < OPCODE_COUNT; opcode++) {
        if (share_versions(first, opcode)) {
            rows[count++] = (Row){.mnemonic = sm4_info(opcode)->mnemonic};
            is_printed[opcode] = true;
        }
    }
    qsort(rows, count, sizeof *rows, compare_rows);
    for (size_t i = 0; i < count; i += MNEMONICS_PER_ROW)
        print_sm4_row(first, rows + i, MIN(count - i, MNEMONICS_PER_ROW));
}

static void print_sm4_table(void)
{
    printf("| |");
    for (swz_stage stage = 0; stage <= SWZ_STAGE_COMPUTE; stage++)
        printf(" %.2s |", profile_name((Version){.stage = stage}).text);
    print_rule(SWZ_STAGE_COMPUTE + 1);
    bool is_printed[OPCODE_COUNT] = {0};
    for (Opcode opcode = SM1_OPCODE_COUNT; opcode < OPCODE_COUNT; opcode++)
        if (!is_printed[opcode])
            print_sm4_rows(opcode, is_printed);
}

int main(void)
{
    printf("# Instructions by profile\n\n"
           "`make docs` writes this page from the opcode tables in `src/isa/`. [Rules](rules.md) has the "
           "limits on\n"
           "operands, and [Semantics](semantics.md) what each instruction computes.\n\n"
           "## Shader Models 1 to 3\n\n"
           "A cell gives the instruction's slots, and is empty where the profile lacks it. `CMP` is one of "
           "`gt`,\n"
           "`eq`, `ge`, `lt`, `ne` and `le`. From version 3_0, a read of a cube map can take three slots "
           "more.\n\n"
           "### Vertex shaders\n\n");
    print_sm1_table(SWZ_STAGE_VERTEX);
    printf("\n### Pixel shaders\n\n");
    print_sm1_table(SWZ_STAGE_PIXEL);
    printf("\n## Shader Models 4 and 5\n\n"
           "A cell gives the stage's first version with those instructions. Every later one has them, up to "
           "5_1.\n\n");
    print_sm4_table();
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
