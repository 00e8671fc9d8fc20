// The double bridge, live: a drawing of bridge_model.js, and the controls that change its setup.
import { BridgeColony, END, LONG, NEST, OPENING, SHORT, tally } from "./bridge_model.js";

const [LEFT, RIGHT, LEVEL, DROP] = [130, 290, 270, 30]; // the forks, and the short branch's depth
const [SLOW, FAST] = [6, 100]; // the model's seconds in a real one
const COLONIES = 100;

const MARKUP = `
<div class="ds-card">
  <div class="ds-head">
    <div class="ds-row">
      <button type="button" class="ds-primary ds-toggle" data-part="play">Start</button>
      <button type="button" data-part="again">New colony</button>
      <label class="ds-check"><input type="checkbox" data-part="fast">Fast</label>
    </div>
    <span class="ds-muted" data-part="clock"></span>
  </div>
  <svg data-part="drawing" role="img" aria-label="Ants on two branches between a nest and food">
    <g class="ds-branches">
      <path data-part="short"/><path data-part="long"/><path d="M70 ${LEVEL}H${LEFT}M${RIGHT} ${LEVEL}H350"/>
    </g>
    <g class="ds-trail"><path data-part="shortTrail"/><path data-part="longTrail"/></g>
    <g class="ds-ends">
      <circle cx="55" cy="${LEVEL}" r="30"/><text x="55" y="${LEVEL + 5}">Nest</text>
      <circle cx="365" cy="${LEVEL}" r="30"/><text x="365" y="${LEVEL + 5}">Food</text>
      <text x="210" data-part="longLabel"></text>
      <text x="210" y="${LEVEL + DROP + 32}" data-part="shortLabel"></text>
    </g>
    <g data-part="ants"></g>
  </svg>
  <div class="ds-legend ds-muted">● to the food   ○ to the nest   ·   wide and violet: pheromone</div>
</div>
<div class="ds-card ds-padded">
  <label class="ds-field">Upper branch
    <input type="range" data-part="ratio" min="1" max="3" step="0.25" value="2">
    <output data-part="ratioText"></output></label>
  <label class="ds-field">Evaporation
    <input type="range" data-part="evaporation" min="0" max="10" step="1" value="0">
    <output data-part="evaporationText"></output></label>
  <label class="ds-check"><input type="checkbox" data-part="late">
    The lower branch opens late, after ${OPENING} s</label>
  <b>Traffic on the lower branch: <span data-part="share"></span></b>
  <div class="ds-traffic">
    <span class="ds-muted">100%</span><span class="ds-muted">0%</span>
    <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img"
      aria-label="The share of traffic on the lower branch, against time">
      <path d="M0 50H100"/><polyline data-part="curve"/></svg>
  </div>
  <div class="ds-row"><button type="button" data-part="many">Run ${COLONIES} colonies</button></div>
  <p class="ds-says" role="status" data-part="result"></p>
</div>`;

/**
 * A branch between the forks that goes this far down, or up if `depth` is negative.
 * @param {number} depth
 */
const pathOf = (depth) => `M${LEFT} ${LEVEL}v${depth}H${RIGHT}V${LEVEL}`;

export class Bridge {
  seed = 1;
  batches = 0;
  playing = false;
  frame = 0;
  time = 0; // the model's seconds, with the fraction that it has not reached yet
  /** @type {number[]} The share on the short branch after each second. */
  shares = [];

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    root.className = "ds ds-bridge";
    root.innerHTML = MARKUP;
    this.colony = new BridgeColony(this.setup(), this.seed);
    this.part("play").addEventListener("click", () => this.play(!this.playing));
    this.part("many").addEventListener("click", () => this.runMany());
    this.part("again").addEventListener("click", () => {
      this.seed += 1;
      this.reset();
      this.play(true);
    });
    for (const name of ["ratio", "evaporation", "late"]) {
      this.part(name).addEventListener("input", () => {
        this.part("result").textContent = "";
        this.reset();
      });
    }
    this.reset();
  }

  /** @param {{start: boolean}} step A lesson's step may need ants on the bridge. */
  update({ start }) {
    if (start && !this.time) this.play(true);
  }

  /** @param {string} name */
  part(name) {
    return /** @type {Element} */ (this.root.querySelector(`[data-part=${name}]`));
  }

  /** @param {string} name */
  input(name) {
    return /** @type {HTMLInputElement} */ (this.part(name));
  }

  setup() {
    return {
      ratio: this.input("ratio").valueAsNumber,
      late: this.input("late").checked,
      evaporation: this.input("evaporation").valueAsNumber / 100,
    };
  }

  /** Draw the branches to scale, and put a new colony in the nest. */
  reset() {
    const setup = this.setup();
    const rise = (setup.ratio * (RIGHT - LEFT + 2 * DROP) - (RIGHT - LEFT)) / 2;
    const top = Math.min(LEVEL - rise - 40, 90);
    Object.assign(this, { colony: new BridgeColony(setup, this.seed), time: 0, shares: [] });
    for (const name of ["short", "shortTrail"]) this.part(name).setAttribute("d", pathOf(DROP));
    for (const name of ["long", "longTrail"]) this.part(name).setAttribute("d", pathOf(-rise));
    this.part("drawing").setAttribute("viewBox", `10 ${top} 400 ${LEVEL + DROP + 45 - top}`);
    this.part("longLabel").setAttribute("y", String(LEVEL - rise - 20));
    this.part("ratioText").textContent = `${setup.ratio} × as long`;
    this.part("evaporationText").textContent = `${this.input("evaporation").value}% a second`;
    this.draw();
  }

  /** @param {boolean} playing */
  play(playing) {
    if (playing && this.colony.second >= END) this.reset();
    this.playing = playing;
    this.part("play").textContent = playing ? "Pause" : "Start";
    cancelAnimationFrame(this.frame);
    if (playing) this.root.scrollIntoView({ block: "nearest" });
    if (playing) this.tick(performance.now());
  }

  /** @param {number} before When the last frame was drawn, in milliseconds. */
  tick(before) {
    this.frame = requestAnimationFrame((now) => {
      const seconds = Math.min(Math.max(now - before, 0), 200) / 1000;
      this.time = Math.min(END, this.time + seconds * (this.input("fast").checked ? FAST : SLOW));
      while (this.colony.second + 1 <= this.time) {
        this.colony.advance();
        this.shares.push(this.colony.shareOnShort);
      }
      this.draw();
      if (this.time < END && this.root.isConnected) this.tick(now);
      else this.play(false);
    });
  }

  draw() {
    const { colony } = this;
    const atNest = colony.pheromone[NEST];
    for (const [name, branch] of Object.entries({ short: SHORT, long: LONG })) {
      const m = atNest[branch];
      const width = (18 * m) / (atNest[SHORT] + atNest[LONG] + 20);
      const closed = branch === SHORT && !colony.isOpen;
      this.part(name).classList.toggle("ds-closed", closed);
      this.part(`${name}Trail`).setAttribute("stroke-width", String(width));
      this.part(`${name}Label`).textContent = closed
        ? "closed"
        : `m = ${Math.round(m)} at the nest`;
    }
    this.part("ants").innerHTML = colony.ants.map((ant, k) => this.circleOf(ant, k)).join("");
    const span = Math.max(this.shares.length, 100);
    const points = this.shares.map((share, k) => `${(100 * k) / span},${100 - 100 * share}`);
    this.part("curve").setAttribute("points", points.join(" "));
    this.part("share").textContent = colony.second
      ? `${Math.round(100 * colony.shareOnShort)}%`
      : "–";
    this.part("clock").textContent = `colony ${this.seed} · ${colony.second} s`;
  }

  /**
   * @param {import("./bridge_model.js").Ant} ant
   * @param {number} number Ants that entered together are drawn a little apart.
   */
  circleOf({ branch, from, entered }, number) {
    const path = /** @type {SVGPathElement} */ (this.part(branch === SHORT ? "short" : "long"));
    const done = (this.time - entered) / this.colony.crossing(branch);
    const { x, y } = path.getPointAtLength(
      path.getTotalLength() * (from === NEST ? done : 1 - done),
    );
    const [dx, dy] = [(number % 7) - 3, (number % 5) - 2];
    const kind = from === NEST ? "ds-out" : "ds-back";
    return `<circle class="${kind}" cx="${x + 2 * dx}" cy="${y + 3 * dy}" r="3.5"/>`;
  }

  runMany() {
    const { short, long, split } = tally(this.setup(), 1 + COLONIES * this.batches++, COLONIES);
    this.part("result").textContent =
      `After ${END.toLocaleString("en-US")} s, ${short} colonies have over 80% of their traffic ` +
      `on the lower branch, and ${long} on the upper one. Using both: ${split}.`;
  }
}
