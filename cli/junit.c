#include "junit.h"

#include "output.h"

void junit_start(Junit *report)
{
    *report = (Junit){0};
    report->suites.stream = checked(open_memstream(&report->suites.text, &report->suites.length));
    report->cases.stream = checked(open_memstream(&report->cases.text, &report->cases.length));
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n", report->suites.stream);
}

// What XML cannot hold, even as a reference, becomes '?'.
static void put_attribute(FILE *xml, const char *name, const char *text)
{
    static const char *const references[] = {
        ['\t'] = "&#9;", ['\n'] = "&#10;", ['"'] = "&quot;", ['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;"};
    fprintf(xml, " %s=\"", name);
    for (const char *end = text + strlen(text); text < end;) {
        unsigned char first = (unsigned char)*text;
        size_t bytes = swz_printable_length(text, (size_t)(end - text));
        if (first < COUNT_OF(references) && references[first])
            fputs(references[first], xml);
        else if (!bytes || strncmp(text, "\xef\xbf\xbe", 3) == 0 || strncmp(text, "\xef\xbf\xbf", 3) == 0)
            fputc('?', xml);
        else
            fwrite(text, 1, bytes, xml);
        text += bytes ? bytes : 1;
    }
    fputc('"', xml);
}

// `outcome` is the element that says why it did not pass, or NULL.
static void add_case(Junit *report, const char *name, const char *outcome, const swz_diagnostic *message)
{
    FILE *xml = report->cases.stream;
    report->tests++;
    fputs("    <testcase", xml);
    put_attribute(xml, "classname", message->file);
    put_attribute(xml, "name", name);
    put_attribute(xml, "file", message->file);
    if (message->line)
        fprintf(xml, " line=\"%u\"", message->line);
    if (outcome) {
        fprintf(xml, "><%s", outcome);
        put_attribute(xml, "message", message->message);
    }
    fputs(outcome ? "/></testcase>\n" : "/>\n", xml);
}

void junit_add_case(Junit *report, swz_verdict verdict, const swz_diagnostic *message)
{
    static const char *const outcomes[] = {
        [SWZ_VERDICT_FAILED] = "failure", [SWZ_VERDICT_TODO] = "skipped", [SWZ_VERDICT_SKIPPED] = "skipped"};
    const char *line = message->source_line ? message->source_line : "";
    line += strspn(line, " \t");
    int length = (int)strlen(line);
    while (length && strchr(" \t", line[length - 1]))
        length--;
    char *name = format_string("line %u: %.*s", message->line, length, line);
    add_case(report, name, outcomes[verdict], message);
    free(name);
    report->failures += verdict == SWZ_VERDICT_FAILED;
    report->skipped += verdict == SWZ_VERDICT_TODO || verdict == SWZ_VERDICT_SKIPPED;
}

void junit_add_error(Junit *report, const char *scene, const char *words)
{
    add_case(report, "the scene runs", "error", &(swz_diagnostic){.file = scene, .message = words});
    report->errors++;
}

void junit_end_suite(Junit *report, const char *scene, double seconds)
{
    FILE *xml = report->suites.stream;
    fputs("  <testsuite", xml);
    put_attribute(xml, "name", scene);
    fprintf(xml, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\" time=\"%.3f\">\n",
            report->tests, report->failures, report->errors, report->skipped, seconds);
    fflush(report->cases.stream);
    fwrite(report->cases.text, 1, report->cases.length, xml);
    fputs("  </testsuite>\n", xml);
    rewind(report->cases.stream);
    report->tests = report->failures = report->errors = report->skipped = 0;
}

bool junit_write(Junit *report, const char *path)
{
    fputs("</testsuites>\n", report->suites.stream);
    fflush(report->suites.stream);
    return write_file(path, report->suites.text, report->suites.length);
}

void junit_release(Junit *report)
{
    fclose(report->suites.stream);
    fclose(report->cases.stream);
    free(report->suites.text);
    free(report->cases.text);
}
