// A live curve: a figure from charts/curves.py, filled from the tapes up to the playhead.
import { Plot } from "./plot.js";

export class Curve {
  constructor(name, label, scene) {
    this.plot = new Plot(name, label);
    this.plot.filename = scene.filename;
    Object.assign(this, { node: this.plot.node, figure: scene.figures[name], axis: scene.axis });
  }

  draw(tapes, iteration, logX) {
    const data = this.figure.data.map((trace) => {
      const tape = tapes[trace.meta?.run];
      if (!trace.meta) return trace;
      if (!tape?.length || iteration < 1) return { ...trace, x: [null], y: [null] };
      const end = tape.indexAt(iteration) + 1;
      const part = (name) => tape.columns[name].slice(trace.meta.point ? end - 1 : 0, end);
      return { ...trace, x: part(this.axis), y: part(trace.meta.column), mode: end === 1 ? "markers" : trace.mode };
    });
    const layout = { ...this.figure.layout, xaxis: { ...this.figure.layout.xaxis, uirevision: String(logX) } };
    if (!iteration) layout.yaxis = { ...layout.yaxis, ...this.emptyRange() };
    if (logX) {
      const end = Math.log10(layout.xaxis.range[1]);
      Object.assign(layout.xaxis, { type: "log", dtick: 1, range: this.axis === "iteration" ? [0, Math.max(end, 0.3)] : [end - 2.5, end] });
    }
    this.plot.draw({ data, layout });
  }

  // Before a run, the best-known line sits where it will be later.
  emptyRange() {
    if (this.plot.name !== "convergence") return {};
    const known = this.figure.data.find((trace) => !trace.meta)?.y[0];
    return known ? { range: [0.9 * known, 2 * known] } : { range: [0, 1], showticklabels: false };
  }
}
