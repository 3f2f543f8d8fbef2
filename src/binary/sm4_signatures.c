#include "binary/sm4_signatures.h"

#include "base/limits.h"
#include "base/text.h"
#include "isa/semantics.h"

#include <stdlib.h>

typedef struct TessFactor {
    Sm4Domain domain;
    const char *semantic;
    uint32_t index, system_value;
} TessFactor;

#define EDGE "SV_TessFactor"
#define INSIDE "SV_InsideTessFactor"

// By Sm4Name, from SM4_NAME_QUAD_U0_EDGE.
static const TessFactor tess_factors[] = {
    {SM4_DOMAIN_QUAD, EDGE, 0, SYSTEM_VALUE_QUAD_EDGE},
    {SM4_DOMAIN_QUAD, EDGE, 1, SYSTEM_VALUE_QUAD_EDGE},
    {SM4_DOMAIN_QUAD, EDGE, 2, SYSTEM_VALUE_QUAD_EDGE},
    {SM4_DOMAIN_QUAD, EDGE, 3, SYSTEM_VALUE_QUAD_EDGE},
    {SM4_DOMAIN_QUAD, INSIDE, 0, SYSTEM_VALUE_QUAD_INSIDE},
    {SM4_DOMAIN_QUAD, INSIDE, 1, SYSTEM_VALUE_QUAD_INSIDE},
    {SM4_DOMAIN_TRIANGLE, EDGE, 0, SYSTEM_VALUE_TRIANGLE_EDGE},
    {SM4_DOMAIN_TRIANGLE, EDGE, 1, SYSTEM_VALUE_TRIANGLE_EDGE},
    {SM4_DOMAIN_TRIANGLE, EDGE, 2, SYSTEM_VALUE_TRIANGLE_EDGE},
    {SM4_DOMAIN_TRIANGLE, INSIDE, 0, SYSTEM_VALUE_TRIANGLE_INSIDE},
    {SM4_DOMAIN_ISOLINE, EDGE, 1, SYSTEM_VALUE_LINE_DETAIL},
    {SM4_DOMAIN_ISOLINE, EDGE, 0, SYSTEM_VALUE_LINE_DENSITY},
};

typedef struct Deriver {
    Task *task;
    const Program *program;
    Signature *signatures;
    uint32_t stream;
    Sm4Domain domain;
    bool has_control_point_phase, in_patch_phase;
} Deriver;

static bool is_named_register(const SignatureElement *element)
{
    return element->register_number == SIGNATURE_NO_REGISTER;
}

static bool same_register(const SignatureElement *a, const SignatureElement *b)
{
    return a->stream == b->stream && a->register_number == b->register_number &&
           (!is_named_register(a) || same_word(a->semantic, strlen(a->semantic), b->semantic));
}

// ---- From declarations ----

// Declarations of parts of a register, or of the same one in several phases, make one element.
static void add_element(Deriver *deriver, SignatureKind kind, SignatureElement element, Location where)
{
    Signature *signature = &deriver->signatures[kind];
    bool is_distance =
        element.system_value == SM4_NAME_CLIP_DISTANCE || element.system_value == SM4_NAME_CULL_DISTANCE;
    FOR_EACH (SignatureElement, other, &signature->elements) {
        if (other->system_value != element.system_value || other->stream != element.stream)
            continue;
        if (same_register(other, &element) &&
            (is_distance || other->semantic_index == element.semantic_index)) {
            other->mask = other->used_mask |= element.used_mask;
            return;
        }
        element.semantic_index += is_distance;
    }
    if (signature->elements.count == LIMIT_PORTS)
        task_fail(deriver->task, SWZ_ERROR_LIMIT, where, "signature-too-large",
                  "a signature may have at most %d elements", LIMIT_PORTS);
    LIST_PUSH(&deriver->task->scratch, &signature->elements, element);
}

static void set_meaning(SignatureElement *element, Meaning meaning)
{
    element->semantic = meaning.semantic;
    element->semantic_index = 0;
    element->component_type = meaning.type == SWZ_TYPE_UINT ? COMPONENT_UINT : COMPONENT_FLOAT;
}

static void set_tess_factor(SignatureElement *element, const TessFactor *factor)
{
    element->semantic = factor->semantic;
    element->semantic_index = factor->index;
    element->system_value = factor->system_value;
}

static void set_system_value(SignatureElement *element, uint32_t name)
{
    if (name - SM4_NAME_QUAD_U0_EDGE < COUNT_OF(tess_factors)) {
        set_tess_factor(element, &tess_factors[name - SM4_NAME_QUAD_U0_EDGE]);
    } else if (system_value_meaning(name).semantic) {
        set_meaning(element, system_value_meaning(name));
        element->system_value = name;
    }
}

static SignatureElement numbered_element(const Instruction *declaration, bool is_target)
{
    const Operand *operand = &declaration->operands[0];
    uint32_t number = operand->index_count ? operand->index[operand->index_count - 1].offset : 0;
    SignatureElement element = {.semantic = is_target ? "SV_Target" : "TEXCOORD",
                                .semantic_index = number,
                                .component_type = signature_type_of_precision(operand->min_precision),
                                .register_number = number,
                                .min_precision = operand->min_precision,
                                .mask = operand->mask,
                                .used_mask = operand->mask};
    if (sm4_info(declaration->opcode)->words[0] == SM4_WORD_NAME)
        set_system_value(&element, sm4_declared_name(declaration));
    return element;
}

static SignatureElement named_element(const Operand *operand)
{
    SignatureElement element = {.system_value = operand->file == REG_PRIMITIVE_ID ? SM4_NAME_PRIMITIVE_ID : 0,
                                .register_number = SIGNATURE_NO_REGISTER,
                                .min_precision = operand->min_precision,
                                .mask = MASK_X,
                                .used_mask = MASK_X};
    set_meaning(&element, register_meaning(operand->file));
    return element;
}

// SIGNATURE_KINDS for a register that is in none.
static SignatureKind signature_of(const Deriver *deriver, RegisterFile file)
{
    swz_stage stage = deriver->program->version.stage;
    switch (file) {
    case REG_INPUT:
    case REG_INPUT_CONTROL_POINT: return SIGNATURE_INPUT;
    case REG_OUTPUT_CONTROL_POINT:
        return deriver->has_control_point_phase ? SIGNATURE_KINDS : SIGNATURE_INPUT;
    case REG_PRIMITIVE_ID: return stage == SWZ_STAGE_GEOMETRY ? SIGNATURE_INPUT : SIGNATURE_KINDS;
    case REG_PATCH_CONSTANT: return stage == SWZ_STAGE_DOMAIN ? SIGNATURE_PATCH : SIGNATURE_KINDS;
    case REG_OUTPUT: return deriver->in_patch_phase ? SIGNATURE_PATCH : SIGNATURE_OUTPUT;
    default: return register_infos[file].role == ROLE_OUTPUT ? SIGNATURE_OUTPUT : SIGNATURE_KINDS;
    }
}

static void declare(Deriver *deriver, const Instruction *declaration)
{
    const Operand *operand = &declaration->operands[0];
    SignatureKind kind = signature_of(deriver, operand->file);
    if (kind == SIGNATURE_KINDS)
        return;
    bool is_target = kind == SIGNATURE_OUTPUT && deriver->program->version.stage == SWZ_STAGE_PIXEL;
    SignatureElement element = register_meaning(operand->file).semantic
                                   ? named_element(operand)
                                   : numbered_element(declaration, is_target);
    element.stream = kind == SIGNATURE_OUTPUT ? deriver->stream : 0;
    add_element(deriver, kind, element, declaration->where);
}

static void visit(Deriver *deriver, const Instruction *instruction)
{
    if (sm4_declares_port(instruction->opcode))
        declare(deriver, instruction);
    switch (instruction->opcode) {
    case SM4_HS_CONTROL_POINT_PHASE: deriver->has_control_point_phase = true; break;
    case SM4_HS_FORK_PHASE:
    case SM4_HS_JOIN_PHASE: deriver->in_patch_phase = true; break;
    case SM4_DCL_STREAM: deriver->stream = instruction->operands[0].index[0].offset; break;
    case SM4_DCL_TESSELLATOR_DOMAIN: deriver->domain = sm4_domain(instruction); break;
    default: break;
    }
}

// A domain shader lists the factors that it does not read too. They go where fxc would put them, if free.
static void add_unread_factors(Deriver *deriver)
{
    uint32_t edges = 0;
    for (const TessFactor *factor = tess_factors; factor < tess_factors + COUNT_OF(tess_factors); factor++) {
        if (factor->domain != deriver->domain)
            continue;
        bool is_edge = !strcmp(factor->semantic, EDGE);
        edges += is_edge;
        SignatureElement element = {.component_type = COMPONENT_FLOAT,
                                    .register_number = factor->index + (is_edge ? 0 : edges),
                                    .mask = MASK_X};
        set_tess_factor(&element, factor);
        bool is_taken = false;
        FOR_EACH (const SignatureElement, other, &deriver->signatures[SIGNATURE_PATCH].elements)
            is_taken |=
                (same_register(other, &element) && other->mask & MASK_X) ||
                (other->system_value == factor->system_value && other->semantic_index == factor->index);
        if (!is_taken)
            add_element(deriver, SIGNATURE_PATCH, element, deriver->program->where);
    }
}

// An element is a vector, so it takes in the unused components below its last, down to its neighbour's.
static void widen_masks(Signature *signature)
{
    FOR_EACH (SignatureElement, element, &signature->elements) {
        if (element->system_value == SM4_NAME_POSITION)
            element->mask = MASK_ALL;
        if (element->system_value)
            continue;
        uint8_t taken = 0;
        FOR_EACH (const SignatureElement, other, &signature->elements)
            if (other != element && same_register(other, element))
                taken |= other->mask;
        for (uint8_t component = MASK_Z; component; component >>= 1)
            if (element->mask & component << 1 && !(taken & component))
                element->mask |= component;
    }
}

static int compare_elements(const void *left, const void *right)
{
    const SignatureElement *a = left, *b = right;
    const uint32_t keys[][2] = {{a->stream, b->stream},
                                {a->register_number, b->register_number},
                                {a->mask, b->mask},
                                {a->system_value, b->system_value},
                                {a->semantic_index, b->semantic_index}};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return strcmp(a->semantic, b->semantic);
}

void sm4_derive_signatures(Task *task, const Program *program, Signature signatures[SIGNATURE_KINDS])
{
    swz_stage stage = program->version.stage;
    signatures[SIGNATURE_INPUT] = signatures[SIGNATURE_OUTPUT] = (Signature){.present = true};
    signatures[SIGNATURE_PATCH] =
        (Signature){.present = stage == SWZ_STAGE_HULL || stage == SWZ_STAGE_DOMAIN};
    Deriver deriver = {.task = task, .program = program, .signatures = signatures};
    FOR_EACH (const Instruction, instruction, &program->instructions)
        visit(&deriver, instruction);
    if (stage == SWZ_STAGE_DOMAIN)
        add_unread_factors(&deriver);
    for (Signature *signature = signatures; signature < signatures + SIGNATURE_KINDS; signature++) {
        widen_masks(signature);
        if (signature->elements.count)
            qsort(signature->elements.items, signature->elements.count, sizeof(SignatureElement),
                  compare_elements);
    }
    // Such a hull shader passes its control points through.
    if (stage == SWZ_STAGE_HULL && !deriver.has_control_point_phase)
        signatures[SIGNATURE_OUTPUT] = signatures[SIGNATURE_INPUT];
}

// ---- Against a signature that is given ----

const SignatureElement *signature_find_missing(const Signature *signature, const Signature *derived)
{
    FOR_EACH (const SignatureElement, declared, &derived->elements) {
        uint8_t missing = declared->used_mask;
        FOR_EACH (const SignatureElement, element, &signature->elements)
            if (same_register(element, declared) &&
                (!declared->system_value || declared->system_value == element->system_value))
                missing &= (uint8_t)~element->mask;
        if (missing)
            return declared;
    }
    return NULL;
}

Signature signature_with_uses(Arena *arena, const Signature *signature, const Signature *derived)
{
    Signature copy = {.present = true};
    FOR_EACH (const SignatureElement, element, &signature->elements) {
        LIST_PUSH(arena, &copy.elements, *element);
        FOR_EACH (const SignatureElement, declared, &derived->elements)
            if (same_register(element, declared))
                LIST_LAST(&copy.elements)->used_mask |= declared->used_mask & element->mask;
    }
    return copy;
}

bool signatures_equal(const Signature *a, const Signature *b)
{
    if (a->elements.count != b->elements.count)
        return false;
    for (uint32_t i = 0; i < a->elements.count; i++) {
        const SignatureElement *x = &a->elements.items[i], *y = &b->elements.items[i];
        if (compare_elements(x, y) || x->component_type != y->component_type ||
            x->min_precision != y->min_precision || x->used_mask != y->used_mask)
            return false;
    }
    return true;
}
