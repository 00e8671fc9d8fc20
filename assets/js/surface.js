// A canvas that lies exactly on a Plotly chart, and Plotly's traces painted on it.
// Plotly takes tens of milliseconds to redraw, so whatever changes in every frame is painted here.

/**
 * @typedef {object} Axis One of Plotly's axes, as it was last drawn.
 * @property {string} type
 * @property {number[]} range On a log axis, in powers of ten.
 * @property {number} _offset
 * @property {number} _length
 *
 * @typedef {object} Look
 * @property {Record<string, string>} colours
 * @property {number} scale How much larger than usual lines and type are.
 * @property {string} font
 *
 * @typedef {Look & {x: (value: number) => number, y: (value: number) => number, box: number[]}} View
 *   From data to pixels. `box` is the plotting area: left, top, width and height.
 *
 * @typedef {{color: string, width: number, dash?: string, shape?: string}} Line
 * @typedef {object} Marker
 * @property {number} size
 * @property {string} color
 * @property {string} [symbol]
 * @property {{color: string | string[], width: number}} [line]
 * @typedef {object} Trace
 * @property {(number | null)[]} x
 * @property {(number | null)[]} y
 * @property {string} mode
 * @property {Line} line
 * @property {Marker} marker
 * @property {number} [opacity]
 * @property {string[]} [text]
 * @property {{size: number}} [textfont]
 */

/** @type {Record<string, number[]>} Plotly's patterns, in line widths. */
const DASHES = { dot: [1, 1], dash: [3, 3], longdash: [5, 5], dashdot: [3, 1, 1, 1] };
/** @type {Record<string, [corners: number, radius: number, turn: number]>} */
const POLYGONS = { square: [4, 1.41, 0.5], diamond: [4, 1.3, 0], "triangle-up": [3, 1.2, 0] };

/**
 * It reads the axes' ranges, which Plotly keeps up to date even in the middle of a drag.
 * @param {{xaxis: Axis, yaxis: Axis}} layout
 * @param {Look} look
 * @returns {View}
 */
export function viewOf({ xaxis, yaxis }, look) {
  /** @type {(axis: Axis) => (value: number) => number} From 0 to the axis's length. */
  const along = ({ type, range: [low, high], _length }) => {
    const factor = _length / (high - low);
    return (value) => ((type === "log" ? Math.log10(value) : value) - low) * factor;
  };
  const [right, up] = [along(xaxis), along(yaxis)];
  return {
    ...look,
    x: (value) => xaxis._offset + right(value),
    y: (value) => yaxis._offset + yaxis._length - up(value),
    box: [xaxis._offset, yaxis._offset, xaxis._length, yaxis._length],
  };
}

export class Surface {
  canvas = document.createElement("canvas");
  isBlank = true;

  /** @param {string} className */
  constructor(className) {
    Object.assign(this.canvas, { className, hidden: true, ariaHidden: "true" });
  }

  /**
   * Replace what it shows. Without `painter` it shows nothing.
   * @param {{width: number, height: number}} size
   * @param {((context: CanvasRenderingContext2D) => void) | null} [painter]
   */
  paint({ width, height }, painter) {
    if (this.isBlank !== !painter) this.isBlank = this.canvas.hidden = !painter;
    const context = painter && this.canvas.getContext("2d");
    if (!context) return;
    const ratio = Math.min(devicePixelRatio, 2);
    const pixels = { width: Math.round(width * ratio), height: Math.round(height * ratio) };
    if (this.canvas.width !== pixels.width || this.canvas.height !== pixels.height) {
      Object.assign(this.canvas, pixels);
    }
    context.save();
    context.scale(ratio, ratio);
    context.clearRect(0, 0, width, height);
    painter(context);
    context.restore();
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Line} line
 */
export function usePen(context, { color, width, dash = "solid" }) {
  Object.assign(context, { strokeStyle: color, lineWidth: width });
  context.setLineDash((DASHES[dash] ?? []).map((length) => length * Math.max(width, 3)));
}

/**
 * Lines and markers, as Plotly would draw them.
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Trace[]} traces
 */
export function paintTraces(context, view, traces) {
  const [left, top, width, height] = view.box;
  for (const trace of traces) {
    context.save();
    context.globalAlpha *= trace.opacity ?? 1;
    if (trace.mode === "lines") {
      context.beginPath();
      context.rect(left, top, width, height);
      context.clip();
      paintLine(context, view, trace);
    } else paintMarkers(context, view, trace);
    context.restore();
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Trace} trace
 */
function paintLine(context, view, { x, y, line }) {
  usePen(context, line);
  context.lineJoin = "bevel";
  context.beginPath();
  let [lastX, lastY] = [NaN, NaN];
  for (let k = 0; k < x.length; k++) {
    const [px, py] = [view.x(x[k] ?? NaN), view.y(y[k] ?? NaN)];
    if (!Number.isFinite(px + py) || !Number.isFinite(lastX + lastY)) context.moveTo(px, py);
    else if (Math.abs(px - lastX) + Math.abs(py - lastY) < 1 && k < x.length - 1) continue;
    else {
      if (line.shape === "hv") context.lineTo(px, lastY);
      context.lineTo(px, py);
    }
    [lastX, lastY] = [px, py];
  }
  context.stroke();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Trace} trace
 */
function paintMarkers(context, view, { x, y, marker, line, text, textfont }) {
  const [left, top, width, height] = view.box;
  const { size = 6, color = line.color, symbol = "circle", line: edge } = marker ?? {};
  if (text) context.font = `${textfont?.size}px ${view.font}`;
  Object.assign(context, { textAlign: "center", textBaseline: "middle" });
  for (let k = 0; k < x.length; k++) {
    const [px, py] = [view.x(x[k] ?? NaN), view.y(y[k] ?? NaN)];
    if (!(px >= left && px <= left + width + 1 && py >= top && py <= top + height + 1)) continue;
    context.beginPath();
    const [corners, radius, turn] = POLYGONS[symbol] ?? [20, 1, 0];
    for (let corner = 0; corner < corners; corner++) {
      const [angle, away] = [(2 * Math.PI * (corner + turn)) / corners, (radius * size) / 2];
      context.lineTo(px + away * Math.sin(angle), py - away * Math.cos(angle));
    }
    context.closePath();
    context.fillStyle = color;
    context.fill();
    if (edge) {
      usePen(context, { ...edge, color: Array.isArray(edge.color) ? edge.color[k] : edge.color });
      context.stroke();
    }
    context.fillStyle = view.colours.ink;
    if (text) context.fillText(text[k], px, py + 1);
  }
}
