// The player's controls, status line and notice.
import { ANT_SPEEDS } from "./ant_clock.js";
import { button, el, icon, iconButton, number, setText } from "./dom.js";

const SPEEDS = { ...ANT_SPEEDS, "0.1×": 0.1, "0.25×": 0.25, "0.5×": 0.5, "1×": 1, "2×": 2, "5×": 5, Fastest: 1e6 };
const COMPILING = { kind: "info", text: "Compiling the solver, once. You can press Start already." };
const NO_ANSWER = { kind: "warning", text: "The server does not answer. Trying again…" };
const GONE = { kind: "warning", text: "The server no longer holds this run, so its details cannot be shown. Press Start." };

export class Transport {
  constructor(player, standalone) {
    this.player = player;
    this.start = button("Start", () => player.start(), "play");
    this.toggle = button("Pause", () => player.toggle(), "pause");
    this.toggle.className = "ds-toggle";
    this.back = iconButton("Step back", () => player.step(-1), "back");
    this.step = iconButton("Step", () => player.step(1), "step");
    this.end = iconButton("Skip to the end", () => player.seek(Infinity), "end");
    this.stop = iconButton("Stop", () => player.stop(), "stop");
    this.slider = el("input", { type: "range", min: 1, "aria-label": "Iteration", oninput: () => player.seek(Math.min(this.slider.valueAsNumber, player.head.reach)) });
    this.field = el("input", { type: "number", min: 1, "aria-label": "Go to iteration", onfocus: () => player.head.playing && player.toggle(), onchange: () => player.seek(Math.round(this.field.value)) });
    this.total = el("span.ds-muted");
    const options = Object.entries(SPEEDS).map(([label, value]) => el("option", { value }, label));
    this.speed = el("select", { "aria-label": "Playback speed", title: "Playback speed", onchange: () => player.setSpeed(Number(this.speed.value)) }, el("option", { value: "", hidden: true }, "Opening"), options);
    this.share = button("Link", () => player.share());
    this.share.title = "Copy a link to this moment";
    const present = iconButton("Projector view", () => player.present(), "full");
    this.start.hidden = this.stop.hidden = standalone;
    for (const extra of [this.share, this.end, this.stop]) extra.classList.add("ds-extra");
    this.node = el(".ds-transport", {}, this.start, this.toggle, this.back, this.step, this.end, this.stop, this.speed,
      el(".ds-seek", {}, this.slider, this.field, this.total), this.share, present);

    this.words = el("span");
    this.progress = el("progress", { max: 1, "aria-label": "The solver's progress" });
    this.notice = el("span", { role: "status" });
    this.apply = button("Apply from here", () => player.apply());
    this.apply.className = "ds-primary";
    this.status = el(".ds-status", {}, this.apply, this.notice, el(".ds-solver", {}, this.words, this.progress));
  }

  draw() {
    const { head, data, scene, look, starting, remark, ants, server } = this.player;
    const idle = !head.tapes.length;
    const moving = head.playing || head.goal > 1;
    this.start.classList.toggle("ds-primary", idle || (data.stale && !data.canApply));
    this.start.disabled = starting;
    const label = moving || idle ? "Pause" : head.atEnd ? "Replay" : "Resume";
    if (this.toggle.textContent !== label) this.toggle.replaceChildren(icon(label === "Pause" ? "pause" : "play"), el("span", {}, label));
    this.toggle.disabled = this.slider.disabled = this.field.disabled = idle;
    this.back.disabled = head.iteration <= 1;
    this.step.disabled = this.end.disabled = !idle && head.atEnd;
    this.end.disabled ||= idle;
    this.stop.disabled = !head.solving && !moving;
    this.share.hidden = !scene.share;
    for (const option of this.speed.options) if (option.label in ANT_SPEEDS) option.hidden = !scene.lanes.some((lane) => lane.shows.TOURS);
    const speed = ants.clock.opening.length ? "" : String(look.speed);
    if (speed !== this.shownSpeed) this.speed.value = this.shownSpeed = speed;
    const planned = Math.max(...scene.lanes.map((lane) => lane.iterations ?? 0));
    const total = idle || head.solving ? Math.max(planned, head.reach) : head.reach;
    Object.assign(this.slider, { max: Math.max(total, 1), value: head.iteration });
    if (document.activeElement !== this.field || this.shown !== head.iteration) this.field.value = this.shown = head.iteration;
    setText(this.total, total ? `of ${number(total)}` : "");

    const isOver = head.iteration >= head.reach && head.tapes[0]?.status.progress >= 1;
    this.apply.hidden = !data.canApply;
    this.apply.disabled = starting || isOver || !head.iteration;
    const goBack = data.canApply && isOver ? { ...data.notice, text: `${data.notice.text} To apply them, first go back to an earlier iteration.` } : null;
    const inForce = scene.lanes.length === 1 && scene.lanes[0].inForce.findLast(([first]) => first <= Math.max(head.iteration, 1));
    const notice = remark ?? this.urgentNotice() ?? goBack ?? data.notice ?? (idle && server.compiling ? COMPILING : null);
    this.notice.className = notice ? `ds-notice ds-${notice.kind}` : "ds-muted";
    setText(this.notice, notice?.text ?? (inForce ? `${scene.name} · now: ${inForce[1]}` : scene.name));
    this.progress.hidden = idle;
    this.progress.value = Math.min(1, ...head.tapes.map(({ status }) => status.progress ?? 0));
    setText(this.words, starting ? "Starting…" : this.describe(head.tapes));
  }

  urgentNotice() {
    const { head, data, feed, starting } = this.player;
    if (feed?.isDown) return NO_ANSWER;
    if (data.stale || starting) return null;
    const failed = head.tapes.find(({ status }) => status.error);
    if (failed) return { kind: "error", text: failed.status.error };
    return head.tapes.some(({ status }) => status.state === "gone") ? GONE : null;
  }

  describe(tapes) {
    if (tapes.some(({ status }) => status.state === "running" && status.progress === undefined)) return "Starting…";
    const running = tapes.filter((tape) => tape.running).map((tape) => tape.status);
    if (running.length) {
      const { progress = 0, left, delay } = running.sort((a, b) => a.progress - b.progress)[0];
      return [delay, `Solving: ${Math.floor(100 * progress)}%`, left && `${left} left`].filter(Boolean).join(" · ");
    }
    if (!tapes.length) return "";
    if (tapes.some((tape) => tape.status.state === "failed")) return "Ended with an error";
    if (tapes.some((tape) => !(tape.status.progress >= 1))) return "Stopped";
    const ready = tapes.filter((tape) => tape.status.wasReady).length;
    const remark = tapes.length === 1 ? "the result was" : ready === tapes.length ? "the results were" : `${ready} of them ${ready === 1 ? "was" : "were"}`;
    const each = tapes.map((tape) => tape.columns.seconds.at(-1));
    const times = this.player.scene.wall ? [each.reduce((sum, seconds) => sum + seconds)] : each;
    return `Solved in ${times.map((seconds) => `${seconds.toFixed(1)} s`).join(", ")}${ready ? ` · ${remark} already there` : ""}`;
  }
}
