/* What the parts of the ev3dev program share. Only controller.c, robot.c and wiring.c differ from robot to robot.
 * Angles are in degrees, speeds in degrees a second, and times in milliseconds. */
#ifndef SYNTH_RUNTIME_H
#define SYNTH_RUNTIME_H

#define _POSIX_C_SOURCE 200809L
/* Without this, readdir can fail on a 32-bit machine. */
#define _FILE_OFFSET_BITS 64

#include <stddef.h>

#include "controller.h"

#define PORTS 4
#define LIMIT 1000000000
#define PATH_SIZE 320
#define TEXT_SIZE 80

/* ---- robot.c: what is plugged in ---- */

typedef enum { COAST, BRAKE, HOLD } stop_action;

typedef struct {
    const char *name;
    char port;
    bool medium;
    int sign;
    stop_action stop;
    int32_t top_speed; /* the fastest that any action asks for */
} motor_config;

typedef struct {
    const char *name;
    char port;
    const char *kind, *driver;
    const char *mode; /* null if nothing reads the sensor */
    int settle_ms;    /* how long its values are stale after the mode is set */
    int value;        /* the N of the `valueN` that holds its first number */
    int sign;
} sensor_config;

/* The keys' codes in the kernel. */
enum { BUTTON_CENTER = 28, BUTTON_UP = 103, BUTTON_LEFT = 105, BUTTON_RIGHT = 106, BUTTON_DOWN = 108 };

enum { LED_OFF, LED_GREEN, LED_RED, LED_AMBER };

typedef struct {
    int period_ms, dead_man_ms;
    bool restart_on_unplug, trace, probe;
    bool buttons, tones, texts;
    int motor_count, sensor_count;
    motor_config motors[PORTS];
    sensor_config sensors[PORTS];
} robot_config;

extern const robot_config robot;

/* ---- wiring.c: from readings to inputs, the controller's step, and from outputs to actions ---- */

/* The work of one period. Unless a device has failed, false means that a broken assumption has ended the run. */
bool wiring_tick(void);
void wiring_stop(void);

/* ---- system.c: time, signals, messages and sysfs ---- */

/* The clock, as read at the start of this tick. */
extern int64_t tick_time;

int64_t clock_ms(void);
void catch_signals(void);
/* The name of the signal that asked the program to end, or null. */
const char *caught_signal(void);
/* Both give false, early, once a signal has come. */
bool sleep_until(int64_t time);
bool sleep_ms(int duration);

void say(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Notes what is wrong with a device, unless something is noted already. Gives false. */
bool fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
bool failed(void);
/* Gives the note, and clears it. */
const char *take_fault(void);

/* These give false, or -1, with errno set. */
bool find_device(const char *class_name, const char *address, char *folder);
int open_attribute(const char *folder, const char *name, int flags);
void close_all(int *fds, int count);
bool read_text(int fd, char *text);
bool read_number(int fd, int32_t *number);
bool write_text(int fd, const char *text);
bool write_number(int fd, int32_t number);
bool get_attribute(const char *folder, const char *name, char *text);
bool set_attribute(const char *folder, const char *name, const char *text);

/* ---- guard.c: a second process, which stops the motors if this one dies or hangs ---- */

bool guard_start(void);
void guard_feed(void);
void guard_dismiss(void);

/* ---- motors.c and sensors.c. A device that fails is closed, and the cause noted by fail(). ---- */

bool motor_open(int index);
bool motor_prepare(int index);
void motor_sample(int index);
int32_t motor_angle(int index);
int32_t motor_speed(int index);
bool motor_done(int index);
bool motor_stalled(int index);
void motor_run(int index, int32_t speed);
void motor_move(int index, int32_t angle, int32_t speed, stop_action then);
void motor_duty(int index, int duty);
void motor_stop(int index, stop_action how);
void motor_renew(int index);
/* Each as its `stop` key says. */
void stop_motors(void);
/* For the guard, which has no motor open. */
void motor_stop_by_port(int index);

bool sensor_open(int index);
bool sensor_prepare(int index);
void sensor_sample(int index);
int32_t sensor_reading(int index);
/* The beacon's distance, or -1 if it is not seen; or 256 times the green light, plus the blue. */
int32_t sensor_second(int index);
/* A gyro's rate less its bias, not rounded. */
double sensor_rate(int index);

/* ---- panel.c: the brick's buttons, LEDs, speaker and screen ---- */

bool panel_open(void);
void panel_sample(void);
bool button_down(int code);
void led_set(int side, int color);
/* 0 is silence. */
void tone_set(int32_t hertz);
void screen_text(const char *text);
/* For the guard, which has no speaker open. */
void panel_silence(void);

/* ---- trace.c ---- */

/* `NAME (line N)`, until the next call. */
const char *assumption_title(int refusal);
bool trace_open(const char *path);
void trace_comment(const char *text);
/* `outputs` is null for a refused step. */
void trace_step(const int32_t *inputs, const int32_t *outputs);

#endif
