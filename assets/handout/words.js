// Numbers and pieces of HTML, as explorer/dashboard/views/markup.py writes them.

export const NE = "<i>N</i><sub>e</sub>";
const GLYPHS = { pulled: "●", "semi-pushed": "▲", "fully-pushed": "■" };

export const escaped = (text) => Object.assign(document.createElement("p"), { textContent: text }).innerHTML;
export const capital = (text) => text[0].toUpperCase() + text.slice(1);
export const powerOfTen = (power) => `10${[...String(power)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")}`;

/** To two digits: 12,000, 0.0087 or 8.0 × 10⁶. */
export function digits(value) {
  const [mantissa, power] = value.toExponential(1).split("e");
  if (power > -4 && power < 6) return value.toLocaleString("en", { maximumSignificantDigits: 2 });
  return `${mantissa} × ${powerOfTen(Number(power))}`;
}

export const badge = (regime, text = regime ?? "no theory") =>
  `<span class="badge ${regime ?? ""}" data-glyph="${GLYPHS[regime] ?? ""}">${text}</span>`;

export const notice = (html, kind, button = "") => `<div class="notice ${kind}"><span>${html}</span>${button}</div>`;

export function table(header, rows) {
  const cells = ([first, ...rest]) => `<tr><th scope="row">${first}</th><td>${rest.join("</td><td>")}</td></tr>`;
  const head = header.map((cell) => `<th scope="col">${cell}</th>`).join("");
  return `<table><thead><tr>${head}</tr></thead><tbody>${rows.map(cells).join("")}</tbody></table>`;
}
