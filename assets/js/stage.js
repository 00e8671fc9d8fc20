// What one run's stage and a race have in common: the two curves, and drawing only what changed.
import { Curve } from "./curve.js";
import { checkbox, el } from "./dom.js";
import { Plot } from "./plot.js";

export class Stage {
  drawn = new Map();

  constructor(player) {
    Object.assign(this, { player, scene: player.scene, look: player.look });
    this.convergence = new Curve("convergence", "Distance against iterations", this.scene);
    const curve = (name, label) => this.scene.figures[name] && new Curve(name, label, this.scene);
    this.diversity = curve("diversity", "Diversity against iterations");
    this.sr = curve("sr", "Space reduction against iterations");
    this.branching = curve("branching", "Branching factor against iterations");
    this.second = this.sr ?? this.branching;
  }

  // Whether a scene on the same instance needs the same tabs and charts as this one.
  fits(scene) {
    const parts = ({ tabs, figures, lanes }) => JSON.stringify([tabs, Object.keys(figures), figures.operators?.data.length, lanes.map(({ shows, elitism }) => [shows, elitism])]);
    return parts(scene) === parts(this.scene);
  }

  // New charts take far longer than new figures in the old ones.
  takeScene(scene) {
    Object.assign(this.scene, scene);
    this.earlierOption.hidden = !scene.earlier;
    for (const part of this.drawn.keys()) if (part instanceof Curve) part.plot.backdrop = null;
  }

  option(label, name) {
    return checkbox(label, Boolean(this.look[name]), (on) => ((this.look[name] = on), this.player.draw()));
  }

  titled(title, curve, ...extras) {
    return el(".ds-titled", {}, el(".ds-title", {}, el("b", {}, title), ...extras), curve.node);
  }

  curves() {
    const choices = this.scene.lanes.find((lane) => lane.shows.SR)?.candidates;
    this.earlierOption = Object.assign(this.option("Earlier runs", "earlier"), { hidden: !this.scene.earlier });
    return [
      this.titled("Convergence", this.convergence, el(".ds-row", {}, this.earlierOption, this.option("Log x-axis", "logX"))),
      this.sr
        ? this.titled("Space reduction", this.sr, el("span.ds-muted", {}, `SR: the ${choices} an ant may pick from`))
        : this.branching ? this.titledBranching(this.branching) : null,
    ];
  }

  titledBranching(curve) {
    return this.titled("λ-branching factor", curve, el("span.ds-muted", {}, "1 is a colony stuck on one tour; ▲ is a restart"));
  }

  stagnation() {
    const branching = new Curve("branching", "Branching factor against iterations", this.scene);
    const strength = new Curve("strength", "The strongest and the weakest trail against iterations", this.scene);
    const node = el(".ds-colony", {}, this.titledBranching(branching), this.titled("Trail strength", strength, el("span.ds-muted", {}, "on legs between near neighbours")));
    return { node, draw: () => this.drawCurves(branching, strength) };
  }

  drawCurves(...curves) {
    const { tapes, iteration, playing } = this.player.head;
    const { look } = this;
    // Only a run shows whether a user's algorithm gives its pheromone.
    const lacksTau = tapes.length && tapes.every((tape) => tape.length && tape.columns.strongest.at(-1) === null);
    for (const curve of curves) if (["branching", "strength"].includes(curve?.plot.name)) curve.node.toggleAttribute("data-no-tau", Boolean(lacksTau));
    for (const curve of curves.filter(Boolean)) this.ifChanged(curve, [tapes, iteration, playing, look.logX, look.earlier, tapes[0]?.thinnings], () => curve.draw(tapes, iteration, look, playing));
  }

  listenForAnts(map, lane) {
    map.onClick(({ pixel }) => {
      const index = map.plot.overlay?.antAt(...pixel) ?? null;
      if (index !== null || this.player.ants.clock.followed) this.player.ants.follow(lane, index);
      this.player.draw();
    });
  }

  ifChanged(part, inputs, draw) {
    const before = this.drawn.get(part);
    if (before?.length === inputs.length && before.every((input, k) => input === inputs[k])) return;
    this.drawn.set(part, inputs);
    draw();
  }

  invalidate(theme) {
    if (theme !== this.theme) this.drawn.clear();
    if (theme !== this.theme) Plot.themes++;
    this.theme = theme;
  }

  // The details that Python should send.
  request() {
    return null;
  }
}
