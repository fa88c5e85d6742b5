/* The run: connect, tick, stop.
 *
 * Usage: robot [--trace FILE], where a FILE of `-` is standard output. */
#include "runtime.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* A device that was just plugged in takes a moment to appear, and another to become writable. */
#define CONNECT_MS 3000
#define RETRY_MS 100

/* Why ticking ends, which is also the exit status. */
typedef enum { GOING = -1, SIGNALLED = 0, VIOLATED = 1, USAGE = 2, LOST = 4 } ending;

static unsigned long late_ticks;

static void list_ports(void)
{
    char folder[PATH_SIZE], text[TEXT_SIZE];
    const char *port;

    for (port = "ABCD1234"; *port; port++) {
        bool motor = *port >= 'A';
        snprintf(text, sizeof text, "ev3-ports:%s%c", motor ? "out" : "in", *port);
        if (!find_device(motor ? "tacho-motor" : "lego-sensor", text, folder) ||
            !get_attribute(folder, "driver_name", text))
            strcpy(text, "nothing");
        say("port %c: %s", *port, text);
    }
}

/* Tries every port, so that one report names all that are wrong. */
static bool open_devices(bool report)
{
    bool all = true;
    int i;

    for (i = 0; i < robot.motor_count + robot.sensor_count; i++) {
        if (!(i < robot.motor_count ? motor_open(i) : sensor_open(i - robot.motor_count))) {
            const char *fault = take_fault();
            if (report)
                say("%s", fault);
            all = false;
        }
    }
    return all;
}

static bool prepare_devices(void)
{
    int i;

    for (i = 0; i < robot.sensor_count; i++)
        if (!sensor_prepare(i))
            return false;
    for (i = 0; i < robot.motor_count; i++)
        if (!motor_prepare(i))
            return false;
    return true;
}

static bool connect_first(void)
{
    int64_t deadline = clock_ms() + CONNECT_MS;
    bool last_try = false;

    while (!open_devices(last_try)) {
        if (last_try || !sleep_ms(RETRY_MS))
            return false;
        last_try = clock_ms() >= deadline;
    }
    return prepare_devices() && panel_open();
}

/* Gives false only on a signal. */
static bool connect_again(void)
{
    do {
        take_fault();
        if (!sleep_ms(RETRY_MS))
            return false;
    } while (!open_devices(false) || !prepare_devices());
    return true;
}

static ending tick(void)
{
    bool goes_on;

    tick_time = clock_ms();
    goes_on = wiring_tick();
    return failed() ? LOST : goes_on ? GOING : VIOLATED;
}

static ending keep_ticking(void)
{
    int period = robot.period_ms;
    int64_t deadline = clock_ms(), now;
    ending end;

    while ((end = tick()) == GOING) {
        deadline += period;
        now = clock_ms();
        /* Deadlines that have passed are dropped: a loop that never sleeps would starve the system. */
        if (now > deadline) {
            late_ticks++;
            deadline += ((now - deadline) / period + 1) * period;
        }
        if (!sleep_until(deadline))
            return SIGNALLED;
    }
    return end;
}

static ending run(void)
{
    for (;;) {
        ending end = keep_ticking();
        if (end != VIOLATED)
            wiring_stop();
        if (end != LOST)
            return end;
        say("stopped: %s", take_fault());
        if (!robot.restart_on_unplug)
            return LOST;
        say("waiting for it to come back");
        if (!connect_again())
            return SIGNALLED;
    }
}

int main(int argc, char **argv)
{
    const char *trace = argc == 3 && strcmp(argv[1], "--trace") == 0 ? argv[2] : NULL;
    ending end;

    if (argc > 1 && !trace) {
        say("usage: %s [--trace FILE]", argv[0]);
        return USAGE;
    }
    if (!CONTROLLER_VERIFIED)
        say("warning: this controller is unverified");
    catch_signals();
    if ((trace || robot.trace) && !trace_open(trace ? trace : "-")) {
        say("cannot write the trace %s: %s", trace, strerror(errno));
        return USAGE;
    }
    if (robot.probe) {
        /* It commands no motor, so it needs no guard. */
        list_ports();
    } else if (!guard_start()) {
        say("cannot start the guard process: %s", strerror(errno));
        return LOST;
    }
    if (connect_first()) {
        end = run();
    } else {
        end = caught_signal() ? SIGNALLED : LOST;
        if (end == LOST)
            say("not started: %s", failed() ? take_fault() : "check the cables against robot.toml");
    }
    guard_dismiss();
    if (end == SIGNALLED)
        say("stopped: signal %s", caught_signal());
    if (late_ticks > 0)
        say("late ticks: %lu", late_ticks);
    /* `synth flash` reads this line, since brickrun's status cannot tell a crash from a violation. */
    say("outcome: %s", end == SIGNALLED ? "stopped" : end == VIOLATED ? "violation" : "device");
    return end;
}
