// A chart in words, for a screen reader. It is made from the figure, so every chart has one.

/**
 * @typedef {string | number | null} Value
 * @typedef {object} Trace
 * @property {string} [type]
 * @property {string} [mode]
 * @property {string} [name]
 * @property {string} [hoverinfo]
 * @property {string} [orientation]
 * @property {Value[]} [x]
 * @property {Value[]} [y]
 * @property {Value[][]} [z]
 * @typedef {{title?: {text?: string}}} Axis
 * @typedef {{data: Trace[], layout: {xaxis: Axis, yaxis: Axis, meta?: {description?: string}}}} Figure
 */

/** @param {Value | undefined} value */
function said(value) {
  if (typeof value === "number")
    return value.toLocaleString("en-US", { maximumSignificantDigits: 5 });
  const text = (value ?? "").replaceAll("<br>", ", ");
  return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}

/**
 * A figure may bring its own words in `layout.meta.description`.
 * @param {Figure} figure
 */
export function describe({ data, layout }) {
  if (layout.meta?.description) return layout.meta.description;
  const [across, up] = [layout.xaxis, layout.yaxis].map((axis) => said(axis.title?.text));
  const sentences = data.filter((trace) => trace.hoverinfo !== "skip").map(describeTrace);
  const axes = up && across ? `${up} against ${across}.` : "";
  return [axes, sentences.filter(Boolean).join(" ") || "Nothing to show yet."].join(" ").trim();
}

/** @param {Trace} trace */
function describeTrace({ type, mode, name, x = [], y = [], z }) {
  const points = z
    ? z.flatMap((row, i) => row.map((value, j) => ({ value, at: [y[i], x[j]] })))
    : y.map((value, k) => ({ value, at: [x[k]] }));
  const known = points.filter(({ value }) => typeof value === "number");
  if (!known.length) return "";
  const label = name ? `${said(name)}: ` : "";
  const sorted = known.toSorted((a, b) => Number(a.value) - Number(b.value));
  const [lowest, highest] = [sorted[0], sorted[sorted.length - 1]];
  if (lowest.value === highest.value) return `${label}${said(lowest.value)}.`;
  if (type === "box") {
    const middle = [0, 1].map((k) => Number(sorted[(sorted.length - k) >> 1].value));
    const median = said((middle[0] + middle[1]) / 2);
    return `${label}median ${median}, from ${said(lowest.value)} to ${said(highest.value)}.`;
  }
  /** @param {{value: Value, at: Value[]}} point */
  const place = ({ value, at }) => `${said(value)} at ${at.map(said).join(" and ")}`;
  if (mode === "lines")
    return `${label}from ${place(known[0])} to ${place(known[known.length - 1])}.`;
  return `${label}lowest ${place(lowest)}, highest ${place(highest)}.`;
}
