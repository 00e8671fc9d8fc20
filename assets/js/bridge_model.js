// The double bridge (Deneubourg and others, 1990; Goss and others, 1989), one second at a time.
//
// Two branches join the nest to the food. At either end an ant takes a branch with probability
// proportional to (k + m)^h, where m is the pheromone on that end of the branch. It lays one unit
// as it enters a branch and one as it leaves.

/**
 * @typedef {object} Setup
 * @property {number} ratio The long branch's length, as a multiple of the short one's.
 * @property {boolean} late Whether the short branch is closed until OPENING.
 * @property {number} evaporation The share of pheromone that fades in a second.
 *
 * @typedef {object} Ant
 * @property {number} branch SHORT or LONG.
 * @property {number} from The end where it entered: NEST or FOOD.
 * @property {number} entered The second at which it did.
 */

export const [SHORT, LONG] = [0, 1];
export const [NEST, FOOD] = [0, 1];
export const ANTS = 40;
export const CROSSING = 10; // seconds on the short branch
export const OPENING = 200;
export const END = 2000;
const [K, H] = [20, 2];
const RECENT = 100; // the traffic is judged on this many choices

/**
 * The chance that an ant takes the short branch.
 * @param {number} short The pheromone on it.
 * @param {number} long The pheromone on the other.
 */
export function chanceOfShort(short, long) {
  return (K + short) ** H / ((K + short) ** H + (K + long) ** H);
}

/**
 * Numbers from 0 to 1 that a seed fixes: a counter, passed through MurmurHash3's finalizer.
 * @param {number} seed
 */
function randomStream(seed) {
  let counter = Math.imul(seed, 0x2545f491);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    let z = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
    return ((z ^ (z >>> 16)) >>> 0) / 2 ** 32;
  };
}

export class BridgeColony {
  second = 0;
  /** @type {Ant[]} */
  ants = [];
  /** By end, and then by branch. */
  pheromone = [
    [0, 0],
    [0, 0],
  ];
  /** @type {number[]} The latest choices. */
  choices = [];

  /**
   * @param {Setup} setup
   * @param {number} seed
   */
  constructor(setup, seed) {
    this.setup = setup;
    this.random = randomStream(seed);
  }

  get isOpen() {
    return !this.setup.late || this.second >= OPENING;
  }

  /** The share of the latest choices that went to the short branch. */
  get shareOnShort() {
    return this.choices.filter((branch) => branch === SHORT).length / (this.choices.length || 1);
  }

  /**
   * The seconds that a branch takes.
   * @param {number} branch
   */
  crossing(branch) {
    return branch === SHORT ? CROSSING : Math.round(CROSSING * this.setup.ratio);
  }

  /** Ants that reach an end turn round, and one more leaves the nest until all are out. */
  advance() {
    this.second += 1;
    this.pheromone = this.pheromone.map((end) => end.map((m) => m * (1 - this.setup.evaporation)));
    this.ants = this.ants.map((ant) => {
      if (this.second - ant.entered < this.crossing(ant.branch)) return ant;
      const end = ant.from === NEST ? FOOD : NEST;
      this.pheromone[end][ant.branch] += 1;
      return this.enter(end);
    });
    if (this.ants.length < ANTS) this.ants.push(this.enter(NEST));
  }

  /**
   * @param {number} from
   * @returns {Ant}
   */
  enter(from) {
    const here = this.pheromone[from];
    const takesShort = this.isOpen && this.random() < chanceOfShort(here[SHORT], here[LONG]);
    const branch = takesShort ? SHORT : LONG;
    here[branch] += 1;
    this.choices.push(branch);
    if (this.choices.length > RECENT) this.choices.shift();
    return { branch, from, entered: this.second };
  }
}

/**
 * Run many colonies to the end, and count where their traffic is: over 80% on the short branch,
 * over 80% on the long one, or split between them.
 * @param {Setup} setup
 * @param {number} firstSeed
 * @param {number} colonies
 */
export function tally(setup, firstSeed, colonies) {
  const counts = { short: 0, long: 0, split: 0 };
  for (let seed = firstSeed; seed < firstSeed + colonies; seed++) {
    const colony = new BridgeColony(setup, seed);
    while (colony.second < END) colony.advance();
    const share = colony.shareOnShort;
    counts[share > 0.8 ? "short" : share < 0.2 ? "long" : "split"] += 1;
  }
  return counts;
}
