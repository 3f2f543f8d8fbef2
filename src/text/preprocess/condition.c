#include "text/preprocess/condition.h"

#include "base/limits.h"
#include "base/number.h"

typedef struct Evaluator {
    Task *task;
    const Token *at;
    uint32_t depth;
    uint32_t unused; // how many of the enclosing operands cannot affect the result
    bool failed;
} Evaluator;

#define PAIR(first, second) ((first) << 8 | (second))

typedef struct Operator {
    int symbols;
    int precedence;
} Operator;

// Pairs come first, so that the longest match wins.
static const Operator operators[] = {
    {PAIR('|', '|'), 1},
    {PAIR('&', '&'), 2},
    {PAIR('=', '='), 6},
    {PAIR('!', '='), 6},
    {PAIR('<', '='), 7},
    {PAIR('>', '='), 7},
    {PAIR('<', '<'), 8},
    {PAIR('>', '>'), 8},
    {'|', 3},
    {'^', 4},
    {'&', 5},
    {'<', 7},
    {'>', 7},
    {'+', 9},
    {'-', 9},
    {'*', 10},
    {'/', 10},
    {'%', 10},
};

static int64_t fail(Evaluator *evaluator, const Token *token, const char *message)
{
    if (!evaluator->failed)
        task_error(evaluator->task, token->where, "bad-condition", "%s", message);
    evaluator->failed = true;
    return 0;
}

static bool accept(Evaluator *evaluator, char symbol)
{
    bool matches = !evaluator->failed && token_is_symbol(*evaluator->at, symbol);
    evaluator->at += matches;
    return matches;
}

static const Operator *next_operator(const Evaluator *evaluator)
{
    const Token *at = evaluator->at;
    if (evaluator->failed || at->kind != TOKEN_SYMBOL)
        return NULL;
    int first = (uint8_t)at[0].text[0];
    int second = at[1].kind == TOKEN_SYMBOL && !at[1].after_space ? (uint8_t)at[1].text[0] : 0;
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (operators[i].symbols == first || (first && operators[i].symbols == PAIR(first, second)))
            return &operators[i];
    return NULL;
}

static int64_t apply(int symbols, int64_t a, int64_t b)
{
    uint64_t left = (uint64_t)a, right = (uint64_t)b;
    switch (symbols) {
    case PAIR('|', '|'): return a || b;
    case PAIR('&', '&'): return a && b;
    case PAIR('=', '='): return a == b;
    case PAIR('!', '='): return a != b;
    case PAIR('<', '='): return a <= b;
    case PAIR('>', '='): return a >= b;
    case PAIR('<', '<'): return right < 64 ? (int64_t)(left << right) : 0;
    case PAIR('>', '>'): return a >> MIN(right, 63);
    case '|': return a | b;
    case '^': return a ^ b;
    case '&': return a & b;
    case '<': return a < b;
    case '>': return a > b;
    case '+': return (int64_t)(left + right);
    case '-': return (int64_t)(left - right);
    case '*': return (int64_t)(left * right);
    case '/': return b == -1 ? (int64_t)-left : b ? a / b : 0;
    default: return b == -1 || !b ? 0 : a % b;
    }
}

static int64_t read_choice(Evaluator *evaluator);
static int64_t read_unary(Evaluator *evaluator);

static int64_t read_nested(Evaluator *evaluator, int64_t (*read)(Evaluator *), bool unused)
{
    _Static_assert(LIMIT_MACRO_DEPTH == 128, "the message names the limit");
    if (evaluator->depth == LIMIT_MACRO_DEPTH)
        return fail(evaluator, evaluator->at, "this expression is nested more than 128 deep");
    evaluator->depth++;
    evaluator->unused += unused;
    int64_t value = read(evaluator);
    evaluator->unused -= unused;
    evaluator->depth--;
    return value;
}

static int64_t read_unary(Evaluator *evaluator)
{
    if (accept(evaluator, '!'))
        return !read_nested(evaluator, read_unary, false);
    if (accept(evaluator, '~'))
        return ~read_nested(evaluator, read_unary, false);
    if (accept(evaluator, '-'))
        return apply('-', 0, read_nested(evaluator, read_unary, false));
    if (accept(evaluator, '+'))
        return read_nested(evaluator, read_unary, false);
    if (accept(evaluator, '(')) {
        int64_t value = read_nested(evaluator, read_choice, false);
        return accept(evaluator, ')') ? value : fail(evaluator, evaluator->at, "expected ')'");
    }
    const Token *token = evaluator->at;
    uint64_t value = 0; // of a name that is not a macro
    if (token->kind != TOKEN_WORD &&
        (token->kind != TOKEN_NUMBER || !parse_c_unsigned(token->text, token->length, &value)))
        return fail(evaluator, token, "expected a whole number or a name in this condition");
    evaluator->at++;
    return (int64_t)value;
}

static int64_t read_binary(Evaluator *evaluator, int above)
{
    int64_t left = read_unary(evaluator);
    for (const Operator *next; (next = next_operator(evaluator)) && next->precedence > above;) {
        const Token *token = evaluator->at;
        evaluator->at += next->symbols > UINT8_MAX ? 2 : 1;
        bool decided = next->symbols == (left ? PAIR('|', '|') : PAIR('&', '&'));
        evaluator->unused += decided;
        int64_t right = read_binary(evaluator, next->precedence);
        evaluator->unused -= decided;
        if (!right && !evaluator->unused && (next->symbols == '/' || next->symbols == '%'))
            return fail(evaluator, token, "this condition divides by zero");
        left = apply(next->symbols, left, right);
    }
    return left;
}

static int64_t read_choice(Evaluator *evaluator)
{
    int64_t test = read_binary(evaluator, 0);
    if (!accept(evaluator, '?'))
        return test;
    int64_t if_true = read_nested(evaluator, read_choice, !test);
    if (!accept(evaluator, ':'))
        return fail(evaluator, evaluator->at, "expected the ':' that goes with '?'");
    int64_t if_false = read_nested(evaluator, read_choice, test);
    return test ? if_true : if_false;
}

bool evaluate_condition(Task *task, const Token *tokens)
{
    Evaluator evaluator = {.task = task, .at = tokens};
    int64_t value = read_choice(&evaluator);
    if (evaluator.at->kind != TOKEN_END)
        fail(&evaluator, evaluator.at, "expected an operator or the end of the condition");
    return value && !evaluator.failed;
}
