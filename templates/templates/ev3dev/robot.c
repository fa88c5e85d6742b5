{% include "c/banner" %}

/* What robot.toml says is plugged in, for the drivers. */
#include "runtime.h"

const robot_config robot = {
    .period_ms = {{ robot.period_ms() }},
    .dead_man_ms = {{ robot.dead_man_ms() }},
    .restart_on_unplug = {{ robot.on_unplug == Recovery::Restart }},
    .trace = {{ robot.trace && !program.is_probe() }},
    .probe = {{ program.is_probe() }},
    .buttons = {{ program.uses(Primitive::ButtonDown) }},
    .tones = {{ program.uses(Primitive::ToneSet) }},
    .texts = {{ program.uses(Primitive::ScreenText) }},
    .motor_count = {{ robot.motors.len() }},
    .sensor_count = {{ robot.sensors.len() }},
{%- for motor in drivers::motors(robot) %}
    .motors[{{ loop.index0 }}] = {
        .name = {{ motor.name.c() }}, .port = '{{ motor.port }}', .medium = {{ motor.medium }}, .sign = {{ motor.sign }},
        .stop = {{ motor.stop|upper }}, .top_speed = {{ motor.top_speed }},
    },
{%- endfor %}
{%- for sensor in drivers::sensors(robot) %}
    .sensors[{{ loop.index0 }}] = {
        .name = {{ sensor.name.c() }}, .port = '{{ sensor.port }}', .kind = "{{ sensor.kind }}", .driver = "{{ sensor.driver }}",
{%- if let Some(mode) = sensor.ev3dev %}
        .mode = "{{ mode.name }}", .settle_ms = {{ mode.settle_ms }}, .value = {{ mode.value }}, .sign = {{ sensor.sign }},
{%- endif %}
    },
{%- endfor %}
};
