/* Takes the place of zig.exe, which cannot find its own path under Wine 8. It accepts only the EV3's
 * processor, and has Linux's ARM compiler do the work. Wine cannot wait for a Linux program, so that one
 * leaves its status in a file. */
#include <stdio.h>
#include <string.h>
#include <windows.h>

int main(int count, char **words) {
    const char *expected[] = {"cc", "-target", "arm-linux-musleabi", "-mcpu=arm926ej_s"};
    char line[4096] = "sh -c \"arm-linux-gnueabi-gcc -mcpu=arm926ej-s -mfloat-abi=soft";
    for (int i = 1; i < count; i++) {
        if (i <= 4 && strcmp(words[i], expected[i - 1]) != 0) return 1;
        if (i > 4) strcat(strcat(line, " "), words[i]);
    }
    strcat(line, "; echo $? >ending; mv ending ended\"");

    STARTUPINFOA start = {.cb = sizeof start};
    PROCESS_INFORMATION process;
    if (!CreateProcessA("Z:\\bin\\sh", line, NULL, NULL, FALSE, 0, NULL, NULL, &start, &process)) return 1;
    FILE *ended;
    while (!(ended = fopen("ended", "r"))) Sleep(50);
    return fgetc(ended) != '0';
}
