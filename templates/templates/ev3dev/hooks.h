{% include "c/banner" %}

/* The functions that robot.toml expects of your hooks.c. */
#ifndef SYNTH_HOOKS_H
#define SYNTH_HOOKS_H

#include "controller.h"
{% for name in drivers::hooks(robot, true) %}
int32_t hook_{{ name }}(void);
{%- endfor %}
{%- for name in drivers::hooks(robot, false) %}
void hook_{{ name }}(int32_t value);
{%- endfor %}

#endif
