// The neighbours that the operators made from one ant, before and after, in both representations.
import { antChooser } from "./ant.js";
import { el, number } from "./dom.js";
import { assignSlots, routesOf } from "./routes.js";

const OPERATORS = {
  "2-opt": ["2-opt", "It replaces two legs by two that are shorter together. It repeats this until it finds no such pair."],
  kept: ["Kept", "The ant goes on with its best solution so far, unless the new one is shorter."],
  swap: ["Swap", "Two stops change places. The paper calls this 2-opt."],
  reverse: ["Reverse", "A part of the tour is reversed."],
  shift: ["Shift", "One stop moves later, and those between move up."],
  random_sort: ["Random sort", "Stops at random places are shuffled."],
};

export class OperatorPanel {
  wants = ["ant"];
  part = "ant";
  state = 1; // the member of the family on show; 0 is the ant

  constructor(stage) {
    this.stage = stage;
    this.chooser = antChooser(stage);
    this.body = el(".ds-decision", { tabIndex: 0 });
    this.node = el(".ds-inspector", {}, el(".ds-title", {}, this.chooser), this.body);
  }

  draw({ ant }) {
    this.stage.ifChanged(this, [ant, this.state], () => {
      this.chooser.show(ant);
      this.body.replaceChildren(...(ant.family[1] ? this.explain(ant) : [this.stage.lane.operators ? "The operators are switched off in this run." : "This run has no local search. Choose 2-opt under Mechanisms."]));
    });
  }

  explain({ family, rounds }) {
    const { tsp } = this.stage.scene.map;
    const after = family[this.state] ?? family[1];
    const before = family[after.parent];
    const options = family.slice(1).map(({ origin, cost, parent }, k) => {
      const was = family[parent].cost;
      const change = cost === was ? "±0" : `${cost < was ? "−" : "+"}${number(Math.abs(cost - was))}`;
      const onclick = () => ((this.state = k + 1), this.stage.player.draw());
      return el("button", { type: "button", "aria-pressed": k + 1 === this.state, onclick }, `${OPERATORS[origin][0]} ${change}`);
    });
    const tours = [before, after].map(({ walk }) => walk.filter(Boolean));
    const moved = new Set(tours[0].filter((customer, k) => customer !== tours[1][k]));
    const chips = (nodes) => el(".ds-chips", {}, nodes.map((node) => el(moved.has(node) ? "mark" : node ? "span" : "span.ds-depot", {}, String(node + tsp))));
    const pair = (title, lists) => [el("b", {}, title), el(".ds-sum", {}, el("span.ds-muted", {}, "before"), chips(lists[0]), el("span.ds-muted", {}, "after"), chips(lists[1]))];
    const verdict = after.cost < before.cost ? "shorter" : after.cost > before.cost ? "longer" : "the same";
    const result = el("b", {}, `${number(before.cost)} → ${number(after.cost)}, ${verdict}.`);
    if (["2-opt", "kept"].includes(after.origin)) return [el(".ds-row", {}, options), el("p", {}, OPERATORS[after.origin][1], " ", result)];
    const told = [el(".ds-row", {}, options), el("p", {}, OPERATORS[after.origin][1], rounds > 1 ? ` This is its best in ${rounds} rounds.` : "", tsp ? " " : " The tour is then cut into routes again: ", result)];
    if (tsp) return [...told, ...pair("The tour after city 1", tours)];
    return [
      ...told,
      ...pair("As one giant tour", tours),
      ...pair("As routes, where 0 is the depot", [before.walk, after.walk]),
    ];
  }

  picture({ ant }) {
    const after = ant.family[this.state] ?? ant.family.at(-1);
    const before = ant.family[after.parent];
    return {
      routes: assignSlots(routesOf(after.walk), assignSlots(routesOf(before.walk))),
      under: [this.stage.map.layer("before", before.walk)],
      hideElites: true,
      title: `Ant ${ant.number + 1}${after === before ? "" : after.origin === "kept" ? " and its best so far" : ` after ${OPERATORS[after.origin][0].toLowerCase()}`}`,
      legend: "wide and grey: before   ·   thin and coloured: after",
    };
  }
}
