// Numbers as Python writes them in a refusal.

/** As the format "g" does, with so many digits. */
export function general(value, digits = 6) {
  if (Object.is(value, -0)) return "-0";
  const [mantissa, power] = value.toExponential(digits - 1).split("e");
  if (power >= -4 && power < digits) return String(Number(`${mantissa}e${power}`));
  return `${Number(mantissa)}e${power[0]}${power.slice(1).padStart(2, "0")}`;
}

/** With enough digits to tell it from any that would be taken. */
export const shown = (value) => general(value, 15);

/** Four significant digits that do not pass the value, so that typing them works. */
export function roundedDown(value) {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 3);
  return general(Math.floor(value / unit + 1e-9) * unit, 4);
}

/** A half goes to the even side. */
export const rounded = (value) => Math.round(value) - (Math.abs(value % 2) === 0.5 ? 1 : 0);
