// The pheromone matrix, and eq. 9 worked through on one leg.
import { el, number, small } from "./dom.js";
import { Plot } from "./plot.js";

export class TrailPanel {
  wants = ["matrix", "leg"];
  part = "trails";

  constructor(stage) {
    this.stage = stage;
    this.plot = new Plot("matrix", "Heat map of the pheromone between every two nodes");
    this.plot.filename = stage.scene.filename;
    this.plot.onPoint = ({ x, y }) => stage.choose({ leg: [y, x] });
    const onchange = () => stage.choose({ leg: this.ends.map((end) => Math.round(end.value)) });
    this.ends = ["From node", "To node"].map((label) => el("input", { type: "number", min: 0, max: stage.scene.map.names.length - 1, "aria-label": label, onchange }));
    this.sum = el(".ds-sum");
    this.node = el(".ds-trails", {},
      stage.titled("Pheromone τ", this.plot, el("span.ds-muted", {}, "click a cell; node 0 is the depot")),
      el(".ds-title.ds-left", {}, el("b", {}, "Eq. 9 on the leg from"), this.ends[0], el("b", {}, "to"), this.ends[1]),
      this.sum);
  }

  draw(detail) {
    this.stage.ifChanged(this, [detail], () => {
      const { trails, leg } = detail;
      const { data, layout } = this.stage.scene.figures.matrix;
      if (trails.matrix) this.plot.draw({ data: [{ ...data[0], x: trails.nodes, y: trails.nodes, z: trails.matrix }], layout });
      if (!leg) return;
      this.sum.replaceChildren(...(leg.missing ? [leg.missing] : this.lines(leg, detail.iteration)));
      if (leg.missing) return;
      this.stage.pick.leg ??= [leg.from, leg.to]; // follow one leg through time
      [leg.from, leg.to].forEach((node, k) => document.activeElement === this.ends[k] || (this.ends[k].value = node));
    });
  }

  lines({ before, evaporated: left, delta_tau: laid, after, rho, q, depositors, floored }, iteration) {
    const n = (x) => small(x, 4);
    const shares = depositors.slice(0, 4).map(({ cost }) => `${n(q)}/${number(cost)}`).join(" + ") + (depositors.length > 4 ? " + …" : "");
    const who = [...new Set(depositors.map(({ elite }) => elite + 1))];
    const deposit = !this.stage.lane.elitism ? `Σ Q/L over all ants that drove it = ${n(laid)}`
      : who.length ? `Q/L of elite ${who.slice(0, 6).join(", ")}: ${shares} = ${n(laid)}` : "0, since no elite drove this leg";
    return [
      ["Evaporation", floored ? `τ stays at its lower bound, ${n(left)}` : `(1 − ρ) · τ = (1 − ${rho}) × ${n(before)} = ${n(left)}`],
      ["Deposit", deposit],
      [`τ after ${number(iteration)}`, [`${n(left)} + ${n(laid)} = `, el("b", {}, n(after))]],
    ].flatMap(([name, value]) => [el("span.ds-muted", {}, name), el("span", {}, value)]);
  }

  picture({ leg }) {
    const over = leg && !leg.missing ? [this.stage.map.layer("leg", [leg.from, leg.to])] : [];
    return { routes: [], trails: true, over, title: "The trails", legend: "dotted: the chosen leg" };
  }
}
