// The robot in its world, and beside it the brick's lights and ports.

const GLOWS = ["", PAINT.red, PAINT.green, "#ffb020"];
/** For how many milliseconds an event is named under the picture. */
const CAPTION_MS = 1500;

/** Chooses the pictures that between them show every part of the world. */
function panelsFor(film) {
  const { joints, base, pendulum, conveyor, sensors, grippers } = film.scene;
  const panels = [];
  const drawn = new Set([base?.chassis.steering, ...sensors.map(({ mount }) => mount.turret)]);
  if (base || grippers.length) panels.push(roomPanel(film));
  for (const gripper of grippers) {
    if (gripper.arm.some(({ axis }) => axis === "tilt" || axis === "lift")) panels.push(armPanel(film, gripper));
    for (const { joint } of [gripper, ...gripper.arm]) drawn.add(joint);
  }
  if (pendulum) panels.push(pendulumPanel(film));
  if (conveyor) {
    panels.push(conveyorPanel(film));
    for (const range of [conveyor.feeder, ...conveyor.bins.map((bin) => bin.when)]) drawn.add(range?.joint);
  }
  joints.forEach((joint, index) => {
    if (drawn.has(index) || !["lift", "pivot"].includes(joint.kind)) return;
    drawn.add(index);
    if (joint.kind === "pivot") return panels.push(pivotPanel(film, index));
    const door = joints.findIndex(({ kind }, other) => kind === "door" && !drawn.has(other));
    panels.push(liftPanel(film, index, door));
    drawn.add(door);
  });
  const rest = [...joints.keys()].filter((index) => !drawn.has(index));
  if (rest.length) panels.push(gaugesPanel(film, rest));
  return panels.length ? panels : [motorsPanel(film)];
}

function motorName({ joints, conveyor, base }, motor) {
  const side = base?.chassis.sides?.findIndex((gear) => gear.motor === motor) ?? -1;
  if (side >= 0) return ["left", "right"][side];
  if (base?.chassis.drive?.motor === motor) return "drive";
  if (conveyor?.gear.motor === motor) return "belt";
  return joints.find(({ gear }) => gear.motor === motor)?.name ?? "motor";
}

/** How a reading is written, by its sensor's kind, or else by its sense. */
const READINGS = {
  touch: (value) => (value ? "pressed" : "released"),
  color: (value, colors) => colors[value >> 7][0],
  light: (value) => `${value % 128} %`,
  range: (value) => `${value} mm`,
  turn: (value) => `${value}°`,
  infrared: (value) => `${value} %`,
};

class Stage {
  constructor(film, marks) {
    this.film = film;
    this.marks = marks;
    this.markTimes = marks.map(({ time }) => time);
    this.panels = panelsFor(film);
    this.shapes = this.panels.map(({ bounds: [left, bottom, right, top] }) => clamp((right - left) / (top - bottom), 0.5, 4));
    this.breadth = this.shapes.reduce((sum, shape) => sum + shape);
    byId("stage").parentElement.classList.toggle("flat", this.breadth > 3);
    byId("brick").textContent = film.brick;
    byId("screen").hidden = !film.screens.length;
    this.screenTimes = film.screens.map(([time]) => time);
    const { motors, sensors } = film.scene;
    this.ports = [
      ...motors.map(({ port }, index) =>
        this.port("Outputs", port, motorName(film.scene, index), (shot) => `${Math.round(film.motors[index][shot]) + 0}°`)),
      ...sensors.flatMap(({ port, name, kind, sense, mount }, index) => {
        const row = (label, show) => this.port("Inputs", port, label, (shot) => show(film.sensors[index][shot], film.scene.colors));
        const reflection = kind === "color" && mount.on === "base" ? [row("reflection", READINGS.light)] : [];
        return [row(name, READINGS[kind] ?? READINGS[sense]), ...reflection];
      }),
    ];
    byId("ports").replaceChildren(...this.ports.map(({ row }) => row));
  }

  port(hue, port, name, read) {
    const value = make("td");
    const row = make("tr", "", make("td", "", make("span", "port", port === "hub" ? "•" : port)), make("td", "", name), value);
    row.style.setProperty("--hue", `var(--${hue})`);
    return { row, value, read };
  }

  caption(moment) {
    const mark = this.marks[lastAtMost(this.markTimes, moment)];
    const hidden = !mark || moment > mark.time + CAPTION_MS;
    Object.assign(byId("caption"), hidden ? { hidden } : { hidden, className: mark.kind, textContent: mark.text });
  }

  show(moment) {
    this.caption(moment);
    const shot = Math.max(lastAtMost(this.film.times, moment), 0);
    byId("screen").textContent = this.film.screens[lastAtMost(this.screenTimes, moment)]?.[1] ?? "";
    for (const { value, read } of this.ports) value.textContent = read(shot);
    this.film.lights.forEach((light, side) => byId(`light${side}`).style.setProperty("--glow", GLOWS[light[shot]]));

    const { context, width, height } = freshContext(byId("stage"));
    const margin = 14;
    const unit = (width - margin * (this.shapes.length + 1)) / this.breadth;
    let x = margin;
    this.panels.forEach((panel, index) => {
      const box = { x, y: margin, width: this.shapes[index] * unit, height: height - 2 * margin };
      context.save();
      panel.draw(new Pen(context, box, panel.bounds), shot);
      context.restore();
      x += box.width + margin;
    });
  }
}
