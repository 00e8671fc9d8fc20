// Two to four runs side by side, under one playhead.
import { choices, el, gap, number, setText, swatch } from "./dom.js";
import { RouteMap } from "./map.js";
import { Stage } from "./stage.js";

// Small maps get smaller markers and no numbers.
function compact(scene) {
  const [customers, depot] = scene.figure.data;
  const marker = { ...customers.marker, size: customers.marker.size.map((size) => 0.6 * size) };
  const data = [{ ...customers, marker, mode: "markers" }, { ...depot, mode: "markers", marker: { ...depot.marker, size: scene.tsp ? marker.size[0] : 11 } }];
  const badge = { ...scene.layers.badge, textfont: { size: 9 }, marker: { ...scene.layers.badge.marker, size: 12 } };
  return { ...scene, layers: { ...scene.layers, badge }, figure: { ...scene.figure, data } };
}

export class Race extends Stage {
  constructor(player) {
    super(player);
    this.lanes = this.scene.lanes.map((lane, k) => {
      const map = new RouteMap(`map${k + 1}`);
      map.setScene(compact(this.scene.map));
      this.listenForAnts(map, k);
      map.plot.filename = this.scene.filename;
      const [cost, more] = [el("b.ds-cost", { "data-figure": "Distance" }), el("span.ds-muted")];
      const head = el(".ds-lane", {}, el("b", {}, swatch(lane.line), lane.label), el("span", {}, cost, more));
      return { ...lane, map, cost, more, node: el(".ds-card", {}, head, map.node) };
    });
    const [convergence] = this.curves();
    const shown = Object.entries(this.scene.tabs).filter(([, tab]) => this[tab.in_a_race?.[0]]);
    this.others = Object.fromEntries(shown.map(([name, tab]) => [name, this[tab.in_a_race[0]]]));
    const tabs = choices(Object.fromEntries(shown.map(([name, tab]) => [name, tab.in_a_race[1]])), (panel) => ((this.look.panel = panel), player.draw()));
    this.first = Object.keys(this.others).find((name) => this.others[name] === (this.second ?? this.diversity));
    tabs.select(this.look.panel in this.others ? this.look.panel : this.first);
    const second = el(".ds-titled", {}, el(".ds-title.ds-tabs", {}, tabs), Object.values(this.others).map((curve) => curve.node));
    this.node = el(".ds-race", {}, el(".ds-lanes", {}, this.lanes.map((lane) => lane.node)), el(".ds-card.ds-pair", {}, convergence, shown.length ? second : null));
  }

  draw() {
    const { tapes, iteration, playing } = this.player.head;
    this.lanes.forEach(({ map, cost, more, fleet }, k) => {
      const reference = this.scene.lanes[k].reference?.cost;
      const frame = tapes[k]?.at(iteration);
      const routes = frame?.solution.routes;
      const ants = this.player.ants.layer(k, map);
      this.ifChanged(map, [routes, playing, ants && {}], () => map.draw({ routes, moving: playing, ants }));
      const over = routes?.length > (fleet ?? Infinity);
      const words = frame ? [reference && !over && gap(frame.best, reference), !this.scene.map.tsp && `${routes.length} vehicles${over ? `, over the limit of ${fleet}` : ""}`] : [];
      setText(cost, frame ? number(frame.best) : "–");
      setText(more, ` ${words.filter(Boolean).join(" · ")}`);
    });
    const shown = this.others[this.look.panel] ?? this.others[this.first];
    for (const curve of Object.values(this.others)) curve.node.hidden = curve !== shown;
    this.drawCurves(this.convergence, shown);
  }
}
