#include "pass.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { BLOCK_SIDE = 4 };

void die(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fflush(stdout);
    fputs("error: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

Bytes duplicate_bytes(const void *data, size_t size)
{
    Bytes copy = {0};
    append_bytes(&copy, data, size);
    return copy;
}

void append_bytes(Bytes *bytes, const void *data, size_t size)
{
    if (!size)
        return;
    char *grown = realloc(bytes->data, bytes->size + size);
    if (!grown)
        die("out of memory");
    memcpy(grown + bytes->size, data, size);
    *bytes = (Bytes){grown, bytes->size + size};
}

Level picture_level(const Picture *picture, uint32_t index)
{
    const swz_format_info *format = swz_format_get_info(picture->format);
    uint32_t side = format->expands_to ? BLOCK_SIDE : 1;
    Level at = {.depth = 1};
    for (uint32_t i = 0; i <= index; i++) {
        at.offset += at.size;
        at.layer = i / picture->levels;
        at.level = i % picture->levels;
        at.width = picture->width >> at.level ? picture->width >> at.level : 1;
        at.height = picture->height >> at.level ? picture->height >> at.level : 1;
        at.size = (size_t)format->bytes * ((at.width + side - 1) / side) * ((at.height + side - 1) / side);
    }
    return at;
}

size_t draw_count(const Pass *pass)
{
    return pass->draws.size / sizeof(PassDraw);
}

size_t constant_block_size(const Pass *pass, int shader)
{
    return pass->shaders[shader].constants.size / draw_count(pass);
}

bool is_direct3d_9(const Pass *pass)
{
    Bytes bytecode = pass->shaders[VERTEX_SHADER].bytecode;
    return bytecode.size && memcmp(bytecode.data, "DXBC", strlen("DXBC")) != 0;
}

bool changes_textures(const Pass *pass, size_t draw)
{
    const PassDraw *draws = pass->draws.data;
    return !draw || memcmp(draws[draw].textures, draws[draw - 1].textures, sizeof draws->textures) != 0;
}

bool changes_constants(const Pass *pass, int shader, size_t draw)
{
    size_t size = constant_block_size(pass, shader);
    const char *blocks = pass->shaders[shader].constants.data;
    return size && (!draw || memcmp(blocks + draw * size, blocks + (draw - 1) * size, size) != 0);
}

const Picture *result_picture(const Pass *pass)
{
    return pass->colour.format ? &pass->colour : pass->depth.format ? &pass->depth : NULL;
}

size_t result_size(const Pass *pass)
{
    const Picture *picture = result_picture(pass);
    return picture ? picture_level(picture, 0).size : pass->buffer_size;
}

void visit_bytes(Pass *pass, void (*visit)(Bytes *bytes, void *user), void *user)
{
    for (int i = 0; i < SHADER_KINDS; i++) {
        visit(&pass->shaders[i].bytecode, user);
        visit(&pass->shaders[i].constants, user);
    }
    for (uint32_t i = 0; i < pass->texture_count; i++)
        visit(&pass->textures[i].texels, user);
    Bytes *rest[] = {&pass->vertices, &pass->indices, &pass->draws, &pass->colour.texels,
                     &pass->depth.texels};
    for (size_t i = 0; i < sizeof rest / sizeof *rest; i++)
        visit(rest[i], user);
}

Pass *new_pass(void)
{
    return allocate_bytes(sizeof(Pass)).data;
}

static void free_bytes(Bytes *bytes, void *user)
{
    (void)user;
    free(bytes->data);
}

void free_pass(Pass *pass)
{
    visit_bytes(pass, free_bytes, NULL);
    free(pass);
}

double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
