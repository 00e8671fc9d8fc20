// What playback needs from the solver, and how soon to ask again.
// benchmarks/player_client.py does the same without a browser.

/**
 * @typedef {object} Head The parts of playhead.js that matter here.
 * @property {number} position
 * @property {number} reach
 * @property {boolean} playing
 * @property {boolean} held
 * @property {number | null} goal
 * @property {(speed: number) => number} pace Iterations a second.
 *
 * @typedef {{needed: number, waiting: boolean}} Demand
 */

const LOOK_AHEAD = 4; // seconds of playback that should be ready
const FASTEST_SPEED = 100; // beyond this, playback only follows the solver
const DELAYS = { firstFrame: 40, waiting: 100, shortOfFrames: 300, atEase: 600 };
const LONGEST_DELAY = 4000;
export const LONGEST_DETAIL_DELAY = 2000;

/**
 * `needed` is the iteration that playback will soon reach. `waiting` says that the visitor has
 * asked for more than the solver can keep up with, such as the end of the run.
 * @param {Head} head
 * @param {number} speed
 * @returns {Demand}
 */
export function demandOf(head, speed) {
  const waiting = head.goal !== null || (head.playing && speed > FASTEST_SPEED);
  const ahead = head.playing && !waiting ? LOOK_AHEAD * head.pace(speed) : 0;
  return { needed: Math.ceil(head.position + ahead) + 1, waiting };
}

/**
 * Milliseconds until the next request. A busy server asks for at least `pace`, which holds back
 * only those players that are in no danger of a stall.
 * @param {Head} head
 * @param {number} speed
 * @param {{pace: number, roundTrip: number}} server
 */
export function pollDelay(head, speed, { pace, roundTrip }) {
  const { needed, waiting } = demandOf(head, speed);
  const awaitsAChange = head.playing && head.goal !== null; // after "Apply from here"
  if (!head.reach || awaitsAChange) return Math.max(DELAYS.firstFrame, roundTrip, pace / 20);
  if (head.playing && !waiting && head.reach < needed) return DELAYS.shortOfFrames;
  const usual =
    head.goal !== null ? DELAYS.waiting : waiting ? DELAYS.shortOfFrames : DELAYS.atEase;
  // Without the random factor, a class's requests fall into step and all wait for each other.
  return Math.min(Math.max(usual, roundTrip, pace * (0.5 + Math.random())), LONGEST_DELAY);
}
