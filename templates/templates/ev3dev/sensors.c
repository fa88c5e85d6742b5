/* Sensors, through /sys/class/lego-sensor. Each keeps one mode for the whole run. */
#include "runtime.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#define MISSES_ALLOWED 3
/* A sensor that has lost step with the brick repeats its handshake at 2400 baud, and takes no mode until then. */
#define MODE_PATIENCE_MS 3000
#define STILL_TRIES 10
#define STILL_SAMPLES 50

enum { VALUE, MODE, FILES };

static struct sensor {
    bool open, prepared;
    int fds[FILES];
    int misses;
    int64_t stale_until;
    int32_t value;
    /* For a gyro. */
    int32_t angle;
    double bias;
} sensors[PORTS];

static bool in_mode(int index, const char *mode)
{
    return robot.sensors[index].mode && strcmp(robot.sensors[index].mode, mode) == 0;
}

static bool lose(int index, const char *cause)
{
    const sensor_config *config = &robot.sensors[index];

    close_all(sensors[index].fds, FILES);
    sensors[index].open = sensors[index].prepared = false;
    return fail("port %c: the %s sensor `%s` %s", config->port, config->kind, config->name, cause);
}

bool sensor_open(int index)
{
    const sensor_config *config = &robot.sensors[index];
    char folder[PATH_SIZE], text[TEXT_SIZE];
    int *fds = sensors[index].fds;

    if (sensors[index].open)
        return true;
    snprintf(text, sizeof text, "ev3-ports:in%c", config->port);
    if (!find_device("lego-sensor", text, folder) || !get_attribute(folder, "driver_name", text))
        strcpy(text, "nothing");
    if (strcmp(text, config->driver) != 0)
        return fail("port %c: expected the %s sensor `%s`, found %s", config->port, config->kind, config->name, text);
    fds[VALUE] = open_attribute(folder, "value0", O_RDONLY);
    if (fds[VALUE] < 0 || (fds[MODE] = open_attribute(folder, "mode", O_RDWR)) < 0) {
        close_all(fds, fds[VALUE] >= 0);
        return fail("port %c: cannot open %s: %s", config->port, folder, strerror(errno));
    }
    sensors[index].open = true;
    return true;
}

/* A sensor that loses step with the brick comes back in its default mode, and its values then mean
 * something else with no error to say so. So the mode is checked with every value. */
static bool read_value(int index, int32_t *value)
{
    const sensor_config *config = &robot.sensors[index];
    struct sensor *sensor = &sensors[index];
    char mode[TEXT_SIZE];

    if (!read_number(sensor->fds[VALUE], value) || !read_text(sensor->fds[MODE], mode))
        return false;
    *value *= config->sign;
    if (strcmp(mode, config->mode) != 0) {
        write_text(sensor->fds[MODE], config->mode);
        sensor->stale_until = clock_ms() + config->settle_ms;
    } else if (!sensor->stale_until || clock_ms() >= sensor->stale_until) {
        sensor->stale_until = 0;
        return true;
    }
    errno = EAGAIN;
    return false;
}

void sensor_sample(int index)
{
    struct sensor *sensor = &sensors[index];
    int32_t value;

    if (!sensor->open || !robot.sensors[index].mode)
        return;
    if (read_value(index, &value)) {
        /* A gyro's angle wraps at 16 bits; the sum of its changes does not. */
        if (sensor->prepared && in_mode(index, "GYRO-ANG"))
            sensor->angle += (int16_t)(uint16_t)(value - sensor->value);
        sensor->value = value;
        sensor->misses = 0;
    } else if (errno == ENODEV) {
        lose(index, "is unplugged");
    } else if (++sensor->misses > MISSES_ALLOWED) {
        lose(index, "does not answer");
    }
}

static bool set_mode(int index)
{
    const sensor_config *config = &robot.sensors[index];
    struct sensor *sensor = &sensors[index];
    int64_t deadline = clock_ms() + MODE_PATIENCE_MS;

    while (!write_text(sensor->fds[MODE], config->mode))
        if (clock_ms() >= deadline || !sleep_ms(100))
            return lose(index, "does not take its mode");
    sensor->misses = 0;
    sensor->stale_until = 0;
    if (!sleep_ms(config->settle_ms))
        return false;
    /* There is no last reading yet to stand in for a missed one. */
    do
        sensor_sample(index);
    while (sensor->open && sensor->misses > 0 && sleep_ms(50));
    return sensor->open;
}

static bool calibrate(int index, int32_t spread)
{
    struct sensor *sensor = &sensors[index];
    int tries, samples;

    for (tries = 0; tries < STILL_TRIES; tries++) {
        int32_t least = LIMIT, greatest = -LIMIT, sum = 0;
        for (samples = 0; samples < STILL_SAMPLES; samples++) {
            sensor_sample(index);
            if (!sensor->open || !sleep_ms(10))
                return false;
            least = sensor->value < least ? sensor->value : least;
            greatest = sensor->value > greatest ? sensor->value : greatest;
            sum += sensor->value;
        }
        if (greatest - least <= spread) {
            sensor->bias = (double)sum / STILL_SAMPLES;
            return true;
        }
    }
    return lose(index, "is moving or drifting: keep the robot still, or plug the gyro in again");
}

bool sensor_prepare(int index)
{
    struct sensor *sensor = &sensors[index];

    if (sensor->prepared || !robot.sensors[index].mode)
        return true;
    sensor->prepared = set_mode(index) && (!in_mode(index, "GYRO-ANG") || calibrate(index, 1)) &&
                       (!in_mode(index, "GYRO-RATE") || calibrate(index, 3));
    return sensor->prepared;
}

int32_t sensor_reading(int index)
{
    const struct sensor *sensor = &sensors[index];

    if (in_mode(index, "GYRO-RATE")) {
        double rate = sensor_rate(index);
        return (int32_t)(rate < 0 ? rate - 0.5 : rate + 0.5);
    }
    return in_mode(index, "GYRO-ANG") ? sensor->angle : sensor->value;
}

double sensor_rate(int index)
{
    return sensors[index].value - sensors[index].bias;
}
