// Runs a command without its output, then prints its exit status, CPU seconds and peak resident KiB.
// A child's peak starts at the size of its parent, so a large benchmark needs this small program between.
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double seconds(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

int main(int count, char **words)
{
    pid_t child = count > 1 ? fork() : -1;
    if (child == 0) {
        if (freopen("/dev/null", "w", stdout) && freopen("/dev/null", "w", stderr))
            execv(words[1], words + 1);
        abort();
    }
    int status;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) != child || !WIFEXITED(status))
        return EXIT_FAILURE;
    printf("%d %f %ld\n", WEXITSTATUS(status), seconds(usage.ru_utime) + seconds(usage.ru_stime),
           usage.ru_maxrss);
    return EXIT_SUCCESS;
}
