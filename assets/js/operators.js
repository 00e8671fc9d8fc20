// The neighbours that the operators made from one ant, before and after, in both representations.
import { antChooser } from "./ant.js";
import { el, number } from "./dom.js";
import { assignSlots, routesOf } from "./routes.js";

const OPERATORS = {
  swap: ["Swap", "Two customers change places. The paper calls this 2-opt."],
  reverse: ["Reverse", "A stretch of the tour turns around."],
  shift: ["Shift", "One customer moves later, and those between move up."],
  random_sort: ["Random sort", "Customers at random places are shuffled."],
};

export class OperatorPanel {
  wants = ["ant"];
  part = "ant";
  state = 1; // the member of the family on show; 0 is the ant

  constructor(stage) {
    this.stage = stage;
    this.chooser = antChooser(stage);
    this.body = el(".ds-decision");
    this.node = el(".ds-inspector", {}, el(".ds-title", {}, this.chooser), this.body);
  }

  draw({ ant }) {
    this.stage.ifChanged(this, [ant, this.state], () => {
      this.chooser.show(ant);
      this.body.replaceChildren(...(ant.family[1] ? this.explain(ant) : ["The operators are switched off in this run."]));
    });
  }

  explain({ family, rounds }) {
    const [before, after] = [family[0], family[this.state]];
    const options = family.slice(1).map(({ origin, cost }, k) => {
      const change = cost === before.cost ? "±0" : `${cost < before.cost ? "−" : "+"}${number(Math.abs(cost - before.cost))}`;
      const onclick = () => ((this.state = k + 1), this.stage.player.draw());
      return el("button", { type: "button", "aria-pressed": k + 1 === this.state, onclick }, `${OPERATORS[origin][0]} ${change}`);
    });
    const tours = [before, after].map(({ walk }) => walk.filter(Boolean));
    const moved = new Set(tours[0].filter((customer, k) => customer !== tours[1][k]));
    const chips = (nodes) => el(".ds-chips", {}, nodes.map((node) => el(moved.has(node) ? "mark" : node ? "span" : "span.ds-depot", {}, String(node))));
    const pair = (title, lists) => [el("b", {}, title), el(".ds-sum", {}, el("span.ds-muted", {}, "before"), chips(lists[0]), el("span.ds-muted", {}, "after"), chips(lists[1]))];
    const verdict = after.cost < before.cost ? "shorter" : after.cost > before.cost ? "longer" : "the same";
    return [
      el(".ds-row", {}, options),
      el("p", {}, OPERATORS[after.origin][1], rounds > 1 ? ` This is its best in ${rounds} rounds.` : "", " The tour is then cut into routes afresh: ",
        el("b", {}, `${number(before.cost)} → ${number(after.cost)}, ${verdict}.`)),
      ...pair("As one giant tour", tours),
      ...pair("As routes, where 0 is the depot", [before.walk, after.walk]),
    ];
  }

  picture({ ant }) {
    const [before, after] = [ant.family[0], ant.family[this.state] ?? ant.family[0]];
    return {
      routes: assignSlots(routesOf(after.walk), assignSlots(routesOf(before.walk))),
      under: [this.stage.map.layer("before", before.walk)],
      hideElites: true,
      title: `Ant ${ant.number + 1}${after === before ? "" : ` after ${OPERATORS[after.origin][0].toLowerCase()}`}`,
      legend: "wide and grey: before   ·   thin and coloured: after",
    };
  }
}
