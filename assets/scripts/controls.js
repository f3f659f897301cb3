// The values of native controls.

// Nine digits and their commas overflow the box.
const headcount = (n) => (n < 1e8 ? n.toLocaleString("en") : n.toExponential().replace("+", ""));

/** The value of a slider, which on a logarithmic one has two digits. */
export function sliderValue(slider) {
  if (!("log" in slider.dataset)) return slider.value;
  const value = Number((10 ** slider.value).toPrecision(2));
  return String(Math.min(Math.max(value, slider.dataset.low), slider.dataset.high));
}

/** Show a value in a control, unless someone is typing there. */
export function setControl(control, value) {
  if (control.type === "range") {
    control.setAttribute("aria-valuetext", value);
    if (sliderValue(control) !== value) control.value = "log" in control.dataset ? Math.log10(value) : value;
  } else if (control.type === "checkbox") {
    control.checked = value.split(",").includes(control.value);
  } else if (control.matches("details")) {
    control.open ||= Boolean(value);
  } else if (!(control.matches(":focus") && "typing" in control.dataset)) {
    control.value = control.name === "N" ? headcount(Number(value)) : value;
  }
}
