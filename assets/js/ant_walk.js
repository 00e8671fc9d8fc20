// Where ants stand on their walks. All go at one speed, so those with short tours are home first.

/**
 * @typedef {{x: number[], y: number[]}} Points The nodes, in the map's units.
 * @typedef {object} Ant As dsraco/charts/ants.py sends it.
 * @property {number} number
 * @property {number[]} walk
 * @property {number} cost
 * @property {number[][]} [candidates] For each decision.
 * @typedef {object} Place
 * @property {number} leg The ant is between `walk[leg]` and the node after it.
 * @property {number} x
 * @property {number} y
 * @property {boolean} out Whether it has set out and is not yet home.
 */

const STAGGER = 0.25; // the last ant sets out when the first has walked this share of a tour

export class Walk {
  /**
   * @param {number[]} nodes
   * @param {Points} points
   */
  constructor(nodes, points) {
    this.nodes = nodes;
    this.points = points;
    /** The distance at each node. Nodes that share a place still get a leg of their own. */
    this.reached = [0];
    for (let k = 1; k < nodes.length; k++) {
      const [a, b] = [nodes[k - 1], nodes[k]];
      const length = Math.hypot(points.x[b] - points.x[a], points.y[b] - points.y[a]);
      this.reached.push(this.reached[k - 1] + Math.max(length, 1e-6));
    }
    this.length = this.reached[nodes.length - 1];
  }

  /**
   * @param {number} distance
   * @returns {Place}
   */
  at(distance) {
    const { nodes, reached, points } = this;
    const within = Math.min(Math.max(distance, 0), this.length);
    let leg = 0;
    while (leg < nodes.length - 2 && reached[leg + 1] <= within) leg++;
    const share = (within - reached[leg]) / (reached[leg + 1] - reached[leg]);
    /** @param {number[]} values */
    const between = (values) => (1 - share) * values[nodes[leg]] + share * values[nodes[leg + 1]];
    const out = distance > 0 && distance < this.length;
    return { leg, x: between(points.x), y: between(points.y), out };
  }

  /**
   * What the ant carries on a leg: the demand served since it last left the depot.
   * @param {number} leg
   * @param {number[]} demands
   */
  load(leg, demands) {
    let load = 0;
    for (let k = leg; k > 0 && this.nodes[k]; k--) load += demands[this.nodes[k]];
    return load;
  }
}

/** An iteration's ants. `progress` goes from 0, before the first sets out, to 1, when all are home. */
export class Walkers {
  /**
   * @param {Ant[]} ants
   * @param {Points} points
   */
  constructor(ants, points) {
    this.walks = ants.map((ant) => new Walk(ant.walk, points));
    const longest = Math.max(...this.walks.map((walk) => walk.length));
    this.delays = ants.map((_, k) => (STAGGER * longest * k) / ants.length);
    this.span = Math.max(...this.walks.map((walk, k) => this.delays[k] + walk.length));
  }

  /**
   * @param {number} k
   * @param {number} progress
   */
  distance(k, progress) {
    return progress * this.span - this.delays[k];
  }

  /**
   * The progress when one ant has gone on by a number of legs, however long each of them is.
   * @param {number} k
   * @param {number} progress
   * @param {number} legs
   */
  later(k, progress, legs) {
    const { reached } = this.walks[k];
    const distance = Math.max(0, this.distance(k, progress));
    const { leg } = this.walks[k].at(distance);
    const goal = leg + (distance - reached[leg]) / (reached[leg + 1] - reached[leg]) + legs;
    const whole = Math.min(Math.floor(goal), reached.length - 2);
    const further = reached[whole] + (goal - whole) * (reached[whole + 1] - reached[whole]);
    return (further + this.delays[k]) / this.span;
  }
}
