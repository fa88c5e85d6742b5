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

#define NO_BEACON (-128)

/* The files are `mode`, and then as many values as the mode has. */
enum { MODE, VALUE, MOST_VALUES = 3 };

static struct sensor {
    bool open, prepared;
    int fds[VALUE + MOST_VALUES];
    int count, misses;
    int64_t stale_until;
    int32_t value, second;
    /* For a gyro. */
    int32_t angle;
    double bias;
} sensors[PORTS];

static bool in_mode(int index, const char *mode)
{
    return robot.sensors[index].mode && strcmp(robot.sensors[index].mode, mode) == 0;
}

static int value_count(int index)
{
    return in_mode(index, "RGB-RAW") ? 3 : in_mode(index, "IR-SEEK") ? 2 : 1;
}

/* From the raw red, green or blue to per cent, with the factors that Pybricks uses. */
static int32_t percent(int32_t raw, int32_t factor, int32_t offset)
{
    int32_t value = (raw * factor - offset) / 1000;
    return value < 0 ? 0 : value > 100 ? 100 : value;
}

static bool lose(int index, const char *cause)
{
    const sensor_config *config = &robot.sensors[index];

    close_all(sensors[index].fds, VALUE + value_count(index));
    sensors[index].open = sensors[index].prepared = false;
    return fail("port %c: the %s sensor `%s` %s", config->port, config->kind, config->name, cause);
}

bool sensor_open(int index)
{
    const sensor_config *config = &robot.sensors[index];
    char folder[PATH_SIZE], text[TEXT_SIZE];
    int *fds = sensors[index].fds, file;

    if (sensors[index].open)
        return true;
    snprintf(text, sizeof text, "ev3-ports:in%c", config->port);
    if (!find_device("lego-sensor", text, folder) || !get_attribute(folder, "driver_name", text))
        strcpy(text, "nothing");
    if (strcmp(text, config->driver) != 0)
        return fail("port %c: expected the %s sensor `%s`, found %s", config->port, config->kind, config->name, text);
    for (file = 0; file < VALUE + value_count(index); file++) {
        snprintf(text, sizeof text, "value%d", config->value + file - VALUE);
        fds[file] = file == MODE ? open_attribute(folder, "mode", O_RDWR) : open_attribute(folder, text, O_RDONLY);
        if (fds[file] < 0) {
            close_all(fds, file);
            return fail("port %c: cannot open %s: %s", config->port, folder, strerror(errno));
        }
    }
    sensors[index].count = value_count(index);
    sensors[index].open = true;
    return true;
}

/* A sensor that loses step with the brick comes back in its default mode, and its values then mean
 * something else with no error to say so. So the mode is checked with every value. */
static bool read_values(int index, int32_t *values)
{
    const sensor_config *config = &robot.sensors[index];
    struct sensor *sensor = &sensors[index];
    char mode[TEXT_SIZE];
    int i;

    for (i = 0; i < sensor->count; i++)
        if (!read_number(sensor->fds[VALUE + i], &values[i]))
            return false;
    if (!read_text(sensor->fds[MODE], mode))
        return false;
    values[0] *= config->sign;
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
    int32_t values[MOST_VALUES] = {0};

    if (!sensor->open || !robot.sensors[index].mode)
        return;
    if (read_values(index, values)) {
        /* A gyro's angle wraps at 16 bits; the sum of its changes does not. */
        if (sensor->prepared && in_mode(index, "GYRO-ANG"))
            sensor->angle += (int16_t)(uint16_t)(values[0] - sensor->value);
        sensor->value = values[0];
        sensor->second = values[1];
        if (sensor->count == 3) {
            sensor->value = percent(values[0], 258, 300);
            sensor->second = 256 * percent(values[1], 280, 800) + percent(values[2], 523, 3700);
        }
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
    if (in_mode(index, "IR-REMOTE")) {
        /* For each code, the buttons as bits: red up, red down, blue up, blue down and beacon. */
        static const uint8_t buttons[] = {0, 1, 2, 4, 8, 5, 9, 6, 10, 16, 3, 12};
        return (uint32_t)sensor->value < sizeof buttons ? buttons[sensor->value] : 0;
    }
    /* The NXT's light sensor gives tenths of a per cent, and can pass both ends of its scale. */
    if (in_mode(index, "REFLECT") || in_mode(index, "AMBIENT"))
        return sensor->value < 0 ? 0 : sensor->value > 1000 ? 100 : sensor->value / 10;
    /* Its ultrasonic sensor gives centimetres, in a mode of the same name as the EV3's. */
    if (strcmp(robot.sensors[index].driver, "lego-nxt-us") == 0)
        return sensor->value * 10;
    if (sensor->second == NO_BEACON)
        return 0;
    return in_mode(index, "GYRO-ANG") ? sensor->angle : sensor->value;
}

int32_t sensor_second(int index)
{
    return sensors[index].second < 0 ? -1 : sensors[index].second;
}

double sensor_rate(int index)
{
    return sensors[index].value - sensors[index].bias;
}
