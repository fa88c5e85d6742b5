// Drawing on a canvas, in the world's millimetres with y upwards.

/** By name. A world's own colour comes as `#rrggbb`, and stands for itself. */
const PAINT = new Proxy({
  none: "#566180", black: "#0b0e16", blue: "#3f7df6", green: "#2fbf71", yellow: "#f7cf3d", red: "#f0483e",
  white: "#f3f5fa", brown: "#9a6534", steel: "#4a5678", dark: "#101626", panel: "#2a3553", label: "#a7b2ca",
  body: "#e9edf6", trim: "#ff8a3d", beam: "#4fd8e6",
}, { get: (paints, name) => paints[name] ?? name });
const MONO = getComputedStyle(document.documentElement).getPropertyValue("--mono");
const radians = (degrees) => (degrees * Math.PI) / 180;

/** The point so far ahead and to the left of `[x, y]`, for someone there who faces `degrees`. */
function offset([x, y], degrees, [ahead, left]) {
  const [sin, cos] = [Math.sin(radians(degrees)), Math.cos(radians(degrees))];
  return [x + ahead * cos - left * sin, y + ahead * sin + left * cos];
}

/** Clears a canvas, sizes it to its box, and returns a context that counts in CSS pixels. */
function freshContext(canvas, { width, height } = canvas.getBoundingClientRect()) {
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return { context, width, height };
}

class Pen {
  /** Fits the world's `[left, bottom, right, top]` into `box`, which is in pixels. */
  constructor(context, box, [left, bottom, right, top]) {
    this.context = context;
    this.scale = Math.max(Math.min(box.width / (right - left), box.height / (top - bottom)), 1e-9);
    context.translate(box.x + box.width / 2, box.y + box.height / 2);
    context.scale(this.scale, -this.scale);
    context.translate(-(left + right) / 2, -(bottom + top) / 2);
    context.lineCap = context.lineJoin = "round";
  }

  /** Draws with the origin moved to `[x, y]` and turned by `degrees`. */
  at([x, y], degrees, draw) {
    this.context.save();
    this.context.translate(x, y);
    this.context.rotate(radians(degrees));
    draw();
    this.context.restore();
  }

  fill(paint, trace) {
    this.context.beginPath();
    trace(this.context);
    this.context.fillStyle = paint;
    this.context.fill();
  }

  rect(x, y, width, height, paint, radius = 0) {
    this.fill(paint, (path) => path.roundRect(x, y, width, height, radius));
  }

  centred(x, y, width, height, paint, radius = 0) {
    this.rect(x - width / 2, y - height / 2, width, height, paint, radius);
  }

  disc(x, y, radius, paint) {
    this.fill(paint, (path) => path.arc(x, y, radius, 0, 2 * Math.PI));
  }

  polygon(points, paint) {
    this.fill(paint, (path) => points.forEach(([x, y]) => path.lineTo(x, y)));
  }

  /** The width and the dashes are in pixels. */
  stroke(paint, width, dashes, trace) {
    const { context, scale } = this;
    context.beginPath();
    trace(context);
    context.setLineDash(dashes.map((dash) => dash / scale));
    context.lineWidth = width / scale;
    context.strokeStyle = paint;
    context.stroke();
  }

  line(points, paint, width = 1, dashes = []) {
    this.stroke(paint, width, dashes, (path) => points.forEach(([x, y]) => path.lineTo(x, y)));
  }

  /** A circle, or the arc of one from one angle anticlockwise to another. */
  ring([x, y], radius, paint, width, [from, to] = [0, 360]) {
    this.stroke(paint, width, [], (path) => path.arc(x, y, radius, radians(from), radians(to)));
  }

  /** A line whose width is in the world's millimetres. */
  bar(points, paint, width) {
    this.line(points, paint, width * this.scale);
  }

  /** A wheel whose spokes show that it turns. */
  wheel(centre, radius, degrees, hub = PAINT.trim) {
    this.at(centre, degrees, () => {
      this.disc(0, 0, radius, PAINT.dark);
      this.disc(0, 0, radius * 0.75, hub);
      this.centred(0, 0, radius * 1.2, radius * 0.22, PAINT.dark);
      this.centred(0, 0, radius * 0.22, radius * 1.2, PAINT.dark);
    });
  }

  /** The size is in pixels. A `halo` is a paint that keeps the text clear of what lies behind it. */
  text(x, y, text, { align = "center", paint = PAINT.label, size = 11, halo } = {}) {
    this.at([x, y], 0, () => {
      this.context.scale(1 / this.scale, -1 / this.scale);
      Object.assign(this.context, { font: `${size}px ${MONO}`, textAlign: align, textBaseline: "middle", fillStyle: paint });
      if (halo) {
        Object.assign(this.context, { strokeStyle: halo, lineWidth: 4 }).setLineDash([]);
        this.context.strokeText(text, 0, 0);
      }
      this.context.fillText(text, 0, 0);
    });
  }
}

/** The least and the greatest of many numbers. */
function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}
