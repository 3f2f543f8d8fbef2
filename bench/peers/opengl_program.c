// From Direct3D bytecode, through MojoShader's GLSL, to an OpenGL program.
#include "opengl.h"

#include <mojoshader.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_REGISTERS = 8192 };

typedef const MOJOSHADER_parseData Translation;

static const int stages[] = {SWZ_STAGE_VERTEX, SWZ_STAGE_PIXEL};
enum { GL_STAGES = sizeof stages / sizeof *stages };

// Before ps_2_0 a shader does not say what its textures are.
static Translation *translate(const Stage *stage)
{
    MOJOSHADER_samplerMap map[MAX_BINDINGS];
    unsigned count = 0;
    for (uint32_t i = 0; i < stage->binding_count; i++) {
        swz_dimension dimension = stage->bindings[i].surface.shape.dimension;
        if (stage->bindings[i].kind == SWZ_RESOURCE_TEXTURE)
            map[count++] = (MOJOSHADER_samplerMap){(int)stage->bindings[i].slot,
                                                   dimension == SWZ_DIMENSION_CUBE ? MOJOSHADER_SAMPLER_CUBE
                                                   : dimension == SWZ_DIMENSION_3D ? MOJOSHADER_SAMPLER_VOLUME
                                                                                   : MOJOSHADER_SAMPLER_2D};
    }
    return MOJOSHADER_parse(MOJOSHADER_PROFILE_GLSL120, NULL, stage->bytecode.data,
                            (unsigned)stage->bytecode.size, NULL, 0, map, count, NULL, NULL, NULL);
}

// Our own main calls MojoShader's, and then captures the outputs or moves pixel centres to integers.
static void write_vertex_main(FILE *out, const Work *work)
{
    static const char *const types[] = {NULL, "float", "vec2", "vec3", "vec4"};
    for (uint32_t i = 0; i < work->capture_count; i++)
        fprintf(out, "varying %s captured%u;\n", types[work->captures[i].count], i);
    fputs("#undef main\nvoid main()\n{\ntranslated();\n", out);
    for (uint32_t i = 0; i < work->capture_count; i++) {
        const Capture *capture = &work->captures[i];
        bool is_clamped = strncmp(capture->output, "oD", strlen("oD")) == 0;
        fprintf(out,
                is_clamped ? "captured%u = clamp(vec4(vs_%s), 0.0, 1.0).%.*s;\n"
                           : "captured%u = vec4(vs_%s).%.*s;\n",
                i, capture->output, (int)capture->count, &"xyzw"[capture->first]);
    }
    if (work->kind == WORK_DRAW)
        fprintf(out, "gl_Position.xy += gl_Position.w / vec2(%u.0, -%u.0);\n", work->targets[0].shape.width,
                work->targets[0].shape.height);
    fputs("}\n", out);
}

// For vs_1_1's `mov a0.x`, MojoShader assigns a float to an integer, which GLSL forbids.
static void write_vertex_body(FILE *out, const char *body)
{
    static const char assignment[] = "vs_a0.x = ";
    for (const char *at; (at = strstr(body, assignment)); body = strchr(at, ';')) {
        at += strlen(assignment);
        fprintf(out, "%.*sint(floor(float(%.*s)))", (int)(at - body), body, (int)strcspn(at, ";"), at);
    }
    fputs(body, out);
}

static char *complete_source(const Work *work, int stage, const char *translated)
{
    char *source;
    size_t size;
    FILE *out = open_memstream(&source, &size);
    if (!out)
        abort();
    const char *body = strchr(translated, '\n') + 1; // after #version
    fprintf(out, "%.*s", (int)(body - translated), translated);
    if (stage == SWZ_STAGE_VERTEX) {
        fputs("#define main translated\n", out);
        write_vertex_body(out, body);
        write_vertex_main(out, work);
    } else if (strstr(body, "gl_FragCoord")) {
        fprintf(out,
                "#extension GL_ARB_fragment_coord_conventions : require\n"
                "layout(pixel_center_integer) varying vec4 gl_FragCoord;\n%s",
                body);
    } else {
        fputs(body, out);
    }
    fclose(out);
    return source;
}

static bool attach(GLuint program, const Work *work, int stage, Translation *translation, Failure *failure)
{
    if (translation->error_count)
        return refuse(failure, "MojoShader refuses it: %s", translation->errors[0].error);
    char *source = complete_source(work, stage, translation->output);
    GLuint shader = glCreateShader(stage == SWZ_STAGE_VERTEX ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, (const char *const *)&source, NULL);
    glCompileShader(shader);
    free(source);
    GLint compiled;
    char log[sizeof failure->text];
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    return compiled || refuse(failure, "Mesa refuses MojoShader's GLSL: %s", log);
}

static bool link_program(GLuint program, const Work *work, Failure *failure)
{
    char names[MAX_CAPTURES][NAME_SIZE];
    const char *list[MAX_CAPTURES];
    for (uint32_t i = 0; i < work->attribute_count; i++) {
        snprintf(names[0], NAME_SIZE, "vs_v%u", work->attributes[i].input);
        glBindAttribLocation(program, i, names[0]);
    }
    for (uint32_t i = 0; i < work->capture_count; i++) {
        snprintf(names[i], NAME_SIZE, "captured%u", i);
        list[i] = names[i];
    }
    glTransformFeedbackVaryings(program, (GLsizei)work->capture_count, list, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    GLint linked;
    char log[sizeof failure->text];
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    return linked || refuse(failure, "Mesa cannot link MojoShader's GLSL: %s", log);
}

static Bytes register_file(const Stage *stage, uint32_t slot)
{
    for (uint32_t i = 0; i < stage->binding_count; i++)
        if (stage->bindings[i].kind == SWZ_RESOURCE_CONSTANT_BUFFER && stage->bindings[i].slot == slot)
            return stage->bindings[i].surface.bytes;
    return (Bytes){0};
}

// The shader's own `def` wins, also within an array.
static void read_register(Translation *translation, Bytes file, MOJOSHADER_uniformType type, int index,
                          size_t size, char *to)
{
    if ((size_t)(index + 1) * size <= file.size)
        memcpy(to, (char *)file.data + (size_t)index * size, size);
    for (int i = 0; i < translation->constant_count; i++)
        if (translation->constants[i].type == type && translation->constants[i].index == index)
            memcpy(to, &translation->constants[i].value, size);
}

// MojoShader packs the registers of each type that a shader reads into one array, in the order that it lists.
static void set_constants(GLuint program, const Stage *stage, const char *prefix, Translation *translation,
                          uint32_t slot)
{
    static const struct {
        MOJOSHADER_uniformType type;
        const char *name;
        size_t size;
    } files[] = {[SM1_FLOATS] = {MOJOSHADER_UNIFORM_FLOAT, "vec4", REGISTER_BYTES},
                 [SM1_INTEGERS] = {MOJOSHADER_UNIFORM_INT, "ivec4", REGISTER_BYTES},
                 [SM1_BOOLEANS] = {MOJOSHADER_UNIFORM_BOOL, "bool", sizeof(GLint)}};
    size_t size = files[slot].size;
    char *packed = allocate_bytes(MAX_REGISTERS * size).data, name[NAME_SIZE];
    GLsizei count = 0;
    for (int i = 0; i < translation->uniform_count; i++) {
        const MOJOSHADER_uniform *uniform = &translation->uniforms[i];
        if (uniform->type != files[slot].type)
            continue;
        GLsizei first = count;
        for (int r = 0; (r == 0 || r < uniform->array_count) && count < MAX_REGISTERS; r++)
            read_register(translation, register_file(stage, slot), uniform->type, uniform->index + r, size,
                          packed + (size_t)count++ * size);
        if (uniform->constant) { // an array of definitions stands alone
            glUniform4fv(glGetUniformLocation(program, uniform->name), count - first,
                         (GLfloat *)(packed + (size_t)first * size));
            count = first;
        }
    }
    snprintf(name, sizeof name, "%s_uniforms_%s", prefix, files[slot].name);
    GLint location = glGetUniformLocation(program, name);
    if (slot == SM1_FLOATS)
        glUniform4fv(location, count, (GLfloat *)packed);
    else
        (slot == SM1_INTEGERS ? glUniform4iv : glUniform1iv)(location, count, (GLint *)packed);
    free(packed);
}

static void set_uniforms(GLuint program, const Work *work, int stage, Translation *translation)
{
    for (uint32_t slot = SM1_FLOATS; slot <= SM1_BOOLEANS; slot++)
        set_constants(program, &work->stages[stage], stage == SWZ_STAGE_VERTEX ? "vs" : "ps", translation,
                      slot);
    for (int i = 0; i < translation->sampler_count; i++)
        glUniform1i(glGetUniformLocation(program, translation->samplers[i].name),
                    (GLint)texture_unit(stage, (uint32_t)translation->samplers[i].index));
    glUniform2f(glGetUniformLocation(program, "vposFlip"), 1, 0);
}

GLuint create_program(const Work *work, Failure *failure)
{
    GLuint program = glCreateProgram();
    Translation *translations[GL_STAGES] = {0};
    bool made = true;
    for (int i = 0; i < GL_STAGES && made; i++) {
        if (!work->stages[stages[i]].bytecode.data)
            continue;
        translations[i] = translate(&work->stages[stages[i]]);
        made = attach(program, work, stages[i], translations[i], failure);
    }
    made = made && link_program(program, work, failure);
    if (made)
        glUseProgram(program);
    for (int i = 0; i < GL_STAGES; i++) {
        if (made && translations[i])
            set_uniforms(program, work, stages[i], translations[i]);
        MOJOSHADER_freeParseData(translations[i]);
    }
    if (!made)
        glDeleteProgram(program);
    return made ? program : 0;
}
