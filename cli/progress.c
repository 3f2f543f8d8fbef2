#include "progress.h"

#include "os.h"
#include "report.h"

static const double seconds_between_updates = 0.2;

Progress progress_start(const char *unit, FILE *results)
{
    double now = seconds_now();
    return (Progress){unit, os_is_terminal(stderr) && !os_is_terminal(results), now, now};
}

void progress_update(Progress *progress, uint64_t done, double fraction)
{
    double now = progress->enabled ? seconds_now() : 0;
    if (now < progress->shown + seconds_between_updates)
        return;
    progress->shown = now;
    char share[sizeof " (100%)"] = "";
    if (fraction >= 0 && fraction <= 1)
        snprintf(share, sizeof share, " (%.0f%%)", fraction * 100);
    char *line = format_string("%llu %s%s, %.0f a second", (unsigned long long)done, progress->unit, share,
                               (double)done / (now - progress->started));
    report_status_line(line);
    free(line);
}

void progress_end(void)
{
    report_status_line(NULL);
}
