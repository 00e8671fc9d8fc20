// The colony as a whole: its elites, its diversity, and how often the operators help.
import { Curve } from "./curve.js";
import { el, number } from "./dom.js";
import { assignSlots, routesOf } from "./routes.js";

export const ORIGINS = {
  ant: "as the ant built it",
  kept: "as its ant's best so far",
  "2-opt": "by 2-opt",
  swap: "by swap",
  reverse: "by reverse",
  shift: "by shift",
  random_sort: "by random sort",
  follow: "by trails and annealing",
  anneal: "by annealing",
  partition: "by recombining routes",
};

export class ColonyPanel {
  wants = ["elites"];
  part = "elites";
  state = null; // the elite on the map

  constructor(stage) {
    this.stage = stage;
    const note = (text) => el("span.ds-muted", {}, text);
    const { diversity } = stage;
    const operators = new Curve("operators", "The share of ants that each operator improves", stage.scene);
    this.curves = operators.figure.data.length ? [diversity, operators] : [diversity];
    this.list = el(".ds-row.ds-elites");
    this.node = el(".ds-colony", {},
      el(".ds-title", {}, el("b", {}, stage.lane.elitism ? "Elites" : "The iteration's best"), note("click one to see it on the map")),
      this.list,
      stage.titled("Diversity", diversity, note(stage.lane.diversity)),
      this.curves[1] ? stage.titled("Ants improved", operators, note("by each operator")) : null);
  }

  draw({ elites }) {
    this.stage.drawCurves(...this.curves);
    // The buttons stay while their text changes, so that one can be clicked during playback.
    while (this.list.children.length < elites.length) {
      const k = this.list.children.length;
      this.list.append(el("button", { type: "button", onclick: () => ((this.state = this.state === k ? null : k), this.stage.player.draw()) }));
    }
    [...this.list.children].forEach((node, k) => {
      node.hidden = !elites[k];
      node.textContent = elites[k] ? `${number(elites[k].cost)} ${ORIGINS[elites[k].origin] ?? elites[k].origin}` : "";
      node.setAttribute("aria-pressed", k === this.state);
    });
  }

  picture({ elites, iteration }, frame) {
    const elite = elites[this.state];
    if (!elite) return null;
    const routes = assignSlots(routesOf(elite.walk), frame.solution.routes);
    const ant = ["anneal", "partition"].includes(elite.origin) ? "" : `, from ant ${elite.ant + 1}`;
    return { routes, hideElites: true, title: `Elite ${this.state + 1} of iteration ${number(iteration)}${ant}` };
  }
}
