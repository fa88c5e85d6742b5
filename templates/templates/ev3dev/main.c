/* The run: connect, tick, stop.
 *
 * Usage: robot [--trace FILE], where a FILE of `-` is standard output. */
#include "runtime.h"

#include <errno.h>
#include <string.h>

/* A device that was just plugged in takes a moment to appear, and another to become writable. */
#define CONNECT_MS 3000
#define RETRY_MS 100

/* Why ticking ends, which is also the exit status. */
typedef enum { GOING = -1, SIGNALLED = 0, VIOLATED = 1, USAGE = 2, LOST = 4 } ending;

static controller_state state;
/* Whether outputs are in force, and whether the run is stopped until the initial assumptions hold. */
static bool stepped, waiting;
static unsigned long late_ticks;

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

static void stop_robot(void)
{
    int i;

    for (i = 0; i < robot.motor_count; i++)
        motor_stop(i, robot.motors[i].stop);
    balance_forget();
    tone_end(true);
    apply_safe_values();
    controller_init(&state);
    stepped = false;
    waiting = true;
}

static ending refuse(const int32_t *inputs, int refusal)
{
    if (waiting)
        return GOING;
    stop_robot();
    trace_step(inputs, NULL);
    say("stopped: the assumption %s (line %ld) is broken", controller_refusal_name(refusal),
        controller_refusal_line(refusal));
    if (!robot.restart_on_violation)
        return VIOLATED;
    say("waiting for the initial assumptions to hold");
    return GOING;
}

static ending step(void)
{
    static int32_t before[CONTROLLER_OUTPUTS + 1];
    int32_t inputs[CONTROLLER_INPUTS + 1], outputs[CONTROLLER_OUTPUTS + 1] = {0};
    int refusal, i;

    panel_sample();
    read_inputs(inputs);
    if (failed())
        return LOST;
    refusal = controller_step_values(&state, inputs, outputs);
    if (refusal)
        return refuse(inputs, refusal);
    if (waiting) {
        say("restarted");
        trace_comment("restart");
    }
    trace_step(inputs, outputs);
    apply_outputs(outputs, stepped ? before : NULL);
    memcpy(before, outputs, sizeof before);
    stepped = true;
    waiting = false;
    tone_end(false);
    for (i = 0; i < robot.motor_count && !failed(); i++)
        motor_renew(i);
    return failed() ? LOST : GOING;
}

/* Between the controller's ticks, only the balance loop runs. */
static ending tick(bool whole)
{
    const balance_config *balance = robot.balance;
    int i;

    tick_time = clock_ms();
    for (i = 0; i < robot.sensor_count; i++)
        if (whole || i == balance->gyro)
            sensor_sample(i);
    for (i = 0; i < robot.motor_count; i++)
        if (whole || i == balance->left || i == balance->right)
            motor_sample(i);
    if (!failed())
        balance_tick();
    return failed() ? LOST : whole ? step() : GOING;
}

static ending keep_ticking(void)
{
    int period = robot.balance ? robot.balance->tick_ms : robot.tick_ms, phase = 0;
    int64_t deadline = clock_ms(), now;
    ending end;

    while ((end = tick(phase == 0)) == GOING) {
        phase = (phase + 1) % (robot.tick_ms / period);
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
            stop_robot();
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
    if (!guard_start()) {
        say("cannot start the guard process: %s", strerror(errno));
        return LOST;
    }
    controller_init(&state);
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
