// What one run's stage and a race have in common: the two curves, and drawing only what changed.
import { Curve } from "./curve.js";
import { checkbox, el } from "./dom.js";

export class Stage {
  drawn = new Map();

  constructor(player) {
    Object.assign(this, { player, scene: player.scene, look: player.look });
    this.convergence = new Curve("convergence", "Distance against iterations", this.scene);
    this.diversity = new Curve("diversity", "Diversity against iterations", this.scene);
    this.sr = new Curve("sr", "Space reduction against iterations", this.scene);
  }

  option(label, name) {
    return checkbox(label, Boolean(this.look[name]), (on) => ((this.look[name] = on), this.player.draw()));
  }

  titled(title, curve, ...extras) {
    return el(".ds-titled", {}, el(".ds-title", {}, el("b", {}, title), ...extras), curve.node);
  }

  curves() {
    return [
      this.titled("Convergence", this.convergence, this.option("Log x-axis", "logX")),
      this.titled("Space reduction", this.sr, el("span.ds-muted", {}, "SR: the nearest customers an ant may pick from")),
    ];
  }

  drawCurves(...curves) {
    const { tapes, iteration } = this.player.head;
    for (const curve of curves) this.ifChanged(curve, [tapes, iteration, this.look.logX, tapes[0]?.thinnings], () => curve.draw(tapes, iteration, this.look.logX));
  }

  ifChanged(part, inputs, draw) {
    const before = this.drawn.get(part);
    if (before?.length === inputs.length && before.every((input, k) => input === inputs[k])) return;
    this.drawn.set(part, inputs);
    draw();
  }

  invalidate(theme) {
    if (theme !== this.theme) this.drawn.clear();
    this.theme = theme;
  }

  // The details that Python should send.
  request() {
    return null;
  }
}
