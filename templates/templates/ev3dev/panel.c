/* The brick's own buttons, LEDs, speaker, screen and battery. Only the buttons are essential. */
#include "runtime.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define DEVICES "/dev/input/by-path"
#define LOW_MICROVOLTS 6500000

/* From the kernel's input interface, whose headers not every cross compiler has. */
enum { EV_SYN = 0, EV_KEY = 1, EV_SND = 0x12, SYN_DROPPED = 3, SND_TONE = 2, KEYS = 128 };
#define EVIOCGKEY _IOC(_IOC_READ, 'E', 0x18, KEYS / 8)

struct event {
    unsigned long seconds, microseconds;
    uint16_t type, code;
    int32_t value;
};

static int button_fd = -1, sound_fd = -1, screen_fd = -1;
static uint8_t keys[KEYS / 8];

/* For each side, green and then red. */
static struct led {
    int fd;
    char on[TEXT_SIZE];
} leds[2][2];

static bool open_led(int side, int red)
{
    struct led *led = &leds[side][red];
    char folder[PATH_SIZE];

    snprintf(folder, sizeof folder, "/sys/class/leds/led%d:%s:brick-status", side, red ? "red" : "green");
    /* brickrun leaves the LEDs blinking. */
    set_attribute(folder, "trigger", "none");
    led->fd = get_attribute(folder, "max_brightness", led->on) ? open_attribute(folder, "brightness", O_WRONLY) : -1;
    return led->fd >= 0 && write_text(led->fd, "0");
}

/* Events tell only of changes. If this fails, a button that is already down counts once pressed again. */
static void ask_for_keys(void)
{
    ioctl(button_fd, EVIOCGKEY, keys);
}

static bool open_speaker(void)
{
    sound_fd = open_attribute(DEVICES, "platform-sound-event", O_WRONLY | O_NONBLOCK);
    return sound_fd >= 0;
}

bool panel_open(void)
{
    char text[TEXT_SIZE];
    int i, lit = 0;

    if (robot.buttons) {
        button_fd = open_attribute(DEVICES, "platform-gpio_keys-event", O_RDONLY | O_NONBLOCK);
        if (button_fd < 0)
            return fail("cannot open the brick's buttons: %s", strerror(errno));
        ask_for_keys();
    }
    for (i = 0; i < 4; i++)
        lit += open_led(i / 2, i % 2);
    if (lit < 4)
        say("warning: cannot use the brick's LEDs");
    if (robot.tones && !open_speaker())
        say("warning: cannot use the speaker: %s", strerror(errno));
    /* Under brickrun, the program's terminal is the brick's screen. */
    if (robot.texts && (screen_fd = open_attribute("/dev", "tty", O_WRONLY | O_NONBLOCK)) < 0)
        say("warning: cannot use the screen: %s", strerror(errno));
    if (get_attribute("/sys/class/power_supply/lego-ev3-battery", "voltage_now", text) && atol(text) < LOW_MICROVOLTS)
        say("warning: the battery is low, and the brick may switch off when the motors start");
    return true;
}

void panel_sample(void)
{
    struct event event;

    while (button_fd >= 0 && read(button_fd, &event, sizeof event) == sizeof event) {
        uint8_t mask = (uint8_t)(1 << event.code % 8);
        if (event.type == EV_SYN && event.code == SYN_DROPPED)
            ask_for_keys();
        else if (event.type == EV_KEY && event.code < KEYS)
            keys[event.code / 8] = (uint8_t)((keys[event.code / 8] & ~mask) | (event.value ? mask : 0));
    }
}

bool button_down(int code)
{
    return keys[code / 8] >> code % 8 & 1;
}

void led_set(int side, int color)
{
    int red;
    for (red = 0; red < 2; red++)
        write_text(leds[side][red].fd, color & (red ? LED_RED : LED_GREEN) ? leds[side][red].on : "0");
}

static bool sound(int32_t hertz)
{
    struct event event = {0, 0, EV_SND, SND_TONE, hertz};
    return sound_fd >= 0 && write(sound_fd, &event, sizeof event) == sizeof event;
}

void tone_set(int32_t hertz)
{
    sound(hertz);
}

void screen_text(const char *text)
{
    char line[TEXT_SIZE];
    /* This clears the terminal, and puts its cursor at the top left. */
    int length = snprintf(line, sizeof line, "\033[2J\033[H%s", text);

    if (screen_fd >= 0 && write(screen_fd, line, (size_t)length) < 0 && errno != EAGAIN) {
        say("warning: cannot use the screen: %s", strerror(errno));
        screen_fd = -1;
    }
}

void panel_silence(void)
{
    if (robot.tones && open_speaker())
        sound(0);
}
