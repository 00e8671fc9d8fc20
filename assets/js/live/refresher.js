// Has Python draw a batch's results again while it runs, as often as the server has time for.
// dsraco/ui/compare/batches.py mounts it. It shows nothing itself.
import { Feed } from "./feed.js";

/**
 * @typedef {object} Channel The parts of channel.js that matter here.
 * @property {(command: object) => void} command
 * @property {object[]} commands Those that are not answered yet.
 */

const EVERY = 1000; // milliseconds

export class Refresher {
  /**
   * @param {HTMLElement} root
   * @param {Channel} channel
   */
  constructor(root, channel) {
    /** @type {import("./feed.js").Target | null} */
    this.target = null;
    this.feed = new Feed({
      target: () => (root.isConnected ? this.target : null),
      question: () => ({ refresh: true }),
      receive: ({ refresh }) => {
        if (refresh && !channel.commands.length) channel.command({ name: "refresh" });
        this.feed.askIn(EVERY * (0.75 + Math.random() / 2));
      },
      fail: () => {},
    });
  }

  /** @param {{live: import("./feed.js").Target}} data */
  update({ live }) {
    this.target = live;
    this.feed.askIn(EVERY);
  }
}
