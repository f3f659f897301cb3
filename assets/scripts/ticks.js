// The body of a Bokeh tick formatter: 0.25, 20k, 8.1M, and powers of ten beyond those.
const size = Math.max(...ticks.map(Math.abs));
const tidy = (x) => String(Number(x.toPrecision(6)));
const [mantissa, power] = tick.toExponential(5).split("e").map(Number);
const isDecade = ticks.every((x) => /^1\.0+e/.test(x.toExponential(5)));
if (tick !== 0 && (size >= 1e9 || size < 1e-3 || (isDecade && size > 1000))) {
  const raised = [...String(power)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("");
  return power === 0 ? tidy(tick) : `${mantissa === 1 ? "" : `${mantissa}×`}10${raised}`;
}
if (tick !== 0 && size >= 1e6) return `${tidy(tick / 1e6)}M`;
return tick !== 0 && size >= 1e4 ? `${tidy(tick / 1e3)}k` : tidy(tick);
