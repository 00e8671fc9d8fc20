// When ants are on show, and how far their iteration has got. Meanwhile it holds the playhead still.

/**
 * @typedef {object} Head The parts of playhead.js that matter here.
 * @property {number} position
 * @property {number} iteration
 * @property {number} reach
 * @property {boolean} playing
 * @property {boolean} solving
 * @property {boolean} held
 * @property {boolean} atEnd
 * @property {(seconds: number, speed: number) => void} advance
 * @property {(direction: number) => number} neighbour
 *
 * @typedef {object} Followed
 * @property {number} lane
 * @property {number} index Among the lane's ants on show.
 * @property {import("./ant_walk.js").Walkers} walkers
 */

/** Each phase's share of an iteration's time, and the moment at which a still picture shows it. */
export const PHASES = [
  { name: "walk", label: "Walk", share: 0.61, still: 0.4 },
  { name: "choose", label: "Choose", share: 0.14, still: 0.8 },
  { name: "fade", label: "Evaporate", share: 0.12, still: 0.5 },
  { name: "lay", label: "Deposit", share: 0.13, still: 0.95 },
];
export const ANT_SPEEDS = { "Watch ants": 0.003, "Quick ants": 0.008 };
const ITERATIONS_A_SECOND = 16; // at a speed of 1
const OPENING_SECONDS = [20, 9, 16];
const BLEND_SECONDS = 0.5; // from ants to routes, and back
const RAMP_SECONDS = 3; // after the ants, playback takes this long to reach its speed
const LEG_SECONDS = 0.9; // for an ant that is followed

/** @param {number} speed */
export const isAntSpeed = (speed) => speed < 0.05;

export class AntClock {
  iteration = 0; // the one on show, or 0
  phase = 0;
  progress = 0; // within the phase
  presence = 0; // from 0, where the map shows routes, to 1, where it shows ants
  ramp = 1;
  /** @type {{iteration: number, seconds: number}[]} What is left of a first run's opening. */
  opening = [];
  /** @type {Followed | null} */
  followed = null;

  /** @param {Head} head */
  constructor(head) {
    this.head = head;
  }

  /** @param {number[]} iterations */
  open(iterations) {
    this.opening = iterations.map((iteration, k) => ({ iteration, seconds: OPENING_SECONDS[k] }));
  }

  /** Back to the routes, with no more of the opening. */
  leave() {
    this.opening = [];
    this.show(0);
    if (!this.head.playing) this.presence = 0;
  }

  /**
   * The iterations whose ants are needed now and next.
   * @param {number} speed
   */
  wanted(speed) {
    if (!isAntSpeed(speed)) return this.opening.slice(0, 2).map((stop) => stop.iteration);
    return this.head.playing || this.iteration ? [this.head.iteration, this.head.neighbour(1)] : [];
  }

  /**
   * @param {number} seconds
   * @param {number} speed
   * @param {(iteration: number) => "ready" | "awaited" | "missing"} stateOf
   */
  advance(seconds, speed, stateOf) {
    const { head } = this;
    if (head.atEnd && !head.playing) this.leave();
    if (!head.playing) return head.advance(0, 0);
    if (!this.iteration) this.playOn(seconds, speed);
    const state = this.iteration ? stateOf(this.iteration) : "missing";
    if (state === "ready") this.animate(seconds, speed);
    else if (this.iteration && state === "missing") {
      if (isAntSpeed(speed)) this.animate(20 * seconds, speed);
      else this.leave();
    }
    const change = { ready: 1, awaited: 0, missing: -1 }[state] * (seconds / BLEND_SECONDS);
    this.presence = head.playing ? Math.min(Math.max(this.presence + change, 0), 1) : 0;
  }

  /**
   * Play as usual, up to the next iteration whose ants are due.
   * @param {number} seconds
   * @param {number} speed
   */
  playOn(seconds, speed) {
    const { head } = this;
    const due = isAntSpeed(speed) ? Math.max(head.iteration, 1) : this.opening[0]?.iteration;
    this.ramp = Math.min(1, this.ramp + seconds / RAMP_SECONDS);
    head.advance(seconds * this.ramp, speed);
    if (due && head.position >= due) {
      head.playing = true;
      this.show(due);
    } else if (!head.playing) this.opening = [];
  }

  /**
   * @param {number} seconds
   * @param {number} speed
   */
  animate(seconds, speed) {
    const whole = this.opening[0]?.seconds ?? 1 / (ITERATIONS_A_SECOND * speed);
    const part = seconds / (whole * PHASES[this.phase].share);
    if (this.followed) {
      const { walkers, index } = this.followed;
      this.progress = walkers.later(index, this.progress, seconds / LEG_SECONDS);
      if (walkers.distance(index, this.progress) >= walkers.walks[index].length)
        this.followed = null;
    } else if (this.phase) this.progress += part;
    else this.progress += part * (0.3 + 2 * this.progress); // slow at first, so the eye can settle
    if (this.progress < 1) return;
    if (this.phase < PHASES.length - 1) this.goTo(this.phase + 1, 0);
    else this.endIteration(speed);
  }

  /**
   * @param {number} phase
   * @param {number} progress
   */
  goTo(phase, progress) {
    Object.assign(this, { phase, progress, followed: null });
  }

  /** @param {number} speed */
  endIteration(speed) {
    const { head } = this;
    const next = head.neighbour(1);
    const goesOn = isAntSpeed(speed) || this.opening[1]?.iteration === next;
    if (goesOn && next > head.reach && head.solving) {
      this.progress = 1;
      return;
    }
    this.opening.shift();
    this.show(goesOn && next <= head.reach ? next : 0);
    if (!this.iteration) head.advance(0, 0); // which stops at the end of the run
  }

  /** @param {number} iteration */
  show(iteration) {
    if (iteration) this.head.position = iteration;
    else if (this.iteration) this.ramp = 0.1;
    this.iteration = iteration;
    this.head.held = iteration > 0;
    if (iteration) this.goTo(0, 0);
    else this.followed = null;
  }
}
