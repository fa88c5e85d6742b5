#include <fcntl.h>

/* In millivolts. Like a sensor, it keeps its last reading through three reads that fail. */
static int32_t battery_voltage(void)
{
    static int fd = -1, spare_reads;
    static int32_t microvolts;

    if (fd < 0)
        fd = open_attribute("/sys/class/power_supply/lego-ev3-battery", "voltage_now", O_RDONLY);
    if (fd >= 0 && read_number(fd, &microvolts))
        spare_reads = 3;
    else if (spare_reads > 0)
        spare_reads--;
    else
        fail("cannot read the battery's voltage");
    return microvolts / 1000;
}
