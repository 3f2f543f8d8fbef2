#include "shader/content.h"

#include "base/limits.h"
#include "base/text.h"
#include "binary/decode.h"
#include "binary/foreign.h"
#include "text/c_header.h"
#include "text/c_scanner.h"
#include "text/encoding.h"
#include "text/parse.h"

static bool is_bytecode(const uint8_t *data, size_t size)
{
    return looks_like_sm1(data, size) || looks_like_sm4(data, size);
}

static Program *read_bytecode(Task *task, const Source *file, const uint8_t *data, size_t size)
{
    Source *source = NEW(task->result, Source);
    *source = (Source){.name = file->name, .size = size, .lister = file->lister};
    const uint8_t *copy = arena_copy(task->result, data, size);
    return (looks_like_sm1(data, size) ? decode_sm1 : decode_sm4)(task, source, copy, size);
}

// NULL if no array in the text holds bytecode.
static Program *read_c_header(Task *task, const Source *file, const Source *source)
{
    CArrayList arrays = find_c_arrays(&task->scratch, source);
    const CArray *chosen = NULL;
    FOR_EACH (const CArray, array, &arrays) {
        if (!is_bytecode(array->bytes.items, array->bytes.count))
            continue;
        if (chosen) {
            task_warning(
                task, array->where, "several-shaders",
                "only the first shader of this header, '%.80s', is read; move '%.80s' to a file of its own",
                chosen->name, array->name);
            break;
        }
        chosen = array;
    }
    if (!chosen)
        return NULL;
    if (chosen->problem)
        task_fail(task, SWZ_ERROR_SHADER, chosen->problem_at, "bad-c-array", "in the array '%.80s': %s",
                  chosen->name, chosen->problem);
    return read_bytecode(task, file, chosen->bytes.items, chosen->bytes.count);
}

static bool is_version(CToken token)
{
    return token.length >= strlen("vs_1") && ascii_lower(token.text[1]) == 's' && strchr("_.", token.text[2]);
}

static void refuse_high_level_source(Task *task, const Source *source)
{
    static const char *const keywords[] = {"float2", "float3",  "float4",    "float4x4", "half4", "void",
                                           "struct", "cbuffer", "technique", "return",   NULL};
    static const char *const glsl_types[] = {"vec2", "vec3", "vec4", "mat4", NULL};
    CScanner scanner = c_scanner(source);
    Location first = NOWHERE;
    bool has_braces = false, is_glsl = false;
    for (CToken token; (token = c_scanner_next(&scanner)).length;) {
        if (!first.source && c_token_among(token, keywords))
            first = token.where;
        is_glsl |= c_token_among(token, glsl_types);
        has_braces |= *token.text == '{';
    }
    if (first.source && has_braces && is_glsl)
        task_fail(task, SWZ_ERROR_SHADER, first, "not-a-shader", "this looks like GLSL; " WHAT_WE_READ);
    if (first.source && has_braces)
        task_fail(task, SWZ_ERROR_SHADER, first, "hlsl-source",
                  "this looks like HLSL; compile it first, with fxc or vkd3d-compiler, and give the result");
}

static Program *read_text(Task *task, const Source *file, const Source *source,
                          const swz_load_options *options)
{
    CScanner scanner = c_scanner(source);
    if (!is_version(c_scanner_next(&scanner))) {
        Program *program = read_c_header(task, file, source);
        if (program)
            return program;
        refuse_high_level_source(task, source);
    }
    return parse_program(task, source, options);
}

static _Noreturn void refuse_binary(Task *task, const Source *source)
{
    Location nul = find_stray_nul(source);
    if (nul.source)
        task_fail(task, SWZ_ERROR_SHADER, nul, "nul-in-text",
                  "there is a NUL byte here, inside the text; remove it");
    task_fail(task, SWZ_ERROR_SHADER, (Location){.source = source}, "not-a-shader",
              "this is binary, but starts with neither a shader version nor 'DXBC'; if it holds shaders, "
              "'swizzle extract FILE -o DIR' finds them");
}

static Program *read_any(Task *task, const uint8_t *data, size_t size, const swz_load_options *options,
                         Lister *lister)
{
    const char *name = options->name ? options->name : "<shader>";
    Source file = {.name = arena_string(task->result, name, strlen(name)), .lister = lister};
    Location whole_file = {.source = &file};
    if (size > LIMIT_SHADER_BYTES)
        task_fail(task, SWZ_ERROR_LIMIT, whole_file, "shader-too-large",
                  "this is %zu bytes long, and a shader may take %d MiB", size, LIMIT_SHADER_BYTES >> 20);
    const ForeignFormat *foreign = find_foreign_format(data, size);
    if (foreign)
        task_fail(task, SWZ_ERROR_SHADER, whole_file, "not-a-shader", "this is %s; %s", foreign->what,
                  foreign->advice);
    if (size && is_bytecode(data, size))
        return read_bytecode(task, &file, data, size);

    const Source *source = source_from_bytes(task->result, file.name, data, size);
    if (source_is_binary(source))
        refuse_binary(task, source);
    if (strspn(source->text, " \t\n") == source->size)
        task_fail(task, SWZ_ERROR_SHADER, whole_file, "empty-input", "this is empty; " WHAT_WE_READ);
    return read_text(task, &file, source, options);
}

Program *read_program(Task *task, const uint8_t *data, size_t size, const swz_load_options *options,
                      Lister *lister)
{
    Program *program = read_any(task, data, size, options, lister);
    program->dialect_named = options->dialect != SWZ_DIALECT_AUTO;
    if (program->dialect_named)
        program->dialect = options->dialect;
    else if (program->dialect == SWZ_DIALECT_AUTO)
        program->dialect = version_at_least(program->version, 1, 1) ? SWZ_DIALECT_D3D9 : SWZ_DIALECT_D3D8;
    return program;
}
