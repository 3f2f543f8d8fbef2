// Targets for the preprocessor, the parser and the decoders, and the tools that take what they make.
#include "fuzz/targets.h"

typedef struct Search {
    size_t size;
    bool is_sound;
} Search;

bool is_dxbc(Span input)
{
    return input.length >= strlen("DXBC") && memcmp(input.data, "DXBC", strlen("DXBC")) == 0;
}

// The high half of the version token is 0xfffe or 0xffff.
static bool is_sm1(Span input)
{
    const uint8_t *token = (const uint8_t *)input.data;
    return input.length >= sizeof(uint32_t) && token[3] == 0xff && token[2] >= 0xfe;
}

static swz_shader *load_code(swz_context *context, Span input)
{
    swz_load_options options = SWZ_INIT(swz_load_options);
    options.code_only = true;
    swz_shader *shader;
    swz_shader_load(context, input.data, input.length, &options, &shader, NULL);
    return shader;
}

static swz_blob *list_shader(const swz_shader *shader, swz_listing_style style)
{
    swz_listing_options options = SWZ_INIT(swz_listing_options);
    options.style = style;
    swz_blob *listing;
    swz_shader_disassemble(shader, &options, &listing, NULL);
    return listing;
}

swz_blob *assemble_input(swz_context *context, Span input)
{
    swz_shader *shader = load_code(context, input);
    swz_blob *bytecode = NULL;
    if (shader)
        swz_shader_assemble(shader, NULL, &bytecode, NULL);
    swz_shader_destroy(shader);
    return bytecode;
}

swz_blob *list_input(swz_context *context, Span input, swz_listing_style style)
{
    swz_shader *shader = load_code(context, input);
    swz_blob *listing = shader ? list_shader(shader, style) : NULL;
    swz_shader_destroy(shader);
    return listing;
}

// Each path names the including file itself, which exercises the limit on depth.
static bool include_input(void *user, const char *path, const char *parent, bool angled,
                          swz_included_file *file)
{
    const Span *input = user;
    *file = (swz_included_file){path, input->data, input->length};
    return !angled;
}

static bool is_inside(void *user, const swz_found_shader *found)
{
    Search *search = user;
    return search->is_sound = found->offset <= search->size && found->size <= search->size - found->offset;
}

static bool extracts_only_the_input(swz_context *context, Span input, swz_diagnostics *diagnostics)
{
    Search search = {input.length, .is_sound = true};
    swz_extract(context, input.data, input.length, is_inside, &search, diagnostics);
    return search.is_sound;
}

static bool is_plain_text(Span text)
{
    for (size_t at = 0, bytes; at < text.length; at += bytes) {
        bool is_layout = text.data[at] == '\n' || text.data[at] == '\t';
        bytes = is_layout ? 1 : swz_printable_length(text.data + at, text.length - at);
        if (!bytes)
            return false;
    }
    return true;
}

static const char *use_shader(const swz_shader *shader, Span input, swz_diagnostics *diagnostics)
{
    swz_shader_check(shader, NULL, diagnostics);
    swz_reflection *reflection;
    swz_shader_reflect(shader, &reflection, diagnostics);
    swz_reflection_destroy(reflection);
    swz_blob *bytecode;
    swz_shader_assemble(shader, NULL, &bytecode, diagnostics);
    swz_blob_destroy(bytecode);
    swz_blob *listing = list_shader(shader, variation(input) & 2 ? SWZ_LISTING_FXC : SWZ_LISTING_EXACT);
    bool is_plain = !listing || is_plain_text(blob_span(listing));
    swz_blob_destroy(listing);
    return is_plain ? NULL : "a listing is safe on a terminal";
}

static const char *use_tools(swz_context *context, Span input, bool validate)
{
    swz_diagnostics *diagnostics;
    if (swz_diagnostics_create(context, &diagnostics) != SWZ_OK)
        return "a list of messages can be made";
    swz_load_options options = SWZ_INIT(swz_load_options);
    options.include = include_input;
    options.user = &input;
    options.validate = validate;
    swz_shader *shader;
    const char *broken = NULL;
    if (swz_shader_load(context, input.data, input.length, &options, &shader, diagnostics) == SWZ_OK)
        broken = use_shader(shader, input, diagnostics);
    else if (!swz_diagnostics_count(diagnostics))
        broken = "a refusal has a message";
    swz_shader_destroy(shader);
    if (!extracts_only_the_input(context, input, diagnostics))
        broken = "what is extracted is in the file";
    for (size_t i = 0; i < swz_diagnostics_count(diagnostics); i++)
        if (!is_plain_text(span_of(swz_diagnostics_get(diagnostics, i)->text)))
            broken = "a message is safe on a terminal";
    swz_diagnostics_destroy(diagnostics);
    return broken;
}

static const char *use_bytecode(swz_context *context, Span input)
{
    const char *broken = use_tools(context, input, false);
    swz_blob *listing = list_input(context, input, SWZ_LISTING_FULL);
    if (!listing)
        return broken;
    if (!is_plain_text(blob_span(listing)))
        broken = "a full listing is safe on a terminal";
    swz_blob *again = assemble_input(context, blob_span(listing));
    if (!again || !same_bytes(blob_span(again), input))
        broken = "a full listing assembles to the same bytes";
    swz_blob_destroy(again);
    swz_blob_destroy(listing);
    return broken;
}

// Validating while loading also checks text that parsed only in part.
const char *fuzz_text(swz_context *context, Span input)
{
    return use_tools(context, input, input.length & 1);
}

const char *fuzz_sm1(swz_context *context, Span input)
{
    return is_sm1(input) ? use_bytecode(context, input) : NULL;
}

const char *fuzz_dxbc(swz_context *context, Span input)
{
    return is_dxbc(input) ? use_bytecode(context, input) : NULL;
}
