// A counterexample as a command for a POSIX shell.
#include "diff/print.h"
#include "settings/setting.h"

#include <ctype.h>
#include <math.h>

typedef struct Text {
    char *data;
    size_t length;
} Text;

static void put(Text *text, Span more)
{
    text->data = reallocate(text->data, text->length + more.length + 1, 1);
    memcpy(text->data + text->length, more.data, more.length);
    text->length += more.length;
    text->data[text->length] = '\0';
}

static void put_argument(Text *command, const char *word)
{
    bool is_safe = *word && *word != '=';
    for (const char *at = word; *at; at++)
        is_safe &= isalnum((unsigned char)*at) || strchr("_-+=.,/:", *at);
    put(command, span_of(is_safe ? " " : " '"));
    for (const char *at = word; *at; at++)
        put(command, *at == '\'' ? span_of("'\\''") : (Span){at, 1});
    put(command, span_of(is_safe ? "" : "'"));
}

static void put_option(Text *command, const Option *option, const char *value)
{
    put(command, span_of(" --"));
    put(command, span_of(option->name));
    put_argument(command, value);
}

// As text that reads back as the same bits.
static void put_value(Text *list, uint32_t word, swz_type type, bool is_float_cell)
{
    char text[VALUE_TEXT_SIZE];
    float number = float_of(word);
    bool is_odd = fpclassify(number) == FP_SUBNORMAL || (isnan(number) && word != bits_of(NAN));
    bool as_integer = type == SWZ_TYPE_FLOAT && word && (is_odd || !is_float_cell);
    if (type == SWZ_TYPE_BOOL && word > 1)
        put(list, (Span){text, format_bits(word, text)});
    else
        put(list, (Span){text, format_value(word, as_integer ? SWZ_TYPE_INT : type, text)});
    put(list, span_of(as_integer ? "i" : ""));
}

static void put_target(Text *command, const Plan *plan, const Target *target)
{
    size_t count = target->count;
    while (count && target->words[count - 1] == target->uses[count - 1].unset)
        count--;
    if (!count && !target->shape)
        return;
    Text setting = {0};
    put(&setting, span_of(target->name));
    put(&setting, span_of("="));
    put(&setting, span_of(target->shape ? target->shape : ""));
    for (size_t i = 0; i < count; i++) {
        const Use *use = &target->uses[i];
        put(&setting, span_of(i || target->shape ? "," : ""));
        put_value(&setting, target->words[i], use->type,
                  use->converts || use->cell == NO_CELL || holds_float(plan->cells[use->cell].role));
    }
    put_option(command, target->shape ? &buffer_option : &set_option, setting.data);
    free(setting.data);
}

char *paste_command(const Search *search, const Side *side)
{
    static const Option *const carried[] = {LOAD_OPTIONS, &float_option, &dispatch_option};
    const Plan *plan = search->comparer.plan;
    Text command = {0};
    put(&command, span_of("swizzle run"));
    char *path = format_string("%s%s", side->path[0] == '-' && side->path[1] ? "./" : "", side->path);
    put_argument(&command, path);
    free(path);
    const char *value;
    for (size_t o = 0; o < COUNT_OF(carried); o++)
        for (size_t i = 0; (value = option_text(plan->host->arguments, carried[o], i)); i++)
            put_option(&command, carried[o], value);
    if (side->precision == SWZ_PRECISION_LOW)
        put_option(&command, &precision_option, "low");
    if (search->verdict.is_one_sided || plan->host->run_options.max_steps) {
        char steps[VALUE_TEXT_SIZE];
        format_count(search->comparer.patient_steps, steps);
        put_option(&command, &max_steps_option, steps);
    }
    for (size_t i = 0; i < side->target_count; i++)
        put_target(&command, plan, &side->targets[i]);
    for (size_t i = 0; i < side->fixture_count; i++)
        put_option(&command, side->fixtures[i].option, side->fixtures[i].text);
    return command.data;
}
