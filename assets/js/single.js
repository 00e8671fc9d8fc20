// One run: its figures, its map, a choice of panels beside the map, and its routes.
import { AntPanel } from "./ant.js";
import { ColonyPanel } from "./colony.js";
import { bar, choices, el, gap, number, setText, swatch, table } from "./dom.js";
import { RouteMap } from "./map.js";
import { OperatorPanel } from "./operators.js";
import { letter, lineOf, loadOf } from "./routes.js";
import { Stage } from "./stage.js";
import { TrailPanel } from "./trails.js";

const PANELS = {
  progress: (stage) => ({ node: el(".ds-progress", {}, stage.curves()), draw: () => stage.drawCurves(stage.convergence, stage.second) }),
  colony: (stage) => new ColonyPanel(stage),
  stagnation: (stage) => stage.stagnation(),
  trails: (stage) => new TrailPanel(stage),
  ant: (stage) => new AntPanel(stage),
  operators: (stage) => new OperatorPanel(stage),
};
const LIST_EVERY = 1000; // milliseconds between two updates of the table of routes, during playback
const FIGURES = {
  Distance: "The total length of the best solution so far",
  Gap: "How far that is above the reference. An optimum is proven. The best known is published. The best found comes from DSRACO+ or from a run here, and a shorter solution may exist.",
  Vehicles: "One for each route",
  SR: "Eq. 6: an ant chooses among this many of the places that it has not visited",
  Branching: "The λ-branching factor: about how many strong trails lead on from a place",
};

// A panel has a `node` and `draw(detail)`. It may have `wants`, details that it needs from
// Python, and `picture(detail)`, which takes over the map.
export class Single extends Stage {
  pick = { ant: null, leg: null }; // null leaves the choice to Python

  constructor(player) {
    super(player);
    const live = !player.data.standalone;
    this.lane = this.scene.lanes[0];
    this.map = new RouteMap();
    this.map.setScene(this.scene.map);
    this.listenForAnts(this.map, 0);
    this.map.plot.filename = this.scene.filename;
    const names = Object.keys(this.scene.tabs).slice(0, live ? undefined : 1);
    this.panels = Object.fromEntries(names.map((name) => [name, PANELS[name](this)]));
    if (!this.panel) this.look.panel = names[0];
    const tabs = this.tabs = choices(Object.fromEntries(names.map((name) => [name, this.scene.tabs[name].title])), (name) => this.open(name));
    tabs.select(this.look.panel);
    const { shows } = this.lane;
    this.look.trails &&= shows.PHEROMONE;
    this.look.elites &&= shows.COLONY;
    const unused = [this.scene.map.tsp && "Vehicles", !shows.SR && "SR", !shows.PHEROMONE && "Branching"];
    this.figures = Object.entries(FIGURES).filter(([name]) => !unused.includes(name)).slice(0, 4).map(([name, title]) => {
      const [value, more] = [el("b", { "data-figure": name }), el("span.ds-muted")];
      return { name, value, more, node: el(".ds-figure", { title }, el("span.ds-muted", {}, name === "Distance" ? "Best distance" : name), value, more) };
    });
    this.title = el("b");
    this.layers = el(".ds-row", {}, live ? [this.option("Routes", "routes"), shows.PHEROMONE && this.option("Pheromone", "trails"), shows.COLONY && this.option("Elites", "elites")].filter(Boolean) : []);
    this.legend = el(".ds-legend.ds-muted");
    this.empty = el("p.ds-empty.ds-muted");
    this.routes = el(".ds-routes.ds-scroll", { tabIndex: 0, role: "region", "aria-label": "The best routes" });
    this.node = el(".ds-single", {},
      el(".ds-figures", {}, this.figures.map((figure) => figure.node)),
      el(".ds-stage", {},
        el(".ds-card", {}, el(".ds-head", {}, this.title, this.layers), this.map.node, this.legend),
        el(".ds-card", {}, names.length > 1 ? el(".ds-head.ds-tabs", {}, tabs) : null, this.empty, Object.values(this.panels).map((panel) => panel.node))),
      this.routes);
  }

  get panel() {
    return this.panels[this.look.panel];
  }

  open(name) {
    this.look.panel = name;
    if (this.panel.wants?.includes("ant") && this.player.head.playing) this.player.head.pause();
    this.player.draw();
  }

  choose(pick) {
    Object.assign(this.pick, pick);
    this.player.draw();
  }

  stepInside(direction) {
    return this.panel.step?.(direction);
  }

  // Between its ants, the opening shows how the trails form.
  get showsTrails() {
    const { opening, iteration } = this.player.ants.clock;
    return Boolean(this.look.trails || (opening.length && !iteration && this.player.head.position > 1 && this.player.channel));
  }

  // The inspector opens on an ant that is followed, and keeps up with it.
  inspectFollowed(ants) {
    const { followed } = this.player.ants.clock;
    if (!this.panels.ant) return;
    if (followed && ants && followed !== this.followed) {
      this.panelBefore ??= this.look.panel;
      this.pick.ant = ants.data.ants[followed.index].number;
      this.panels.ant.state = ants.legOf(followed.index);
      this.tabs.select((this.look.panel = "ant"));
    } else if (!followed && this.followed) {
      if (this.look.panel === "ant") this.tabs.select((this.look.panel = this.panelBefore ?? "progress"));
      this.panelBefore = this.pick.ant = null;
    }
    this.followed = followed;
    if (followed && ants && this.player.head.playing) this.panels.ant.state = ants.legOf(followed.index);
  }

  request() {
    const { tapes, iteration, playing } = this.player.head;
    const awaitsApply = this.player.data.canApply && !playing; // the server then has the state ready
    const wants = [...(this.panel.wants ?? []), ...[(this.showsTrails || awaitsApply) && "trails", this.look.elites && "elites"].filter(Boolean)];
    return wants.length && tapes[0]?.at(iteration) ? { iteration, wants, ...this.pick } : null;
  }

  draw() {
    const { head, memory } = this.player;
    const frame = head.tapes[0]?.at(head.iteration);
    const layer = this.player.ants.layer(0, this.map);
    this.inspectFollowed(layer);
    const { panel, showsTrails } = this;
    const detail = (frame && memory.detail) || null;
    const part = panel.part && detail?.[panel.part];
    const missing = !panel.part ? "" : !frame ? "Start a run to look inside it." : part ? (part.missing ?? "") : "Fetching…";
    setText(this.empty, missing);
    this.empty.hidden = !missing;
    for (const each of Object.values(this.panels)) each.node.hidden = each !== panel || Boolean(missing);
    if (!missing) panel.draw(detail);
    this.layers.children[1]?.toggleAttribute("hidden", panel === this.panels.trails); // it always shows them
    this.node.dataset.detail = detail?.iteration ?? "";
    this.drawFigures(frame);
    const layered = showsTrails || this.look.elites || panel.picture;
    const inputs = [frame?.solution, layered && detail, panel, panel.state, showsTrails, this.look.elites, this.look.routes, head.playing, layer && {}, !frame && this.waitingTitle()];
    // After a jump, the map waits for its layers rather than being drawn twice.
    const awaited = layered && frame && !head.playing && detail && detail.request.iteration !== head.iteration;
    if (!awaited) this.ifChanged(this.map, inputs, () => this.drawMap(frame, detail, !missing && !(this.followed && head.playing) && panel.picture?.(detail, frame), layer));
    if (head.playing && performance.now() - this.listed < LIST_EVERY) return;
    this.ifChanged(this.routes, [frame?.solution], () => ((this.listed = performance.now()), this.drawRoutes(frame?.solution.routes)));
  }

  waitingTitle() {
    const { head, server } = this.player;
    if (server.compiling) return head.tapes.length ? "Compiling the solver, once…" : "Compiling the solver, once. Start works already.";
    if (["failed", "stopped"].includes(head.tapes[0]?.status.state)) return "The run ended before its first iteration";
    if (!this.lane.shows.COLONY) return head.tapes.length ? "Starting…" : "Press Start";
    return head.tapes.length ? "The ants are starting…" : "Press Start to send the ants";
  }

  drawMap(frame, detail, picture, layer) {
    const { map, look } = this;
    const { title, legend, ...parts } = picture || {};
    const drawing = { routes: look.routes ? frame?.solution.routes : [], under: [], over: [], moving: this.player.head.playing && !picture, ants: picture ? null : layer, ...parts };
    const words = [legend ?? (this.scene.map.tsp ? "○ city" : this.showsTrails || look.elites ? "■ depot   ○ customer" : "■ depot   ○ customer, larger with demand")];
    const trails = (this.showsTrails || drawing.trails) && detail?.trails;
    if (trails?.legs) {
      drawing.under = [...map.trails(trails.legs, !drawing.routes?.length), ...drawing.under];
      drawing.cased = true;
      words.push(trails.iteration ? `violet: pheromone after iteration ${number(trails.iteration)}` : "all trails are still equal");
    } else if (trails) words.push(trails.missing);
    if (look.elites && detail?.elites && !drawing.hideElites) {
      drawing.over = [...detail.elites.slice(0, 5).map(({ walk }) => map.layer("elite", walk)), ...drawing.over];
      words.push(`dashed: elites, from ${detail.elites.slice(0, 5).map(({ origin }) => origin.replace("_", " ")).join(", ")}`);
    }
    map.draw(drawing);
    const walking = drawing.ants && this.player.ants.clock.iteration;
    setText(this.title, title ?? (walking ? `The ants of iteration ${number(walking)}` : frame ? `Best so far, from iteration ${number(frame.solution.iteration)}` : this.waitingTitle()));
    setText(this.legend, (walking ? [this.scene.map.tsp ? "○ city" : "■ depot   ○ customer   ·   a ball on an ant: its load", "violet: pheromone"] : words).join("   ·   "));
  }

  drawFigures(frame) {
    const { reference, fleet } = this.scene.lanes[0];
    const n = this.scene.map.names.length - 1;
    const vehicles = frame?.solution.routes.length;
    const over = vehicles > (fleet ?? Infinity);
    const values = {
      Distance: [frame && number(frame.best), this.scene.unit],
      Gap: [frame && reference?.cost && !over && gap(frame.best, reference.cost), reference ? `to ${reference.kind} ${number(reference.cost)}` : this.player.server.searching ? "finding a reference…" : "no reference"],
      Vehicles: [frame && String(vehicles), fleet ? `${over ? "over the limit of" : "limit"} ${fleet}` : ""],
      SR: [frame && String(frame.sr), frame?.sr >= n ? `so all ${number(n)}` : `of ${number(n)} ${this.scene.map.tsp ? "other cities" : "customers"}`],
      Branching: [frame?.branching?.toFixed(2), ""],
    };
    this.figures.forEach(({ name, value, more }) => (setText(value, values[name][0] || "–"), setText(more, values[name][1])));
  }

  drawRoutes(routes = []) {
    const { map } = this.scene;
    if (map.tsp) {
      const tours = routes.map(({ customers, length }) => [number(length), [0, ...customers, 0].map((city) => map.names[city]).join(" → ")]);
      return this.routes.replaceChildren(tours.length ? table(["Length", "Best tour"], tours) : "");
    }
    const rows = routes.toSorted((a, b) => a.slot - b.slot).map(({ slot, customers, length }) => {
      const load = loadOf(map, customers);
      const full = [bar(load / map.capacity), ` ${number(load)} / ${number(map.capacity)}`];
      const used = length + map.service * customers.length;
      const limit = map.maxLength ? [[bar(used / map.maxLength), ` ${number(used)} / ${number(map.maxLength)}`]] : [];
      return [[swatch(lineOf(map, slot)), letter(slot)], full, ...limit, number(length), customers.map((customer) => map.names[customer]).join(" → ")];
    });
    this.routes.replaceChildren(rows.length ? table(["Best routes", "Load", ...(map.maxLength ? [map.service ? "Length, with service" : "Length"] : []), "Distance", "Customers"], rows) : "");
  }
}
