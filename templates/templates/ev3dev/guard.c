/* The kernel times out only `run-timed`. A move that is blocked, or a duty cycle, would outlive a killed
 * program. So a second process waits on a pipe, and stops every motor when the pipe closes or goes
 * quiet. It has its own session, which the back button's SIGKILL of the process group does not reach. */
#include "runtime.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#define FEED_MS 250
/* Longer than the longest tick or blocking write, with FEED_MS to spare. */
#define PATIENCE_MS 2000

static const char ALIVE = '.', DISMISSED = 'x';
static const char HUNG[] = "hung", KILLED[] = "was killed";
static int feed_fd = -1;

/* Gives how the program ended, or null if it stopped the motors itself. */
static const char *watch(int fd, pid_t program)
{
    for (;;) {
        struct pollfd waiting = {fd, POLLIN, 0};
        int ready = poll(&waiting, 1, PATIENCE_MS);
        char message;

        if (ready < 0 && errno == EINTR)
            continue;
        if (ready == 0) {
            kill(program, SIGKILL);
            return HUNG;
        }
        if (read(fd, &message, 1) != 1)
            return KILLED;
        if (message == DISMISSED)
            return NULL;
    }
}

static void guard(int fd, pid_t program)
{
    const char *fate;
    int i;

    setsid();
    fate = watch(fd, program);
    if (fate) {
        for (i = 0; i < robot.motor_count; i++)
            motor_stop_by_port(i);
        panel_silence();
        say("stopped: the program %s", fate);
        say("outcome: %s", fate == HUNG ? "hang" : "killed");
    }
    _exit(0);
}

bool guard_start(void)
{
    pid_t program = getpid(), child;
    int ends[2];

    if (pipe(ends) != 0 || (child = fork()) < 0)
        return false;
    if (child == 0) {
        close(ends[1]);
        guard(ends[0], program);
    }
    close(ends[0]);
    feed_fd = ends[1];
    /* A program that a hook starts must not keep the pipe open. */
    fcntl(feed_fd, F_SETFD, FD_CLOEXEC);
    fcntl(feed_fd, F_SETFL, O_NONBLOCK);
    return true;
}

static void tell(char message)
{
    if (feed_fd >= 0 && write(feed_fd, &message, 1) < 0 && errno == EPIPE) {
        say("warning: the guard process is gone, so a move could outlive this program");
        feed_fd = -1;
    }
}

void guard_feed(void)
{
    static int64_t due;
    int64_t now = clock_ms();

    if (now >= due) {
        due = now + FEED_MS;
        tell(ALIVE);
    }
}

void guard_dismiss(void)
{
    tell(DISMISSED);
}
