/* Takes the place of ssh on both systems, and connects to nothing. It keeps its arguments and the program
 * in files. If the program is to run, it notes the end of its input, which is what stops a robot. */
#include <stdio.h>
#include <string.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

int main(int count, char **words) {
#ifdef _WIN32
    _setmode(0, _O_BINARY);
#endif
    FILE *file = fopen("ssh-arguments", "wb");
    for (int i = 1; i < count; i++) fprintf(file, "%s%c", words[i], 0);
    fclose(file);

    long size;
    char action[8];
    if (sscanf(strrchr(words[count - 1], '\''), "' %ld %*s %7s", &size, action) != 2) return 1;
    file = fopen("ssh-program", "wb");
    for (int byte; size > 0 && (byte = getchar()) != EOF; size--) fputc(byte, file);
    fclose(file);
    if (size > 0) return 91;
    puts("synth: uploaded");
    fflush(stdout);

    if (strcmp(action, "run") == 0) {
        while (getchar() != EOF) {}
        fclose(fopen("ssh-stopped", "wb"));
    }
    return 0;
}
