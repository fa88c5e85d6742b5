// Pictures of a base: from above, and from the side if it balances.

function carBody(pen, [length, width], paint) {
  pen.centred(0, 0, length, width, paint, width * 0.24);
  pen.centred(-0.04 * length, 0, 0.58 * length, 0.76 * width, "#101626cc", width * 0.18);
  pen.centred(-0.07 * length, 0, 0.3 * length, 0.7 * width, paint, width * 0.06);
  for (const side of [-1, 1]) pen.centred(0.46 * length, side * 0.28 * width, 0.04 * length, 0.18 * width, "#fff2c2", 3);
}

function drawBeam(pen, film, sensor, shot) {
  const { at, facing, turret, beam } = sensor.mount;
  const range = sensor.readings[shot] * (sensor.kind === "infrared" ? 7 : 1);
  pen.at(at, facing + (turret === null ? 0 : film.joints[turret][shot]), () => {
    const glow = pen.context.createRadialGradient(0, 0, 0, 0, 0, 900);
    glow.addColorStop(0, `${PAINT.beam}77`);
    glow.addColorStop(1, `${PAINT.beam}00`);
    const half = radians(Math.max(beam, 2) / 2);
    pen.fill(glow, (path) => {
      path.moveTo(0, 0);
      path.arc(0, 0, range, -half, half);
    });
    pen.centred(-6, 0, 20, 46, PAINT.dark, 8);
    for (const side of [-1, 1]) pen.disc(-2, side * 12, 6, PAINT.beam);
  });
}

/** Around the middle of the driven axle, facing +x. */
function drawBase(pen, film, shot) {
  const { chassis, size, centre } = film.scene.base;
  const [length, width] = size;
  if (chassis.type === "steered") {
    pen.at([centre, 0], 0, () => carBody(pen, size, PAINT.trim));
    for (const side of [-1, 1]) {
      const tyre = () => pen.centred(0, 0, length * 0.2, width * 0.13, PAINT.black, 4);
      pen.at([0, side * width * 0.46], 0, tyre);
      pen.at([chassis.wheelbase, side * width * 0.46], film.joints[chassis.steering][shot], tyre);
    }
  } else {
    const walks = chassis.type === "walking";
    chassis.sides.forEach(({ motor }, right) => {
      const stride = walks ? 0.25 * length * Math.sin(radians(film.motors[motor][shot] + 180 * right)) : 0;
      pen.centred(stride, (right ? -1 : 1) * width * (walks ? 0.3 : 0.42), length * 0.8, width * (walks ? 0.3 : 0.16), PAINT.trim, 8);
    });
    const paint = film.scene.room.floor.color === "white" ? PAINT.steel : PAINT.label;
    pen.centred(0, 0, length * (walks ? 0.5 : 1), width * (walks ? 1 : 0.62), paint, 14);
    pen.polygon([[length * 0.2, 0], [-length * 0.12, width * 0.14], [-length * 0.12, -width * 0.14]], PAINT.body);
  }
  for (const sensor of sensorsOn(film, "base")) {
    if (sensor.sense === "range") {
      drawBeam(pen, film, sensor, shot);
    } else if (sensor.sense !== "turn") {
      pen.disc(...sensor.mount.at, 12, PAINT.label);
      pen.disc(...sensor.mount.at, 8, readingPaint(sensor, shot));
    }
  }
}

/** Around its centre, facing +x. */
function drawOpponent(pen, { radius, color }) {
  pen.disc(0, 0, radius, PAINT.label);
  pen.disc(0, 0, radius * 0.92, PAINT[color]);
  for (const side of [-1, 1]) pen.centred(0, side * radius * 0.62, radius * 0.8, radius * 0.22, PAINT.dark, radius * 0.08);
  pen.polygon([[radius * 0.6, 0], [0, radius * 0.28], [0, -radius * 0.28]], color === "white" ? PAINT.dark : PAINT.body);
}

function pendulumPanel(film) {
  const { sides, height } = film.scene.pendulum;
  const radius = (Math.abs(sides[0].ratio) * 180) / Math.PI;
  const reach = 2 * height + radius;
  const draw = (pen, shot) => {
    const tilt = film.tilt[shot];
    const shafts = sides.map(({ motor, ratio }) => film.motors[motor][shot] * Math.sign(ratio));
    const rolled = (shafts[0] + shafts[1]) / 2 + tilt;
    const [edge, pitch] = [reach * 0.6, reach / 8];
    pen.line([[-edge, -radius], [edge, -radius]], PAINT.steel, 3);
    const phase = (((-radians(rolled) * radius) % pitch) + pitch) % pitch;
    for (let x = phase - edge; x < edge; x += pitch) pen.line([[x, -radius], [x - pitch / 3, -radius - pitch / 3]], PAINT.steel, 1.5);
    pen.line([[0, 0], [0, reach]], "#ffffff40", 1, [3, 5]);
    // A body that lies flat would leave the panel, so it is drawn further back.
    pen.at([-Math.sin(radians(tilt)) * reach * 0.45, 0], 0, () => {
      pen.at([0, 0], -tilt, () => {
        pen.centred(0, height * 0.9, height * 0.18, height * 1.8, PAINT.steel, height * 0.06);
        pen.centred(0, height, height * 0.55, height * 0.95, PAINT.body, height * 0.1);
        pen.centred(height * 0.2, height * 1.15, height * 0.09, height * 0.4, PAINT.steel, height * 0.03);
        pen.centred(height * 0.06, height * 1.75, height * 0.46, height * 0.28, PAINT.body, height * 0.1);
        pen.disc(height * 0.18, height * 1.75, height * 0.07, PAINT.beam);
      });
      pen.wheel([0, 0], radius, -rolled);
    });
    pen.text(0, -radius - reach * 0.14, `tilt ${tilt.toFixed(1)}°`, { size: 12 });
  };
  return { bounds: [-reach * 0.65, -radius - reach * 0.25, reach * 0.65, reach], draw };
}
