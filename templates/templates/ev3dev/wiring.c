{% include "c/banner" %}

/* What robot.toml says, as code: from readings to inputs, the controller's step, and from outputs to actions.
 * A motor or a sensor is its place in robot.c. */
#include "runtime.h"

#include "hooks.h"
{%- if program.uses(Primitive::ScreenPicture) %}

{% include "ev3dev/picture.c" %}
{%- endif %}
{%- if program.uses(Primitive::BatteryVoltage) %}

{% include "ev3dev/battery.c" %}
{%- endif %}

static controller_state state;

{{ program.c().trim_end() }}
