// One cell of a wall: a small map with its trails, its cost, and its convergence curve.
// It is SVG, so that the style sheet gives it its size and its colours.

/**
 * @typedef {object} Layout The `wall` of a scene, from dsraco/charts/wall.py.
 * @property {string[]} rows Empty for a sweep of one parameter.
 * @property {string[]} columns
 * @property {number} seed
 * @property {{cost: number, kind: string} | null} reference What gaps are measured from.
 * @property {number[][]} points
 * @property {boolean} hasDepot
 * @property {boolean} hasTrails
 * @property {boolean} hasTours
 *
 * @typedef {object} Frame As tape.js gives it.
 * @property {number} index
 * @property {number} best
 * @property {boolean} feasible
 * @property {{routes: {customers: number[]}[]}} solution
 *
 * @typedef {object} Columns As dsraco/charts/cells.py sends them.
 * @property {number[]} iteration
 * @property {number[]} best
 * @property {number[]} diversity
 * @property {(number[][] | null)[]} trails Only some frames have a picture of the trails.
 *
 * @typedef {{columns: Columns, last: number, at: (iteration: number) => Frame | null}} Tape
 * @typedef {{end: number, low: number, high: number}} Scales What all curves of a wall share.
 *
 * @typedef {object} Moment What a cell shows at one iteration.
 * @property {Tape} tape
 * @property {Frame} frame
 * @property {number} iteration
 * @property {number} picture The index of the latest frame that has trails.
 * @property {number} excess Its cost above the wall's shortest, in percent.
 */

/** The border has a colour for each of these classes of `excess`, and one for the rest. */
export const EXCESSES = [1, 3, 10, 30];
/** Two ants of a frozen colony differ in under this share of their legs. */
export const FROZEN = 0.15;
export const WANDERING = 0.7;
const MARGIN = 50; // around a map, whose longer side is 1000

export const costText = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 6 }).format;

const MARKUP = `
<svg class="ds-cell-map" aria-hidden="true">
  <path class="ds-trail0"/><path class="ds-trail1"/><path class="ds-trail2"/>
  <path class="ds-tour"/><path class="ds-nodes"/><path class="ds-depot"/>
</svg>
<span class="ds-cell-words"><b data-figure="Distance"></b> <i></i></span>
<svg class="ds-cell-curve" aria-hidden="true">
  <svg viewBox="0 0 100 100" preserveAspectRatio="none"><path/></svg>
</svg>`;

export class Cell {
  /** @type {Map<Element, unknown>} What each part was last drawn from. */
  sources = new Map();

  /**
   * @param {HTMLElement} node
   * @param {Layout} layout
   */
  constructor(node, layout) {
    this.node = node;
    this.layout = layout;
    node.classList.add("ds-cell");
    node.insertAdjacentHTML("beforeend", MARKUP);
    const [faint, middle, strong, tour, nodes, depot, curve] = node.querySelectorAll("path");
    const [cost, state] = node.querySelectorAll(".ds-cell-words > *");
    this.parts = { trails: [faint, middle, strong], tour, curve, cost, state };
    this.places = layout.points.map((point) => point.join(" "));
    const sides = [0, 1].map((k) => Math.max(...layout.points.map((point) => point[k])));
    const box = [-MARGIN, -MARGIN, ...sides.map((side) => side + 2 * MARGIN)];
    node.querySelector("svg")?.setAttribute("viewBox", box.join(" "));
    nodes.setAttribute("d", this.places.map((place) => `M${place}h0`).join(""));
    if (layout.hasDepot) depot.setAttribute("d", `M${this.places[0]}h0`);
  }

  /**
   * @param {Moment | null} moment Null before the first frame.
   * @param {Scales} scales
   * @param {boolean} [withTrails] False leaves the trails as they are.
   */
  draw(moment, scales, withTrails = true) {
    const { trails, tour, curve, cost, state } = this.parts;
    const picture = moment?.tape.columns.trails[moment.picture];
    trails.forEach((path, k) => {
      if (withTrails) this.setPath(path, picture, () => this.legs(picture?.[k] ?? []));
    });
    const routes = moment?.frame.solution.routes;
    this.setPath(tour, routes, () => (routes ?? []).map((each) => this.route(each)).join(""));
    const line = moment ? curvePath(moment, scales) : "";
    this.setPath(curve, line, () => line);
    setText(cost, moment ? costText(moment.frame.best) : "–");
    setText(state, moment ? this.stateOf(moment) : "");
    const band = moment ? String(EXCESSES.filter((limit) => moment.excess > limit).length) : "";
    if (this.node.dataset.band !== band) this.node.dataset.band = band;
  }

  /** @param {Moment} moment */
  stateOf({ tape, frame, iteration, picture, excess }) {
    if (!frame.feasible) return "too many vehicles";
    const diversity = this.layout.hasTours ? tape.columns.diversity[picture] : NaN;
    let word = diversity < FROZEN ? "frozen" : diversity > WANDERING ? "wanders" : "";
    if (iteration > tape.last) word = `ended at ${costText(tape.last)}`;
    return excess === 0 ? `★ ${word}` : word;
  }

  /**
   * @param {Element} path
   * @param {unknown} source
   * @param {() => string} make
   */
  setPath(path, source, make) {
    if (this.sources.get(path) === source) return;
    this.sources.set(path, source);
    path.setAttribute("d", make());
  }

  /** @param {number[]} ends From, to, from, to and so on. */
  legs(ends) {
    return ends.map((node, k) => (k % 2 ? "L" : "M") + this.places[node]).join("");
  }

  /** @param {{customers: number[]}} route */
  route({ customers }) {
    return `M${[0, ...customers].map((node) => this.places[node]).join("L")}Z`;
  }
}

/**
 * The best cost so far, up to the playhead, on two log scales from 0 to 100.
 * @param {Moment} moment
 * @param {Scales} scales
 */
function curvePath({ tape, frame, iteration }, { end, low, high }) {
  /** @type {(value: number, from: number, to: number) => number} */
  const along = (value, from, to) =>
    Math.round(100 * (Math.log(value / from) / Math.log(to / from) || 0));
  const { iteration: iterations, best } = tape.columns;
  let path = `M0 ${100 - along(best[0], low, high)}`;
  for (let k = 1; k <= frame.index; k++) {
    if (best[k] === best[k - 1]) continue;
    path += `H${along(iterations[k], 1, end)}V${100 - along(best[k], low, high)}`;
  }
  return `${path}H${along(Math.min(iteration, tape.last), 1, end)}`;
}

/**
 * @param {Element} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}
