// The route map. Python supplies the base figure and the layers' styles (charts/maps.py).
import { Plot } from "./plot.js";
import { letter, lineOf } from "./routes.js";

const MOST_BADGES = 26;

export class RouteMap {
  constructor(name = "map") {
    this.plot = new Plot(name, "Map of the depot, the customers and the routes");
    this.node = this.plot.node;
  }

  setScene(scene) {
    const [customers, depot] = scene.figure.data;
    this.scene = scene;
    if (scene.tsp) this.node.setAttribute("aria-label", "Map of the cities and the tour");
    else this.node.setAttribute("aria-label", "Map of the depot, the customers and the routes");
    this.points = { x: [...depot.x, ...customers.x], y: [...depot.y, ...customers.y] };
  }

  onClick(callback) {
    this.plot.onClick(() => this.points, callback);
  }

  // A layer through the given nodes; null lifts the pen.
  layer(name, nodes, more = {}) {
    const along = (values) => nodes.map((node) => (node === null ? null : values[node]));
    return { ...this.scene.layers[name], name, x: along(this.points.x), y: along(this.points.y), ...more };
  }

  // Routes are {slot, customers, open}. An open route has not returned to the depot yet.
  draw({ routes = [], under = [], over = [], cased = false, badges = true, moving = false, ants = null } = {}) {
    const { figure, layers, colours, dashes, tsp } = this.scene;
    const paths = new Map(); // routes that look alike share a trace, which keeps large maps quick
    const hovertext = [...figure.data[0].hovertext];
    const isPainted = moving || Boolean(ants);
    for (const { slot, customers, open } of routes) {
      const style = slot % (colours.length * dashes.length);
      paths.set(style, [...(paths.get(style) ?? []), 0, ...customers, ...(open ? [] : [0]), null]);
      if (!isPainted) customers.forEach((customer, k) => (hovertext[customer - 1] += tsp ? `<br>stop ${k + 2} of the tour` : `<br>route ${this.nameOf(slot)}, stop ${k + 1}`));
    }
    const width = layers.route.line.width;
    const lines = [...paths].map(([style, nodes]) => this.layer("route", nodes, { line: { ...lineOf(this.scene, style), width } }));
    const labels = badges && !tsp && routes.length && routes.length <= MOST_BADGES ? [this.badges(routes)] : [];
    const [customers, depot] = figure.data;
    const casing = cased ? [this.layer("casing", [...paths.values()].flat())] : [];
    const mark = (traces) => traces.map((trace) => ({ ...trace, moving: true }));
    const data = [...mark([...under, ...casing, ...lines, ...labels]), { ...customers, hovertext }, depot, ...mark(over)];
    const layout = { ...figure.layout, meta: { description: this.describe(isPainted ? [] : routes) } };
    this.plot.draw({ data, layout }, isPainted ? "nodes" : null, ants);
  }

  describe(routes) {
    const { names, tsp } = this.scene;
    const stops = (customers) => customers.slice(0, 200).map((customer) => names[customer]).join(", ") + (customers.length > 200 ? ", and so on" : "");
    const listed = routes.slice(0, MOST_BADGES).map(({ slot, customers }) => (tsp ? `The tour: ${stops([0, ...customers])}.` : `Route ${this.nameOf(slot)}: ${stops(customers)}.`));
    return [tsp ? `${names.length} cities.` : `A depot and ${names.length - 1} customers${routes.length ? `, on ${routes.length} routes` : ""}.`, ...listed].join(" ");
  }

  nameOf = letter;

  // Each route's letter sits on its longest leg between two customers, away from the crowded depot.
  badges(routes) {
    const { x, y } = this.points;
    const length = ([a, b]) => Math.hypot(x[a] - x[b], y[a] - y[b]);
    const legs = routes.map(({ customers }) => {
      const inner = customers.slice(1).map((customer, k) => [customers[k], customer]);
      const longest = inner.reduce((best, leg) => (length(leg) > length(best) ? leg : best), [0, 0]);
      const first = [0, customers[0]];
      return length(longest) > length(first) / 4 ? longest : first;
    });
    const style = this.scene.layers.badge;
    const edge = { color: routes.map(({ slot }) => lineOf(this.scene, slot).color), width: 1.5 };
    return {
      ...style,
      x: legs.map(([a, b]) => (x[a] + x[b]) / 2),
      y: legs.map(([a, b]) => (y[a] + y[b]) / 2),
      text: routes.map(({ slot }) => this.nameOf(slot)),
      marker: { ...style.marker, line: edge },
    };
  }

  // Pheromone in five classes of width and opacity. The root keeps young trails visible.
  trails(legs, alone = true) {
    const classes = [[], [], [], [], []];
    for (const [from, to, strength] of legs) classes[Math.min(4, Math.floor(5 * Math.sqrt(strength)))].push(from, to, null);
    return classes.map((nodes, k) => this.layer(`${alone ? "trail" : "band"}${k}`, nodes));
  }
}
