// The pheromone matrix, and eq. 9 worked through on one leg.
import { el, number, small } from "./dom.js";
import { Plot } from "./plot.js";

export class TrailPanel {
  wants = ["matrix", "leg"];
  part = "trails";

  constructor(stage) {
    this.stage = stage;
    const first = (this.first = Number(stage.scene.map.tsp));
    this.plot = new Plot("matrix", "Heat map of the pheromone between every two nodes");
    this.plot.filename = stage.scene.filename;
    this.plot.onPoint = ({ x, y }) => stage.choose({ leg: [y - first, x - first] });
    const onchange = () => stage.choose({ leg: this.ends.map((end) => Math.round(end.value) - first) });
    this.ends = ["From node", "To node"].map((label) => el("input", { type: "number", min: first, max: stage.scene.map.names.length - 1 + first, "aria-label": label, onchange }));
    this.sum = el(".ds-sum");
    this.node = el(".ds-trails", {},
      stage.titled("Pheromone τ", this.plot, el("span.ds-muted", {}, first ? "click a cell" : "click a cell; node 0 is the depot")),
      el(".ds-title.ds-left", {}, el("b", {}, "The update on the leg from"), this.ends[0], el("b", {}, "to"), this.ends[1]),
      this.sum);
  }

  draw(detail) {
    this.stage.ifChanged(this, [detail], () => {
      const { trails, leg } = detail;
      const { data, layout } = this.stage.scene.figures.matrix;
      const nodes = trails.nodes?.map((node) => node + this.first);
      if (trails.matrix) this.plot.draw({ data: [{ ...data[0], x: nodes, y: nodes, z: trails.matrix }], layout });
      if (!leg) return;
      this.sum.replaceChildren(...(leg.missing ? [leg.missing] : this.lines(leg)));
      if (leg.missing) return;
      this.stage.pick.leg ??= [leg.from, leg.to]; // follow one leg through time
      [leg.from, leg.to].forEach((node, k) => document.activeElement === this.ends[k] || (this.ends[k].value = node + this.first));
    });
  }

  // Python gives each term's formula and numbers, as the solver had them.
  lines({ terms }) {
    return terms.flatMap(({ name, formula, numbers }, line) => {
      const shown = numbers.map((x) => (x >= 100 && x < 1e6 ? number(x) : small(x, 4)));
      const text = formula.replaceAll("{}", () => shown.shift());
      return [el("span.ds-muted", {}, name), el(line === terms.length - 1 ? "b" : "span", {}, text)];
    });
  }

  picture({ leg }) {
    const over = leg && !leg.missing ? [this.stage.map.layer("leg", [leg.from, leg.to])] : [];
    return { routes: [], trails: true, over, title: "The trails", legend: "dotted: the chosen leg" };
  }
}
