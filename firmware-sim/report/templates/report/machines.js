// Pictures of what stays in one place. Each function returns a panel: `bounds` in the world, and `draw`.

/** The positions that a joint can take, or took. */
function travel(film, joint) {
  const [low, high] = film.scene.joints[joint].stops ?? extent(film.joints[joint]);
  return [low, Math.max(high, low + 1)];
}

function sensorsOn(film, on, joint) {
  const all = film.scene.sensors.map((sensor, index) => ({ ...sensor, readings: film.sensors[index], colors: film.scene.colors }));
  return all.filter(({ mount }) => mount.on === on && mount.joint === joint);
}

/** What a joint's marks name, as `[label, range]`. */
function landmarks(joint) {
  const places = ([name, mark]) =>
    typeof mark[0] === "number" ? [[name, mark]] : mark.map(([place, range]) => [`${name} ${place}`, range]);
  return joint.marks.flatMap(places);
}

function readingPaint(sensor, shot) {
  const reading = sensor.readings[shot];
  if (sensor.kind === "color") return PAINT[sensor.colors[reading >> 7][1]];
  if (sensor.sense === "light") return `#${Math.round(2.55 * (reading % 128)).toString(16).padStart(2, "0").repeat(3)}`;
  const senses = { touch: reading > 0, range: reading < (sensor.kind === "infrared" ? 20 : 140) }[sensor.sense];
  return senses ? PAINT.beam : PAINT.none;
}

/** The ranges in which the sensors on a joint see something, as `[paint, range]`. */
function stripes(film, joint) {
  return sensorsOn(film, "joint", joint).flatMap(({ mount }) => [
    ...mount.sees.map(([color, range]) => [PAINT[color], range]),
    ...mount.pressed.map((range) => [PAINT.beam, range]),
  ]);
}

/** A lift seen from the front, scaled so that its travel is 380 high. */
function liftPanel(film, index, door) {
  const joint = film.scene.joints[index];
  const [low, high] = travel(film, index);
  const y = (position) => ((clamp(position, low, high) - low) / (high - low)) * 380;
  const ajar = (shot) => {
    const [shut, wide] = travel(film, door);
    return clamp(((film.joints[door][shot] - shut) / (wide - shut) - 0.05) / 0.9, 0, 1);
  };
  const landing = (pen, [label, [from, to]], shot) => {
    const [level, position] = [y((from + to) / 2), film.joints[index][shot]];
    const here = position >= from && position <= to;
    for (const side of [-1, 1]) {
      pen.rect(side * 112, level, side * 388, 128, here ? "#33416a" : "#242e4a");
      pen.rect(side * 112, level - 12, side * 388, 12, PAINT.steel);
      for (const x of [350, 440]) pen.centred(side * x, level + 68, 54, 62, here ? "#ffe2a0" : "#1b2339", 4);
    }
    pen.text(-210, level + 68, label, { paint: here ? PAINT.white : PAINT.label, size: 13 });
  };
  const car = (pen, shot) => {
    pen.rect(-76, -10, 152, 140, PAINT.body, 8);
    pen.rect(-60, 0, 120, 112, "#ffe2a0", 2);
    pen.disc(0, 76, 13, "#f2a93b");
    pen.rect(-18, 0, 36, 60, PAINT.blue, [0, 0, 12, 12]);
    for (const side of door < 0 ? [] : [-1, 1]) {
      pen.rect(side * 60, 0, -side * (60 - 55 * ajar(shot)), 112, side < 0 ? "#8d9bbd" : "#9ca9c9");
    }
    pen.centred(0, 121, 60, 7, PAINT.trim, 3);
    for (const sensor of sensorsOn(film, "joint", index)) {
      pen.rect(72, -9, 18, 18, PAINT.body, 4);
      pen.disc(81, 0, 6, readingPaint(sensor, shot));
    }
  };
  const draw = (pen, shot) => {
    const level = y(film.joints[index][shot]);
    pen.rect(-560, -26, 1120, 8, PAINT.steel, 4);
    pen.rect(-112, -20, 224, 545, PAINT.dark, 6);
    landmarks(joint).forEach((mark) => landing(pen, mark, shot));
    pen.rect(92, -2, 14, 384, PAINT.steel, 2);
    for (const [paint, [from, to]] of stripes(film, index)) pen.rect(94, y(from), 10, y(to) - y(from), paint);
    pen.line([[0, level + 128], [0, 556]], PAINT.label, 1.5);
    pen.rect(-112, 522, 224, 10, PAINT.steel, 3);
    pen.wheel([24, 556], 26, -film.motors[joint.gear.motor][shot]);
    pen.at([0, level], 0, () => car(pen, shot));
  };
  return { bounds: [-560, -26, 560, 584], draw };
}

/** A conveyor seen from the side, with the belt's top at y = 0. */
function conveyorPanel(film) {
  const { length, piece_size: size, feeder, bins } = film.scene.conveyor;
  const [hopper, floor, firstBin] = [-1, -2, -4];
  const mouth = (bin) => (bin.at >= length ? length + size : bin.at <= 0 ? -size : bin.at);
  const rides = (bin) => bin.when && (bin.at <= 0 || bin.at >= length);
  const binWidth = (bin) => (rides(bin) ? clamp(bin.when.within[1] - bin.when.within[0], 2 * size, 4 * size) : 2.5 * size);
  const binX = (bin, position) => mouth(bin) + (rides(bin) ? (bin.when.within[0] + bin.when.within[1]) / 2 - position : 0);
  const reach = bins.flatMap((bin) => (bin.when ? travel(film, bin.when.joint) : [0]).map((at) => binX(bin, at)));
  const [left, right] = extent([-3 * size, length + 2 * size, ...reach]);
  const [binTop, binBottom] = [-2.2 * size, -4.7 * size];

  const piece = (pen, x, y, color, side = size) => {
    pen.rect(x - side / 2, y, side, side * 0.6, PAINT[color], side * 0.08);
    for (const stud of [-0.25, 0.25]) pen.centred(x + stud * side, y + side * 0.65, side * 0.28, side * 0.16, PAINT[color]);
  };
  const stroke = (range, shot) => {
    const [rest] = travel(film, range.joint);
    return clamp((film.joints[range.joint][shot] - rest) / Math.max(range.within[0] - rest, 1), 0, 1.2);
  };
  const drawBelt = (pen, shot) => {
    const radius = size / 2;
    pen.rect(-radius, -size, length + size - radius, size, PAINT.steel, radius);
    const phase = ((film.belt[shot] % size) + size) % size;
    for (let x = phase; x < length - radius && x < 400 * size; x += size) pen.centred(x, -size / 12, size / 6, size / 6, PAINT.label);
    for (const x of [0, length - radius]) pen.wheel([x, -radius], radius * 0.8, (-film.belt[shot] / radius) * 57.3);
  };
  const drawHopper = (pen, shot, waiting) => {
    const x = feeder ? -0.4 * size : size;
    pen.centred(x, 3.5 * size, size * 1.3, size * 5.2, PAINT.dark, size / 8);
    waiting.slice(0, 6).forEach((color, level) => piece(pen, x, size * (1 + 0.78 * level), color));
    pen.text(x - size, 5.6 * size, `hopper ${waiting.length}`, { align: "right" });
    if (!feeder) return;
    pen.rect(x - size * (2.3 - 1.2 * stroke(feeder, shot)), size * 1.1, size * 1.6, size * 0.36, PAINT.trim, size / 10);
    pen.rect(x - size * 2.7, size * 0.85, size * 1.2, size * 0.86, PAINT.body, size / 6);
  };
  const drawBin = (pen, shot, bin, held) => {
    const [x, width] = [binX(bin, bin.when ? film.joints[bin.when.joint][shot] : 0), binWidth(bin)];
    const paint = PAINT[bin.takes.length === 1 ? bin.takes[0] : "label"];
    pen.rect(x - width / 2, binBottom, width, binTop - binBottom, `${paint}22`);
    held.slice(0, 8).forEach((color, n) => {
      piece(pen, x + (n % 2 ? 0.45 : -0.45) * size, binBottom + size * (0.1 + 0.58 * (n >> 1)), color, size * 0.8);
    });
    pen.line([[x - width / 2, binTop], [x - width / 2, binBottom], [x + width / 2, binBottom], [x + width / 2, binTop]], paint, 2.5);
    pen.text(x, binBottom - size * 0.8, held.length ? `${bin.name} ${held.length}` : bin.name);
    if (bin.when && !rides(bin)) pen.centred(x, size * (2 - stroke(bin.when, shot)), size, size / 3, PAINT.trim, size / 10);
  };
  const drawSensor = (pen, shot, sensor) => {
    const [x, paint] = [sensor.mount.at, readingPaint(sensor, shot)];
    pen.polygon([[x - size / 6, 2 * size], [x + size / 6, 2 * size], [x + size / 2, 0], [x - size / 2, 0]], `${paint}44`);
    pen.centred(x, 2.6 * size, size, 1.3 * size, PAINT.body, size / 5);
    pen.disc(x, 2.35 * size, size / 4, paint);
    pen.text(x, 3.7 * size, sensor.name);
  };
  const draw = (pen, shot) => {
    const pieces = film.pieces.map(([color, place]) => [film.scene.colors[color[shot]][1], place[shot]]).filter(([color]) => color !== "none");
    const lying = (where) => pieces.filter(([, place]) => place === where).map(([color]) => color);
    pen.rect(left - 2 * size, binBottom - size * 0.3, right - left + 4 * size, size * 0.2, PAINT.steel, size / 10);
    drawBelt(pen, shot);
    drawHopper(pen, shot, lying(hopper));
    sensorsOn(film, "conveyor").forEach((sensor) => drawSensor(pen, shot, sensor));
    for (const [color, place] of pieces) if (place >= 0) piece(pen, place, 0, color);
    bins.forEach((bin, index) => drawBin(pen, shot, bin, lying(firstBin - index)));
    lying(floor).slice(0, 8).forEach((color, n) => piece(pen, right + size * (1.5 - 1.1 * n), binBottom - 2.2 * size, color));
    if (lying(floor).length) pen.text(right + 2 * size, binBottom - 2.7 * size, `on the floor: ${lying(floor).length}`, { align: "right", paint: PAINT.red });
  };
  return { bounds: [left - 2 * size, -7.6 * size, right + 2 * size, 6.4 * size], draw };
}

/** A pivot, as an arm that turns anticlockwise from pointing right, with its stops and marks around it. */
function pivotPanel(film, index) {
  const joint = film.scene.joints[index];
  const range = joint.stops ?? [0, 360];
  const rim = (degrees, radius) => offset([0, 0], degrees, [radius, 0]);
  const swept = Array.from({ length: 37 }, (_, part) => rim(range[0] + (Math.min(range[1] - range[0], 360) * part) / 36, 150));
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => extent([-45, 45, ...swept.map((point) => point[axis])]));
  const draw = (pen, shot) => {
    const position = film.joints[index][shot];
    pen.ring([0, 0], 108, PAINT.steel, 3, range);
    for (const stop of joint.stops ?? []) pen.line([rim(stop, 100), rim(stop, 116)], PAINT.label, 2);
    for (const [paint, within] of stripes(film, index)) pen.ring([0, 0], 108, paint, 5, within);
    for (const [label, within] of landmarks(joint)) {
      pen.ring([0, 0], 120, PAINT.label, 2, within);
      pen.text(...rim((within[0] + within[1]) / 2, 140), label);
    }
    pen.centred(0, 0, 44, 44, PAINT.steel, 10);
    pen.bar([[0, 0], rim(position, 92)], PAINT.body, 14);
    pen.line([rim(position, 40), rim(position, 88)], PAINT.red, 3, [8, 12]);
    pen.wheel([0, 0], 15, position);
    pen.text((left + right) / 2, bottom - 14, `${joint.name} ${Math.round(position) + 0}°`, { paint: PAINT.white, size: 12 });
  };
  return { bounds: [left - 25, bottom - 28, right + 25, top + 8], draw };
}

/** Sliding joints that no other picture shows, one above the other. */
function gaugesPanel(film, indices) {
  const gauge = (pen, shot, index) => {
    const [joint, position] = [film.scene.joints[index], film.joints[index][shot]];
    const [low, high] = travel(film, index);
    const x = (at) => ((clamp(at, low, high) - low) / (high - low)) * 300;
    pen.text(0, 34, `${joint.name} ${position.toFixed(0)} mm`, { align: "left", paint: PAINT.white, size: 12 });
    pen.rect(-6, -6, 312, 12, PAINT.dark, 6);
    for (const [paint, [from, to]] of stripes(film, index)) pen.rect(x(from), -4, x(to) - x(from), 8, paint);
    for (const [label, [from, to]] of landmarks(joint)) {
      pen.rect(x(from), -17, Math.max(x(to) - x(from), 1), 2, PAINT.label);
      pen.text(x((from + to) / 2), -27, label);
    }
    pen.at([x(position), 0], 0, () => {
      pen.centred(0, 0, 22, 24, PAINT.body, 5);
      pen.centred(0, 0, 4, 16, PAINT.trim, 2);
    });
  };
  const draw = (pen, shot) => indices.forEach((index, row) => pen.at([0, -90 * row], 0, () => gauge(pen, shot, index)));
  const margin = Math.max(240 - 90 * indices.length, 0) / 2;
  return { bounds: [-30, 45 - 90 * indices.length - margin, 330, 50 + margin], draw };
}

/** For a world that has motors and nothing for them to move. */
function motorsPanel(film) {
  const { motors } = film.scene;
  const draw = (pen, shot) =>
    motors.forEach(({ port }, index) => {
      pen.centred(120 * index, 0, 96, 96, PAINT.body, 24);
      pen.wheel([120 * index, 0], 36, -film.motors[index][shot]);
      pen.text(120 * index, -66, `motor ${port}`, { size: 12 });
    });
  return { bounds: [-80, -120, 120 * Math.max(motors.length - 1, 0) + 80, 110], draw };
}
