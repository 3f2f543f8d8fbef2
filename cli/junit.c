#include "junit.h"

#include "output.h"

static void append(Bytes *xml, const char *text)
{
    bytes_append(xml, text, strlen(text));
}

// What XML cannot hold, even as a reference, becomes '?'.
static void append_escaped(Bytes *xml, Span text)
{
    static const char *const references[] = {
        ['\t'] = "&#9;", ['\n'] = "&#10;", ['"'] = "&quot;", ['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;"};
    while (text.length) {
        unsigned char first = (unsigned char)text.data[0];
        size_t bytes = printable_character(text);
        Span rest = text;
        if (first < COUNT_OF(references) && references[first])
            append(xml, references[first]);
        else if (!bytes || span_skip(&rest, "\xef\xbf\xbe") || span_skip(&rest, "\xef\xbf\xbf"))
            append(xml, "?");
        else
            bytes_append(xml, text.data, bytes);
        bytes += !bytes;
        text = (Span){text.data + bytes, text.length - bytes};
    }
}

static void append_attribute(Bytes *xml, const char *name, const char *value)
{
    append(xml, " ");
    append(xml, name);
    append(xml, "=\"");
    append_escaped(xml, span_of(value));
    append(xml, "\"");
}

static void append_count(Bytes *xml, const char *name, size_t count)
{
    char text[VALUE_TEXT_SIZE];
    format_count(count, text);
    append_attribute(xml, name, text);
}

// `outcome` is the element that says why it did not pass, or NULL.
static void add_case(Junit *report, Place place, const char *name, const char *outcome, const char *message)
{
    Bytes *xml = &report->cases;
    report->tests++;
    append(xml, "    <testcase");
    append_attribute(xml, "classname", place.file);
    append_attribute(xml, "name", name);
    append_attribute(xml, "file", place.file);
    if (place.line)
        append_count(xml, "line", place.line);
    if (outcome) {
        append(xml, "><");
        append(xml, outcome);
        append_attribute(xml, "message", message);
    }
    append(xml, outcome ? "/></testcase>\n" : "/>\n");
}

void junit_add_case(Junit *report, Verdict verdict, Place place, const char *message)
{
    static const char *const outcomes[VERDICT_COUNT] = {
        [VERDICT_FAILED] = "failure", [VERDICT_TODO] = "skipped", [VERDICT_SKIPPED] = "skipped"};
    Span line = span_trim(place.text);
    char *name = format_string("line %zu: %.*s", place.line, (int)line.length, line.data);
    add_case(report, place, name, outcomes[verdict], message);
    free(name);
    report->failures += verdict == VERDICT_FAILED;
    report->skipped += verdict == VERDICT_TODO || verdict == VERDICT_SKIPPED;
}

void junit_add_error(Junit *report, const char *scene, const char *message)
{
    add_case(report, (Place){.file = scene}, "the scene runs", "error", message);
    report->errors++;
}

void junit_end_suite(Junit *report, const char *scene, double seconds)
{
    Bytes *xml = &report->suites;
    char *time = format_string("%.3f", seconds);
    append(xml, "  <testsuite");
    append_attribute(xml, "name", scene);
    append_count(xml, "tests", report->tests);
    append_count(xml, "failures", report->failures);
    append_count(xml, "errors", report->errors);
    append_count(xml, "skipped", report->skipped);
    append_attribute(xml, "time", time);
    append(xml, ">\n");
    append(xml, report->tests ? report->cases.data : "");
    append(xml, "  </testsuite>\n");
    free(time);
    free(report->cases.data);
    *report = (Junit){.suites = *xml};
}

bool junit_write(const Junit *report, const char *path)
{
    char *text = format_string("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n%s</testsuites>\n",
                               report->suites.size ? report->suites.data : "");
    bool ok = write_file(path, span_of(text));
    free(text);
    return ok;
}

void junit_release(Junit *report)
{
    free(report->suites.data);
    free(report->cases.data);
}
