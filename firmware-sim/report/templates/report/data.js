// Unpacks the runs. A moment is a time in milliseconds if the run has a clock, else a step's number.

const REPORT = JSON.parse(document.getElementById("data").textContent);
const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

/** The reverse of `pack` in column.rs. */
function unpack(text, length) {
  const values = new Float64Array(length);
  let at = 0;
  const number = () => {
    let sum = 0;
    for (let weight = 1; ; weight *= 32) {
      const digit = DIGITS.indexOf(text[at++]);
      sum += (digit % 32) * weight;
      if (digit < 32) return sum;
    }
  };
  for (let filled = 0, value = 0; filled < length; ) {
    const code = number();
    const repeats = code === 0 ? number() : 1;
    value += code % 2 ? -(code + 1) / 2 : code / 2;
    values.fill(value, filled, (filled += repeats));
  }
  return values;
}

/** The last index whose value is at most `limit`, or -1. */
function lastAtMost(sorted, limit) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** One row of the timing diagram: the moments at which it changes, and its values. `rest` is drawn low. */
function signal(about, packed, run) {
  const [starts, values] = [[], []];
  unpack(packed, run.steps).forEach((value, step) => {
    if (value === values[values.length - 1]) return;
    starts.push(run.moments[step]);
    values.push(value);
  });
  const show = (value) => (about.boolean ? String(value !== 0) : (about.names?.[value] ?? String(value)));
  return { rest: about.boolean ? 0 : NaN, ...about, starts, values, show };
}

function openRun(stored) {
  const run = { ...stored, timed: stored.times !== null };
  run.moments = run.timed ? unpack(run.times, run.steps) : Float64Array.from({ length: run.steps }, (_, step) => step);
  run.refused = unpack(run.refused, run.steps);
  run.film = run.timed && run.film ? openFilm(run.film) : null;
  run.momentOf = ({ time, step }) => (run.timed ? time : null) ?? run.moments[step] ?? null;
  run.show = (moment) => (run.timed ? `${(moment / 1000).toFixed(2)} s` : `step ${Math.floor(moment)}`);

  const [first, last] = [run.moments[0] ?? 0, run.moments[run.steps - 1] ?? 0];
  run.tick = run.steps > 1 && last > first ? (last - first) / (run.steps - 1) : 1;
  run.start = run.film ? 0 : first;
  // A paused program logs no steps, but it has not ended.
  run.lastStepEnds = Math.max(last + run.tick, run.film?.paused.at(-1) ? run.film.times.at(-1) : 0);
  run.end = Math.max(run.lastStepEnds, run.film?.times[run.film.shots - 1] ?? 0);
  for (const item of [...run.violations, ...run.marks]) run.end = Math.max(run.end, run.momentOf(item) ?? 0);

  const names = { "-1": "nothing", ...REPORT.elements.map((element) => element.name) };
  const goal = signal({ name: "working on", group: "Goal", names, rest: -1 }, run.goals, run);
  run.signals = REPORT.variables.map((variable, index) => signal(variable, run.columns[index], run));
  run.signals.push(...run.tasks.map((task) => taskSignal(task, run)));
  if (goal.values.some((value) => value >= 0)) run.signals.push(goal);
  if (run.film?.paused.includes(1)) {
    const shots = { steps: run.film.shots, moments: run.film.times };
    run.signals.push(signal({ name: "paused", group: "Goal", boolean: true, unaffected: true }, stored.film.paused, shots));
  }
  return run;
}

/** A mat's picture, on a canvas of its own. */
function openMat({ width, height, shades, parts }) {
  const image = new ImageData(width, height);
  image.data.fill(255);
  parts.forEach((packed, part) => unpack(packed, width * height).forEach((shade, at) => (image.data[4 * at + part] = (255 * shade) / (shades - 1))));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

function openFilm(stored) {
  const column = (packed) => unpack(packed, stored.shots);
  const film = { ...stored, times: column(stored.times), paused: column(stored.paused), lights: stored.lights.map(column) };
  const channels = stored.channels.map((packed) => column(packed).map((value) => value / stored.scale));
  film.mat = stored.mat === null ? null : openMat(REPORT.mats[stored.mat]);

  // The order is that of `Frame` in scene.rs.
  const { motors, sensors, joints, base, room, pendulum, conveyor } = film.scene;
  const take = (count) => channels.splice(0, count);
  film.motors = take(motors.length);
  film.sensors = take(sensors.length);
  film.joints = take(joints.length);
  film.pose = take(base ? 3 : 0);
  film.obstacles = room.obstacles.map(() => take(3));
  film.opponents = room.opponents.map(() => take(4));
  film.things = room.things.map(() => take(4));
  film.remotes = room.remotes.map(() => take(3));
  [film.tilt] = take(pendulum ? 1 : 0);
  [film.belt] = take(conveyor ? 1 : 0);
  film.pieces = Array.from({ length: channels.length / 2 }, () => take(2));
  return film;
}

/** Whether a violation fails its run. */
const fails = ({ expected, handling }) => !expected && !handling;

const byId = (id) => document.getElementById(id);

/** Strings among the children become text nodes, never markup. */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}
