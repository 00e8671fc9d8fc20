// A wall's cells as a table, with a sweep's values along its edges, and a legend.
// The app plays it (wall.js), and a report shows it as a picture.
import { Cell, EXCESSES, FROZEN, setText, WANDERING } from "./cell.js";

/**
 * @typedef {import("./cell.js").Tape} Tape
 * @typedef {import("./cell.js").Moment} Moment
 * @typedef {{label: string, iterations: number | null}} Lane
 * @typedef {{name: string, lanes: Lane[], wall: import("./cell.js").Layout}} Scene
 */

const IN_A_ROW = 4; // cells of a sweep of one parameter
const TRAIL_TURNS = 6; // trails are slow to paint, so during playback the cells take turns

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 */
export function append(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

/**
 * What each cell shows at an iteration. A cost that breaks the fleet limit ranks last.
 * @param {Tape[]} tapes
 * @param {number} iteration
 * @returns {(Moment | null)[]}
 */
function momentsAt(tapes, iteration) {
  const frames = tapes.map((tape) => tape.at(iteration));
  const shortest = Math.min(...frames.map((frame) => (frame?.feasible ? frame.best : Infinity)));
  return frames.map((frame, k) => {
    if (!frame) return null;
    let picture = frame.index;
    while (picture && !tapes[k].columns.trails[picture]) picture--;
    const excess = frame.feasible ? 100 * (frame.best / shortest - 1) || 0 : Infinity;
    return { tape: tapes[k], frame, iteration, picture, excess };
  });
}

export class Grid {
  node = document.createElement("div");
  /** @type {Cell[]} */
  cells = [];
  /** @type {(Moment | null)[]} */
  moments = [];
  scales = { end: 1, low: 1, high: 1 };
  turn = 0;

  /**
   * @param {Scene} scene
   * @param {"button" | "div"} tag Of a cell.
   */
  constructor(scene, tag) {
    this.scene = scene;
    const { rows, columns } = scene.wall;
    const lines = rows.length || Math.ceil(columns.length / IN_A_ROW);
    this.width = rows.length ? columns.length : Math.ceil(columns.length / lines);
    this.node.className = lines > 2 ? "ds-wall" : "ds-wall ds-tall";
    this.node.style.cssText = `--rows: ${lines}; --headers: ${rows.length ? 1 : lines}`;
    const table = append(this.node, "table", { ariaLabel: `Best distances: ${scene.name}` });
    for (let line = 0; line < lines; line++) {
      const first = line * this.width;
      if (!rows.length) this.addHeader(table, columns.slice(first, first + this.width));
      else if (!line) this.addHeader(table, columns);
      const row = table.insertRow();
      if (rows.length) append(row, "th", { scope: "row", textContent: rows[line] });
      for (const { label } of scene.lanes.slice(first, first + this.width)) {
        const node = append(row.insertCell(), tag);
        append(node, "span", { className: "ds-unseen", textContent: `${label}: ` });
        this.cells.push(new Cell(node, scene.wall));
      }
    }
    this.trailWords = this.addLegend();
  }

  /**
   * @param {HTMLTableElement} table
   * @param {string[]} titles
   */
  addHeader(table, titles) {
    const row = table.insertRow();
    if (this.scene.wall.rows.length) row.insertCell().className = "ds-corner";
    for (const textContent of titles) append(row, "th", { scope: "col", textContent });
  }

  /** Returns the part that changes during playback. */
  addLegend() {
    const legend = append(this.node, "p", { className: "ds-wall-legend" });
    const borders = append(legend, "span", { textContent: "Above the shortest (★), up to:" });
    [...EXCESSES.map((limit) => `${limit}%`), "more"].forEach((textContent, band) => {
      append(borders, "span", { textContent }).dataset.band = String(band);
    });
    if (this.scene.wall.hasTours) {
      const [most, least] = [FROZEN, WANDERING].map((share) => Math.round(100 * (1 - share)));
      const textContent = `Ants' tours are ${most}% alike or more: frozen; ${least}% or less: wanders`;
      append(legend, "span", { textContent });
    }
    return append(legend, "span", { hidden: !this.scene.wall.hasTrails });
  }

  /**
   * @param {Tape[]} tapes
   * @param {number} iteration
   * @param {boolean} [isPlaying]
   */
  draw(tapes, iteration, isPlaying = false) {
    const costs = tapes.flatMap(({ columns: { best } }) => (best ? [best[0], best.at(-1)] : []));
    const known = [...costs, this.scene.wall.reference?.cost].filter(
      (cost) => typeof cost === "number",
    );
    const planned = this.scene.lanes.map((lane, k) => lane.iterations ?? tapes[k]?.last ?? 1);
    this.scales = { end: Math.max(...planned), low: Math.min(...known), high: Math.max(...known) };
    this.moments = momentsAt(tapes, iteration);
    this.turn = (this.turn + 1) % TRAIL_TURNS;
    this.cells.forEach((cell, k) => {
      cell.draw(this.moments[k] ?? null, this.scales, !isPlaying || k % TRAIL_TURNS === this.turn);
    });
    const dates = this.moments.map((each) => each?.tape.columns.iteration[each.picture] ?? 0);
    const date = Math.max(0, ...dates).toLocaleString("en-US");
    setText(this.trailWords, `Violet: trails${iteration ? ` after iteration ${date}` : ""}`);
  }
}
