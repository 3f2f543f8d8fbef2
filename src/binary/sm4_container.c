// Chooses the chunks of an assembled SM4/5 shader.
#include "binary/dxbc_write.h"
#include "binary/encode.h"
#include "binary/level9.h"
#include "binary/rdef.h"
#include "binary/sm4_encode.h"
#include "binary/sm4_signatures.h"

typedef struct ContainerBuilder {
    Task *task;
    const Program *program;
    const Program *original; // whose chunks are kept: the program itself, another, or NULL
    LIST(Chunk) chunks;
    uint32_t features;
    bool code_changed; // from the original's, if that is known
    bool level9_changed;
} ContainerBuilder;

static const char *const signature_titles[] = {"input", "output", "patch constant"};

static Text new_body(ContainerBuilder *builder)
{
    return (Text){.arena = &builder->task->scratch};
}

static Chunk *find_chunk(ContainerBuilder *builder, uint32_t tag)
{
    FOR_EACH (Chunk, chunk, &builder->chunks)
        if (chunk->tag == tag)
            return chunk;
    return NULL;
}

// In place of `old`, or at the end if that is NULL.
static void set_chunk(ContainerBuilder *builder, Chunk *old, uint32_t tag, const Text *body)
{
    Chunk chunk = {tag, bytes_written(body), (const uint8_t *)body->data};
    if (old)
        *old = chunk;
    else
        LIST_PUSH(&builder->task->scratch, &builder->chunks, chunk);
}

static bool holds(const Chunk *chunk, const Text *body)
{
    return chunk->data && chunk->size == body->length && !memcmp(chunk->data, body->data, body->length);
}

static Chunk *find_code(ContainerBuilder *builder)
{
    Chunk *code = find_chunk(builder, TAG_SHEX);
    return code ? code : find_chunk(builder, TAG_SHDR);
}

// ---- Signatures ----

static const Signature *program_signature(const Program *program, SignatureKind kind)
{
    const Signature *all[] = {&program->inputs, &program->outputs, &program->patch_constants};
    return all[kind];
}

static Chunk *find_signature(ContainerBuilder *builder, SignatureKind kind)
{
    Chunk *chunk = NULL;
    for (const SignatureLayout *layout = dxbc_signature_layouts[kind]; layout->tag && !chunk; layout++)
        chunk = find_chunk(builder, layout->tag);
    return chunk;
}

// The plainest that will do. As with fxc, the shader's features and stage ask for more than the elements may.
static const SignatureLayout *choose_layout(const ContainerBuilder *builder, SignatureKind kind,
                                            const Signature *signature)
{
    Version version = builder->program->version;
    bool needs_precision = builder->features & FEATURE_MINIMUM_PRECISION;
    bool needs_stream = kind == SIGNATURE_OUTPUT && version.stage == SWZ_STAGE_GEOMETRY && version.major >= 5;
    FOR_EACH (const SignatureElement, element, &signature->elements) {
        needs_precision |= element->min_precision != SM4_PRECISION_DEFAULT;
        needs_stream |= element->stream != 0;
    }
    const SignatureLayout *layout = dxbc_signature_layouts[kind];
    while (layout[1].tag && layout[1].has_precision >= needs_precision &&
           layout[1].has_stream >= needs_stream)
        layout++;
    return layout;
}

static const char *element_text(ContainerBuilder *builder, const SignatureElement *element)
{
    if (element->register_number == SIGNATURE_NO_REGISTER)
        return element->semantic;
    return arena_format(&builder->task->scratch, "register %u", element->register_number);
}

static bool declares_as_original(ContainerBuilder *builder, SignatureKind kind, const Signature *derived)
{
    Signature original[SIGNATURE_KINDS];
    sm4_derive_signatures(builder->task, builder->original, original);
    return signatures_equal(derived, &original[kind]);
}

// The listing's table, or else the original's signature, or else one made from the declarations.
static Signature choose_signature(ContainerBuilder *builder, SignatureKind kind, const Signature *derived)
{
    const Signature *listed = program_signature(builder->program, kind);
    const Signature *given =
        listed->present || !builder->original ? listed : program_signature(builder->original, kind);
    if (!given->present)
        return *derived;
    const SignatureElement *missing = signature_find_missing(given, derived);
    if (missing && given == listed)
        task_warning(
            builder->task, builder->program->where, "signature-mismatch",
            "the %s signature does not describe %s as it is declared; mend the table in the comments, "
            "or remove it to have one made",
            signature_titles[kind], element_text(builder, missing));
    if (given == listed || declares_as_original(builder, kind, derived))
        return *given;
    if (!missing)
        return signature_with_uses(&builder->task->scratch, given, derived);
    task_warning(
        builder->task, builder->program->where, "signature-replaced",
        "the original's %s signature does not describe %s as it is declared, so one is made from the "
        "declarations; to keep the semantics, add the table that 'dis' prints and give it a row",
        signature_titles[kind], element_text(builder, missing));
    return *derived;
}

static void put_signature(ContainerBuilder *builder, SignatureKind kind, const Signature *signature)
{
    Version version = builder->program->version;
    Chunk *old = find_signature(builder, kind);
    if (!signature->present)
        return;
    if (old && old->data) {
        Dxbc chunk = {builder->task, builder->original->where.source, old->data, old->size};
        Signature was = dxbc_read_signature(&chunk, old, kind, version);
        if (signatures_equal(signature, &was))
            return;
    }
    const SignatureLayout *layout = choose_layout(builder, kind, signature);
    Text body = new_body(builder);
    dxbc_write_signature(signature, layout, signature_is_output(kind, version), &body);
    set_chunk(builder, old, layout->tag, &body);
}

static void update_signatures(ContainerBuilder *builder)
{
    for (SignatureKind kind = 0; kind < SIGNATURE_KINDS; kind++)
        if (find_signature(builder, kind))
            put_signature(builder, kind, program_signature(builder->program, kind));
}

static void set_signatures(ContainerBuilder *builder)
{
    Signature derived[SIGNATURE_KINDS];
    sm4_derive_signatures(builder->task, builder->program, derived);
    // In fxc's order: what is read, then what is written.
    bool reads_patch = builder->program->version.stage == SWZ_STAGE_DOMAIN;
    const SignatureKind order[] = {SIGNATURE_INPUT, reads_patch ? SIGNATURE_PATCH : SIGNATURE_OUTPUT,
                                   reads_patch ? SIGNATURE_OUTPUT : SIGNATURE_PATCH};
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        Signature signature = choose_signature(builder, order[i], &derived[order[i]]);
        put_signature(builder, order[i], &signature);
    }
}

// ---- The other chunks ----

// A Direct3D 10 runtime looks only for SHDR, so what it could not run is in SHEX.
static void set_code(ContainerBuilder *builder)
{
    Text body = new_body(builder);
    sm4_encode_tokens(builder->task, builder->program, &body);
    Version version = builder->program->version;
    Chunk *old = find_code(builder);
    builder->code_changed = old && old->data && !holds(old, &body);
    bool is_extended = version.major >= 5 || version.stage == SWZ_STAGE_COMPUTE || builder->features;
    bool keeps_tag = old && (builder->original == builder->program || !builder->code_changed);
    set_chunk(builder, old, keeps_tag ? old->tag : is_extended ? TAG_SHEX : TAG_SHDR, &body);
}

// The original's flags stay, since not all of them show in the code.
static void set_features(ContainerBuilder *builder)
{
    Chunk *old = find_chunk(builder, TAG_SFI0);
    uint32_t kept = old && old->size >= DXBC_WORD_BYTES ? dxbc_word(old->data) : 0;
    if (!(builder->features & ~kept))
        return;
    Text body = new_body(builder);
    PUT_WORDS(&body, builder->features | kept, 0);
    set_chunk(builder, old, TAG_SFI0, &body);
}

// Whether the chunk says the same as `body`, however it is laid out.
static bool holds_level9(ContainerBuilder *builder, const Chunk *chunk, const Text *body)
{
    Level9 level9;
    if (!level9_decode(builder->task, builder->original->where.source, chunk, &level9))
        return false;
    Text again = new_body(builder);
    level9_encode(builder->task, &level9, &again);
    return again.length == body->length && !memcmp(again.data, body->data, body->length);
}

static void set_level9(ContainerBuilder *builder, const Level9 *level9)
{
    Chunk *old = find_chunk(builder, level9->tag);
    Text body = new_body(builder);
    level9_encode(builder->task, level9, &body);
    if (old ? holds_level9(builder, old, &body) : builder->original == builder->program)
        return;
    set_chunk(builder, old, level9->tag, &body);
    builder->level9_changed = true;
}

static void add_reflection(ContainerBuilder *builder)
{
    Text body = new_body(builder);
    rdef_encode(builder->program, &body);
    set_chunk(builder, NULL, TAG_RDEF, &body);
}

static void add_classes(ContainerBuilder *builder)
{
    Text body = new_body(builder);
    if (ifce_encode(builder->program, &body))
        set_chunk(builder, NULL, TAG_IFCE, &body);
    else if (sm4_interface_slots(builder->program))
        task_warning(
            builder->task, builder->program->where, "no-class-tables",
            "no tables of classes and interface slots fit the declared interfaces, so Direct3D could not "
            "bind classes to them; add fxc's tables, or assemble with the original shader");
}

static void warn_of_stale_chunks(ContainerBuilder *builder)
{
    const Program *program = builder->program;
    Version was = builder->original->version, is = program->version;
    if (was.stage != is.stage || was.major != is.major || was.minor != is.minor)
        task_warning(builder->task, program->where, "like-other-profile",
                     "this is %s but the original is %s, so the chunks kept from it may not apply",
                     profile_name(is).text, profile_name(was).text);
    if (!builder->code_changed)
        return;
    if (find_chunk(builder, TAG_SDBG) || find_chunk(builder, TAG_SPDB))
        task_warning(builder->task, program->where, "stale-chunk",
                     "the original's debug information is kept, but describes the code before this edit");
    if (find_chunk(builder, TAG_AON9) && !builder->level9_changed)
        task_warning(builder->task, program->where, "stale-chunk",
                     "the original's level-9 program is kept as it was, so Direct3D 9 hardware will not see "
                     "this edit; make it in the listing's SM2 program too");
}

static void keep_chunks(ContainerBuilder *builder, const Program *original)
{
    builder->original = original;
    FOR_EACH (const Chunk, chunk, &original->chunks)
        LIST_PUSH(&builder->task->scratch, &builder->chunks, *chunk);
}

void encode_sm4(Task *task, const Program *program, const Program *like, Text *bytes)
{
    ContainerBuilder builder = {.task = task, .program = program, .features = sm4_required_features(program)};
    bool is_full = program->chunks.count;
    if (is_full || (like && like->chunks.count))
        keep_chunks(&builder, is_full ? program : like);
    FOR_EACH (const Level9, level9, &program->level9)
        set_level9(&builder, level9);
    if (is_full) {
        update_signatures(&builder);
        set_code(&builder);
    } else {
        if (program->reflection && !find_chunk(&builder, TAG_RDEF))
            add_reflection(&builder);
        set_signatures(&builder);
        if (!find_chunk(&builder, TAG_IFCE))
            add_classes(&builder);
        set_code(&builder);
        set_features(&builder);
        if (builder.original)
            warn_of_stale_chunks(&builder);
    }
    task_stop_on_errors(task);
    dxbc_write(task, builder.chunks.items, builder.chunks.count, program->restoration, bytes);
}
