// One Plotly chart that follows the theme and its box, and is never remounted.
import { describe } from "./describe.js";
import { el } from "./dom.js";
import { paintTraces, Surface, viewOf } from "./surface.js";

const SCALED = new Set(["size", "width", "l", "r", "t", "b"]);
const AXES = ["xaxis", "yaxis"];
let revision = 0;

function theme(node) {
  const style = getComputedStyle(node);
  const read = (name) => style.getPropertyValue(name).trim();
  const paper = read("--st-background-color");
  const dark = parseInt(paper.slice(1, 3), 16) < 128;
  const colours = {
    ink: read("--st-text-color"),
    paper,
    muted: dark ? "#9aa8a8" : "#5d6a6c",
    grid: dark ? "#253035" : "#e9edec",
    accent: dark ? "#3cc5b5" : "#0d7a70",
    trail: dark ? "#c9a3ff" : "#6a35b8",
  };
  return { colours, scale: Number(read("--ds-scale")) || 1, font: style.fontFamily };
}

// A copy with the theme's colours and sizes. Plotly writes into what it is given.
function dress(value, look, key) {
  if (typeof value === "string") return value.startsWith("var(--") ? look.colours[value.slice(6, -1)] : value;
  if (typeof value === "number") return SCALED.has(key) ? value * look.scale : value;
  if (Array.isArray(value)) {
    const isData = ["x", "y", "z", "text", "hovertext", "customdata"].includes(key);
    return isData ? value : value.map((item) => dress(item, look, key));
  }
  if (!value || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, dress(item, look, name)]));
}

export class Plot {
  static themes = 0; // counts the changes of theme, after which every backdrop is out of date
  filename = "chart";
  zoom = null; // the ranges that the user chose; Plotly's own memory loses them on equal axes
  onDoubleClick = () => this.reset();

  constructor(name, label) {
    this.name = name;
    this.graph = el("div");
    this.surfaces = [new Surface("ds-under"), new Surface("ds-over")];
    this.words = el("p.ds-unseen");
    const [under, over] = this.surfaces.map((surface) => surface.canvas);
    this.node = el(".ds-plot", { "data-plot": name, role: "figure", "aria-label": label }, under, this.graph, over, this.words);
    const save = (format) => ({
      name: `Save as ${format.toUpperCase()}`,
      icon: { svg: `<svg viewBox="0 0 24 24"><text y="16" font-size="11" font-weight="bold" fill="#888" textLength="24">${format.toUpperCase()}</text></svg>` },
      click: () => {
        const { data, layout } = this.dressed();
        const { width, height } = layout;
        Plotly.downloadImage({ data, layout }, { format, width, height, scale: format === "png" ? 2 : 1, filename: `${this.filename}-${name}` });
      },
    });
    this.config = {
      displaylogo: false,
      showTips: false,
      doubleClick: false,
      modeBarButtons: [["zoom2d", "pan2d", { name: "Reset the zoom", icon: Plotly.Icons.home, click: () => this.reset() }], [save("png"), save("svg")]],
    };
    this.observer = new ResizeObserver(() => (this.node.isConnected ? this.redraw() : this.dispose()));
    this.observer.observe(this.node);
    // Drawing in the middle of a drag would cancel it.
    this.node.addEventListener("pointerdown", () => {
      this.held = true;
      const done = new AbortController();
      const release = () => {
        done.abort();
        setTimeout(() => {
          this.held = false;
          if (this.behind) this.redraw();
        }, 80);
      };
      for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, { signal: done.signal, capture: true });
    }, true);
  }

  // With a `backdrop`, the traces marked `moving` are painted on a canvas, and Plotly draws the
  // rest only when the backdrop differs from the last. An overlay adds its own painting.
  draw(figure, backdrop = null, overlay = null) {
    const same = backdrop !== null && backdrop === this.backdrop && this.look?.themes === Plot.themes;
    Object.assign(this, { figure, backdrop, overlay });
    same ? this.paint() : this.redraw();
  }

  paint() {
    const layout = this.graph._fullLayout;
    if (!layout?.xaxis) return;
    const { overlay, look } = this;
    const view = viewOf(layout, look);
    const opacity = 1 - (overlay?.moment.presence ?? 0);
    const traces = this.backdrop !== null && opacity ? dress(this.figure.data.filter((trace) => trace.moving), look) : [];
    this.surfaces[0].paint(layout, this.backdrop === null ? null : (context) => {
      overlay?.under(context, view);
      Object.assign(context, { globalAlpha: opacity, lineCap: "butt" });
      paintTraces(context, view, traces);
    });
    this.surfaces[1].paint(layout, overlay && ((context) => overlay.over(context, view)));
  }

  dressed() {
    const { clientWidth: width, clientHeight: height } = this.node;
    const look = (this.look = { ...theme(this.node), themes: Plot.themes });
    const { data, layout } = dress(this.figure, look);
    const subject = `${layout.uirevision} ${layout.xaxis.type}`;
    if (subject !== this.subject) Object.assign(this, { subject, zoom: null });
    for (const name of AXES) {
      layout[name].uirevision = ++revision;
      if (this.zoom?.[name]) Object.assign(layout[name], { range: [...this.zoom[name]], autorange: false });
    }
    const legendWidth = data.reduce((sum, { name }) => sum + 48 + 5.2 * (name?.length ?? 0), 60);
    if (layout.showlegend && layout.legend.orientation === "h" && legendWidth * look.scale > width) layout.margin.autoexpand = true; // it will wrap
    layout.font.family = look.font;
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false; // a finger scrolls the page
    return { data, layout: { ...layout, width, height } };
  }

  redraw() {
    this.behind = this.held;
    if (!this.figure || this.held || this.node.clientWidth < 40 || this.node.clientHeight < 40) return this.look && this.paint();
    let { data, layout } = this.dressed();
    if (this.backdrop !== null) {
      data = data.flatMap((trace) => (!trace.moving ? [trace] : layout.showlegend ? [{ ...trace, mode: "lines", x: [null], y: [null] }] : []));
      layout.paper_bgcolor = layout.plot_bgcolor = "rgba(0,0,0,0)";
    }
    const first = !this.graph.on;
    Plotly.react(this.graph, data, layout, this.config);
    this.words.textContent = describe(this.figure);
    this.paint();
    if (!first) return;
    for (const event of ["plotly_relayouting", "plotly_afterplot"]) this.graph.on(event, () => this.paint());
    this.graph.on("plotly_click", (event) => this.onPoint?.(event.points[0]));
    this.graph.on("plotly_relayout", (change) => {
      if (!Object.keys(change).some((key) => key.includes(".range"))) return;
      this.zoom = Object.fromEntries(AXES.map((name) => [name, [...this.graph._fullLayout[name].range]]));
      this.paint();
    });
    this.graph.on("plotly_doubleclick", () => this.onDoubleClick());
  }

  reset() {
    this.zoom = null;
    this.redraw();
  }

  // Calls back with a click's place in data units, and the nearest of the given points if it is close.
  onClick(points, callback) {
    let down;
    this.node.addEventListener("pointerdown", (start) => {
      if (start.button || start.target.closest(".modebar") || !this.graph._fullLayout) return;
      down = start;
      addEventListener("pointerup", (end) => {
        if (down !== start || Math.hypot(end.clientX - start.clientX, end.clientY - start.clientY) > 6) return;
        const { xaxis, yaxis } = this.graph._fullLayout;
        const box = this.graph.getBoundingClientRect();
        const [px, py] = [end.clientX - box.left - xaxis._offset, end.clientY - box.top - yaxis._offset];
        const { x, y } = points();
        const away = x.map((_, k) => Math.hypot(xaxis.l2p(x[k]) - px, yaxis.l2p(y[k]) - py));
        const least = Math.min(...away);
        callback({ x: xaxis.p2l(px), y: yaxis.p2l(py), pixel: [px + xaxis._offset, py + yaxis._offset], node: least < 20 ? away.indexOf(least) : null });
      }, { once: true, capture: true });
    }, true);
  }

  dispose() {
    this.observer.disconnect();
    if (this.graph.on) Plotly.purge(this.graph);
  }
}
