// Paints a chart's moving series on a canvas of their own, behind Bokeh's.
// Bokeh would repaint the axes, the labels and the theory for every frame, which a phone cannot afford.

const MARKERS = {
  circle(pen, x, y, radius) {
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  },
  triangle(pen, x, y, radius) {
    pen.moveTo(x, y - 1.3 * radius);
    for (const side of [1, -1]) pen.lineTo(x + 1.2 * side * radius, y + 0.8 * radius);
  },
};

function trace(pen, xs, ys) {
  for (let i = 0; i < xs.length; i++) pen.lineTo(xs[i], ys[i]);
}

/** For each kind of series. `across` and `down` take its numbers to pixels. */
const STROKES = {
  band(pen, s, across, down) {
    const xs = across(s.x);
    trace(pen, xs, down(s.low));
    trace(pen, xs.reverse(), down(s.high).reverse());
    pen.fill();
  },
  line(pen, s, across, down) {
    trace(pen, across(s.x), down(s.y));
    pen.stroke();
  },
  dots(pen, s, across, down, scale) {
    const [xs, ys] = [across(s.x), down(s.y)];
    for (let i = 0; i < xs.length; i++) MARKERS[s.marker ?? "circle"](pen, xs[i], ys[i], scale * (s.size / 2 + 0.75));
    pen.fill();
  },
  /** Its `width` is in the units of x. */
  stroke(pen, s, across, down) {
    const [[left, right], xs, ys] = [across([0, s.width]), across(s.x), down(s.y)];
    pen.save();
    Object.assign(pen, {
      lineWidth: right - left,
      lineCap: "round",
      lineJoin: "round",
      shadowColor: "#0008",
      shadowBlur: 3,
    });
    trace(pen, [xs[0] + 0.01, ...xs], [ys[0], ...ys]);
    pen.stroke();
    pen.restore();
  },
  image(pen, s, across, down) {
    const [[left, right], [bottom, top]] = [across(s.x), down(s.y)];
    pen.imageSmoothingEnabled = !s.isSharp;
    pen.drawImage(s.image, left, top, right - left, bottom - top);
  },
  label(pen, s, across, down) {
    pen.fillText(s.name, across(s.x)[0], down(s.y)[0]);
  },
};

export class Moving {
  constructor(box) {
    this.canvas = Object.assign(document.createElement("canvas"), { className: "moving" });
    box.prepend(this.canvas);
    this.pen = this.canvas.getContext("2d");
  }

  /** The canvas covers Bokeh's plotting area. Changing its size clears its settings. */
  fit({ left, top, width, height }, scale) {
    const [{ canvas, pen }, density] = [this, devicePixelRatio];
    const place = `left: ${left}px; top: ${top}px; width: ${width}px; height: ${height}px`;
    if (String([place, density, scale]) === this.fitted) return;
    this.fitted = String([place, density, scale]);
    canvas.style.cssText = place;
    Object.assign(canvas, { width: Math.round(width * density), height: Math.round(height * density) });
    Object.assign(pen, { font: `${12 * scale}px system-ui, sans-serif`, textAlign: "center", textBaseline: "middle" });
    Object.assign(pen, { lineWidth: 2.25 * scale, lineJoin: "bevel" });
    pen.setTransform(density, 0, 0, density, -left * density, -top * density);
  }

  paint(series, { bbox, x_scale, y_scale }, colour, scale) {
    const { pen } = this;
    const [across, down] = [x_scale, y_scale].map((axis) => (values) => axis.v_compute(values));
    this.fit(bbox, scale);
    pen.clearRect(bbox.left, bbox.top, bbox.width, bbox.height);
    for (const s of series) {
      pen.fillStyle = colour(s.color);
      pen.strokeStyle = pen.fillStyle;
      pen.beginPath();
      STROKES[s.kind](pen, s, across, down, scale);
    }
  }
}
