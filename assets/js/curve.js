// A live curve: a figure from charts/curves.py, filled from the tapes up to the playhead.
import { Plot } from "./plot.js";
import { roundRange } from "./ranges.js";

export class Curve {
  constructor(name, label, scene) {
    this.plot = new Plot(name, label);
    this.plot.filename = scene.filename;
    Object.assign(this, { node: this.plot.node, scene, axis: scene.axis });
  }

  get figure() {
    return this.scene.figures[this.plot.name];
  }

  draw(tapes, iteration, { logX, earlier }, moving) {
    const hasEarlier = earlier && this.figure.data.some((trace) => trace.meta?.earlier);
    const comparesEnds = hasEarlier && !this.figure.layout.shapes.length; // a change in mid-run is watched where it happens
    const shown = this.figure.data.filter(({ meta }) => (comparesEnds ? !["mean", "iteration_best"].includes(meta?.column) : hasEarlier || !meta?.earlier));
    const data = shown.map((trace) => {
      const tape = tapes[trace.meta?.run];
      if (!trace.meta || trace.meta.earlier) return trace;
      if (!tape?.length || iteration < 1) return { ...trace, x: [null], y: [null] };
      const end = tape.indexAt(iteration) + 1;
      const part = (name) => tape.columns[name].slice(trace.meta.point ? end - 1 : 0, end);
      return { ...trace, moving: true, x: part(this.axis), y: part(trace.meta.column), mode: end === 1 ? "markers" : trace.mode };
    });
    const layout = { ...this.figure.layout, xaxis: { ...this.figure.layout.xaxis } };
    const ends = data.filter((trace) => trace.meta?.earlier).map((trace) => trace.x.at(-1));
    layout.xaxis.range = [0, Math.max(layout.xaxis.range[1], ...ends)];
    const range = layout.yaxis.range ?? roundRange(data.map((trace) => trace.y), layout.yaxis, comparesEnds && this.plot.name === "convergence" ? 1.3 : Infinity);
    layout.yaxis = { ...layout.yaxis, ...(iteration ? range && { range } : this.emptyRange()) };
    if (range && layout.yaxis.type === "log") layout.yaxis.dtick = Math.ceil((range[1] - range[0]) / 7);
    if (!logX && iteration && !comparesEnds && this.plot.name !== "sr") layout.xaxis.range = this.window(data);
    if (hasEarlier && layout.showlegend) { // long labels go in the corner that falling curves leave empty
      layout.legend = { orientation: "v", x: 1, y: 1, xanchor: "right", yanchor: "top", bgcolor: comparesEnds ? layout.legend.bgcolor : layout.paper_bgcolor, font: { size: 11 }, maxheight: 1 };
      layout.margin = { ...layout.margin, t: 8 };
    }
    if (logX) {
      const end = Math.log10(layout.xaxis.range[1]);
      Object.assign(layout.xaxis, { type: "log", dtick: 1, range: this.axis === "iteration" ? [0, Math.max(end, 0.3)] : [end - 2.5, end] });
    }
    this.plot.draw({ data, layout }, moving ? JSON.stringify([hasEarlier, layout.xaxis, layout.yaxis, data.map((trace) => trace.moving)]) : null);
  }

  // The axis grows in a few steps, so that the early iterations get room.
  window(data) {
    const end = this.figure.layout.xaxis.range[1];
    const now = Math.max(0, ...data.filter((trace) => trace.moving).map((trace) => trace.x.at(-1)));
    const stops = this.axis === "iteration" ? [100, 300, 1000, 3000, 1e4, 3e4, 1e5, 3e5, 1e6] : [end / 10, end / 3];
    return [0, stops.find((stop) => stop >= now && 1.6 * stop <= end) ?? end];
  }

  // Before a run, the best-known line sits where it will be later.
  emptyRange() {
    if (this.plot.name !== "convergence") return {};
    const known = this.figure.data.find((trace) => !trace.meta)?.y[0];
    return known ? { range: [0.9 * known, 2 * known] } : { range: [0, 1], showticklabels: false };
  }
}
