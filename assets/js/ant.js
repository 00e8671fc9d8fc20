// The ant inspector: one ant's tour, a decision at a time, with the solver's own numbers.
import { bar, button, el, fromLog, iconButton, number, percent, setText, small, table } from "./dom.js";
import { routesOf } from "./routes.js";

const PACE = 1100; // milliseconds a decision

// The field that says which ant is followed, here and in the operators' panel.
export function antChooser(stage) {
  const input = el("input", { type: "number", min: 1, "aria-label": "Ant", onchange: () => stage.choose({ ant: input.value ? Math.round(input.value) - 1 : null }) });
  const count = el("span.ds-muted");
  const best = button("Best", () => stage.choose({ ant: null }));
  best.title = "Follow the ant behind this iteration's best solution";
  const node = el(".ds-row", {}, el("b", {}, "Ant"), input, count, best);
  node.show = (ant) => {
    Object.assign(input, { max: ant.ants, value: ant.number + 1 });
    setText(count, `of ${number(ant.ants)}`);
    best.setAttribute("aria-pressed", stage.pick.ant === null);
  };
  return node;
}

export class AntPanel {
  wants = ["ant"];
  part = "ant";
  state = 0; // the decision on show

  constructor(stage) {
    this.stage = stage;
    this.chooser = antChooser(stage);
    this.walk = button("Walk", () => this.toggle());
    this.slider = el("input", { type: "range", min: 0, "aria-label": "Decision", oninput: () => this.go(this.slider.valueAsNumber) });
    this.body = el(".ds-decision", { tabIndex: 0 });
    const controls = el(".ds-row", {}, iconButton("Previous decision", () => this.step(-1), "back"), iconButton("Next decision", () => this.step(1), "step"), this.walk, this.slider);
    this.node = el(".ds-inspector", {}, el(".ds-title", {}, this.chooser, controls), this.body);
  }

  step(direction) {
    if (!this.ant || this.node.hidden) return false;
    this.go(this.state + direction);
    return true;
  }

  go(decision, walking = false) {
    const last = this.ant.decisions.length - 1;
    this.state = Math.max(0, Math.min(decision, last));
    clearTimeout(this.timer);
    this.timer = walking && this.state < last ? setTimeout(() => this.go(this.state + 1, this.node.isConnected && !this.node.hidden), PACE) : null;
    setText(this.walk, this.timer ? "Stop walking" : "Walk");
    this.stage.player.draw();
  }

  toggle() {
    this.go(this.state === this.ant.decisions.length - 1 ? 0 : this.state, !this.timer);
  }

  draw({ ant }) {
    this.ant = ant;
    this.state = Math.min(this.state, ant.decisions.length - 1);
    this.stage.ifChanged(this, [ant, this.state], () => {
      this.chooser.show(ant);
      Object.assign(this.slider, { max: ant.decisions.length - 1, value: this.state });
      this.body.replaceChildren(...this.explain(ant, ant.decisions[this.state]));
    });
  }

  served() {
    return this.ant.decisions.slice(0, this.state).filter(({ fits }) => fits).map(({ choice }) => choice);
  }

  explain({ alpha, beta, q0, eta, decisions }, decision) {
    const { load, length, how, q, draw, choice, candidates, rows, logWeight, logTotal } = decision;
    const { capacity, maxLength, tsp } = this.stage.scene.map;
    const most = (key) => Math.max(...rows.map((row) => row[key]));
    const cells = rows.map((row) => [
      row.node === choice ? el("b", {}, `▶ ${row.node + tsp}`) : String(row.node + tsp),
      [bar(row.tau / most("tau")), ` ${small(row.tau)}`],
      [bar(row.eta / most("eta")), ` ${small(row.eta)}`],
      [bar(row.p), ` ${percent(row.p)}`],
    ]);
    const others = candidates.length - rows.length;
    if (others) cells.push([`${others} more`, "", "", `${percent(Math.max(0, 1 - rows.reduce((sum, row) => sum + row.p, 0)))} in all`]);
    const chosen = rows.find((row) => row.node === choice);
    const fraction = (top, bottom) => el("span.ds-fraction", {}, el("span", {}, top), el("span", {}, bottom));
    const power = (base, exponent) => el("span", {}, base, el("sup", {}, String(exponent)));
    const slice = (label, start, width, won) => el(`span${won ? ".ds-won" : ""}`, { style: `left:${100 * start}%;width:${100 * width}%` }, width > 0.022 * Math.max(2, label.length) ? label : "");
    const wheel = (title, at, slices) => el(".ds-wheel", { title }, slices, el("i", { style: `left:${100 * at}%` }));
    const symbols = [power("τ", "α"), " · ", power("η", "β")];
    const values = [power(`(${small(chosen.tau)})`, alpha), " · ", power(`(${small(chosen.eta)})`, beta)];
    const drawn = how === "drawn";
    const equation = drawn
      ? [el("span", {}, "p", el("sub", {}, String(choice + tsp))), "=", fraction(symbols, "sum over F"), "=", fraction(values, fromLog(logTotal)), "=",
        fraction(fromLog(logWeight), fromLog(logTotal)), "=", el("b", {}, percent(chosen.p))]
      : [el("span", {}, symbols), "=", el("span", {}, values), "=", el("b", {}, fromLog(logWeight))];
    return [
      el("p", {}, el("b", {}, `Decision ${this.state + 1} of ${decisions.length}, at ${decision.place}. `), decision.field,
        tsp ? null : el("span.ds-load", {}, " Load ", bar(load / capacity), ` ${number(load)} / ${number(capacity)}`,
          maxLength ? [" · Length ", bar(length / maxLength), ` ${number(length)} / ${number(maxLength)}`] : [])),
      decision.exploit && el("p", {}, decision.exploit),
      decision.exploit && wheel("The draw q, between exploiting and exploring", q, [slice("exploit", 0, q0, !drawn), slice("explore", q0, 1 - q0, drawn)]),
      table(["Candidate", "Pheromone τ", eta, drawn ? "Probability p" : "Share of the weight"], cells),
      el(".ds-equation", {}, el("span.ds-muted", {}, decision.equation), equation),
      drawn && wheel("Each candidate's slice of 0 to 1, and the draw", draw, rows.map(({ node, start, p }) => slice(String(node + tsp), start, p, node === choice))),
      el("p", { role: "status" }, decision.outcome),
      decision.local && el("p", {}, decision.local),
    ].filter(Boolean);
  }

  picture({ ant, iteration }) {
    const { map, scene } = this.stage;
    const { here, choice, fits, candidates } = ant.decisions[this.state];
    const { tsp } = scene.map;
    const walk = [ant.decisions[0].here, ...ant.decisions.slice(0, this.state).map((decision) => (decision.fits ? decision.choice : 0))];
    const routes = tsp ? [] : routesOf(here ? [...walk, 0] : walk).map((customers, slot, all) => ({ slot, customers, open: here > 0 && slot === all.length - 1 }));
    const visited = this.served();
    const elsewhere = new Set([walk[0], ...visited, ...candidates]);
    const cut = [...scene.map.names.keys()].filter((node) => !elsewhere.has(node));
    const listed = ant.decisions[this.state].rows.map((row) => row.node);
    const numbered = scene.map.figure.data[0].mode.includes("text") ? [] : [map.layer("numbers", listed, { text: listed.map((node) => node + tsp) })];
    return {
      routes,
      badges: false,
      hideElites: true,
      under: [...(tsp ? [map.layer("route", walk)] : []), map.layer("option", listed.flatMap((node) => [here, node, null])), map.layer("choice", [here, fits ? choice : 0])],
      over: [map.layer("visited", tsp ? walk : visited), map.layer("cut", cut), map.layer("candidate", candidates), ...numbered, map.layer("here", [here])],
      title: `Ant ${ant.number + 1} of iteration ${number(iteration)}`,
      legend: `★ the ant   ◎ candidate in F   ✕ ${this.stage.lane.shows.SR ? "cut off by SR" : "not on the list"}   ● visited   ━ its move`,
    };
  }
}
