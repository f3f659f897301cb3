// Where an axis has ticks, and what they say.

const tidy = (x) => String(Number(x.toPrecision(6)));

/** 0.25, 20k, 8.1M, and powers of ten beyond those. */
export function label(tick, ticks) {
  const size = Math.max(...ticks.map(Math.abs));
  const [mantissa, power] = tick.toExponential(5).split("e").map(Number);
  const isDecade = ticks.every((x) => /^1\.0+e/.test(x.toExponential(5)));
  if (tick !== 0 && (size >= 1e9 || size < 1e-3 || (isDecade && size > 1000))) {
    const raised = [...String(power)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("");
    return power === 0 ? tidy(tick) : `${mantissa === 1 ? "" : `${mantissa}×`}10${raised}`;
  }
  if (tick !== 0 && size >= 1e6) return `${tidy(tick / 1e6)}M`;
  return tick !== 0 && size >= 1e4 ? `${tidy(tick / 1e3)}k` : tidy(tick);
}

/** On a logarithmic axis. Over about one decade, the `usual` ticker leaves the low half bare. */
export function place({ start, end }, usual) {
  const decades = Math.log10(end / start);
  if (!(decades > 0.7 && decades < 2)) return usual.get_ticks_no_defaults(start, end, 0, 4).major;
  const first = Math.floor(Math.log10(start));
  return [0, 1, 2]
    .flatMap((k) => [1, 2, 5].map((digit) => Number(`${digit}e${first + k}`)))
    .filter((tick) => tick >= start && tick <= end);
}
