// One iteration on a map: ants walk, the best are chosen, pheromone evaporates and is laid.
// Every path comes from dsraco/charts/ants.py. Trails lie under Plotly's markers, and ants over them.
import { PHASES } from "./ant_clock.js";
import { Walk, Walkers } from "./ant_walk.js";
import { usePen } from "./surface.js";

/**
 * @typedef {import("./surface.js").View} View
 * @typedef {CanvasRenderingContext2D} Context
 * @typedef {object} Iteration
 * @property {import("./ant_walk.js").Ant[]} ants
 * @property {{name: string, walk: number[], cost: number}[]} chosen
 * @property {boolean} retrace Whether the chosen are those that deposit, and not just the best.
 * @property {number[][]} trails A leg's ends, and its strength before, between and after.
 * @property {boolean} everywhere Whether all legs still hold much pheromone, and lose some of it.
 * @typedef {object} MapScene
 * @property {number[]} demands
 * @property {number | null} capacity
 * @property {string[]} colours
 * @property {string[]} dashes
 * @typedef {object} Moment
 * @property {number} phase
 * @property {number} progress
 * @property {number} presence
 * @property {number | null} followed An index into `ants`.
 * @property {boolean} still Whether the visitor has asked for reduced motion.
 */

const LOAD = "#e69f00";
const CLICK_PIXELS = 24;
const ALL_LEGS_NODES = 101; // more have too many legs to paint in each frame

/** @type {(from: number, to: number, share: number) => number} */
const mix = (from, to, share) => from + (to - from) * Math.min(Math.max(share, 0), 1);

export class AntLayer {
  /** @type {Moment} */
  moment = { phase: 0, progress: 0, presence: 1, followed: null, still: false };
  /** @type {{index: number, x: number, y: number}[]} The ants as last painted, in pixels. */
  painted = [];

  /**
   * @param {Iteration} data
   * @param {import("./ant_walk.js").Points} points
   * @param {MapScene} scene
   */
  constructor(data, points, scene) {
    this.data = data;
    this.points = points;
    this.scene = scene;
    this.walkers = new Walkers(data.ants, points);
    this.chosen = data.chosen.map(({ walk }) => new Walk(walk, points));
    this.size = Math.min(1, Math.max(0.3, 5.5 / Math.sqrt(points.x.length))); // of the trails
  }

  /** With reduced motion, a phase is one still picture, and a followed ant jumps from node to node. */
  get progress() {
    const { still, followed, phase, progress } = this.moment;
    return still && followed === null ? PHASES[phase].still : progress;
  }

  /**
   * The index of the ant nearest to a pixel, if one is near.
   * @param {number} x
   * @param {number} y
   */
  antAt(x, y) {
    const away = this.painted.map((ant) => Math.hypot(ant.x - x, ant.y - y));
    const least = Math.min(...away);
    return least < CLICK_PIXELS ? this.painted[away.indexOf(least)].index : null;
  }

  /**
   * The leg that an ant is on, which is also the number of the decision that led there.
   * @param {number} index
   */
  legOf(index) {
    return this.walkers.walks[index].at(this.walkers.distance(index, this.progress)).leg;
  }

  /**
   * @param {Context} context
   * @param {View} view
   */
  under(context, view) {
    const { phase, presence, followed, still } = this.moment;
    const { progress } = this;
    Object.assign(context, { lineCap: "round", lineJoin: "round" });
    /** @type {(leg: number[]) => number} */
    const strength = ([, , before, faded, after]) =>
      [before, before, mix(before, faded, 1.5 * progress), mix(faded, after, 1.2 * progress)][
        phase
      ];
    if (phase === 2 && !still) {
      // The share that evaporates spreads out from each trail and is gone.
      context.globalAlpha = presence * 0.5 * (1 - progress);
      const lost = this.data.trails.filter(([, , before, faded]) => faded < before);
      this.paintTrails(context, view, lost, (leg) => leg[2], 1 + 2.5 * progress);
    }
    if (phase === 2 && this.data.everywhere) this.paintAllLegs(context, view);
    context.globalAlpha = presence * (phase === 1 ? 0.35 : followed === null ? 1 : 0.5);
    this.paintTrails(context, view, this.data.trails, strength, 1);
    context.globalAlpha = presence;
    if (phase === 0) this.paintWalked(context, view);
    if (phase === 1) this.paintChoice(context, view);
    if (phase === 3 && this.data.retrace) {
      context.globalAlpha *= Math.min(0.9, 8 * (1 - progress));
      usePen(context, { color: view.colours.trail, width: 3.5 * view.scale });
      for (const walk of this.chosen)
        this.stroke(context, view, walk, 1.2 * progress * walk.length);
    }
  }

  /**
   * @param {Context} context
   * @param {View} view
   */
  over(context, view) {
    const { phase, presence, followed, still } = this.moment;
    const { walkers, progress } = this;
    context.globalAlpha = presence;
    this.painted = [];
    if (phase === 1) this.paintKey(context, view);
    if (phase === 3 && this.data.retrace) {
      for (const walk of this.chosen) {
        this.paintAnt(context, view, walk, 1.2 * progress * walk.length, 1.3);
      }
    }
    if (phase !== 0) return;
    context.globalAlpha = presence * (followed === null ? 1 : 0.3);
    walkers.walks.forEach((walk, index) => {
      if (index === followed || (still && followed !== null)) return;
      const at = this.paintAnt(context, view, walk, walkers.distance(index, progress), 1);
      if (at) this.painted.push({ index, ...at });
    });
    if (followed === null) return;
    context.globalAlpha = presence;
    const [walk, leg] = [walkers.walks[followed], this.legOf(followed)];
    usePen(context, { color: view.colours.accent, width: 2 * view.scale });
    context.beginPath();
    for (const node of this.data.ants[followed].candidates?.[leg] ?? []) {
      const [x, y, radius] = [
        view.x(this.points.x[node]),
        view.y(this.points.y[node]),
        11 * view.scale,
      ];
      context.moveTo(x + radius, y);
      context.arc(x, y, radius, 0, 2 * Math.PI);
    }
    context.stroke();
    const distance = still ? walk.reached[leg] + 1e-9 : walkers.distance(followed, progress);
    const at = this.paintAnt(context, view, walk, distance, 1.7);
    if (at) this.painted.push({ index: followed, ...at });
  }

  /**
   * Stronger trails are wider and darker. Those that look alike share one stroke.
   * @param {Context} context
   * @param {View} view
   * @param {number[][]} legs
   * @param {(leg: number[]) => number} strength
   * @param {number} spread
   */
  paintTrails(context, view, legs, strength, spread) {
    const { x, y } = this.points;
    /** @type {Map<number, Path2D>} */
    const paths = new Map();
    for (const leg of legs) {
      const level = Math.ceil(40 * Math.sqrt(strength(leg))) / 40;
      if (!level) continue;
      const path = paths.get(level) ?? new Path2D();
      paths.set(level, path);
      path.moveTo(view.x(x[leg[0]]), view.y(y[leg[0]]));
      path.lineTo(view.x(x[leg[1]]), view.y(y[leg[1]]));
    }
    const alpha = context.globalAlpha;
    for (const [level, path] of paths) {
      context.globalAlpha = alpha * (0.25 + 0.22 * level);
      const width = (1.2 + 10 * level * this.size) * view.scale * spread;
      usePen(context, { color: view.colours.trail, width });
      context.stroke(path);
    }
    context.globalAlpha = alpha;
  }

  /**
   * Early in a run no trail stands out yet, and what evaporates comes from every leg alike.
   * @param {Context} context
   * @param {View} view
   */
  paintAllLegs(context, view) {
    const [x, y] = [this.points.x.map(view.x), this.points.y.map(view.y)];
    if (x.length > ALL_LEGS_NODES) return;
    const strength = Math.min(0.3, 8 / x.length) * Math.min(8 * this.progress, 1 - this.progress);
    context.globalAlpha = this.moment.presence * strength;
    usePen(context, { color: view.colours.trail, width: 1 });
    context.beginPath();
    for (let i = 0; i < x.length; i++) {
      for (let j = 0; j < i; j++) {
        context.moveTo(x[i], y[i]);
        context.lineTo(x[j], y[j]);
      }
    }
    context.stroke();
  }

  /**
   * The way behind a followed ant; otherwise the last few pixels of each ant's way.
   * @param {Context} context
   * @param {View} view
   */
  paintWalked(context, view) {
    const { followed, still } = this.moment;
    const { walkers, progress } = this;
    if (followed !== null) {
      const walk = walkers.walks[followed];
      const distance = walkers.distance(followed, progress);
      usePen(context, { color: view.colours.ink, width: 2.2 * view.scale });
      this.stroke(context, view, walk, still ? walk.reached[this.legOf(followed)] : distance);
      return;
    }
    const behind = (45 * view.scale) / Math.abs(view.x(1) - view.x(0));
    context.globalAlpha *= 0.35;
    usePen(context, { color: view.colours.muted, width: view.scale });
    walkers.walks.forEach((walk, index) => {
      const distance = walkers.distance(index, progress);
      this.stroke(context, view, walk, distance, distance - behind);
    });
  }

  /**
   * All the tours, giving way to those that are chosen.
   * @param {Context} context
   * @param {View} view
   */
  paintChoice(context, view) {
    const [alpha, share] = [context.globalAlpha, Math.min(1, 2.5 * this.progress)];
    context.globalAlpha = alpha * 0.07 * (1 - share);
    usePen(context, { color: view.colours.ink, width: 1 });
    for (const walk of share < 1 ? this.walkers.walks : [])
      this.stroke(context, view, walk, walk.length);
    context.lineCap = "butt";
    for (let k = this.chosen.length - 1; k >= 0; k--) {
      context.globalAlpha = alpha * share * (k ? 0.8 : 1);
      usePen(context, this.penOf(k, view));
      this.stroke(context, view, this.chosen[k], this.chosen[k].length);
    }
  }

  /**
   * @param {number} k
   * @param {View} view
   */
  penOf(k, view) {
    const { colours, dashes } = this.scene;
    return {
      color: colours[k],
      dash: dashes[k && 1 + ((k - 1) % 3)],
      width: (k ? 1.8 : 3.4) * view.scale,
    };
  }

  /**
   * Whose each chosen line is, and its length.
   * @param {Context} context
   * @param {View} view
   */
  paintKey(context, view) {
    const unit = 13 * view.scale;
    Object.assign(context, { font: `${unit}px ${view.font}`, textBaseline: "middle" });
    this.data.chosen.forEach(({ name, cost }, k) => {
      const length = cost.toLocaleString("en-US", { maximumFractionDigits: 2 });
      const text = `${name}: ${length}`;
      const y = unit * (1 + 1.3 * k);
      context.fillStyle = view.colours.paper;
      context.fillRect(
        0,
        y - 0.65 * unit,
        3.4 * unit + context.measureText(text).width,
        1.3 * unit,
      );
      usePen(context, this.penOf(k, view));
      context.beginPath();
      context.moveTo(0.6 * unit, y);
      context.lineTo(2.6 * unit, y);
      context.stroke();
      context.fillStyle = view.colours.ink;
      context.fillText(text, 3 * unit, y);
    });
  }

  /**
   * A part of a walk.
   * @param {Context} context
   * @param {View} view
   * @param {Walk} walk
   * @param {number} to
   * @param {number} [from]
   */
  stroke(context, view, walk, to, from = 0) {
    if (to <= 0 || from >= walk.length) return;
    const [start, end] = [walk.at(from), walk.at(to)];
    context.beginPath();
    context.moveTo(view.x(start.x), view.y(start.y));
    for (const node of walk.nodes.slice(start.leg + 1, end.leg + 1)) {
      context.lineTo(view.x(this.points.x[node]), view.y(this.points.y[node]));
    }
    context.lineTo(view.x(end.x), view.y(end.y));
    context.stroke();
  }

  /**
   * An ant that faces along its leg, with a load that grows as it fills up. Returns its pixel.
   * @param {Context} context
   * @param {View} view
   * @param {Walk} walk
   * @param {number} distance
   * @param {number} size
   */
  paintAnt(context, view, walk, distance, size) {
    const place = walk.at(distance);
    if (!place.out) return null;
    const [x, y, goal] = [view.x(place.x), view.y(place.y), walk.nodes[place.leg + 1]];
    const scale = size * view.scale * Math.min(1, Math.max(0.7, view.box[3] / 420));
    context.save();
    context.translate(x, y);
    context.rotate(Math.atan2(view.y(this.points.y[goal]) - y, view.x(this.points.x[goal]) - x));
    context.scale(scale, scale);
    usePen(context, { color: view.colours.ink, width: 1 });
    context.fillStyle = view.colours.ink;
    shapes ??= { body: new Path2D(BODY), limbs: new Path2D(LIMBS) };
    context.stroke(shapes.limbs);
    context.fill(shapes.body);
    const { capacity, demands } = this.scene;
    const load = capacity ? walk.load(place.leg, demands) / capacity : 0;
    if (load) {
      context.beginPath();
      context.arc(-5, 0, 1.5 + 4.5 * load, 0, 2 * Math.PI);
      context.fillStyle = LOAD;
      context.fill();
      context.stroke();
    }
    context.restore();
    return { x, y };
  }
}

// An ant of 18 pixels that faces right.
const BODY = "M-9 0a4 2.9 0 1 0 0-.01zM-1.6 0a2.4 1.7 0 1 0 0-.01zM3 0a2.2 2.1 0 1 0 0-.01z";
const LIMBS = "M-4 6l2-3 5-6 2-2M-4-6l2 3 5 6 2 2M0-6l1 3v6l-1 3M6-1l2-2.5 2-.5M6 1l2 2.5 2 .5";
/** @type {{body: Path2D, limbs: Path2D} | undefined} */
let shapes;
