// SM4-5.1 declarations: which are needed, which come once, and the ranges of their numbers.
#include "validate/sm4_rules.h"

#include "base/limits.h"
#include "isa/sm4_keywords.h"
#include "isa/stage_sets.h"

#include <inttypes.h>

enum { MOST_TESS_FACTOR = 64, MOST_THREADS_IN_Z = 64, MOST_THREADS_SM4 = 768 };

typedef enum Extent { ANY_NUMBER, ONCE_A_PHASE, ONCE_A_SHADER } Extent;

static const struct {
    Extent extent;
    uint8_t required; // in these stages
    Opcode phase;     // the only one that may hold it in a hull shader, or 0
} rules[OPCODE_COUNT] = {
    [SM4_DCL_GLOBALFLAGS] = {.extent = ONCE_A_SHADER},
    [SM4_DCL_TEMPS] = {.extent = ONCE_A_PHASE},
    [SM4_DCL_THREAD_GROUP] = {ONCE_A_SHADER, .required = CS},
    [SM4_DCL_INPUTPRIMITIVE] = {ONCE_A_SHADER, .required = GS},
    [SM4_DCL_OUTPUTTOPOLOGY] = {.required = GS},
    [SM4_DCL_MAXOUT] = {ONCE_A_SHADER, .required = GS},
    [SM4_DCL_GSINSTANCES] = {.extent = ONCE_A_SHADER},
    [SM4_DCL_INPUT_CONTROL_POINT_COUNT] = {ONCE_A_SHADER, HS, SM4_HS_DECLS},
    [SM4_DCL_OUTPUT_CONTROL_POINT_COUNT] = {ONCE_A_SHADER, HS, SM4_HS_DECLS},
    [SM4_DCL_TESSELLATOR_DOMAIN] = {ONCE_A_SHADER, HS | DS, SM4_HS_DECLS},
    [SM4_DCL_TESSELLATOR_PARTITIONING] = {ONCE_A_SHADER, HS, SM4_HS_DECLS},
    [SM4_DCL_TESSELLATOR_OUTPUT_PRIMITIVE] = {ONCE_A_SHADER, HS, SM4_HS_DECLS},
    [SM4_DCL_HS_MAX_TESSFACTOR] = {ONCE_A_SHADER, 0, SM4_HS_DECLS},
    [SM4_DCL_HS_FORK_PHASE_INSTANCE_COUNT] = {ONCE_A_PHASE, 0, SM4_HS_FORK_PHASE},
    [SM4_DCL_HS_JOIN_PHASE_INSTANCE_COUNT] = {ONCE_A_PHASE, 0, SM4_HS_JOIN_PHASE},
};

bool sm4_check_amount(Sm4Checker *checker, const Instruction *declaration, const char *what, uint64_t value,
                      uint32_t least, uint32_t most)
{
    if (value >= least && value <= most)
        return true;
    task_error(checker->task, declaration->where, "declaration-range",
               "%s must be from %u to %u in %s, not %" PRIu64, what, least, most,
               profile_name(checker->version).text, value);
    return false;
}

static void check_place(Sm4Checker *checker, const Instruction *declaration)
{
    Opcode opcode = declaration->opcode;
    const Instruction *earlier = checker->declarations[opcode];
    if (rules[opcode].extent == ONCE_A_PHASE && earlier && earlier < checker->phase.first)
        earlier = NULL;
    if (!earlier)
        checker->declarations[opcode] = declaration;
    else if (rules[opcode].extent != ANY_NUMBER)
        task_error(checker->task, declaration->where, "duplicate-declaration",
                   "there is a '%s' already; remove one", sm4_name(declaration));
    if (rules[opcode].phase && checker->phase.kind != SM4_NOP && checker->phase.kind != rules[opcode].phase)
        task_error(checker->task, declaration->where, "hull-phase", "'%s' belongs under '%s'",
                   sm4_name(declaration), sm4_info(rules[opcode].phase)->mnemonic);
}

// Bytecode can hold values that have no name. In fxc's, a system-generated input has no interpolation.
static void check_controls(Sm4Checker *checker, const Instruction *declaration)
{
    const Sm4ControlSyntax *syntax = &sm4_control_syntax[sm4_info(declaration->opcode)->control];
    if (!syntax->values || declaration->opcode == SM4_DCL_INPUT_PS_SGV)
        return;
    uint32_t value = sm4_field(declaration->controls, syntax->field);
    if (!sm4_keyword_text(syntax->values, value))
        task_error(checker->task, declaration->where, "bad-declaration", "'%s' has no mode numbered %u",
                   sm4_name(declaration), value);
}

static void add_temps(Sm4Checker *checker, const Instruction *declaration, uint32_t count)
{
    bool was_over = checker->phase.all_temps > LIMIT_TEMPS;
    checker->phase.all_temps += count;
    if (!was_over)
        sm4_check_amount(checker, declaration, "the number of r# and x# registers", checker->phase.all_temps,
                         0, LIMIT_TEMPS);
}

static void declare_indexable_temp(Sm4Checker *checker, const Instruction *declaration)
{
    const uint32_t *words = declaration->words;
    sm4_declare_symbol(checker, (Sm4Key){REG_INDEXABLE_TEMP, checker->phase.scope, words[0]}, declaration);
    if (sm4_check_amount(checker, declaration, "the length of an x# array", words[1], 1, LIMIT_TEMPS))
        add_temps(checker, declaration, words[1]);
    sm4_check_amount(checker, declaration, "the number of components", words[2], 1, 4);
}

static void declare_immediate_buffer(Sm4Checker *checker, const Instruction *declaration)
{
    if (checker->immediate_buffer)
        task_error(checker->task, declaration->where, "duplicate-declaration",
                   "a shader has one immediate constant buffer; join the two");
    else
        checker->immediate_buffer = declaration;
    sm4_check_amount(checker, declaration, "the number of registers", declaration->word_count / 4, 0,
                     SM4_VECTOR_LIMIT);
}

static void check_thread_group(Sm4Checker *checker, const Instruction *declaration)
{
    bool is_sm5 = checker->version.major >= 5;
    uint32_t most = is_sm5 ? LIMIT_GROUP_THREADS : MOST_THREADS_SM4;
    const uint32_t *size = declaration->words;
    bool fits = sm4_check_amount(checker, declaration, "a group's size in x", size[0], 1, most);
    fits &= sm4_check_amount(checker, declaration, "a group's size in y", size[1], 1, most);
    fits &= sm4_check_amount(checker, declaration, "a group's size in z", size[2], 1,
                             is_sm5 ? MOST_THREADS_IN_Z : 1);
    if (fits)
        sm4_check_amount(checker, declaration, "the number of threads in a group",
                         (uint64_t)size[0] * size[1] * size[2], 1, most);
}

static void declare_stream(Sm4Checker *checker, const Instruction *declaration)
{
    const Operand *stream = &declaration->operands[0];
    memset(checker->phase.stream_outputs, 0, sizeof checker->phase.stream_outputs);
    if (stream->file != REG_STREAM || stream->index_count != 1 || stream->index[0].offset >= SM4_STREAMS)
        task_error(checker->task, stream->where, "bad-declaration", "dcl_stream takes one of m0 to m%d",
                   SM4_STREAMS - 1);
    else
        sm4_declare_symbol(checker, (Sm4Key){REG_STREAM, 0, stream->index[0].offset}, declaration);
}

static void check_topology(Sm4Checker *checker, const Instruction *declaration)
{
    Sm4Topology topology = sm4_topology(declaration);
    const Instruction *first = checker->declarations[SM4_DCL_OUTPUTTOPOLOGY];
    if (topology != SM4_TOPOLOGY_POINT_LIST && topology != SM4_TOPOLOGY_LINE_STRIP &&
        topology != SM4_TOPOLOGY_TRIANGLE_STRIP)
        task_error(checker->task, declaration->where, "bad-declaration",
                   "a geometry shader emits a pointlist, a linestrip or a trianglestrip");
    else if (first != declaration && !checker->declarations[SM4_DCL_STREAM])
        task_error(checker->task, declaration->where, "duplicate-declaration",
                   "without streams there is one output topology; remove one");
    else if (first != declaration && (topology != SM4_TOPOLOGY_POINT_LIST || sm4_topology(first) != topology))
        task_error(checker->task, declaration->where, "bad-declaration",
                   "with several streams, every topology must be pointlist");
}

static void check_tess_factor(Sm4Checker *checker, const Instruction *declaration)
{
    float factor = bits_float(declaration->words[0]);
    if (!(factor >= 1 && factor <= MOST_TESS_FACTOR))
        task_error(checker->task, declaration->where, "declaration-range",
                   "the largest tessellation factor must be from 1 to %d", MOST_TESS_FACTOR);
}

// A function table lists bodies, and an interface lists tables.
static void declare_list(Sm4Checker *checker, const Instruction *declaration, RegisterFile file,
                         RegisterFile member_file, uint32_t members)
{
    sm4_declare_symbol(checker, (Sm4Key){file, 0, declaration->words[0]}, declaration);
    uint32_t first = sm4_fixed_words(declaration->opcode, checker->version);
    for (uint32_t i = first; i < declaration->word_count && i - first < members; i++)
        sm4_require_symbol(checker, (Sm4Key){member_file, 0, declaration->words[i]}, declaration->where);
}

void sm4_check_declaration(Sm4Checker *checker, const Instruction *declaration)
{
    const uint32_t *words = declaration->words;
    check_place(checker, declaration);
    check_controls(checker, declaration);
    switch (declaration->opcode) {
    case SM4_CUSTOMDATA:
        if (sm4_is_immediate_buffer(declaration))
            declare_immediate_buffer(checker, declaration);
        break;
    case SM4_DCL_TEMPS:
        checker->phase.temps = MAX(checker->phase.temps, words[0]);
        add_temps(checker, declaration, words[0]);
        break;
    case SM4_DCL_INDEXABLETEMP: declare_indexable_temp(checker, declaration); break;
    case SM4_DCL_INDEXRANGE: sm4_declare_index_range(checker, declaration); break;
    case SM4_DCL_THREAD_GROUP: check_thread_group(checker, declaration); break;
    case SM4_DCL_STREAM: declare_stream(checker, declaration); break;
    case SM4_DCL_OUTPUTTOPOLOGY: check_topology(checker, declaration); break;
    case SM4_DCL_HS_MAX_TESSFACTOR: check_tess_factor(checker, declaration); break;
    case SM4_DCL_MAXOUT:
        sm4_check_amount(checker, declaration, "the number of vertices", words[0], 0, LIMIT_OUTPUT_VERTICES);
        break;
    case SM4_DCL_GSINSTANCES:
        sm4_check_amount(checker, declaration, "the number of instances", words[0], 1,
                         LIMIT_GEOMETRY_INSTANCES);
        break;
    case SM4_DCL_INPUT_CONTROL_POINT_COUNT:
    case SM4_DCL_OUTPUT_CONTROL_POINT_COUNT:
        sm4_check_amount(checker, declaration, "the number of control points",
                         sm4_control_points(declaration), 0, LIMIT_INPUT_VERTICES);
        break;
    case SM4_DCL_HS_FORK_PHASE_INSTANCE_COUNT:
    case SM4_DCL_HS_JOIN_PHASE_INSTANCE_COUNT: // each instance needs a component of its own to write
        sm4_check_amount(checker, declaration, "the number of instances", words[0], 1, SM4_PORTS * 4);
        break;
    case SM4_DCL_FUNCTION_BODY:
        sm4_declare_symbol(checker, (Sm4Key){REG_FUNCTION_BODY, 0, words[0]}, declaration);
        break;
    case SM4_DCL_FUNCTION_TABLE:
        declare_list(checker, declaration, REG_FUNCTION_TABLE, REG_FUNCTION_BODY, words[1]);
        break;
    case SM4_DCL_INTERFACE:
        declare_list(checker, declaration, REG_INTERFACE, REG_FUNCTION_TABLE,
                     bit_field(words[2], 0, SM4_INTERFACE_COUNT_BITS));
        break;
    case SM4_DCL_TGSM_RAW:
    case SM4_DCL_TGSM_STRUCTURED: sm4_declare_binding(checker, declaration); break;
    default:
        if (sm4_info(declaration->opcode)->flags & SM4_FLAG_RANGE)
            sm4_declare_binding(checker, declaration);
        else if (declaration->operand_count)
            sm4_declare_port(checker, declaration);
    }
}

static void check_tessellator(Sm4Checker *checker)
{
    const Instruction *domain = checker->declarations[SM4_DCL_TESSELLATOR_DOMAIN];
    const Instruction *output = checker->declarations[SM4_DCL_TESSELLATOR_OUTPUT_PRIMITIVE];
    if (!domain || !output || sm4_tess_output(output) == SM4_TESS_OUTPUT_POINT)
        return;
    if ((sm4_domain(domain) == SM4_DOMAIN_ISOLINE) != (sm4_tess_output(output) == SM4_TESS_OUTPUT_LINE))
        task_error(checker->task, output->where, "bad-declaration",
                   "isolines make points or lines, and the other domains points or triangles");
}

void sm4_check_required_declarations(Sm4Checker *checker)
{
    for (Opcode opcode = SM1_OPCODE_COUNT; opcode < OPCODE_COUNT; opcode++) {
        if (!(rules[opcode].required >> checker->version.stage & 1) || checker->declarations[opcode])
            continue;
        // Without outputs there is nothing for a topology to join.
        if (opcode == SM4_DCL_OUTPUTTOPOLOGY && !checker->declarations[SM4_DCL_OUTPUT] &&
            !checker->declarations[SM4_DCL_OUTPUT_SIV])
            continue;
        task_error(checker->task, checker->program->where, "missing-declaration", "%s needs a '%s'; add one",
                   profile_name(checker->version).text, sm4_info(opcode)->mnemonic);
    }
    check_tessellator(checker);
}
