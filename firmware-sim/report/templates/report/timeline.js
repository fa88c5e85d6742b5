// The timing diagram. Drawing a lane costs its width in pixels, however many steps the run has.

/** A run without a world opens on this many steps. */
const FIRST_VIEW = 120;
/** Changes that lie closer together than this many pixels merge into a solid band. */
const FINEST = 2;
/** The most violations and events that are flagged at once. */
const MOST_FLAGS = 200;

const themeColor = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** Names often differ only at one end, so the middle goes. */
const shortened = (text, room) => `${text.slice(0, room >> 1)}…${text.slice(-((room - 1) >> 1))}`;

/** What is pinned to a moment: `{moment, kind, text, label}`, violations first. */
function flagsOf(run) {
  const violations = run.violations.map((violation) => ({
    moment: run.momentOf(violation),
    kind: fails(violation) ? "violation" : "violation expected",
    text: violation.message,
    label: violation.source ? `${violation.name}, line ${violation.source.line}` : violation.blame,
  }));
  const loop = { moment: run.momentOf({ step: run.loopStart }), kind: "loop", text: "The run repeats from here", label: "loop" };
  const marks = run.marks.map((mark) => ({ ...mark, moment: run.momentOf(mark) }));
  return [...violations, loop, ...marks].filter(({ moment }) => moment !== null);
}

class Timeline {
  constructor(run) {
    this.run = run;
    this.flags = flagsOf(run);
    this.from = run.start;
    this.span = Math.min(run.end - run.start, run.film ? Infinity : FIRST_VIEW * run.tick);
    this.ruler = make("canvas");
    this.lanes = [];
    const rows = document.createDocumentFragment();
    rows.append(make("div", "lane", make("span"), make("span"), this.ruler));
    for (const group of ["Tasks", "Goal", "Inputs", "Outputs", "Memory"]) {
      const signals = run.signals.filter((signal) => signal.group === group);
      if (!signals.length) continue;
      const block = make("div", "", make("div", "group", group));
      block.style.setProperty("--hue", `var(--${group})`);
      signals.forEach((signal) => block.append(this.lane(signal)));
      rows.append(block);
    }
    byId("lanes").replaceChildren(rows);
    this.stale = true;
  }

  lane(signal) {
    const [name, value, canvas] = [make("span", "", signal.name), make("span", "value"), make("canvas")];
    name.title = signal.name;
    this.lanes.push({ signal, value, canvas });
    return make("div", "lane", name, value, canvas);
  }

  /** Where a moment lies in the view, from 0 to 1. */
  share(moment) {
    return (moment - this.from) / this.span;
  }

  view(from, span) {
    const { start, end, tick } = this.run;
    this.span = Math.min(Math.max(span, 4 * tick), end - start);
    this.from = clamp(from, start, end - this.span);
    this.stale = true;
  }

  zoom(factor, around) {
    const span = clamp(this.span * factor, 4 * this.run.tick, this.run.end - this.run.start);
    this.view(around - this.share(around) * span, span);
  }

  follow(moment) {
    const share = this.share(moment);
    if (share < 0 || share > 1) this.view(moment - this.span * (share < 0 ? 0.8 : 0.2), this.span);
  }

  show(moment) {
    if (this.stale) this.redraw();
    this.stale = false;
    const { run } = this;
    const refused = run.refused[lastAtMost(run.moments, moment)];
    for (const { signal, value } of this.lanes) {
      const index = lastAtMost(signal.starts, moment);
      const unknown = index < 0 || (refused && signal.group !== "Inputs" && !signal.unaffected);
      value.title = value.textContent = unknown ? "–" : signal.show(signal.values[index]);
    }
    // Without a clock a step is a cell, and the cursor stands in its middle.
    byId("cursor").style.left = `${100 * this.share(run.timed ? moment : Math.floor(moment) + 0.5)}%`;
  }

  redraw() {
    // All canvases are measured before any is changed, so that the page is laid out once.
    const size = { width: this.ruler.clientWidth, height: this.ruler.clientHeight };
    const colors = Object.fromEntries(["Tasks", "Goal", "Inputs", "Outputs", "Memory", "warn", "ink", "soft"].map((name) => [name, themeColor(name)]));
    this.drawRuler(freshContext(this.ruler, size), colors);
    for (const { signal, canvas } of this.lanes) this.drawLane(freshContext(canvas, size), signal, colors);
    const visible = this.flags.filter(({ moment }) => this.share(moment) >= 0 && this.share(moment) <= 1);
    byId("flags").replaceChildren(...visible.slice(0, MOST_FLAGS).map(({ moment, kind, text, label }) => {
      const flag = make("i", this.share(moment) > 0.7 ? `${kind} late` : kind, label ? make("b", "", label) : "");
      flag.style.left = `min(${100 * this.share(moment)}%, 100% - 2px)`;
      flag.title = text;
      return flag;
    }));
  }

  drawRuler({ context, width, height }, colors) {
    const rough = Math.max((this.span * 70) / Math.max(width, 1), 1);
    const decade = 10 ** Math.floor(Math.log10(rough));
    const pitch = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
    Object.assign(context, { font: `10.5px ${MONO}`, textBaseline: "middle", fillStyle: colors.soft });
    for (let n = Math.ceil(this.from / pitch), last = n + width; n < last && n * pitch < this.from + this.span; n++) {
      const x = Math.round(this.share(n * pitch) * width);
      const label = this.run.timed ? `${(n * pitch) / 1000} s` : String(n * pitch);
      context.fillRect(x, 5, 1, height - 8);
      if (x + 4 + context.measureText(label).width < width) context.fillText(label, x + 4, height / 2 + 1);
    }
  }

  /** The stretches of a signal that are in view, as `[left, right, value]`; a busy one has no value. */
  *stretches({ starts, values }, width) {
    const x = (index) => clamp(this.share(starts[index] ?? this.run.lastStepEnds) * width, -1, width + 1);
    for (let index = Math.max(lastAtMost(starts, this.from), 0); index < starts.length && x(index) < width; ) {
      const ahead = lastAtMost(starts, this.from + ((x(index) + FINEST) / width) * this.span);
      const busy = ahead > index + 1;
      const next = busy ? ahead : index + 1;
      yield [x(index), x(next), busy ? null : values[index]];
      index = next;
    }
  }

  drawLane({ context, width, height }, signal, colors) {
    const [top, bottom] = [3, height - 3];
    const block = (left, right, y, thickness, alpha, hue = signal.group) => {
      Object.assign(context, { globalAlpha: alpha, fillStyle: colors[hue] });
      context.fillRect(left, y, right - left, thickness);
    };
    Object.assign(context, { font: `10.5px ${MONO}`, textBaseline: "middle" });
    const letter = context.measureText("M").width;
    for (const [left, right, value] of this.stretches(signal, width)) {
      if (value === null) {
        block(left, right, top, bottom - top, 0.55);
      } else if (value === signal.rest) {
        block(left, right, bottom - 1.5, 1.5, 0.5);
      } else if (signal.boolean) {
        block(left, Math.max(right, left + 1.5), top, bottom - top, right - left < 3 ? 1 : 0.35);
        block(left, Math.max(right, left + 1.5), top, 2, 1);
      } else {
        const hue = signal.held?.[value] ? "warn" : signal.group;
        block(left, right, top, bottom - top, 0.12 + 0.08 * (Math.abs(value) % 4), hue);
        block(left, left + 1.5, top, bottom - top, 1, hue);
        const [text, room] = [signal.show(value), Math.floor((right - left - 7) / letter)];
        context.fillStyle = colors.ink;
        if (text.length <= room) context.fillText(text, left + 5, height / 2 + 0.5);
        else if (room >= 5) context.fillText(shortened(text, room), left + 5, height / 2 + 0.5);
      }
    }
  }
}
