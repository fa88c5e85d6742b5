/* Motors, through /sys/class/tacho-motor. Direction and zero are applied here, not in the driver, which
 * forgets both when a cable is pulled. */
#include "runtime.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { POSITION, SPEED, STATE, COMMAND, SPEED_SP, TIME_SP, POSITION_SP, DUTY_SP, STOP_ACTION, FILES };

static const char *const file_names[FILES] = {
    "position", "speed", "state", "command", "speed_sp", "time_sp", "position_sp", "duty_cycle_sp", "stop_action",
};
static const char *const stop_names[] = {"coast", "brake", "hold"};

/* A motor is stalled only if it should have turned 10 degrees, counting at most 100 degrees a second. */
enum { STALL_OWED = 10000, STALL_SPEED = 100 };

static struct motor {
    bool open, prepared;
    int fds[FILES];
    enum { STOPPED, RUNNING, MOVING, DIRECT } doing;
    bool stalled, knows_speed;
    int32_t zero, angle, speed;
    /* The speed that was asked for, and how many thousandths of a degree of that it has failed to turn. */
    int32_t asked;
    int64_t owed, sampled;
} motors[PORTS];

static bool find_motor(int index, char *folder)
{
    char address[TEXT_SIZE];
    snprintf(address, sizeof address, "ev3-ports:out%c", robot.motors[index].port);
    return find_device("tacho-motor", address, folder);
}

static bool lose(int index)
{
    const motor_config *config = &robot.motors[index];

    close_all(motors[index].fds, FILES);
    motors[index].open = motors[index].prepared = false;
    return fail("port %c: the motor `%s` %s", config->port, config->name,
                errno == ENODEV ? "is unplugged" : "does not answer");
}

static bool put(int index, int file, const char *text)
{
    return motors[index].open && (write_text(motors[index].fds[file], text) || lose(index));
}

static bool put_number(int index, int file, int32_t number)
{
    return motors[index].open && (write_number(motors[index].fds[file], number) || lose(index));
}

static bool get_signed(int index, int file, int32_t *number)
{
    if (!motors[index].open || !(read_number(motors[index].fds[file], number) || lose(index)))
        return false;
    *number *= robot.motors[index].sign;
    return true;
}

static bool is_expected(const motor_config *config, const char *driver)
{
    if (config->medium)
        return strcmp(driver, "lego-ev3-m-motor") == 0;
    return strcmp(driver, "lego-ev3-l-motor") == 0 || strcmp(driver, "lego-nxt-motor") == 0;
}

bool motor_open(int index)
{
    const motor_config *config = &robot.motors[index];
    char folder[PATH_SIZE], text[TEXT_SIZE];
    struct motor *motor = &motors[index];
    int file;

    if (motor->open)
        return true;
    if (!find_motor(index, folder) || !get_attribute(folder, "driver_name", text))
        strcpy(text, "nothing");
    if (!is_expected(config, text))
        return fail("port %c: expected the %s motor `%s`, found %s", config->port,
                    config->medium ? "medium" : "large", config->name, text);
    if (get_attribute(folder, "max_speed", text) && atol(text) < config->top_speed)
        return fail("port %c: the motor `%s` does at most %s degrees a second, and robot.toml asks for %ld",
                    config->port, config->name, text, (long)config->top_speed);
    for (file = 0; file < FILES; file++) {
        motor->fds[file] = open_attribute(folder, file_names[file], file < COMMAND ? O_RDONLY : O_WRONLY);
        if (motor->fds[file] < 0) {
            close_all(motor->fds, file);
            return fail("port %c: cannot open %s/%s: %s", config->port, folder, file_names[file], strerror(errno));
        }
    }
    motor->open = true;
    return true;
}

bool motor_prepare(int index)
{
    struct motor *motor = &motors[index];
    int32_t position;

    if (motor->prepared)
        return true;
    if (!put(index, COMMAND, "reset") || !get_signed(index, POSITION, &position))
        return false;
    motor->zero = position - motor->angle;
    motor->prepared = true;
    return true;
}

void motor_sample(int index)
{
    struct motor *motor = &motors[index];
    char state[TEXT_SIZE];
    int32_t position;

    motor->stalled = motor->knows_speed = false;
    /* The state comes first, so that a move that is done has its last angle. */
    if (motor->open && (motor->doing == RUNNING || motor->doing == MOVING)) {
        if (!read_text(motor->fds[STATE], state))
            lose(index);
        else if (motor->doing == MOVING && !strstr(state, "running"))
            motor->doing = STOPPED;
        else
            motor->stalled = strstr(state, "stalled") != NULL;
    }
    if (get_signed(index, POSITION, &position)) {
        if (motor->angle != position - motor->zero || motor->asked == 0)
            motor->owed = 0;
        motor->angle = position - motor->zero;
    }
    /* To the kernel, any running motor that stands still is stalled, even if its speed should be 0. */
    motor->owed += (motor->asked < STALL_SPEED ? motor->asked : STALL_SPEED) * (tick_time - motor->sampled);
    motor->sampled = tick_time;
    motor->stalled = motor->stalled && motor->owed >= STALL_OWED;
}

int32_t motor_angle(int index)
{
    return motors[index].angle;
}

int32_t motor_speed(int index)
{
    if (!motors[index].knows_speed)
        motors[index].knows_speed = get_signed(index, SPEED, &motors[index].speed);
    return motors[index].speed;
}

bool motor_done(int index)
{
    return motors[index].doing != RUNNING && motors[index].doing != MOVING;
}

bool motor_stalled(int index)
{
    return motors[index].stalled;
}

/* The motor starts at motor_renew(), later in the same tick. */
void motor_run(int index, int32_t speed)
{
    /* Not just once at the start: the brickrun of an earlier program resets every motor as it ends. */
    if (motors[index].doing != RUNNING) {
        put(index, STOP_ACTION, stop_names[robot.motors[index].stop]);
        put_number(index, TIME_SP, robot.dead_man_ms);
    }
    motors[index].doing = RUNNING;
    motors[index].asked = abs(speed);
    put_number(index, SPEED_SP, robot.motors[index].sign * speed);
}

/* Each `run-timed` restarts the kernel's timer, which stops the motor if no other follows. */
void motor_renew(int index)
{
    if (motors[index].doing == RUNNING && !failed())
        put(index, COMMAND, "run-timed");
}

/* Once a device has failed, nothing more is set in motion. */
void motor_move(int index, int32_t angle, int32_t speed, stop_action then)
{
    struct motor *motor = &motors[index];

    if (failed())
        return;
    motor->doing = MOVING;
    motor->asked = speed;
    put(index, STOP_ACTION, stop_names[then]);
    put_number(index, SPEED_SP, speed);
    put_number(index, POSITION_SP, robot.motors[index].sign * (angle + motor->zero));
    put(index, COMMAND, "run-to-abs-pos");
}

void motor_duty(int index, int duty)
{
    if (failed())
        return;
    put_number(index, DUTY_SP, robot.motors[index].sign * duty);
    if (motors[index].doing != DIRECT)
        put(index, COMMAND, "run-direct");
    motors[index].doing = DIRECT;
}

void motor_stop(int index, stop_action how)
{
    motors[index].doing = STOPPED;
    motors[index].asked = 0;
    /* A motor that refused a write was closed, but may well be turning. */
    if (!put(index, STOP_ACTION, stop_names[how]) || !put(index, COMMAND, "stop"))
        motor_stop_by_port(index);
}

void stop_motors(void)
{
    int i;

    for (i = 0; i < robot.motor_count; i++)
        motor_stop(i, robot.motors[i].stop);
}

void motor_stop_by_port(int index)
{
    char folder[PATH_SIZE];

    if (find_motor(index, folder)) {
        set_attribute(folder, "stop_action", stop_names[robot.motors[index].stop]);
        set_attribute(folder, "command", "stop");
    }
}
