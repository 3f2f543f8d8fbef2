// The back end for SM1-3: MojoShader and OSMesa's llvmpipe. Each job has a context, which holds all its
// state.
#include "opengl.h"

#include <stdlib.h>
#include <string.h>

typedef struct Job {
    Work *work;
    OSMesaContext context;
    uint32_t window; // of one pixel: draws go to a framebuffer object
    GLuint targets[SWZ_MAX_TARGETS], depth;
} Job;

typedef struct Format {
    GLint internal;
    GLenum layout, type;
} Format;

// All zeros if formats.def lacks it, which OpenGL then refuses.
static Format opengl_format(swz_format format)
{
    switch (format) {
#define FORMAT(name, vulkan, internal, layout, type) \
    case SWZ_FORMAT_##name:                          \
        return (Format){GL_##internal, GL_##layout, GL_##type};
#include "formats.def"
#undef FORMAT
    default: return (Format){0};
    }
}

static void make_current(Job *job)
{
    if (OSMesaGetCurrentContext() != job->context)
        OSMesaMakeCurrent(job->context, &job->window, GL_UNSIGNED_BYTE, 1, 1);
}

static void release(void *handle)
{
    Job *job = handle;
    OSMesaMakeCurrent(NULL, NULL, 0, 0, 0);
    OSMesaDestroyContext(job->context);
    free(job);
}

static Job *create_job(Failure *failure)
{
    Job *job = allocate_bytes(sizeof *job).data;
    job->context = OSMesaCreateContextExt(OSMESA_RGBA, 0, 0, 0, NULL);
    if (job->context) {
        make_current(job);
        if (strstr((const char *)glGetString(GL_RENDERER), "llvmpipe"))
            return job;
    }
    refuse(failure, "OSMesa has no llvmpipe");
    release(job);
    return NULL;
}

// The device is an empty job, which starts llvmpipe.
static void *open_device(const swz_context_options *context, const swz_run_options *run, Failure *failure)
{
    (void)context, (void)run;
    return create_job(failure);
}

static GLenum texture_target(const Surface *surface)
{
    swz_dimension dimension = surface->shape.dimension;
    return dimension == SWZ_DIMENSION_CUBE ? GL_TEXTURE_CUBE_MAP
           : dimension == SWZ_DIMENSION_3D ? GL_TEXTURE_3D
                                           : GL_TEXTURE_2D;
}

static GLuint create_texture(const Surface *surface)
{
    GLenum target = texture_target(surface);
    Format format = opengl_format(surface->shape.format);
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    glTexParameteri(target, GL_TEXTURE_MAX_LEVEL, (GLint)surface->shape.levels - 1);
    for (uint32_t i = 0; i < surface->shape.layers * surface->shape.levels; i++) {
        Level at = surface_level(surface, i);
        const char *texels = (char *)surface->bytes.data + at.offset;
        if (target == GL_TEXTURE_3D)
            glTexImage3D(target, (GLint)at.level, format.internal, (GLsizei)at.width, (GLsizei)at.height,
                         (GLsizei)at.depth, 0, format.layout, format.type, texels);
        else
            glTexImage2D(target == GL_TEXTURE_2D ? target : GL_TEXTURE_CUBE_MAP_POSITIVE_X + at.layer,
                         (GLint)at.level, format.internal, (GLsizei)at.width, (GLsizei)at.height, 0,
                         format.layout, format.type, texels);
    }
    return texture;
}

static void create_sampler(GLuint unit, const swz_sampler *state)
{
    static const GLint modes[] = {[SWZ_ADDRESS_CLAMP] = GL_CLAMP_TO_EDGE,
                                  [SWZ_ADDRESS_WRAP] = GL_REPEAT,
                                  [SWZ_ADDRESS_MIRROR] = GL_MIRRORED_REPEAT,
                                  [SWZ_ADDRESS_BORDER] = GL_CLAMP_TO_BORDER,
                                  [SWZ_ADDRESS_MIRROR_ONCE] = GL_MIRROR_CLAMP_TO_EDGE};
    static const GLint minifiers[2][3] = {{GL_NEAREST_MIPMAP_NEAREST, GL_NEAREST_MIPMAP_LINEAR, GL_NEAREST},
                                          {GL_LINEAR_MIPMAP_NEAREST, GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR}};
    static const GLenum axes[] = {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R};
    GLuint sampler;
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, minifiers[state->min_filter][state->mip_filter]);
    glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER,
                        state->mag_filter == SWZ_FILTER_LINEAR ? GL_LINEAR : GL_NEAREST);
    for (size_t i = 0; i < sizeof axes / sizeof *axes; i++)
        glSamplerParameteri(sampler, axes[i], modes[state->address[i]]);
    glSamplerParameterfv(sampler, GL_TEXTURE_BORDER_COLOR, state->border);
    glSamplerParameterf(sampler, GL_TEXTURE_LOD_BIAS, state->lod_bias);
    glSamplerParameterf(sampler, GL_TEXTURE_MIN_LOD, state->min_lod);
    if (state->has_max_lod)
        glSamplerParameterf(sampler, GL_TEXTURE_MAX_LOD, state->max_lod);
    glBindSampler(unit, sampler);
}

static void bind_textures(const Work *work)
{
    for (int s = 0; s < STAGE_COUNT; s++) {
        for (uint32_t i = 0; i < work->stages[s].binding_count; i++) {
            const Binding *binding = &work->stages[s].bindings[i];
            glActiveTexture(GL_TEXTURE0 + texture_unit(s, binding->slot));
            if (binding->kind == SWZ_RESOURCE_TEXTURE)
                create_texture(&binding->surface);
            else if (binding->kind == SWZ_RESOURCE_SAMPLER)
                create_sampler(texture_unit(s, binding->slot), &binding->sampler);
        }
    }
}

static GLuint create_buffer(GLenum target, Bytes bytes)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)bytes.size, bytes.data, GL_STATIC_DRAW);
    return buffer;
}

static void bind_vertices(const Work *work)
{
    create_buffer(GL_ARRAY_BUFFER, work->vertices);
    if (work->indices.data)
        create_buffer(GL_ELEMENT_ARRAY_BUFFER, work->indices);
    for (GLuint i = 0; i < work->attribute_count; i++) {
        const Attribute *attribute = &work->attributes[i];
        // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes a buffer's offset as a pointer
        const void *offset = (const void *)(uintptr_t)attribute->offset;
        glEnableVertexAttribArray(i);
        glVertexAttribPointer(i, (GLint)swz_format_get_info(attribute->format)->channels,
                              opengl_format(attribute->format).type, GL_TRUE, (GLsizei)work->vertex_stride,
                              offset);
    }
}

static uint8_t major_version(const Stage *stage)
{
    return stage->bytecode.data ? ((const uint8_t *)stage->bytecode.data)[1] : 0;
}

static void bind_targets(Job *job)
{
    const Work *work = job->work;
    GLuint framebuffer;
    GLenum attachments[SWZ_MAX_TARGETS];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    for (uint32_t i = 0; i < work->target_count; i++) {
        attachments[i] = GL_COLOR_ATTACHMENT0 + i;
        job->targets[i] = create_texture(&work->targets[i]);
        glFramebufferTexture2D(GL_FRAMEBUFFER, attachments[i], GL_TEXTURE_2D, job->targets[i], 0);
    }
    glDrawBuffers((GLsizei)work->target_count, attachments);
    if (work->depth.bytes.data) {
        job->depth = create_texture(&work->depth);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, job->depth, 0);
        glEnable(GL_DEPTH_TEST);
    }
    glBindTexture(GL_TEXTURE_2D, 0);
    glViewport(0, 0, (GLsizei)work->targets[0].shape.width, (GLsizei)work->targets[0].shape.height);
    GL(CLIPCONTROL, ClipControl)(GL_UPPER_LEFT, GL_ZERO_TO_ONE);
    glFrontFace(GL_CW);
    glClampColor(GL_CLAMP_FRAGMENT_COLOR, major_version(&work->stages[SWZ_STAGE_PIXEL]) < 2);
    glClampColor(GL_CLAMP_VERTEX_COLOR, major_version(&work->stages[SWZ_STAGE_VERTEX]) < 3);
}

static bool no_error(Failure *failure)
{
    GLenum error = glGetError();
    return error == GL_NO_ERROR || refuse(failure, "OpenGL fails: error 0x%x", error);
}

static void *prepare(void *device, Work *work, Failure *failure)
{
    (void)device;
    Job *job = create_job(failure);
    if (!job)
        return NULL;
    job->work = work;
    if (work->kind == WORK_DRAW) {
        bind_targets(job);
    } else {
        glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0,
                         create_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, work->captured));
        glEnable(GL_RASTERIZER_DISCARD);
    }
    bind_vertices(work);
    bind_textures(work);
    if (create_program(work, failure) && no_error(failure))
        return job;
    release(job);
    return NULL;
}

static bool run(void *handle, Failure *failure)
{
    Job *job = handle;
    const Work *work = job->work;
    make_current(job);
    if (work->clears)
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    if (work->kind == WORK_CAPTURE) {
        glBeginTransformFeedback(GL_POINTS);
        glDrawArrays(GL_POINTS, 0, (GLsizei)work->count);
        glEndTransformFeedback();
    } else if (work->indices.data) {
        glDrawElements(GL_TRIANGLES, (GLsizei)work->count, GL_UNSIGNED_INT, NULL);
    } else {
        glDrawArrays(GL_TRIANGLES, 0, (GLsizei)work->count);
    }
    glFinish();
    return no_error(failure);
}

static void read_texture(GLuint texture, Surface *surface)
{
    Format format = opengl_format(surface->shape.format);
    GL(GETTEXTUREIMAGE, GetTextureImage)
    (texture, 0, format.layout, format.type, (GLsizei)surface->bytes.size, surface->bytes.data);
}

static void collect(void *handle)
{
    Job *job = handle;
    Work *work = job->work;
    make_current(job);
    for (uint32_t i = 0; i < work->target_count; i++)
        read_texture(job->targets[i], &work->targets[i]);
    if (job->depth)
        read_texture(job->depth, &work->depth);
    if (work->kind == WORK_CAPTURE)
        glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, (GLsizeiptr)work->captured.size,
                           work->captured.data);
}

const Backend opengl_backend = {
    "MojoShader and llvmpipe", open_device, prepare, run, collect, release, release};
