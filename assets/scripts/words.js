// Numbers, names and pieces of HTML, for what the browser draws.

export const NE = "<i>N</i><sub>e</sub>";
export const REGIMES = ["pulled", "semi-pushed", "fully-pushed"];
// The colours of explorer/charts/palette.py, with their everyday names.
export const ALLELES = Object.entries({
  first: "blue",
  second: "orange",
  third: "wine",
  fourth: "sky blue",
  fifth: "green",
  sixth: "yellow",
  seventh: "indigo",
  eighth: "rust",
  ninth: "pink",
  tenth: "brown",
  eleventh: "mint",
  twelfth: "violet",
}).map(([color, name]) => ({ color, name }));
const GLYPHS = { pulled: "●", "semi-pushed": "▲", "fully-pushed": "■" };
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const [TWO_DIGITS, THREE_DIGITS] = [2, 3].map(
  (count) => new Intl.NumberFormat("en", { maximumSignificantDigits: count }),
);

export const escaped = (text) => Object.assign(document.createElement("p"), { textContent: text }).innerHTML;
export const capital = (text) => text[0].toUpperCase() + text.slice(1);
export const powerOfTen = (power) => `10${[...String(power)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")}`;
export const whole = (value) => WHOLE.format(value);

/** To two digits: 12,000, 0.0087 or 8.0 × 10⁶. */
export function digits(value) {
  const [mantissa, power] = value.toExponential(1).split("e");
  if (power > -4 && power < 6) return TWO_DIGITS.format(value);
  return `${mantissa} × ${powerOfTen(Number(power))}`;
}

/** A parameter's value or a typed law, for a label: 0.05, 300 or 3×10⁶. */
export function brief(value) {
  if (typeof value === "string") return value;
  if (Math.abs(value) < 1e4) return (value === Math.round(value) ? WHOLE : THREE_DIGITS).format(value);
  const [mantissa, power] = value.toExponential(2).split("e").map(Number);
  return `${mantissa === 1 ? "" : `${mantissa}×`}${powerOfTen(power)}`;
}

/** For each of these models, what tells it from the others, such as "b = 2, N = 10⁶". */
export function differences(models, ignored = []) {
  const names = [...new Set(models.flatMap(Object.keys))].filter((name) => !ignored.includes(name));
  const differing = names.filter((name) => models.some((model) => model[name] !== models[0][name]));
  return models.map((model) => {
    const own = differing.filter((name) => name in model);
    return own.map((name) => `${name} = ${brief(model[name])}`).join(", ");
  });
}

export const badge = (regime, text = regime ?? "no theory") =>
  `<span class="badge ${regime ?? ""}" data-glyph="${GLYPHS[regime] ?? ""}">${text}</span>`;

export const notice = (html, kind, button = "") => `<div class="notice ${kind}"><span>${html}</span>${button}</div>`;

export function table(header, rows) {
  const cells = ([first, ...rest]) => `<tr><th scope="row">${first}</th><td>${rest.join("</td><td>")}</td></tr>`;
  const head = header.map((cell) => `<th scope="col">${cell}</th>`).join("");
  return `<table><thead><tr>${head}</tr></thead><tbody>${rows.map(cells).join("")}</tbody></table>`;
}
