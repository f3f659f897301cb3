// Makes the text and the lines of an empty chart larger, for the stage.

const BORDERS = ["min_border", "min_border_left", "min_border_right", "min_border_top"];
const AXIS = ["axis_label_text_font_size", "major_label_text_font_size", "axis_line_width", "major_tick_out"];

/** A number of pixels or a text like "12px", either of which Bokeh may have wrapped as a value. */
function times(size, scale) {
  if (typeof size === "object") return { ...size, value: times(size.value, scale) };
  return typeof size === "string" ? `${Number.parseFloat(size) * scale}px` : size * scale;
}

/** A function that sets the plot's sizes to a multiple of those that it has now. */
export function enlarger(plot) {
  const parts = [
    [plot, BORDERS],
    ...[...plot.below, ...plot.left].map((axis) => [axis, AXIS]),
    ...plot.renderers.map(({ glyph }) => [glyph, ["line_width", "text_font_size"].filter((name) => name in glyph)]),
  ];
  const sizes = parts.flatMap(([model, names]) => names.map((name) => [model, name, model[name]]));
  const { glyph: dashed } = plot.renderers.find(({ name }) => name === "dashed");
  const dashes = dashed.line_dash.value;
  return (scale) => {
    for (const [model, name, size] of sizes)
      model[name] = model === plot ? Math.round(size * scale) : times(size, scale);
    dashed.line_dash = { value: dashes.map((length) => Math.round(length * scale)) };
  };
}
