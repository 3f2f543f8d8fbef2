// swizzle dis: any shader to a listing.
#include "command.h"
#include "host.h"
#include "output.h"
#include "report.h"

static const Option fxc_option = {"fxc", .help = "print literals as fxc does, which may lose bits"};
static const Option full_option = {"full", .help = "add all else that the file holds"};

static bool disassemble(const Host *host, const swz_shader *shader)
{
    swz_listing_options options = SWZ_INIT(swz_listing_options);
    options.style = option_count(host->arguments, &fxc_option)    ? SWZ_LISTING_FXC
                    : option_count(host->arguments, &full_option) ? SWZ_LISTING_FULL
                                                                  : SWZ_LISTING_EXACT;
    swz_blob *listing;
    bool ok = succeeded(swz_shader_disassemble(shader, &options, &listing, messages)) &&
              write_file(option_text(host->arguments, &output_option, 0), swz_blob_data(listing),
                         swz_blob_size(listing));
    swz_blob_destroy(listing);
    return ok;
}

static int run(const Arguments *arguments)
{
    if (option_count(arguments, &fxc_option) && option_count(arguments, &full_option)) {
        (void)fail("conflicting-options", "--fxc may lose bits and --full keeps them all; give one");
        return EXIT_USAGE;
    }
    return with_shader(arguments, SWZ_LOAD_CODE, disassemble);
}

const Command dis_command = {
    .name = "dis",
    .summary = "List a shader as assembly",
    .usage = "SHADER [-o OUT] [--fxc | --full]",
    .details = "The listing assembles to the same instructions; with --full, to the same file.\n\n"
               "Example:\n"
               "  swizzle dis --full shader.bin -o shader.asm\n",
    .operand = "shader",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&output_option, &fxc_option, &full_option, LOAD_OPTIONS, NULL},
    .run = run,
};
