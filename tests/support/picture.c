#include "support/picture.h"

#include "support/test.h"

#include <png.h>
#include <stdlib.h>

Picture read_picture(const char *path)
{
    png_image image = {.version = PNG_IMAGE_VERSION};
    if (!png_image_begin_read_from_file(&image, path))
        fail_msg("cannot read %s: %s", path, image.message);
    image.format = PNG_FORMAT_RGBA;
    Picture picture = {image.width, image.height, malloc((size_t)image.width * image.height * 4)};
    assert_true(png_image_finish_read(&image, NULL, picture.pixels, 0, NULL));
    return picture;
}
