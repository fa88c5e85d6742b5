// Pictures of arms, their grippers, and the things that they carry.

/** The corners of an arm, as `{ at, heading, height, reach, tilt }`. `Gripper::tip` finds the last one in the same way. */
function armCorners(film, gripper, shot) {
  const [x, y, carried] = film.scene.base ? film.pose.map((channel) => channel[shot]) : [0, 0, 0];
  const corners = [{ at: offset([x, y], carried, gripper.root.at), heading: carried + gripper.root.heading, height: gripper.height, reach: 0, tilt: 0 }];
  for (const { joint, axis, sign, length } of gripper.arm) {
    const moved = (wanted) => (axis === wanted ? sign * film.joints[joint][shot] : 0);
    const last = corners.at(-1);
    const start = { ...last, heading: last.heading + moved("turn"), tilt: last.tilt + moved("tilt"), height: last.height + moved("lift") };
    const [ahead, up] = offset([0, 0], start.tilt, [length + moved("extend"), 0]);
    corners.push(start, { ...start, at: offset(start.at, start.heading, [ahead, 0]), height: start.height + up, reach: start.reach + ahead });
  }
  return corners;
}

const thingsAt = (film, shot) =>
  film.scene.room.things
    .map((thing, index) => {
      const [present, x, y, height] = film.things[index].map((channel) => channel[shot]);
      return { ...thing, present, at: [x, y], height };
    })
    .filter(({ present }) => present);

/** The radius of the largest thing, by which an arm's parts are sized. */
const armUnit = (film) => Math.max(12, ...film.scene.room.things.map(({ radius }) => radius));

/** 1 where the joint is furthest from `holds`, 0 where it reaches `holds`, and less than 0 inside. */
function openness(film, { joint, holds: [from, to] }, shot) {
  const [[low, high], position] = [travel(film, joint), film.joints[joint][shot]];
  const share = from - low > high - to ? (from - position) / (from - low) : (position - to) / (high - to);
  return clamp(share || 0, -0.6, 1);
}

/** Two jaws or prongs around the origin, pointing along +x. */
function drawJaws(pen, film, gripper, shot) {
  const [unit, open] = [armUnit(film), openness(film, gripper, shot)];
  const [gap, thick] = [unit * (gripper.kind === "fork" ? 1.2 : 1.2 + open), unit * 0.4];
  const paint = gripper.kind === "fork" && open > 0.05 ? PAINT.label : PAINT.trim;
  for (const side of [-1, 1]) pen.bar([[-1.4 * unit, 0], [-1.2 * unit, side * gap], [unit, side * gap]], paint, thick);
}

function drawThing(pen, { at, radius, color, height }) {
  pen.disc(at[0] + height * 0.15, at[1] - height * 0.15, radius * 1.1, "#0b0e1655");
  pen.disc(...at, radius, PAINT[color]);
  pen.ring(at, radius * 0.55, "#0b0e1666", 1.5);
}

function drawArmFromAbove(pen, film, gripper, shot) {
  const [corners, unit] = [armCorners(film, gripper, shot), armUnit(film)];
  const tip = corners.at(-1);
  const wrist = offset(tip.at, tip.heading, [-1.5 * unit, 0]);
  const before = corners.filter(({ reach }) => reach < tip.reach - 1.5 * unit).map(({ at }) => at);
  if (!film.scene.base) pen.disc(...corners[0].at, unit * 2.2, PAINT.label);
  pen.bar([...before, wrist], PAINT.steel, unit);
  for (const at of before) pen.disc(...at, unit * 0.35, PAINT.trim);
  pen.at(tip.at, tip.heading, () => drawJaws(pen, film, gripper, shot));
}

/** Every place that an arm's corners take in the run, as `pick` gives them. */
function sweep(film, gripper, pick) {
  const [places, stride] = [[], Math.ceil(film.shots / TRAIL_POINTS)];
  for (let shot = 0; shot < film.shots; shot += stride) places.push(...armCorners(film, gripper, shot).map(pick));
  return places;
}

/** An arm seen from the side, by someone who turns with it. The floor is at y = 0. */
function armPanel(film, gripper) {
  const unit = armUnit(film);
  const places = sweep(film, gripper, ({ reach, height }) => [reach, height]);
  const [[left, right], [, top]] = [0, 1].map((axis) => extent(places.map((place) => place[axis])));
  const bounds = [left - 4 * unit, -3 * unit, right + 4 * unit, top + 4 * unit];
  const draw = (pen, shot) => {
    const corners = armCorners(film, gripper, shot);
    const tip = corners.at(-1);
    pen.line([[bounds[0], 0], [bounds[2], 0]], PAINT.label, 2);
    for (const { at, radius, color, height } of thingsAt(film, shot)) {
      const [ahead, aside] = offset([0, 0], -tip.heading, [at[0] - tip.at[0], at[1] - tip.at[1]]);
      const inView = Math.abs(aside) < 4 * unit && tip.reach + ahead > bounds[0] && tip.reach + ahead < bounds[2];
      if (inView) pen.rect(tip.reach + ahead - radius, height, 2 * radius, 2 * radius, PAINT[color], radius / 5);
    }
    pen.rect(-1.5 * unit, 0, 3 * unit, unit * 0.6, PAINT.steel, unit / 5);
    const points = corners.map(({ reach, height }) => [reach, height]);
    pen.bar([[0, unit / 2], ...points], PAINT.body, unit * 0.7);
    for (const point of points) pen.disc(...point, unit * 0.45, PAINT.trim);
    const closed = openness(film, gripper, shot) <= 0.05;
    pen.text((bounds[0] + bounds[2]) / 2, -1.6 * unit, `${gripper.name} ${closed ? "closed" : "open"}, ${tip.height.toFixed(0)} mm up`, { size: 12 });
  };
  return { bounds, draw };
}
