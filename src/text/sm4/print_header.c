// The comments above an SM4/5 listing: notes, signatures and tessellation.
#include "binary/dxbc.h"
#include "isa/reflection.h"
#include "isa/signature.h"
#include "text/sm4/printer.h"

// What the notes say of the code.
typedef struct Summary {
    uint32_t global_flags, control_points, domain, partitioning, tess_output;
    bool needs_debug_layer, runs_per_sample;
} Summary;

static void summarise(Summary *summary, const Instruction *instruction)
{
    switch (instruction->opcode) {
    case SM4_DCL_GLOBALFLAGS: summary->global_flags |= instruction->controls; break;
    case SM4_DCL_INPUT_CONTROL_POINT_COUNT: // a hull shader's output count comes later
    case SM4_DCL_OUTPUT_CONTROL_POINT_COUNT: summary->control_points = sm4_control_points(instruction); break;
    case SM4_DCL_TESSELLATOR_DOMAIN: summary->domain = sm4_domain(instruction); break;
    case SM4_DCL_TESSELLATOR_PARTITIONING: summary->partitioning = sm4_partitioning(instruction); break;
    case SM4_DCL_TESSELLATOR_OUTPUT_PRIMITIVE: summary->tess_output = sm4_tess_output(instruction); break;
    case SM4_ABORT: summary->needs_debug_layer = true; break;
    case SM4_CUSTOMDATA:
        summary->needs_debug_layer |= sm4_custom_class(instruction) == SM4_CUSTOM_MESSAGE;
        break;
    case SM4_DCL_INPUT_PS_SGV:
    case SM4_DCL_INPUT_PS_SIV:
    case SM4_DCL_INPUT_PS:
        summary->runs_per_sample |=
            sm4_interpolation(instruction) >= SM4_INTERPOLATION_LINEAR_SAMPLE ||
            (instruction->word_count && sm4_declared_name(instruction) == SM4_NAME_SAMPLE_INDEX);
        break;
    default: break;
    }
}

// ---- Notes ----

// By their bits in the SFI0 chunk. A listing has no note for bit 1, and puts a global flag's in its place.
enum { FEATURE_EARLY_DEPTH_STENCIL = 1 << 1 };
static const char *const features[] = {
    "Double-precision floating point",
    "Early depth-stencil",
    "UAVs at every shader stage",
    "64 UAV slots",
    "Minimum-precision data types",
    "Double-precision extensions for 11.1",
    "Shader extensions for 11.1",
    "Comparison filtering for feature level 9",
    "Tiled resources",
    "PS Output Stencil Ref",
    "PS Inner Coverage",
    "Typed UAV Load Additional Formats",
    "Raster Ordered UAVs",
    "SV_RenderTargetArrayIndex or SV_ViewportArrayIndex from any shader feeding rasterizer",
};

static void print_notes(Sm4Printer *printer, const Summary *summary)
{
    const Chunk *chunk = dxbc_find_chunk(printer->program, TAG_SFI0);
    uint32_t needed = chunk && chunk->size >= DXBC_WORD_BYTES ? dxbc_word(chunk->data) : 0;
    needed = bit_field(needed, 0, COUNT_OF(features)) & ~(uint32_t)FEATURE_EARLY_DEPTH_STENCIL;
    if (summary->global_flags & SM4_GLOBAL_EARLY_DEPTH_STENCIL)
        needed |= FEATURE_EARLY_DEPTH_STENCIL;
    if (needed) {
        sm4_put(printer, "//\n// Note: shader requires additional functionality:\n");
        for (size_t i = 0; i < COUNT_OF(features); i++)
            if (needed >> i & 1)
                text_format(printer->text, "//       %s\n", features[i]);
        sm4_put(printer, "//\n");
    }
    if (summary->needs_debug_layer)
        sm4_put(printer, "//\n// Note: SHADER WILL ONLY WORK WITH THE DEBUG SDK LAYER ENABLED.\n//\n");
}

static void print_tessellation(Sm4Printer *printer, const Summary *summary)
{
    // Each has a place for every value of its field.
    static const char *const domains[4] = {"", "Isoline", "Triangle", "Quadrilateral"};
    static const char outputs[8][28] = {"", "Point", "Line", "Clockwise Triangles",
                                        "Counter-Clockwise Triangles"};
    static const char partitionings[8][20] = {"", "Integer", "Integer Power of 2", "Odd Fractional",
                                              "Even Fractional"};
    if (summary->domain)
        text_format(printer->text,
                    "// Tessellation Domain   # of control points\n"
                    "// -------------------- --------------------\n"
                    "// %-20s %20u\n//\n",
                    domains[summary->domain], summary->control_points);
    if (summary->tess_output)
        text_format(printer->text,
                    "// Tessellation Output Primitive  Partitioning Type \n"
                    "// ------------------------------ ------------------\n"
                    "// %-30s %-18s\n//\n",
                    outputs[summary->tess_output], partitionings[summary->partitioning]);
}

// ---- Signatures ----

static const Sm4Keyword pixel_outputs[] = {
    {"SV_Target", SYSTEM_VALUE_TARGET},
    {"SV_Depth", SYSTEM_VALUE_DEPTH},
    {"SV_Coverage", SYSTEM_VALUE_COVERAGE},
    {"SV_DepthGreaterEqual", SYSTEM_VALUE_DEPTH_AT_LEAST},
    {"SV_DepthLessEqual", SYSTEM_VALUE_DEPTH_AT_MOST},
    {"SV_StencilRef", SYSTEM_VALUE_STENCIL_REFERENCE},
    {"COLOR", SYSTEM_VALUE_TARGET},
    {"DEPTH", SYSTEM_VALUE_DEPTH},
    {0},
};

static const Sm4Keyword own_registers[] = {
    {"primID", SM4_NAME_PRIMITIVE_ID},
    {"oDepth", SYSTEM_VALUE_DEPTH},
    {"oMask", SYSTEM_VALUE_COVERAGE},
    {"oDepthGE", SYSTEM_VALUE_DEPTH_AT_LEAST},
    {"oDepthLE", SYSTEM_VALUE_DEPTH_AT_MOST},
    {"oStencilRef", SYSTEM_VALUE_STENCIL_REFERENCE},
    {0},
};

typedef struct SignatureTable {
    bool is_output, has_streams;
} SignatureTable;

typedef struct MaskText {
    char text[sizeof "xyzw"];
} MaskText;

static MaskText spread_mask(uint8_t mask)
{
    MaskText letters = {"xyzw"};
    for (unsigned i = 0; letters.text[i]; i++)
        if (!(mask >> i & 1))
            letters.text[i] = ' ';
    return letters;
}

static const char *keyword_or(const Sm4Keyword *list, uint32_t value, const char *otherwise)
{
    const char *text = sm4_keyword_text(list, value);
    return text ? text : otherwise;
}

static uint32_t shown_system_value(const Sm4Printer *printer, const SignatureTable *table,
                                   const SignatureElement *element)
{
    if (element->system_value || !table->is_output || printer->program->version.stage != SWZ_STAGE_PIXEL)
        return element->system_value;
    for (const Sm4Keyword *output = pixel_outputs; output->text; output++)
        if (same_word(output->text, strlen(output->text), element->semantic))
            return output->value;
    return SM4_NAME_UNDEFINED;
}

static void print_element(Sm4Printer *printer, const SignatureTable *table, const SignatureElement *element)
{
    const char *name = sm4_safe_name(printer, element->semantic);
    if (table->has_streams || strchr(name, ':'))
        name = arena_format(&printer->task->scratch, "m%u:%s", element->stream, name);
    uint32_t value = shown_system_value(printer, table, element);
    const char *system_value = keyword_or(signature_system_values, value, "NONE");
    const char *format = keyword_or(signature_component_types, element->component_type, "unknown");
    if (element->min_precision)
        format = keyword_or(sm4_precisions, element->min_precision, format);
    if (element->register_number == SIGNATURE_NO_REGISTER)
        text_format(printer->text, "// %-20s %5u    N/A %8s %8s %7s %6s\n", name, element->semantic_index,
                    keyword_or(own_registers, value, "special"), system_value, format,
                    element->used_mask ? "YES" : "NO");
    else
        text_format(printer->text, "// %-20s %5u   %s %8u %8s %7s   %s\n", name, element->semantic_index,
                    spread_mask(element->mask).text, element->register_number, system_value, format,
                    spread_mask(element->used_mask).text);
}

// Whether its row reads back as the same element.
static bool fits_row(const Sm4Printer *printer, const SignatureTable *table, const SignatureElement *element)
{
    bool has_format = element->min_precision
                          ? sm4_keyword_text(sm4_precisions, element->min_precision) &&
                                element->component_type == signature_type_of_precision(element->min_precision)
                          : sm4_keyword_text(signature_component_types, element->component_type) != NULL;
    bool has_masks = element->register_number != SIGNATURE_NO_REGISTER ||
                     (element->mask == MASK_X && element->used_mask <= MASK_X);
    return has_format && has_masks && sm4_keyword_text(signature_system_values, element->system_value) &&
           !(table->is_output && element->system_value >= SYSTEM_VALUE_TARGET) &&
           !strcmp(sm4_safe_name(printer, element->semantic), element->semantic);
}

static void print_signature(Sm4Printer *printer, const char *title, const Signature *signature,
                            bool is_output)
{
    if (!signature->present)
        return;
    SignatureTable table = {.is_output = is_output};
    FOR_EACH (const SignatureElement, element, &signature->elements) {
        table.has_streams |= element->stream != 0;
        if (printer->style == SWZ_LISTING_FULL && printer->program->chunks.count &&
            !fits_row(printer, &table, element)) {
            text_format(printer->text, "//\n// No table can show the %s signature; its chunk holds it.\n",
                        title);
            return;
        }
    }
    text_format(printer->text,
                "//\n// %s signature:\n//\n"
                "// Name                 Index   Mask Register SysValue  Format   Used\n"
                "// -------------------- ----- ------ -------- -------- ------- ------\n",
                title);
    FOR_EACH (const SignatureElement, element, &signature->elements)
        print_element(printer, &table, element);
    if (signature->elements.count)
        sm4_put(printer, "//\n");
    else
        text_format(printer->text, "// no %s\n", title);
}

void sm4_print_header(Sm4Printer *printer)
{
    const Program *program = printer->program;
    Summary summary = {0};
    FOR_EACH (const Instruction, instruction, &program->instructions)
        summarise(&summary, instruction);

    const char *creator =
        program->reflection && program->reflection->creator ? program->reflection->creator : "Swizzle";
    sm4_put(printer, "//\n// Generated by ");
    text_add_printable(printer->text, creator, strlen(creator));
    sm4_put(printer, "\n//\n");
    print_notes(printer, &summary);
    if (program->reflection)
        sm4_print_reflection(printer);
    print_signature(printer, "Patch Constant", &program->patch_constants,
                    writes_patch_constants(program->version));
    print_signature(printer, "Input", &program->inputs, false);
    print_signature(printer, "Output", &program->outputs, true);
    print_tessellation(printer, &summary);
    if (summary.runs_per_sample)
        sm4_put(printer, "// Pixel Shader runs at sample frequency\n//\n");
    sm4_print_interfaces(printer);
}
