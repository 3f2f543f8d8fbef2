// A pass through OpenGL, on EGL with no window: SM1-3 as MojoShader's GLSL, and SM4/5 as SPIR-V.
#include "api.h"

#include "peers/opengl.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <string.h>

typedef struct Format {
    GLenum internal, layout, type;
} Format;

static GLuint textures[MOST_TEXTURES], colour, depth, buffer, uniform_buffers[SHADER_KINDS];
static GLint register_files[SHADER_KINDS]; // of SM1-3

static Format format_of(swz_format format)
{
    switch (format) {
#define FORMAT(name, vulkan, internal, layout, type) \
    case SWZ_FORMAT_##name:                          \
        return (Format){GL_##internal, GL_##layout, GL_##type};
#include "formats.def"
#undef FORMAT
    default: die("formats.def lacks %s", swz_format_get_info(format)->name);
    }
}

static const char *open_opengl(Failure *failure)
{
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    if (eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API)) {
        EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, NULL);
        if (context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) &&
            strstr((const char *)glGetString(GL_RENDERER), "llvmpipe"))
            return (const char *)glGetString(GL_VERSION);
    }
    refuse(failure, "EGL has no llvmpipe");
    return NULL;
}

static void finish(void)
{
    glFinish();
    GLenum error = glGetError();
    if (error != GL_NO_ERROR)
        die("OpenGL fails: error 0x%x", error);
}

// ---- Preparing ----

static void upload(GLuint texture, const Picture *picture)
{
    Format format = format_of(picture->format);
    for (uint32_t i = 0; picture->texels.size && i < picture->faces * picture->levels; i++) {
        Level at = picture_level(picture, i);
        GLint level = (GLint)at.level;
        GLsizei width = (GLsizei)at.width, height = (GLsizei)at.height;
        const char *texels = (char *)picture->texels.data + at.offset;
        if (picture->faces == CUBE_FACES)
            glTextureSubImage3D(texture, level, 0, 0, (GLint)at.layer, width, height, 1, format.layout,
                                format.type, texels);
        else if (format.layout)
            glTextureSubImage2D(texture, level, 0, 0, width, height, format.layout, format.type, texels);
        else
            glCompressedTextureSubImage2D(texture, level, 0, 0, width, height, format.internal,
                                          (GLsizei)at.size, texels);
    }
}

static GLuint make_texture(const Picture *picture)
{
    GLuint texture;
    glCreateTextures(picture->faces == CUBE_FACES ? GL_TEXTURE_CUBE_MAP : GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, (GLsizei)picture->levels, format_of(picture->format).internal,
                       (GLsizei)picture->width, (GLsizei)picture->height);
    upload(texture, picture);
    return texture;
}

static GLuint make_buffer(Bytes bytes)
{
    GLuint made;
    glCreateBuffers(1, &made);
    glNamedBufferData(made, (GLsizeiptr)bytes.size, bytes.data, GL_STATIC_DRAW);
    return made;
}

static void bind_sampler(GLuint unit, const swz_sampler *state)
{
    GLint address = state->address[0] == SWZ_ADDRESS_WRAP ? GL_REPEAT : GL_CLAMP_TO_EDGE;
    const GLint parameters[][2] = {
        {GL_TEXTURE_MIN_FILTER,
         GL_NEAREST_MIPMAP_NEAREST + (GLint)(state->min_filter + 2 * state->mip_filter)},
        {GL_TEXTURE_MAG_FILTER, GL_NEAREST + (GLint)state->mag_filter},
        {GL_TEXTURE_WRAP_S, address},
        {GL_TEXTURE_WRAP_T, address},
        {GL_TEXTURE_COMPARE_MODE, state->comparison ? GL_COMPARE_REF_TO_TEXTURE : GL_NONE}};
    GLuint sampler;
    glCreateSamplers(1, &sampler);
    for (size_t i = 0; i < sizeof parameters / sizeof *parameters; i++)
        glSamplerParameteri(sampler, (GLenum)parameters[i][0], parameters[i][1]);
    glBindSampler(unit, sampler);
}

static void bind_geometry(const Pass *pass)
{
    GLuint array;
    glCreateVertexArrays(1, &array);
    glBindVertexArray(array);
    glBindVertexBuffer(0, make_buffer(pass->vertices), 0, (GLsizei)pass->vertex_stride);
    glVertexArrayElementBuffer(array, make_buffer(pass->indices));
    for (const Attribute *at = pass->attributes; at < pass->attributes + pass->attribute_count; at++) {
        glEnableVertexAttribArray(at->input);
        glVertexAttribFormat(at->input, (GLint)swz_format_get_info(at->format)->channels, GL_FLOAT, GL_FALSE,
                             at->offset);
        glVertexAttribBinding(at->input, 0);
    }
}

static GLuint attach(GLenum attachment, const Picture *picture)
{
    if (!picture->format)
        return 0;
    GLuint texture = make_texture(picture);
    glFramebufferTexture(GL_FRAMEBUFFER, attachment, texture, 0);
    glViewport(0, 0, (GLsizei)picture->width, (GLsizei)picture->height);
    return texture;
}

static void set_state(const Pass *pass)
{
    GLuint framebuffer;
    glCreateFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferParameteri(GL_FRAMEBUFFER, GL_FRAMEBUFFER_DEFAULT_WIDTH, 1);
    glFramebufferParameteri(GL_FRAMEBUFFER, GL_FRAMEBUFFER_DEFAULT_HEIGHT, 1);
    colour = attach(GL_COLOR_ATTACHMENT0, &pass->colour);
    depth = attach(GL_DEPTH_ATTACHMENT, &pass->depth);
    glDrawBuffer(colour ? GL_COLOR_ATTACHMENT0 : GL_NONE);
    glClipControl(GL_UPPER_LEFT, GL_ZERO_TO_ONE);
    glFrontFace(GL_CW);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glDepthMask(!pass->blends);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    glDisable(GL_DITHER);
    (depth ? glEnable : glDisable)(GL_DEPTH_TEST);
    (pass->culls ? glEnable : glDisable)(GL_CULL_FACE);
    (pass->blends ? glEnable : glDisable)(GL_BLEND);
    (pass->capture_count ? glEnable : glDisable)(GL_RASTERIZER_DISCARD);
}

// It has the constants of the first draw.
static void use_glsl(const Pass *pass)
{
    static const swz_stage stages[] = {[VERTEX_SHADER] = SWZ_STAGE_VERTEX, [PIXEL_SHADER] = SWZ_STAGE_PIXEL};
    static Work work;
    work.kind = pass->capture_count ? WORK_CAPTURE : WORK_DRAW;
    for (int i = VERTEX_SHADER; i <= PIXEL_SHADER; i++) {
        Stage *stage = &work.stages[stages[i]];
        stage->bytecode = pass->shaders[i].bytecode;
        stage->bindings[stage->binding_count++] =
            (Binding){.kind = SWZ_RESOURCE_CONSTANT_BUFFER,
                      .surface.bytes = {pass->shaders[i].constants.data, constant_block_size(pass, i)}};
    }
    memcpy(work.attributes, pass->attributes, sizeof work.attributes);
    memcpy(work.captures, pass->captures, sizeof work.captures);
    work.attribute_count = pass->attribute_count;
    work.capture_count = pass->capture_count;
    if (work.kind == WORK_DRAW) {
        work.targets[0].shape.width = result_picture(pass)->width;
        work.targets[0].shape.height = result_picture(pass)->height;
    }
    Failure failure;
    GLuint program = create_program(&work, &failure);
    if (!program)
        die("%s", failure.text);
    register_files[VERTEX_SHADER] = glGetUniformLocation(program, "vs_uniforms_vec4");
    register_files[PIXEL_SHADER] = glGetUniformLocation(program, "ps_uniforms_vec4");
}

static void use_spirv(const Pass *pass)
{
    static const GLenum types[SHADER_KINDS] = {GL_VERTEX_SHADER, GL_FRAGMENT_SHADER, GL_COMPUTE_SHADER};
    PFNGLSPECIALIZESHADERARBPROC specialise =
        (PFNGLSPECIALIZESHADERARBPROC)eglGetProcAddress("glSpecializeShaderARB");
    GLuint program = glCreateProgram();
    for (int i = 0; i < SHADER_KINDS; i++) {
        if (!pass->shaders[i].bytecode.size)
            continue;
        Bytes spirv = to_spirv(pass, i, true);
        GLuint shader = glCreateShader(types[i]);
        glShaderBinary(1, &shader, GL_SHADER_BINARY_FORMAT_SPIR_V_ARB, spirv.data, (GLsizei)spirv.size);
        specialise(shader, "main", 0, NULL, NULL);
        glAttachShader(program, shader);
        uniform_buffers[i] = make_buffer(uniform_blocks(pass, i));
    }
    glLinkProgram(program);
    glUseProgram(program);
}

static void prepare(const Pass *pass)
{
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    for (uint32_t i = 0; i < pass->texture_count; i++)
        textures[i] = make_texture(&pass->textures[i]);
    for (uint32_t slot = 0; slot < pass->slot_count; slot++)
        if (pass->sampler_of[slot] != NO_SAMPLER)
            bind_sampler(slot, &pass->samplers[pass->sampler_of[slot]]);
    buffer = make_buffer(allocate_bytes(pass->buffer_size));
    if (pass->capture_count)
        glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    else
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, BUFFER_DESCRIPTOR, buffer);
    bind_geometry(pass);
    set_state(pass);
    (is_direct3d_9(pass) ? use_glsl : use_spirv)(pass);
    finish();
}

// ---- Running ----

static void restore(const Pass *pass)
{
    if (pass->start == START_FROM_TEXELS) {
        upload(colour, &pass->colour);
        upload(depth, &pass->depth);
    } else if (pass->start == START_CLEARED && pass->buffer_size) {
        glClearNamedBufferData(buffer, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, NULL);
    } else if (pass->start == START_CLEARED) {
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    }
    finish();
}

// Where an SM1-3 pass has several draws, its shaders read all the registers from c0 on, which MojoShader then
// keeps in their order.
static void set_constants(const Pass *pass, int shader, size_t draw)
{
    size_t size = constant_block_size(pass, shader), pitch = uniform_pitch(pass, shader);
    if (!changes_constants(pass, shader, draw))
        return;
    if (!is_direct3d_9(pass))
        glBindBufferRange(GL_UNIFORM_BUFFER, FIRST_CONSTANTS + (GLuint)shader, uniform_buffers[shader],
                          (GLintptr)(draw * pitch), (GLsizeiptr)pitch);
    else if (draw_count(pass) > 1)
        glUniform4fv(register_files[shader], (GLsizei)(size / REGISTER_BYTES),
                     (const GLfloat *)pass->shaders[shader].constants.data + draw * size / sizeof(GLfloat));
}

static void submit(const Pass *pass, const PassDraw *draw)
{
    if (pass->groups[0]) {
        glDispatchCompute(pass->groups[0], pass->groups[1], pass->groups[2]);
    } else if (pass->capture_count) {
        glBeginTransformFeedback(GL_POINTS);
        glDrawArrays(GL_POINTS, 0, (GLsizei)draw->count);
        glEndTransformFeedback();
    } else if (pass->index_bytes) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes a buffer's offset as a pointer
        const void *first = (const void *)((uintptr_t)draw->first * pass->index_bytes);
        glDrawElementsBaseVertex(GL_TRIANGLES, (GLsizei)draw->count,
                                 pass->index_bytes == sizeof(GLuint) ? GL_UNSIGNED_INT : GL_UNSIGNED_SHORT,
                                 first, (GLint)draw->base_vertex);
    } else {
        glDrawArrays(GL_TRIANGLES, 0, (GLsizei)draw->count);
    }
}

static void run(const Pass *pass)
{
    if (pass->start == START_WITH_TIMED_CLEAR)
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    const PassDraw *draws = pass->draws.data;
    for (size_t i = 0; i < draw_count(pass); i++) {
        for (uint32_t slot = 0; slot < pass->slot_count && changes_textures(pass, i); slot++)
            glBindTextureUnit(slot, textures[draws[i].textures[slot]]);
        for (int shader = 0; shader < SHADER_KINDS; shader++)
            set_constants(pass, shader, i);
        submit(pass, &draws[i]);
    }
    finish();
}

static void read_result(const Pass *pass, void *result)
{
    const Picture *picture = result_picture(pass);
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
    if (picture)
        glGetTextureImage(colour ? colour : depth, 0, format_of(picture->format).layout,
                          format_of(picture->format).type, (GLsizei)result_size(pass), result);
    else
        glGetNamedBufferSubData(buffer, 0, (GLsizeiptr)pass->buffer_size, result);
    finish();
}

const Api opengl_api = {open_opengl, prepare, restore, run, read_result};
