// The stage of a sweep: a grid of live cells under one playhead, and a closer look at one of them.
import { Cell, costText, setText } from "./cell.js";
import { append, Grid } from "./grid.js";

/**
 * @typedef {object} Player The parts of player.js that matter here.
 * @property {import("./grid.js").Scene} scene
 * @property {{tapes: import("./cell.js").Tape[], iteration: number, playing: boolean}} head
 * @property {{command: (command: object) => void}} channel
 */

const AXIS_ENDS = `
<text x="-4" y="0.7em" text-anchor="end"/><text x="-4" y="100%" text-anchor="end"/>
<text y="100%" dy="1.2em"/><text x="100%" y="100%" dy="1.2em" text-anchor="end"/>`;

export class Wall {
  focused = 0; // the one cell that Tab stops at; the arrow keys go to the others
  /** @type {number | null} */
  enlarged = null;

  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.scene = player.scene;
    this.grid = new Grid(this.scene, "button");
    this.node = this.grid.node;
    this.grid.cells.forEach(({ node }, k) => {
      node.tabIndex = k ? -1 : 0;
      node.onclick = () => this.enlarge(k);
      node.onkeydown = (event) => this.move(event, k);
    });
    this.closer = this.addCloserLook();
  }

  addCloserLook() {
    const node = append(this.node, "section", { className: "ds-card ds-closer", hidden: true });
    const head = append(node, "div", { className: "ds-head" });
    const title = append(head, "b");
    const actions = append(head, "div", { className: "ds-row" });
    for (const [name, textContent] of [
      ["open", "Open on Solve"],
      ["race", "Add to race"],
    ]) {
      const onclick = () =>
        this.player.channel.command({ name, cell: this.enlarged, cue: this.player.head.iteration });
      append(actions, "button", { className: "ds-extra", textContent, onclick });
    }
    const close = append(actions, "button", { textContent: "Close", onclick: () => this.close() });
    const cell = new Cell(append(node, "div"), this.scene.wall);
    const facts = append(node, "p", { className: "ds-legend ds-muted" });
    node.querySelector(".ds-cell-curve")?.insertAdjacentHTML("beforeend", AXIS_ENDS);
    return { node, title, close, cell, facts, ends: node.querySelectorAll("text") };
  }

  /** @param {number} k */
  enlarge(k) {
    const { node, title, close } = this.closer;
    this.focus(k);
    this.enlarged = k;
    node.hidden = false;
    node.ariaLabel = title.textContent = this.scene.lanes[k].label;
    this.draw();
    close.focus();
  }

  /** Returns whether a cell was enlarged. The player also calls this, for Escape. */
  close() {
    if (this.enlarged === null) return false;
    this.enlarged = null;
    this.closer.node.hidden = true;
    this.focus(this.focused);
    return true;
  }

  /**
   * @param {KeyboardEvent} event
   * @param {number} k
   */
  move(event, k) {
    const { width, cells } = this.grid;
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -width, ArrowDown: width }[event.key];
    if (!step || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation(); // or the player would step
    if (cells[k + step]) this.focus(k + step);
  }

  /** @param {number} k */
  focus(k) {
    const { cells } = this.grid;
    cells[this.focused].node.tabIndex = -1;
    cells[k].node.tabIndex = 0;
    cells[k].node.focus();
    this.focused = k;
  }

  draw() {
    const { tapes, iteration, playing } = this.player.head;
    this.grid.draw(tapes, iteration, playing);
    if (this.enlarged === null) return;
    const moment = this.grid.moments[this.enlarged] ?? null;
    this.closer.cell.draw(moment, this.grid.scales);
    const { end, low, high } = this.grid.scales;
    const ends = [costText(high), costText(low), "1", `iteration ${costText(end)}`];
    this.closer.ends.forEach((node, k) => {
      setText(node, moment ? ends[k] : "");
    });
    setText(this.closer.facts, moment ? this.factsOf(moment) : "Press Start to run it.");
  }

  /** @param {import("./cell.js").Moment} moment */
  factsOf({ tape, frame, picture, excess }) {
    const { reference, hasTours } = this.scene.wall;
    const facts = [];
    if (frame.feasible) {
      const known = reference?.cost && (100 * (frame.best / reference.cost - 1)).toFixed(1);
      const more = known ? `, and ${known}% above the ${reference?.kind}` : "";
      facts.push(`${excess.toFixed(1)}% above the best of these maps${more}.`);
    }
    const alike = Math.round(100 * (1 - tape.columns.diversity[picture]));
    if (hasTours) facts.push(`Its ants' tours are ${alike}% alike.`);
    return [...facts, "All cells' curves have these two log scales."].join(" ");
  }

  /** The style sheet follows the theme, so there is nothing to draw again. */
  invalidate() {}

  /** A wall needs no details from the server. */
  request() {
    return null;
  }
}
