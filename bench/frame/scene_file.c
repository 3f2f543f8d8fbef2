#include "scene_file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static const char *const stage_names[SHADER_KINDS] = {"vertex", "pixel", "compute"};

typedef struct Writer {
    FILE *out;
    const char *name;
    const Pass *pass;
} Writer;

Path scene_path(const char *name)
{
    Path path;
    snprintf(path.text, sizeof path.text, SCENES "/%s.shader_test", name);
    return path;
}

static FILE *open_file(Path path, const char *mode)
{
    FILE *file = fopen(path.text, mode);
    if (!file)
        die("cannot open %s: %s", path.text, strerror(errno));
    return file;
}

static void close_file(FILE *file, Path path)
{
    if (ferror(file) | fclose(file))
        die("cannot use %s: %s", path.text, strerror(errno));
}

Bytes read_bytecode(const char *shader)
{
    Path path;
    snprintf(path.text, sizeof path.text, SHADERS "/%s.bin", shader);
    FILE *file = open_file(path, "rb");
    Bytes bytecode = {0};
    char piece[BUFSIZ];
    for (size_t size; (size = fread(piece, 1, sizeof piece, file));)
        append_bytes(&bytecode, piece, size);
    close_file(file, path);
    return bytecode;
}

// Writes the file, and ends the scene's line with its name.
static void write_data(const Writer *writer, const char *part, Bytes bytes)
{
    Path path;
    snprintf(path.text, sizeof path.text, SCENES "/%s.%s.bin", writer->name, part);
    FILE *file = open_file(path, "wb");
    fwrite(bytes.data, 1, bytes.size, file);
    close_file(file, path);
    fprintf(writer->out, "%s\n", strrchr(path.text, '/') + 1);
}

static void write_picture(const Writer *writer, const char *section, const char *part, const Picture *picture)
{
    if (!picture->format)
        return;
    fprintf(writer->out, "\n[%s]\nformat %s\n", section, swz_format_get_info(picture->format)->name);
    if (picture->faces == CUBE_FACES)
        fprintf(writer->out, "size (cube, %u)\n", picture->width);
    else
        fprintf(writer->out, "size (2d, %u, %u)\n", picture->width, picture->height);
    if (picture->levels > 1)
        fprintf(writer->out, "levels %u\n", picture->levels);
    if (picture->texels.size) {
        fputs("file ", writer->out);
        write_data(writer, part, picture->texels);
    }
}

static void write_samplers(const Writer *writer)
{
    static const char *const filters[] = {[SWZ_FILTER_POINT] = "point", [SWZ_FILTER_LINEAR] = "linear"};
    for (uint32_t i = 0; i < writer->pass->sampler_count; i++) {
        const swz_sampler *sampler = &writer->pass->samplers[i];
        fprintf(writer->out, "\n[sampler %u]\nfilter %s %s %s\n%s%s", i, filters[sampler->min_filter],
                filters[sampler->mag_filter], filters[sampler->mip_filter],
                sampler->address[0] == SWZ_ADDRESS_WRAP ? "address wrap wrap wrap\n" : "",
                sampler->comparison ? "comparison less equal\n" : "");
    }
}

static void write_geometry(const Writer *writer)
{
    const Pass *pass = writer->pass;
    fputs("\n[input layout]\n", writer->out);
    for (const Attribute *at = pass->attributes; at < pass->attributes + pass->attribute_count; at++)
        fprintf(writer->out, "0 %s v%u offset %u\n", swz_format_get_info(at->format)->name, at->input,
                at->offset);
    fprintf(writer->out, "\n[vb 0]\nstride %u\nfile ", pass->vertex_stride);
    write_data(writer, "vertices", pass->vertices);
    fprintf(writer->out, "\n[ib]\nformat r%u_uint\nfile ", pass->index_bytes * 8);
    write_data(writer, "indices", pass->indices);
}

static void write_changed_textures(const Writer *writer, size_t index)
{
    const PassDraw *draw = (const PassDraw *)writer->pass->draws.data + index;
    for (uint32_t slot = 0; slot < writer->pass->slot_count; slot++) {
        if (index && draw->textures[slot] == draw[-1].textures[slot])
            continue;
        char section[NAME_SIZE], part[NAME_SIZE];
        snprintf(section, sizeof section, "srv %u", slot);
        snprintf(part, sizeof part, "texture%u", draw->textures[slot]);
        write_picture(writer, section, part, &writer->pass->textures[draw->textures[slot]]);
    }
}

static void write_state(const Writer *writer)
{
    const Pass *pass = writer->pass;
    if (pass->depth.format && pass->start == START_CLEARED)
        fputs("clear dsv 1.0\n", writer->out);
    if (pass->culls)
        fputs("cull back\n", writer->out);
    if (pass->blends)
        fputs("blend 0 add src_alpha inv_src_alpha\ndepth write off\n", writer->out);
}

// One line sets the registers from the first that differs from the draw before to the last.
static void write_changed_constants(const Writer *writer, int shader, size_t draw)
{
    size_t size = constant_block_size(writer->pass, shader), first = 0, end = size;
    if (!changes_constants(writer->pass, shader, draw))
        return;
    const char *block = (const char *)writer->pass->shaders[shader].constants.data + draw * size;
    while (draw && memcmp(block + first, block - size + first, REGISTER_BYTES) == 0)
        first += REGISTER_BYTES;
    while (draw &&
           memcmp(block + end - REGISTER_BYTES, block - size + end - REGISTER_BYTES, REGISTER_BYTES) == 0)
        end -= REGISTER_BYTES;
    fprintf(writer->out,
            is_direct3d_9(writer->pass) ? "set %s c%zu=" : "set %s cb0[%zu]=", stage_names[shader],
            first / REGISTER_BYTES);
    for (size_t at = first; at < end; at += sizeof(float))
        fprintf(writer->out, "%.9g%c", (double)*(const float *)(block + at),
                at + sizeof(float) < end ? ',' : '\n');
}

static void write_runs(const Writer *writer)
{
    const Pass *pass = writer->pass;
    const PassDraw *draws = pass->draws.data;
    for (size_t i = 0; i < draw_count(pass); i++) {
        if (changes_textures(pass, i)) {
            write_changed_textures(writer, i);
            fputs("\n[test]\n", writer->out);
        }
        if (!i)
            write_state(writer);
        for (int shader = 0; shader < SHADER_KINDS; shader++)
            write_changed_constants(writer, shader, i);
        if (pass->groups[0])
            fprintf(writer->out, "dispatch %u %u %u\n", pass->groups[0], pass->groups[1], pass->groups[2]);
        else
            fprintf(writer->out, "draw indexed triangle list %u first %u base vertex %u\n", draws[i].count,
                    draws[i].first, draws[i].base_vertex);
    }
}

void write_scene(const char *name, const Pass *pass)
{
    mkdir(SCENES, S_IRWXU | S_IRWXG | S_IRWXO); // a failure shows when the scene is opened
    Path path = scene_path(name);
    const Writer writer = {open_file(path, "w"), name, pass};
    fprintf(writer.out, "%% The pass '%s' of the frame benchmark, which writes this file on each run.\n",
            name);
    for (int i = 0; i < SHADER_KINDS; i++) {
        if (!pass->shaders[i].bytecode.size)
            continue;
        fprintf(writer.out, "\n[%s shader file]\n", stage_names[i]);
        write_data(&writer, stage_names[i], pass->shaders[i].bytecode);
    }
    write_picture(&writer, "rtv 0", "colour", &pass->colour);
    write_picture(&writer, "dsv", "depth", &pass->depth);
    if (pass->groups[0])
        fprintf(writer.out, "\n[uav 0]\nformat r32_uint\nsize (raw_buffer, %zu)\n",
                pass->buffer_size / sizeof(uint32_t));
    else
        write_geometry(&writer);
    write_samplers(&writer);
    write_runs(&writer);
    close_file(writer.out, path);
}
