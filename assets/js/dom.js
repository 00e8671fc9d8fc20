// Building elements. Children are added as nodes or text, never as HTML.

export function el(tag, props = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = document.createElement(name || "div");
  if (classes.length) node.className = classes.join(" ");
  for (const [key, value] of Object.entries(props)) {
    if (key.includes("-") || key === "role") node.setAttribute(key, value);
    else node[key] = value;
  }
  node.append(...children.flat().filter((child) => child !== null && child !== false));
  return node;
}

const ICONS = {
  play: "M4 2l10 6-10 6z",
  pause: "M3 2h4v12H3zM9 2h4v12H9z",
  stop: "M3 3h10v10H3z",
  step: "M3 2l8 6-8 6zM11 2h2v12h-2z",
  back: "M13 2L5 8l8 6zM3 2h2v12H3z",
  end: "M1 3l6 5-6 5zM7 3l6 5-6 5zM13 3h2v10h-2z",
  full: "M2 2h5v2H4v3H2zM9 2h5v5h-2V4H9zM2 9h2v3h3v2H2zM12 9h2v5H9v-2h3z",
};

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children);
  return node;
}

export const icon = (name) => svg("svg", { viewBox: "0 0 16 16", class: "ds-icon" }, svg("path", { d: ICONS[name] }));

// A short piece of a Plotly line, as a legend.
export function swatch({ color, dash }) {
  const pattern = { dash: "7 4", dot: "2 3", dashdot: "7 3 2 3" }[dash] ?? "";
  const line = svg("path", { d: "M0 4h24", stroke: color, "stroke-width": 3, "stroke-dasharray": pattern });
  return svg("svg", { viewBox: "0 0 24 8", class: "ds-swatch" }, line);
}

export const button = (label, onclick, name) => el("button", { type: "button", onclick }, name ? icon(name) : null, el("span", {}, label));

export const iconButton = (label, onclick, name) => el("button", { type: "button", onclick, title: label, "aria-label": label }, icon(name));

export function checkbox(label, checked, onchange) {
  const input = el("input", { type: "checkbox", checked, onchange: () => onchange(input.checked) });
  return el("label.ds-check", {}, input, label);
}

// A row of buttons of which one is on. `select` moves it without calling back.
export function choices(labels, onpick) {
  const buttons = Object.entries(labels).map(([value, label]) =>
    el("button", { type: "button", value, onclick: () => (row.select(value), onpick(value)) }, label));
  const row = el(".ds-choices", { role: "group" }, buttons);
  row.select = (value) => buttons.forEach((each) => each.setAttribute("aria-pressed", each.value === String(value)));
  return row;
}

export function table(header, rows) {
  const cells = (tag, values) => el("tr", {}, values.map((value) => el(tag, {}, value)));
  return el("table.ds-table", {}, cells("th", header), rows.map((row) => cells("td", row)));
}

export const bar = (share) => el("span.ds-bar", {}, el("span", { style: `width:${100 * Math.min(share || 0, 1)}%` }));

export function setText(node, text) {
  if (node.textContent === text) return;
  if (node.childNodes.length === 1 && node.firstChild.nodeType === Node.TEXT_NODE) node.firstChild.data = text; // spares restyling
  else node.textContent = text;
}

const FORMATS = [{ maximumFractionDigits: 2 }, { maximumSignificantDigits: 3 }].map((options) => new Intl.NumberFormat("en-US", options));

export const number = (x) => FORMATS[Number(Math.abs(x) < 1)].format(x);

export const percent = (share) => (share > 0 && share < 0.0005 ? "<0.1%" : `${(100 * share).toFixed(1)}%`);

export const gap = (cost, reference) => `${cost < reference * (1 - 1e-9) ? "−" : "+"}${Math.abs(100 * (cost / reference - 1)).toFixed(2)}%`;

// From a logarithm, since τ^α·η^β can lie beyond what a float holds.
export function fromLog(log, digits = 3) {
  if (log === -Infinity) return "0";
  if (log > -4 && log < 6) return String(Number((10 ** log).toPrecision(digits)));
  const exponent = Math.floor(log);
  const raised = [...String(exponent)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c])).join("");
  return `${(10 ** (log - exponent)).toFixed(digits - 1)}×10${raised}`;
}

export const small = (x, digits) => fromLog(Math.log10(x), digits);
