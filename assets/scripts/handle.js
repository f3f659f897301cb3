// A chart's marker, which is moved by a mouse, a finger or the arrow keys.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const STRIDE = 5; // Steps for an arrow key with Shift.
const SLACK = 2; // Pixels that a click may move.

/** The nearest pixel within a chart's plotting area. */
const within = ({ left, right, top, bottom }, across, down) => [
  Math.min(Math.max(across, left), right),
  Math.min(Math.max(down, top), bottom),
];

export class Handle {
  /** The chart is told of each new spot as if that had been tapped. */
  constructor(chart) {
    this.chart = chart;
    this.button = Object.assign(document.createElement("button"), { className: "handle", hidden: true });
    chart.box.append(this.button);
    this.button.onpointerdown = (event) => this.grab(event);
    this.button.onpointermove = (event) => this.grip && this.drag(event);
    this.button.onpointerup = (event) => this.click(event);
    this.button.onlostpointercapture = () => this.release();
    this.button.onkeydown = (event) => this.nudge(event);
  }

  /** The chart's series for it, if there is one. */
  follow(series) {
    this.series = series;
    if (series) this.button.ariaLabel = `${series.name}. Drag it, or use the arrow keys.`;
    else this.button.hidden = true;
    this.place();
  }

  get spot() {
    return [this.series.x[0], this.series.y[0]];
  }

  place() {
    const frame = this.chart.view?.frame;
    if (!frame || !this.series) return;
    const [x, y] = this.spot;
    const [across, down] = [frame.x_scale.compute(x), frame.y_scale.compute(y)];
    const [left, top] = within(frame.bbox, across, down);
    // Out of view it waits at the edge if it has the focus, which hiding it would lose.
    const isInView = Math.hypot(across - left, down - top) < 2;
    this.button.hidden = !isInView && !this.button.matches(":focus");
    this.button.style.translate = `${left}px ${top}px`;
    this.pixel = [left, top];
  }

  /** A drag is measured on the screen, so it stays steady if a notice moves the chart. */
  grab({ pointerId, clientX, clientY }) {
    this.grip = [clientX - this.pixel[0], clientY - this.pixel[1]];
    Object.assign(this, { start: [clientX, clientY], isDragged: false });
    this.button.setPointerCapture(pointerId);
  }

  moveToPixel(across, down) {
    const { bbox, x_scale, y_scale } = this.chart.view.frame;
    const [left, top] = within(bbox, across, down);
    this.chart.tap(x_scale.invert(left), y_scale.invert(top));
    this.chart.pointAt([left, top]);
  }

  drag({ clientX, clientY }) {
    this.isDragged ||= Math.hypot(clientX - this.start[0], clientY - this.start[1]) > SLACK;
    if (this.isDragged) this.moveToPixel(clientX - this.grip[0], clientY - this.grip[1]);
  }

  /** It covers more than its ring, and a click on it is a click on the chart. */
  click({ clientX, clientY }) {
    const { left, top } = this.chart.box.getBoundingClientRect();
    if (this.grip && !this.isDragged) this.moveToPixel(clientX - left, clientY - top);
  }

  release() {
    this.grip = null;
    this.chart.page.redraw(); // Its view has held still.
  }

  nudge(event) {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    const stride = this.series.step * (event.shiftKey ? STRIDE : 1);
    this.chart.tap(...this.spot.map((value, k) => value + stride * ARROWS[event.key][k]));
  }
}
