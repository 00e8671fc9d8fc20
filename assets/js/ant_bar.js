// The line above the map while ants are on show: the phases of an iteration, and their caption.
import { isAntSpeed, PHASES } from "./ant_clock.js";

const MARKUP = `
<div class="ds-choices" role="group" aria-label="Phases of an iteration">
  ${PHASES.map(({ label }, k) => `<button type="button">${k + 1} ${label}</button>`).join("")}
</div>
<p role="status"></p>
<div class="ds-row">
  <button type="button" aria-keyshortcuts="F" title="Or click an ant, or press F"></button>
  <button type="button" aria-keyshortcuts="S">Skip ahead <kbd>S</kbd></button>
</div>`;

export class AntBar {
  node = document.createElement("div");
  shown = "";

  /** @param {{goTo: (phase: number) => void, follow: () => void, skip: () => void}} actions */
  constructor({ goTo, follow, skip }) {
    Object.assign(this.node, { className: "ds-ants", innerHTML: MARKUP, hidden: true });
    const buttons = [...this.node.querySelectorAll("button")];
    this.phases = buttons.slice(0, PHASES.length);
    this.follow = buttons[PHASES.length];
    this.caption = /** @type {HTMLElement} */ (this.node.querySelector("p"));
    for (const [k, button] of this.phases.entries()) button.onclick = () => goTo(k);
    this.follow.onclick = follow;
    buttons[PHASES.length + 1].onclick = skip;
  }

  /**
   * @param {import("./ant_show.js").AntShow} show
   * @param {number} speed
   */
  draw(show, speed) {
    const { phase, opening, followed } = show.clock;
    const shown = show.clock.iteration;
    const iteration = shown && show.stateOf(shown) === "missing" ? 0 : shown;
    const isOn = opening.length > 0 || (isAntSpeed(speed) && show.head.tapes.length > 0);
    const isWaiting = !shown && (isAntSpeed(speed) || show.head.position < 1);
    const waiting = show.head.playing
      ? "The ants are getting ready…"
      : "Resume, and the ants walk.";
    const caption = !isOn ? "" : isWaiting ? waiting : show.caption();
    const state = JSON.stringify([caption, iteration && phase + 1, Boolean(followed)]);
    if (state === this.shown) return;
    this.shown = state;
    this.node.hidden = !isOn;
    this.caption.textContent = caption;
    this.caption.classList.toggle("ds-several", caption.includes("\n"));
    for (const [k, button] of this.phases.entries()) {
      button.disabled = !iteration;
      button.setAttribute("aria-pressed", String(iteration > 0 && k === phase));
    }
    this.follow.disabled = !iteration;
    this.follow.textContent = followed ? "Let it go" : "Follow one";
  }
}
