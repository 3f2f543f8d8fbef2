#include "opcodes/rewrite.h"

#include <ctype.h>
#include <math.h>

// Registers that no case uses. The input's digit completes each name.
#define SM1_CONSTANT "c21"
#define SM4_CONSTANT "cb13["
#define SM4_TEMPORARY "r9"

static bool is_sm4_profile(const swz_shader_info *info)
{
    return info->major >= 4;
}

static bool starts_with_input(const char *text)
{
    return text[0] == 'v' && text[1] >= '0' && text[1] < '0' + REWRITTEN_INPUTS && !isalnum(text[2]);
}

bool can_rewrite_inputs(const OpcodeCase *test, const swz_shader_info *info)
{
    // Earlier pixel shaders have few constants, and ps_1_x clamps them.
    if (info->stage == SWZ_STAGE_PIXEL && info->major < 3)
        return false;
    const char *source = text_string(&test->source);
    if (strstr(source, "v[") || strstr(source, "dcl_input") || strstr(source, "dcl_position"))
        return false;
    FOR_EACH (const CaseColumn, column, &test->columns) {
        if (!column->expected && !starts_with_input(column->name))
            return false;
    }
    return !test->columns.items[0].expected;
}

const char *first_input_constant(const swz_shader_info *info)
{
    return is_sm4_profile(info) ? SM4_CONSTANT "0]" : SM1_CONSTANT "0";
}

// Puts `prologue` after the version line, and `before` and `after` in place of each input's letter.
static const char *rewrite(Arena *arena, const OpcodeCase *test, const char *prologue, const char *before,
                           const char *after)
{
    const char *source = text_string(&test->source);
    const char *body = strchr(source, '\n') + 1;
    Text text = {.arena = arena};
    text_append(&text, source, body - source);
    text_add(&text, prologue);
    for (const char *at = body; *at; at++) {
        if (!isalnum(at[-1]) && starts_with_input(at))
            text_format(&text, "%s%c%s", before, *++at, after);
        else
            text_add_char(&text, *at);
    }
    return text_string(&text);
}

const char *inputs_as_constants(Arena *arena, const OpcodeCase *test, const swz_shader_info *info)
{
    if (!is_sm4_profile(info))
        return rewrite(arena, test, "", SM1_CONSTANT, "");
    const char *declaration =
        arena_format(arena, "dcl_constantbuffer " SM4_CONSTANT "%d], immediateIndexed\n", REWRITTEN_INPUTS);
    return rewrite(arena, test, declaration, SM4_CONSTANT, "]");
}

static bool add_definition(Text *text, unsigned input, const uint32_t words[4])
{
    text_format(text, "def " SM1_CONSTANT "%u", input);
    for (unsigned c = 0; c < 4; c++) {
        if (!isfinite(bits_float(words[c])))
            return false;
        text_format(text, ", %.9e", bits_float(words[c]));
    }
    text_add_char(text, '\n');
    return true;
}

const char *inputs_as_literals(Arena *arena, const OpcodeCase *test, const swz_shader_info *info,
                               const InputValues *values)
{
    Text prologue = {.arena = arena};
    for (unsigned input = 0; input < REWRITTEN_INPUTS; input++) {
        const uint32_t *words = values->words[input];
        if (is_sm4_profile(info))
            text_format(&prologue, "mov " SM4_TEMPORARY "%u, l(0x%08x, 0x%08x, 0x%08x, 0x%08x)\n", input,
                        words[0], words[1], words[2], words[3]);
        else if (!add_definition(&prologue, input, words))
            return NULL;
    }
    const char *name = is_sm4_profile(info) ? SM4_TEMPORARY : SM1_CONSTANT;
    return rewrite(arena, test, text_string(&prologue), name, "");
}

void set_input_value(InputValues *values, const char *name, const uint32_t *words)
{
    const char *mask = strchr(name, '.');
    for (unsigned c = 0; c < 4; c++) {
        if (!mask || strchr(mask, "xyzw"[c]))
            values->words[name[1] - '0'][c] = *words++;
    }
}
