#include "run/stop_report.h"

#include "base/diagnostics.h"
#include "base/number.h"
#include "isa/matrix.h"
#include "isa/reads.h"
#include "isa/register_counts.h"
#include "isa/semantics.h"
#include "isa/sm1.h"
#include "validate/sm1_rules.h"

#include <math.h>
#include <stdio.h>

typedef struct Message {
    Version version;
    size_t length;
    char text[2048];
} Message;

static void say(Message *message, const char *format, ...) PRINTF_LIKE(2, 3);
static void say(Message *message, const char *format, ...)
{
    size_t room = sizeof message->text - message->length;
    va_list arguments;
    va_start(arguments, format);
    int wanted = vsnprintf(message->text + message->length, room, format, arguments);
    va_end(arguments);
    message->length += MIN((size_t)MAX(wanted, 0), room - 1);
}

// ---- Which components matter ----

static bool reads_texture(const Instruction *instruction)
{
    if (instruction->opcode <= SM1_LAST_OPCODE)
        return sm1_infos[instruction->opcode].form == SM1_FORM_TEXTURE && instruction->opcode != SM1_TEXCOORD;
    return strpbrk(sm4_info(instruction->opcode)->operands, "TU") != NULL;
}

// The components of a register that go into these components of the result.
static uint32_t components_read(const Instruction *instruction, const Use *use, uint32_t results)
{
    const Operand *source = use->operand;
    uint32_t index = 0;
    while (index < instruction->operand_count && source != &instruction->operands[index])
        index++;
    if (index == instruction->operand_count)
        return use->mask;
    if (source->file == REG_DOUBLE_LITERAL && source->selection == SELECT_SCALAR)
        return MASK_X | MASK_Y;
    uint32_t row = use->reg.index[0] - operand_register(source).index[0];
    if (index == SM1_MATRIX_OPERAND && sm1_matrix(instruction->opcode).rows && !(results >> row & 1))
        return 0;
    return use->mask & swizzled_components(source, positions_read(instruction, index, results));
}

// ---- Registers and their values ----

static void say_register(Message *message, const Operand *operand, Register reg, uint32_t mask)
{
    if (reg.file == REG_LITERAL || reg.file == REG_DOUBLE_LITERAL) {
        say(message, "literal");
        return;
    }
    say(message, "%s", register_infos[reg.file].spelling);
    bool has_number =
        reg.file != REG_IMMEDIATE_BUFFER &&
        (reg.index_count == 1 || reg.file == REG_INDEXABLE_TEMP || reg.file == REG_CONSTANT_BUFFER);
    bool has_indices = reg.file == REG_IMMEDIATE_BUFFER || register_is_numbered(message->version, reg.file);
    for (uint32_t i = 0; has_indices && i < reg.index_count; i++) {
        const Operand *relative = operand->index[i].relative;
        if (relative) {
            say(message, "[");
            say_register(message, relative, operand_register(relative), 1u << relative->swizzle[0]);
            say(message, " + %u]", reg.index[i]);
        } else {
            say(message, i == 0 && has_number ? "%u" : "[%u]", reg.index[i]);
        }
    }
    if (mask != MASK_ALL && register_components(message->version, reg.file) != MASK_X)
        say(message, ".%s", sm1_mask_name(mask).text);
}

// A double is found by its high word.
static bool is_number_at(Sm4OperandKind kind, uint32_t mask, uint32_t component)
{
    return mask >> component & 1 && (kind != SM4_KIND_DOUBLE || component % 2);
}

static bool is_real(Sm4OperandKind kind)
{
    return kind == SM4_KIND_FLOAT || kind == SM4_KIND_UNTYPED || kind == SM4_KIND_DOUBLE;
}

static double real_at(Sm4OperandKind kind, const uint32_t words[4], uint32_t component)
{
    float single;
    double wide;
    memcpy(&single, &words[component], sizeof single);
    memcpy(&wide, &words[component & ~1u], sizeof wide);
    return kind == SM4_KIND_DOUBLE ? wide : (double)single;
}

static void say_values(Message *message, Sm4OperandKind kind, const uint32_t words[4], uint32_t mask)
{
    bool several = bit_count(mask) > (kind == SM4_KIND_DOUBLE ? 2 : 1);
    const char *before = several ? " = (" : " = ";
    for (uint32_t c = 0; c < 4; c++) {
        if (!is_number_at(kind, mask, c))
            continue;
        double real = real_at(kind, words, c);
        if (is_real(kind))
            say(message, "%s%s", before,
                (kind == SM4_KIND_DOUBLE ? format_double(real) : format_float((float)real)).text);
        else if (kind == SM4_KIND_INT)
            say(message, "%s%d", before, (int32_t)words[c]);
        else
            say(message, "%s%u", before, words[c]);
        before = ", ";
    }
    say(message, "%s", several ? ")" : "");
}

// ---- The message ----

// The first read that already has the NaN or infinity of these components of the result, or NULL.
static const Use *find_odd_source(const StopReads *reads, const StopRecord *record, uint32_t results,
                                  uint32_t *component)
{
    for (uint32_t i = 0; i < reads->count; i++) {
        const Use *use = &reads->uses[i];
        Sm4OperandKind kind = stop_operand_kind(reads->instruction, use->operand);
        uint32_t mask = is_real(kind) ? components_read(reads->instruction, use, results) : 0;
        for (*component = 0; *component < 4; ++*component) {
            double real = real_at(kind, record->reads[i], *component);
            if (is_number_at(kind, mask, *component) && (record->nans ? isnan(real) : isinf(real)))
                return use;
        }
    }
    return NULL;
}

// The mask of the number that ends at this component.
static uint32_t number_mask(Sm4OperandKind kind, uint32_t component)
{
    return 1u << component | (kind == SM4_KIND_DOUBLE ? 1u << (component & ~1u) : 0);
}

static void say_operands(Message *message, const StopReads *reads, const StopRecord *record, uint32_t written)
{
    const char *before = "; it read ";
    for (uint32_t i = 0; i < reads->count; i++) {
        const Use *use = &reads->uses[i];
        uint32_t mask = components_read(reads->instruction, use, written);
        if (!mask)
            continue;
        say(message, "%s", before);
        say_register(message, use->operand, use->reg, mask);
        say_values(message, stop_operand_kind(reads->instruction, use->operand), record->reads[i], mask);
        before = ", ";
    }
}

swz_status report_stop(const Program *program, const StopRecord *record, const char *invocation,
                       swz_diagnostics *diagnostics)
{
    const Instruction *instruction = &program->instructions.items[record->position];
    const Operand *destination = &instruction->operands[record->destination];
    Sm4OperandKind kind = stop_operand_kind(instruction, destination);
    uint32_t first = lowest_bit(record->nans ? record->nans : record->infinities), carried = 0;
    StopReads reads = stop_reads(instruction);
    bool fetched = reads_texture(instruction);
    const Use *carrier = fetched ? NULL : find_odd_source(&reads, record, number_mask(kind, first), &carried);

    const char *mnemonic = is_sm4(program->version)
                               ? opcode_mnemonics[instruction->opcode]
                               : sm1_mnemonic(instruction, profile_bit(program->version));
    Message message = {.version = program->version};
    say(&message, "'%s' %s %s %s ", mnemonic,
        fetched   ? "fetched"
        : carrier ? "passed on"
                  : "produced",
        record->nans                               ? "a NaN"
        : real_at(kind, record->result, first) < 0 ? "-inf"
                                                   : "+inf",
        fetched   ? "into"
        : carrier ? "to"
                  : "in");
    say_register(&message, destination, operand_register(destination), number_mask(kind, first));
    say(&message, "%s", invocation);
    if (carrier) {
        say(&message, ", which came in through ");
        say_register(&message, carrier->operand, carrier->reg,
                     number_mask(stop_operand_kind(instruction, carrier->operand), carried));
    }
    say_operands(&message, &reads, record, destination->mask);

    Location listed = listed_location(instruction->where);
    if (listed.line && !instruction->where.source->text)
        say(&message, " (the line is the listing's)");
    return report_failure(diagnostics, SWZ_ERROR_STOPPED, listed.line ? listed : instruction->where,
                          record->nans ? "stop-on-nan" : "stop-on-inf", "%s", message.text);
}
