/* The log of a run, which `synth sim --replay` reads. Each line is flushed, so a kill loses none. */
#include "runtime.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static FILE *trace;

/* A full card or a closed pipe ends the log, not the run. */
static void end_line(void)
{
    if (fputc('\n', trace) == EOF || fflush(trace) != 0) {
        say("warning: the trace ends here: %s", strerror(errno));
        trace = NULL;
    }
}

/* An assumption that the wiring supplies has no line. */
const char *assumption_title(int refusal)
{
    static char title[400];
    long line = controller_refusal_line(refusal);

    if (line == 0)
        return controller_refusal_name(refusal);
    snprintf(title, sizeof title, "%s (line %ld)", controller_refusal_name(refusal), line);
    return title;
}

bool trace_open(const char *path)
{
    trace = strcmp(path, "-") == 0 ? stdout : fopen(path, "w");
    if (!trace)
        return false;
    trace_comment("synth-trace 1");
    return true;
}

void trace_comment(const char *text)
{
    if (trace) {
        fprintf(trace, "# %s", text);
        end_line();
    }
}

static void write_values(const controller_variable *variable, const int32_t *value)
{
    for (; variable->name; variable++, value++) {
        const char *constant = controller_constant(variable, *value);
        if (constant)
            fprintf(trace, " %s=%s", variable->name, constant);
        else
            fprintf(trace, " %s=%ld", variable->name, (long)*value);
    }
}

void trace_step(const int32_t *inputs, const int32_t *outputs)
{
    static int64_t first_tick = -1;

    if (!trace)
        return;
    if (first_tick < 0)
        first_tick = tick_time;
    fprintf(trace, "@%lld", (long long)(tick_time - first_tick));
    write_values(controller_input_variables, inputs);
    if (outputs) {
        fputs(" ->", trace);
        write_values(controller_output_variables, outputs);
    }
    end_line();
}
