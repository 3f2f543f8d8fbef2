#include "text/parse.h"

#include "base/text.h"
#include "text/sm1/parser.h"
#include "text/sm4/parser.h"

static bool profile_exists(Version version)
{
    if (!is_sm4(version))
        return find_profile(version);
    bool tessellates = version.stage == SWZ_STAGE_HULL || version.stage == SWZ_STAGE_DOMAIN;
    return version.minor <= 1 && (version.major == 5 || (version.major == 4 && !tessellates));
}

// `vs.1.1` is two tokens. Returns them as the one word vs_1_1.
static Token join_dotted_version(Parser *parser, Token stage)
{
    Token numbers = parser->token;
    if (stage.kind != TOKEN_WORD || numbers.kind != TOKEN_NUMBER || numbers.text[0] != '.')
        return stage;
    parser_take(parser);
    char *text = arena_format(&parser->task->scratch, "%.*s%.*s", TOKEN_TEXT(stage), TOKEN_TEXT(numbers));
    for (char *dot = text; (dot = strchr(dot, '.'));)
        *dot = '_';
    stage.text = text;
    stage.length = (uint32_t)strlen(text);
    return stage;
}

// Nothing can be read without the version, so an error here is the last.
static void begin_program(Parser *parser, swz_dialect dialect)
{
    Task *task = parser->task;
    Program *program = parser->program = NEW(task->result, Program);
    parser_skip_numbering(parser);
    Token word = join_dotted_version(parser, parser_take(parser));
    program->where = word.where;
    if (word.kind == TOKEN_END)
        task_fail(task, SWZ_ERROR_SHADER, word.where, "missing-version",
                  "there is no shader here: it starts with a version such as vs_1_1 or ps_5_0");
    bool is_version = token_version(word, &program->version);
    if (!is_version && !(word.length > 3 && same_word(word.text + 1, 2, "s_")))
        task_fail(task, SWZ_ERROR_SHADER, word.where, "missing-version",
                  "expected a version such as vs_1_1 or ps_5_0, but found '%.*s'", TOKEN_TEXT(word));
    if (!is_version || !profile_exists(program->version))
        task_fail(task, SWZ_ERROR_SHADER, word.where, "unknown-profile",
                  "'%.*s' is not an assembly profile; those are %s, and 4_0 to 5_1", TOKEN_TEXT(word),
                  describe_profiles(&task->scratch, VS_ALL | PS_ALL));
    choose_dialect(task, program, dialect);
}

// A level-9 listing shows SM2 programs, under headings, before the SM4 program that holds them.
static void parse_sm1_programs(Parser *parser, swz_dialect dialect)
{
    Program holder = {0};
    for (uint32_t first_comment = 0; !is_sm4(parser->program->version);) {
        Level9 level9;
        bool is_embedded = sm4_read_level9(parser, first_comment, &level9);
        if (!is_embedded && !parser->task->errors)
            sm1_read_header(parser);
        first_comment = parser->comments.count;
        parse_sm1(parser);
        parser->program->end = parser->token.where;
        if (parser->token.kind == TOKEN_END) {
            if (!holder.level9.count)
                return;
            task_fail(parser->task, SWZ_ERROR_SHADER, parser->token.where, "missing-version",
                      "these level-9 programs lack the Shader Model 4 program that should follow them");
        }
        if (is_embedded)
            LIST_PUSH(parser->task->result, &holder.level9, level9);
        else
            task_error(parser->task, parser->token.where, "second-version",
                       "the shader already has a version; put each shader in a file of its own");
        begin_program(parser, dialect);
    }
    parser->program->level9 = holder.level9;
}

Program *parse_program(Task *task, const Source *source, const swz_load_options *options)
{
    Parser parser;
    parser_start(&parser, task, source, options);
    begin_program(&parser, options->dialect);
    parse_sm1_programs(&parser, options->dialect);
    if (is_sm4(parser.program->version))
        parse_sm4(&parser);
    parser.program->end = parser.token.where;
    return parser.program;
}
