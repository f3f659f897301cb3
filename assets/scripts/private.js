// All use of BokehJS's private parts. tests/browser/test_slow_device.py checks each.

/** Bokeh asks the style sheet for every colour and label at every paint, a fifth of a frame's cost. */
export function ignoreStyleSheets(view) {
  for (const part of view.views.all_views()) {
    for (const visual of part.visuals ?? []) visual._get_css_value = () => "";
  }
  Object.defineProperty(view, "base_font_size", { value: 13 });
}

/** Numbers in the form that an image's data source takes. */
export const imageOf = (values, shape) =>
  Bokeh.require("core/util/ndarray").ndarray(values, { shape, dtype: "float32" });
