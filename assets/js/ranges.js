// The range of a live curve's y-axis. It moves in steps, because each step makes Plotly redraw.

/**
 * A range of round numbers that holds all the values.
 * @param {(number | null)[][]} columns
 * @param {{type?: string, rangemode?: string}} axis
 * @param {number} [spread] If given, the top is at most this many times the lowest value.
 * @returns {number[] | null} In powers of ten on a log axis; null if there are no values.
 */
export function roundRange(columns, axis, spread = Infinity) {
  const isLog = axis.type === "log";
  let [low, high] = [Infinity, -Infinity];
  for (const column of columns) {
    for (const value of column) {
      if (value === null || (isLog && value <= 0)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  if (low > high) return null;
  if (low > 0) high = Math.min(high, spread * low);
  if (isLog) [low, high] = [Math.log10(low), Math.log10(high)];
  if (axis.rangemode === "tozero") low = 0;
  const span = high - low || Math.abs(high) / 10 || 1;
  const step = isLog ? Math.max(1, roundStep(span / 4)) : roundStep(span / 12);
  const bottom = axis.rangemode === "tozero" ? 0 : Math.floor((low - span / 50) / step) * step;
  return [bottom, Math.ceil((high + span / 50) / step) * step];
}

/**
 * The least of 1, 2, 5, 10, 20, … and of their tenths that is at least `size`.
 * @param {number} size
 */
function roundStep(size) {
  const unit = 10 ** Math.floor(Math.log10(size));
  return unit * ([1, 2, 5].find((factor) => factor * unit >= size) ?? 10);
}
