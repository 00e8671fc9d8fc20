// The frames of one run, as far as the browser has them (charts/frames.py).
import { assignSlots, routesOf } from "./routes.js";

// The index of the last value that is at most `limit`, or 0.
function lastUpTo(count, valueAt, limit) {
  let [low, high] = [0, count - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    valueAt(middle) <= limit ? (low = middle) : (high = middle - 1);
  }
  return low;
}

export class Tape {
  columns = { iteration: [] };
  solutions = [];
  thinnings = 0;

  constructor(id) {
    this.status = { id, state: "running" };
  }

  get length() {
    return this.columns.iteration.length;
  }

  get last() {
    return this.columns.iteration.at(-1) ?? 0;
  }

  get running() {
    return this.status.state === "running";
  }

  // Answers may overlap, or repeat after a rerun. One that would leave a hole is dropped.
  add({ thinnings, first, columns, solutions, ...status }) {
    if (thinnings < this.thinnings) return void (this.status = status);
    if (thinnings !== this.thinnings && first === 0) Object.assign(this, { thinnings, columns: { iteration: [] }, solutions: [] });
    if (thinnings !== this.thinnings || first > this.length) return;
    const [known, last] = [this.length - first, this.last];
    for (const [name, values] of Object.entries(columns)) this.columns[name] = (this.columns[name] ?? []).concat(values.slice(known));
    for (const { iteration, walk, lengths } of solutions.filter((each) => each.iteration > last)) {
      const routes = assignSlots(routesOf(walk), this.solutions.at(-1)?.routes);
      this.solutions.push({ iteration, routes: routes.map((route, k) => ({ ...route, length: lengths[k] })) });
    }
    this.status = status;
  }

  // Begin with the frames that this run has in common with another.
  takePastOf(other, iteration) {
    if (other.thinnings) return;
    const count = other.indexAt(iteration) + 1;
    this.columns = Object.fromEntries(Object.entries(other.columns).map(([name, values]) => [name, values.slice(0, count)]));
    this.solutions = other.solutions.filter((each) => each.iteration <= iteration);
  }

  indexAt(iteration) {
    return lastUpTo(this.length, (k) => this.columns.iteration[k], iteration);
  }

  // The frame on show at an iteration, or null before the first has come.
  at(iteration) {
    if (!this.length || iteration < 1) return null;
    const index = this.indexAt(iteration);
    const solution = this.solutions[lastUpTo(this.solutions.length, (k) => this.solutions[k].iteration, iteration)];
    return { index, solution, ...Object.fromEntries(Object.entries(this.columns).map(([name, values]) => [name, values[index]])) };
  }
}
