// The room from above: its floor, what stands on it, and the robot.

/** The most points in a drawn trail. */
const TRAIL_POINTS = 1500;
const CAR_PAINTS = ["#6d83b8", "#8a76b5", "#5d9a9c", "#a8865f", "#7f8aa3"];

const floorPaint = (color) => (color === "white" ? "#ffffff" : PAINT[color]);
/** A paint for writing on a floor of this colour. */
const inkOn = (color) => (["white", "yellow", "green"].includes(color) || /^#..[89a-f]/.test(color) ? "#2a3553" : "#e9edf6");
/** A rectangle's or a disc's length and width. */
const sizeOf = ({ size, radius }) => size.map((side) => side + 2 * radius);

function drawObstacle(pen, obstacle, index) {
  const [length, width] = sizeOf(obstacle);
  const { look, radius } = obstacle;
  if (look === "car") {
    carBody(pen, [length, width], CAR_PAINTS[index % CAR_PAINTS.length]);
  } else if (look === "person") {
    pen.centred(0, 0, length, width, PAINT.blue, Math.min(length, width) / 2);
    pen.disc(0, 0, Math.min(length, width) * 0.3, PAINT.yellow);
  } else if (look === "wall") {
    pen.centred(0, 0, length, width, PAINT.steel, radius);
  } else {
    const rim = Math.min(length, width) * 0.16;
    pen.centred(0, 0, length, width, "#b98b55", radius || rim / 3);
    pen.centred(0, 0, length - rim, width - rim, "#96693b", radius);
  }
}

function drawZone(pen, zone, ink) {
  const [length, width] = sizeOf(zone);
  pen.at(zone.at, zone.heading, () => {
    if (zone.color) pen.centred(0, 0, length, width, floorPaint(zone.color), zone.radius);
    else pen.stroke(`${ink}99`, 1, [4, 4], (path) => path.roundRect(-length / 2, -width / 2, length, width, zone.radius));
  });
}

/** A zone's name goes inside its top edge if there is room, and else above it. */
function nameZone(pen, zone, floor) {
  const [[length, width], pixel] = [sizeOf(zone), 1 / pen.scale];
  const half = zone.radius || Math.abs(offset([0, 0], zone.heading, [length / 2, 0])[1]) + Math.abs(offset([0, 0], zone.heading, [0, width / 2])[1]);
  const inside = !zone.radius && !zone.heading && length > 8 * pixel * zone.name.length && width > 24 * pixel;
  const behind = (inside && zone.color) || floor;
  pen.text(zone.at[0], zone.at[1] + half + (inside ? -10 : 9) * pixel, zone.name, { paint: inkOn(behind), halo: floorPaint(behind) });
}

/** Whether something with its centre at `point` is on the table, if there is one. One that has just fallen is recorded on the very edge. */
function bears(table, point) {
  if (!table) return true;
  const away = offset([0, 0], -table.heading, [point[0] - table.at[0], point[1] - table.at[1]]);
  const [x, y] = away.map((part, axis) => Math.abs(part) - table.size[axis] / 2);
  return (table.radius ? Math.hypot(x, y) - table.radius : Math.max(x, y)) < -0.1;
}

function drawMat(pen, { at, heading, size: [length, width] }, picture) {
  pen.at(at, heading, () => {
    pen.context.scale(1, -1);
    // Large pixels keep the sharp edges that a sensor sees.
    Object.assign(pen.context, { imageSmoothingEnabled: length * pen.scale < 2 * picture.width, imageSmoothingQuality: "high" });
    pen.context.drawImage(picture, -length / 2, -width / 2, length, width);
  });
}

function drawFloor(pen, film, [left, bottom, right, top]) {
  const { color, table, mat, zones, lines, layers } = film.scene.room.floor;
  const ink = inkOn(color);
  pen.rect(left, bottom, right - left, top - bottom, table ? PAINT.panel : floorPaint(color));
  pen.context.clip();
  pen.context.save();
  if (table) {
    const top = (paint) => pen.at(table.at, table.heading, () => pen.centred(0, 0, ...sizeOf(table), paint, table.radius));
    pen.at([5 / pen.scale, -7 / pen.scale], 0, () => top(PAINT.dark));
    top(floorPaint(color));
    pen.context.clip();
  }
  const grid = 2 * 10 ** Math.floor(Math.log10(Math.max(right - left, top - bottom) / 8));
  for (let x = Math.ceil(left / grid) * grid; x < right; x += grid) pen.line([[x, bottom], [x, top]], `${ink}10`);
  for (let y = Math.ceil(bottom / grid) * grid; y < top; y += grid) pen.line([[left, y], [right, y]], `${ink}10`);
  if (mat) drawMat(pen, mat, film.mat);
  for (const { zone, line } of layers) {
    if (zone === undefined) pen.bar(lines[line].points, floorPaint(lines[line].color), lines[line].width);
    else drawZone(pen, zones[zone], ink);
  }
  pen.context.restore();
}

function drawRemote(pen, [sending, x, y]) {
  pen.centred(x, y, 40, 64, PAINT.steel, 10);
  pen.disc(x, y + 12, 9, sending ? PAINT.green : PAINT.dark);
  if (sending) for (const radius of [55, 75]) pen.ring([x, y], radius, PAINT.red, 1);
}

/** The walls; or without them, everything that there is or that moves, with a margin. */
function roomBounds(film) {
  const { room, base, grippers } = film.scene;
  const shapes = room.walls.length ? room.walls : [...room.obstacles, ...room.floor.zones, room.floor.table, room.floor.mat].filter(Boolean);
  const margin = room.walls.length ? 0 : base ? (room.floor.table || room.floor.mat ? 0.7 : 1.2) * Math.max(...base.size) : 3 * armUnit(film);
  const points = room.walls.length ? [] : [...room.floor.lines.flatMap(({ points }) => points), ...grippers.flatMap((it) => sweep(film, it, ({ at }) => at))];
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => {
    const half = (shape) => (shape.heading ? Math.max(...shape.size) : sizeOf(shape)[axis]) / 2;
    const edges = shapes.flatMap((shape) => [shape.at[axis] - half(shape), shape.at[axis] + half(shape)]);
    const loose = room.walls.length ? [] : [...film.opponents, ...film.things, ...film.remotes].map((channels) => channels[1 + axis]);
    return extent([...edges, ...points.map((point) => point[axis]), ...[...loose, ...(base ? [film.pose[axis]] : [])].flatMap(extent)]);
  });
  return [left - margin, bottom - margin, right + margin, top + margin];
}

function roomPanel(film) {
  const { room, base, grippers } = film.scene;
  const bounds = roomBounds(film);
  const [xs, ys, headings] = film.pose;
  const trail = (from, to) => {
    const [points, stride] = [[], Math.ceil(film.shots / TRAIL_POINTS)];
    for (let shot = from; shot < to; shot += stride) points.push([xs[shot], ys[shot]]);
    return [...points, [xs[to], ys[to]]];
  };
  const draw = (pen, shot) => {
    const now = (channels) => channels.map((channel) => channel[shot]);
    // What has fallen from the table is drawn faint.
    const standing = (stands, at, draw) => {
      pen.context.globalAlpha = stands ? 1 : 0.35;
      draw();
      pen.context.globalAlpha = 1;
      if (!stands) pen.text(...at, "fallen", { paint: PAINT.body, halo: PAINT.dark });
    };
    const { table } = room.floor;
    drawFloor(pen, film, bounds);
    for (const wall of room.walls) pen.centred(...wall.at, ...wall.size, PAINT.steel);
    room.obstacles.forEach((obstacle, index) => {
      const [present, x, y] = now(film.obstacles[index]);
      if (present) pen.at([x, y], obstacle.heading, () => drawObstacle(pen, obstacle, index));
    });
    room.floor.zones.forEach((zone) => nameZone(pen, zone, room.floor.color));
    film.remotes.forEach((channels) => drawRemote(pen, now(channels)));
    if (base) {
      pen.line(trail(shot, film.shots - 1), "#8791a8", 1.5, [2, 5]);
      pen.line(trail(0, shot), `${PAINT.trim}cc`, 2);
      const middle = offset([xs[shot], ys[shot]], headings[shot], [base.centre, 0]);
      standing(bears(table, middle), middle, () => pen.at([xs[shot], ys[shot]], headings[shot], () => drawBase(pen, film, shot)));
    }
    room.opponents.forEach((opponent, index) => {
      const [present, x, y, heading] = now(film.opponents[index]);
      if (present) standing(bears(table, [x, y]), [x, y], () => pen.at([x, y], heading, () => drawOpponent(pen, opponent)));
    });
    thingsAt(film, shot).forEach((thing) => standing(thing.height > 0 || bears(table, thing.at), thing.at, () => drawThing(pen, thing)));
    grippers.forEach((gripper) => drawArmFromAbove(pen, film, gripper, shot));
  };
  return { bounds, draw };
}
