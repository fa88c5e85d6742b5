#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Shows rows of `#` and `.`, each but the last ended by `/`.
 *
 * Under brickrun the program's terminal is the brick's screen, and ev3dev's font has 4 by 6 dots. So a
 * square pixel is three blanks in reverse video, on each of two lines. */
static void screen_picture(const char *pixels)
{
    static char text[4096];
    static int fd = -2;
    int length = sprintf(text, "\033[2J"), row = 0, column = 0, run, line;

    for (; *pixels; pixels += run) {
        run = *pixels == '#' ? (int)strspn(pixels, "#") : 1;
        for (line = 1; line <= 2 && *pixels == '#'; line++)
            length += sprintf(text + length, "\033[%d;%dH\033[7m%*s", 2 * row + line, 3 * column + 2, 3 * run, "");
        row += *pixels == '/';
        column = *pixels == '/' ? 0 : column + run;
    }
    /* This also hides the cursor. brickrun resets the terminal for each program. */
    length += sprintf(text + length, "\033[0m\033[?25l");
    if (fd == -2 && (fd = open_attribute("/dev", "tty", O_WRONLY | O_NONBLOCK)) < 0)
        say("warning: cannot use the screen: %s", strerror(errno));
    if (fd >= 0 && write(fd, text, (size_t)length) < 0 && errno != EAGAIN) {
        say("warning: cannot use the screen: %s", strerror(errno));
        fd = -1;
    }
}
