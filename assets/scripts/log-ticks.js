// The body of a Bokeh ticker. Over about one decade, Bokeh's own leaves the low half of the axis bare.
const { start, end } = cb_data;
const decades = Math.log10(end / start);
if (!(decades > 0.7 && decades < 2)) return usual.get_ticks_no_defaults(start, end, 0, 4).major;
const first = Math.floor(Math.log10(start));
return [0, 1, 2]
  .flatMap((k) => [1, 2, 5].map((digit) => Number(`${digit}e${first + k}`)))
  .filter((tick) => tick >= start && tick <= end);
