// The player's ants: which iterations to fetch, what each map shows, and the caption above them.
import { AntClock, isAntSpeed, PHASES } from "./ant_clock.js";
import { AntLayer } from "./ant_layer.js";

/**
 * @typedef {import("./ant_layer.js").Iteration & {captions: Record<string, string>}} Found
 * @typedef {{run: number, iteration: number, missing?: string, pending?: boolean}} Heading
 * @typedef {Heading & Found} Answer One lane's iteration, as dsraco/ui/server/replays.py sends it.
 * @typedef {import("./ant_clock.js").Head & {tapes: {last: number, running: boolean, status: {id: number}}[]}} Head
 * @typedef {{label: string, noAnts: string}} Lane
 * @typedef {{points: import("./ant_walk.js").Points, scene: import("./ant_layer.js").MapScene}} RouteMap
 */

const KEPT_ANSWERS = 24;
const SEEN = "dsraco opening";

/** Whether this tab has yet to see the opening to its end, or to skip it. */
export function isOpeningDue() {
  try {
    return !sessionStorage.getItem(SEEN);
  } catch {
    return false; // without storage, every run would be the first
  }
}

export function noteOpeningSeen() {
  try {
    sessionStorage.setItem(SEEN, "seen");
  } catch {
    // Storage is full or blocked, as it may be for an exported file.
  }
}

export class AntShow {
  /** @type {Map<string, Answer>} */
  answers = new Map();
  /** @type {Map<number, AntLayer>} The last of each lane, kept while it blends out. */
  layers = new Map();
  reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

  /**
   * @param {Head} head
   * @param {Lane[]} lanes
   * @param {boolean} canAsk False in an exported file, which has only some iterations' ants.
   */
  constructor(head, lanes, canAsk) {
    this.head = head;
    this.lanes = lanes;
    this.canAsk = canAsk;
    this.clock = new AntClock(head);
  }

  /** @param {Answer[]} answers */
  receive(answers) {
    for (const answer of answers.filter((each) => !each.pending)) {
      this.answers.set(`${answer.run} ${answer.iteration}`, answer);
    }
    const surplus = this.canAsk ? Math.max(0, this.answers.size - KEPT_ANSWERS) : 0;
    for (const key of [...this.answers.keys()].slice(0, surplus)) this.answers.delete(key);
  }

  /**
   * A lane's ants; or why it has none; or undefined while they are awaited.
   * @param {number} lane
   * @param {number} iteration
   */
  find(lane, iteration) {
    const tape = this.head.tapes[lane];
    const answer = this.answers.get(`${tape.status.id} ${iteration}`);
    if (answer) return answer.missing ?? answer;
    if (this.lanes[lane].noAnts) return this.lanes[lane].noAnts;
    if (iteration > tape.last && !tape.running) return "This run has ended.";
    return this.canAsk ? undefined : "This file does not hold the ants of this iteration.";
  }

  /** @param {number} iteration */
  stateOf(iteration) {
    const found = this.head.tapes.map((_, lane) => this.find(lane, iteration));
    if (found.includes(undefined)) return "awaited";
    return found.some((each) => typeof each === "object") ? "ready" : "missing";
  }

  /**
   * What to ask the server for. The iteration on show goes alone, so that it comes sooner.
   * @param {number} speed
   */
  requests(speed) {
    const { followed, iteration: shown } = this.clock;
    const [answer, run] = followed
      ? [this.find(followed.lane, shown), this.head.tapes[followed.lane]]
      : [];
    const ant = followed && typeof answer === "object" ? answer.ants[followed.index] : null;
    if (ant && !ant.candidates)
      return [{ run: run?.status.id, iteration: shown, follow: ant.number }];
    for (const iteration of this.clock.wanted(speed)) {
      const lacking = this.head.tapes.filter(
        (tape, lane) => iteration >= 1 && iteration <= tape.last && !this.find(lane, iteration),
      );
      if (lacking.length) return lacking.map((tape) => ({ run: tape.status.id, iteration }));
    }
    return [];
  }

  /**
   * @param {number} seconds
   * @param {number} speed
   */
  advance(seconds, speed) {
    if (!isAntSpeed(speed) && !this.clock.opening.length && this.clock.iteration)
      this.clock.leave();
    this.clock.advance(seconds, speed, (iteration) => this.stateOf(iteration));
  }

  /**
   * What lies on a lane's map now, if anything.
   * @param {number} lane
   * @param {RouteMap} map
   */
  layer(lane, map) {
    const { iteration, phase, progress, followed } = this.clock;
    const found = iteration ? this.find(lane, iteration) : undefined;
    const still = this.reducedMotion.matches;
    const presence = still || !this.head.playing ? Math.sign(iteration) : this.clock.presence;
    if (typeof found === "string" || !(presence || found)) this.layers.delete(lane);
    else if (found && this.layers.get(lane)?.data !== found) {
      this.layers.set(lane, new AntLayer(found, map.points, map.scene));
    }
    const layer = this.layers.get(lane);
    const index = followed?.lane === lane ? followed.index : null;
    if (layer && found) layer.moment = { phase, progress, presence, followed: index, still };
    else if (layer) layer.moment.presence = presence;
    return layer ?? null;
  }

  /**
   * Follow one of a lane's ants, or none.
   * @param {number} lane
   * @param {number | null} index
   */
  follow(lane, index) {
    const walkers = this.layers.get(lane)?.walkers;
    const isWalking = this.clock.iteration && this.clock.phase === 0;
    this.clock.followed = walkers && isWalking && index !== null ? { lane, index, walkers } : null;
  }

  /** Follow the first lane's best ant from its start, or stop following. */
  followBest() {
    const [lane, layer] = [...this.layers].sort(([a], [b]) => a - b)[0] ?? [];
    if (this.clock.followed || lane === undefined || !layer) return this.follow(0, null);
    const costs = layer.data.ants.map((ant) => ant.cost);
    this.clock.goTo(0, 0);
    this.follow(lane, costs.indexOf(Math.min(...costs)));
  }

  /** One line on what is happening. Where lanes differ, it has a part for each. */
  caption() {
    const { iteration, phase, followed } = this.clock;
    if (!iteration) return "Now faster: good legs keep gaining pheromone, and the rest fade.";
    if (this.stateOf(iteration) === "awaited") return "The ants are getting ready…";
    const layer = followed && this.layers.get(followed.lane);
    if (layer) {
      const { number, candidates } = layer.data.ants[followed.index];
      const count = candidates?.[layer.legOf(followed.index)]?.length;
      return `Following ant ${number + 1}.${count ? ` It could choose among the ${count} with a ring.` : ""}`;
    }
    const parts = this.lanes.map((_, lane) => {
      const found = this.find(lane, iteration);
      return typeof found === "object" ? found.captions[PHASES[phase].name] : found;
    });
    if (new Set(parts).size === 1) return parts[0] ?? "";
    return parts.map((part, lane) => `${this.lanes[lane].label}: ${part}`).join("\n");
  }
}
