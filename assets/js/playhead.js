// Where playback stands. It is apart from the solver, which usually outruns the eye.

const SLOWEST = 16; // iterations a second at the start, where most happens
const GROWTH = 0.2; // later, the playhead gains this share of itself a second
const LAG = 0.6; // seconds that playback stays behind the solver, so that it never stalls between answers

export class Playhead {
  tapes = [];
  position = 0;
  playing = false;
  held = false; // at an iteration whose ants are on show
  goal = null; // an iteration to pause at, once the solver has reached it

  get iteration() {
    return Math.floor(this.position);
  }

  get solving() {
    return this.tapes.some((tape) => tape.running);
  }

  // The last iteration that every run has either reached or ended before.
  get reach() {
    const running = this.tapes.filter((tape) => tape.running).map((tape) => tape.last);
    return running.length ? Math.min(...running) : Math.max(0, ...this.tapes.map((tape) => tape.last));
  }

  get atEnd() {
    return !this.solving && !this.held && this.iteration >= this.reach;
  }

  pace(speed) {
    return speed * Math.max(SLOWEST, GROWTH * this.position);
  }

  advance(seconds, speed) {
    if (this.goal !== null) {
      this.position = Math.min(this.goal, this.reach);
      if (this.position === this.goal || !this.solving) this.goal = null;
    } else if (this.playing) {
      const smooth = this.solving ? Math.max(SLOWEST / 4, (this.reach - this.position) / LAG) : Infinity;
      const pace = Math.min(smooth, this.pace(speed));
      this.position = Math.min(this.position ? this.position + pace * seconds : 1, this.reach);
      if (this.atEnd) this.playing = false;
    }
  }

  pause() {
    this.playing = false;
    if (this.goal !== null && this.position) this.goal = null;
    if (!this.position) this.goal ??= 1;
  }

  play() {
    if (this.atEnd) this.position = 0;
    Object.assign(this, { playing: true, goal: null });
  }

  seek(iteration) {
    Object.assign(this, { playing: false, goal: Math.max(1, iteration) });
    this.advance(0, 0);
  }

  // A long run keeps only some iterations, so a step goes to the next that it has.
  neighbour(direction) {
    const from = this.iteration;
    const near = this.tapes.map((tape) => tape.columns.iteration[direction > 0 ? tape.indexAt(from) + (from > 0) : tape.indexAt(from - 1)]);
    const found = near.filter((iteration) => (iteration - from) * direction > 0);
    return found.length ? Math[direction > 0 ? "min" : "max"](...found) : from + direction;
  }
}
