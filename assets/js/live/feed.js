// A view's requests, such as for frames, one at a time, on the app's own HTTP route.
// dsraco/ui/server/live.py is the other half.
import { appRoot } from "../page/host.js";

/**
 * @typedef {object} Frames As dsraco/charts/frames.py sends them.
 * @property {number} thinnings
 * @property {number} first
 * @property {string[]} names
 * @property {(number | null)[][]} rows
 * @property {object[]} solutions
 *
 * @typedef {{route: string, token: string, name: string}} Target A session's player or batch.
 *
 * @typedef {object} Listener
 * @property {() => Target | null} target Null when the view has left the page.
 * @property {() => object} question
 * @property {(reply: any, body: object) => void} receive
 * @property {() => void} fail
 */

const PATIENCE = 20_000; // milliseconds; a connection that was cut never answers
const FIRST_RETRY = 100;
const LONGEST_RETRY = 2000;
const FAILURES_TO_TELL = 5;

/**
 * Frames in the form that a tape takes.
 * @param {Frames} frames
 */
export function inColumns({ names, rows, ...rest }) {
  const columns = Object.fromEntries(names.map((name, k) => [name, rows.map((row) => row[k])]));
  return { ...rest, columns };
}

export class Feed {
  roundTrip = 0; // of the last request, in milliseconds
  failures = 0; // in a row
  /** @type {AbortController | null} */
  pending = null;
  again = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  timer;

  /** @param {Listener} listener */
  constructor(listener) {
    this.listener = listener;
  }

  get isDown() {
    return this.failures >= FAILURES_TO_TELL;
  }

  /**
   * Ask after a delay, unless something asks sooner.
   * @param {number} milliseconds
   */
  askIn(milliseconds) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.send(), milliseconds);
  }

  /** Ask now, or as soon as the request under way is answered. After a failure, a timer asks. */
  ask() {
    if (!this.failures) this.send();
  }

  /** Give up on the request under way, and ask now. */
  restart() {
    this.pending?.abort();
    this.pending = null;
    this.send();
  }

  async send() {
    this.again = Boolean(this.pending);
    if (this.pending) return;
    clearTimeout(this.timer);
    const target = this.listener.target();
    if (!target) return;
    const body = { token: target.token, name: target.name, ...this.listener.question() };
    const [controller, began] = [new AbortController(), performance.now()];
    this.pending = controller;
    const reply = await post(new URL(target.route, appRoot()), body, controller);
    if (this.pending !== controller) return;
    this.pending = null;
    if (!reply) {
      this.askIn(Math.min(FIRST_RETRY * 2 ** this.failures++, LONGEST_RETRY));
      this.listener.fail();
      return;
    }
    const again = this.again;
    this.failures = 0;
    this.roundTrip = performance.now() - began;
    this.listener.receive(reply, body);
    if (again && !this.pending) this.send();
  }
}

/**
 * The reply, or null. The token is in the body, because hosts drop headers and cookies.
 * @param {URL} url
 * @param {object} body
 * @param {AbortController} controller
 */
async function post(url, body, controller) {
  const timer = setTimeout(() => controller.abort(), PATIENCE);
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: controller.signal,
    });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  } finally {
    clearTimeout(timer);
  }
}
