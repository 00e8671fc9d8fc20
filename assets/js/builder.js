// Building routes by hand: click customers in order, and the depot to end a route.
import { bar, button, el, gap, number, swatch, table } from "./dom.js";
import { RouteMap } from "./map.js";
import { letter, lineOf, loadOf, routesOf } from "./routes.js";

export class Builder {
  walk = [0];
  past = [];

  constructor(root) {
    this.map = new RouteMap("builder");
    this.map.onClick(({ node }) => node === null || this.visit(node));
    this.says = el("p.ds-says", { role: "status" });
    this.stops = el(".ds-row");
    this.routes = el("div");
    const tools = el(".ds-row", {},
      button("Undo", () => this.go(this.past.pop() ?? [0])),
      button("Clear", () => (this.past.push(this.walk), this.go([0]))));
    root.className = "ds ds-builder";
    root.append(el(".ds-card", {}, this.map.node), el(".ds-card.ds-padded", {}, el("b", {}, "Your routes"), this.says, this.stops, this.routes, tools));
  }

  update({ map, distances, best }) {
    Object.assign(this, { scene: map, distances, best });
    const [customers, depot] = map.figure.data;
    const text = map.demands.slice(1).map((demand, k) => `<b>${k + 1}</b> needs ${number(demand)}`);
    const [xs, ys, near] = [customers.x, customers.y, 0.06 * (Math.max(...customers.y) - Math.min(...customers.y))];
    const isUnder = (k) => ys.some((y, other) => y > ys[k] && y - ys[k] < near && Math.abs(xs[other] - xs[k]) < near);
    const textposition = ys.map((_, k) => (isUnder(k) ? "bottom center" : "top center"));
    const data = [{ ...customers, text, textposition, cliponaxis: false, textfont: { size: 13 } }, { ...depot, mode: "markers+text", text: ["Depot"], textposition: "bottom center" }];
    const layout = { ...map.figure.layout, margin: { l: 24, r: 24, t: 20, b: 12 } };
    this.map.setScene({ ...map, figure: { data, layout } });
    if (!this.stops.children.length) this.stops.append(...map.names.map((name, node) => button(name, () => this.visit(node))));
    this.go(this.walk);
  }

  load() {
    return loadOf(this.scene, this.walk.slice(this.walk.lastIndexOf(0)));
  }

  left(walk = this.walk) {
    return this.scene.names.length - new Set(walk).size;
  }

  visit(node) {
    const { demands, capacity } = this.scene;
    if (node ? this.walk.includes(node) : !this.walk.at(-1)) return;
    if (this.load() + demands[node] > capacity) {
      const room = number(capacity - this.load());
      this.go(this.walk, `Customer ${node} needs ${number(demands[node])}, and there is room for ${room}. Go back to the depot first.`);
      return;
    }
    const walk = [...this.walk, node];
    this.past.push(this.walk);
    this.go(this.left(walk) ? walk : [...walk, 0]);
  }

  length(nodes) {
    return nodes.slice(1).reduce((sum, node, k) => sum + this.distances[nodes[k]][node], 0);
  }

  go(walk, complaint) {
    this.walk = walk;
    const driving = walk.at(-1) !== 0;
    const routes = routesOf(driving ? [...walk, 0] : walk).map((customers, slot, all) => ({ slot, customers, open: driving && slot === all.length - 1 }));
    this.map.draw({ routes, badges: false, over: driving ? [this.map.layer("here", [walk.at(-1)])] : [] });
    [...this.stops.children].forEach((stop, node) => (stop.disabled = node ? walk.includes(node) : !driving));
    const rows = routes.map(({ slot, customers, open }) => {
      const load = loadOf(this.scene, customers);
      const full = [bar(load / this.scene.capacity), ` ${number(load)} / ${number(this.scene.capacity)}`];
      return [[swatch(lineOf(this.scene, slot)), letter(slot)], full, number(this.length([0, ...customers, ...(open ? [] : [0])])), customers.join(" ")];
    });
    this.routes.replaceChildren(rows.length ? table(["Route", "Load", "Distance", "Customers"], rows) : "");
    this.says.textContent = complaint ?? this.summary();
  }

  summary() {
    const total = this.length(this.walk);
    if (this.walk.length === 1) return `A vehicle that holds ${number(this.scene.capacity)} waits at the depot. Click its first customer.`;
    if (this.left()) return `${number(total)} driven so far, and ${this.left()} still to serve.`;
    if (!this.best) return `Done: ${number(total)}.`;
    return total <= this.best ? `Done: ${number(total)}. That equals the best known!` : `Done: ${number(total)}, which is ${gap(total, this.best)} on the best known, ${number(this.best)}.`;
  }
}
