// The live player. It keeps the playhead, asks Python for frames and details, and draws a stage.
import { setAddress } from "./address.js";
import { AntBar } from "./ant_bar.js";
import { isAntSpeed, PHASES } from "./ant_clock.js";
import { AntShow, isOpeningDue, noteOpeningSeen } from "./ant_show.js";
import { el } from "./dom.js";
import { demandOf, LONGEST_DETAIL_DELAY, pollDelay } from "./live/demand.js";
import { Feed, inColumns } from "./live/feed.js";
import { refusesAField } from "./page/fields.js";
import { followProjector, shareable } from "./page/host.js";
import { Playhead } from "./playhead.js";
import { Race } from "./race.js";
import { Single } from "./single.js";
import { Tape } from "./tape.js";
import { Transport } from "./transport.js";
import { Wall } from "./wall/wall.js";

const PENDING_DELAY = 300;
const memories = new Map(); // by player: what outlasts a visit to another page
const presetOf = ({ view, ...options } = {}) => JSON.stringify(options);

export class Player {
  constructor(root, channel) {
    Object.assign(this, { root, channel });
    root.className = "ds ds-player";
    this.feed = channel && new Feed({ target: () => (root.isConnected ? this.data.live : null), question: () => this.question(), receive: (reply, body) => this.receive(reply, body), fail: () => this.draw() });
    this.server = {};
    new ResizeObserver(followProjector).observe(root);
    this.keys = new AbortController();
    addEventListener("keydown", (event) => this.press(event), { signal: this.keys.signal });
    // The second notices the browser's own full screen, as from F11.
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || this.present(false), { signal: this.keys.signal });
    this.fullScreen = matchMedia("(display-mode: fullscreen)");
    this.fullScreen.addEventListener("change", ({ matches }) => this.project(matches), { signal: this.keys.signal });
  }

  update(data) {
    if (!this.memory) this.recall(data);
    this.data = data;
    const isNew = data.key !== this.memory.key || presetOf(data.options) !== this.memory.preset;
    if (isNew) this.adopt(data);
    else if (data.references !== this.memory.references) this.takeReferences(data.scene);
    this.memory.references = this.askedReferences = data.references;
    this.server.searching = data.searching;
    this.scene.share = data.scene.share; // a wall's link also has the controls below it
    const view = data.options?.view;
    const isNewView = view && view.step !== this.look.step;
    if (isNewView) this.takeView(view);
    if (isNewView || this.stage?.scene !== this.scene) this.build();
    if (isNewView && view.at) this.head.tapes.length ? this.seek(view.at) : this.solveTo(view.at);
    if (isNew && this.scene.wall && data.runs.length && (this.starting || data.cue)) setTimeout(() => this.root.scrollIntoView({ block: "nearest" }));
    if (!this.channel?.commands.length) this.starting = this.applying = false;
    this.stage.invalidate(getComputedStyle(this.root).color);
    if (!this.feed) return this.take(data.frames, data.ants);
    if (this.head.solving || data.warming || data.searching || this.feed.failures) this.feed.restart();
    this.draw();
  }

  receive({ runs, gone, ants, detail, ...server }, { key }) {
    if (key !== this.memory.key) return this.feed.ask();
    this.server = server;
    // Any command brings a new scene. To redraw the whole page would close an open dialog.
    if (server.references !== this.askedReferences) (this.askedReferences = server.references), this.channel.command({ name: "scene" });
    for (const tape of this.head.tapes) if (gone.includes(tape.status.id)) tape.status = { ...tape.status, state: "gone" };
    if (detail) this.memory.detail = detail;
    const pending = [detail, ...ants].some((each) => each?.pending);
    const hasEnded = this.head.solving && runs.every(({ status }) => status.state !== "running");
    this.answered = pending || hasEnded ? null : this.sent;
    if (hasEnded && detail) this.asked = null; // some details can only be rebuilt after the run
    this.take(runs, ants);
    if (this.head.solving) this.feed.askIn(pollDelay(this.head, this.look.speed, { ...server, roundTrip: this.feed.roundTrip }));
    else if (pending || server.warming || server.searching) this.feed.askIn(PENDING_DELAY);
  }

  // A page, or a step of a lesson, says what to show.
  takeView({ step, panel = this.look.panel, speed = this.look.speed, layers = [] }) {
    Object.assign(this.look, { step, panel, speed }, Object.fromEntries(layers.map((name) => [name, true])));
  }

  // A search has ended, or a run has beaten what it found. The charts and the playback stay.
  takeReferences({ lanes, figures, wall }) {
    if (wall) return (this.scene.wall.reference = wall.reference);
    lanes.forEach(({ reference }, k) => (this.scene.lanes[k].reference = reference));
    this.scene.figures.convergence = figures.convergence;
    if (this.stage) (this.stage.convergence.plot.backdrop = null), this.stage.drawn.delete(this.stage.convergence);
  }

  take(runs, ants) {
    for (const { status, frames } of runs) this.head.tapes.find((tape) => tape.status.id === status.id).add({ ...status, ...inColumns(frames) });
    this.ants.receive(ants);
    this.head.advance(0, 0);
    this.draw();
  }

  get head() { return this.memory.head; }
  get scene() { return this.memory.scene; }
  get ants() { return this.memory.ants; }
  get look() { return this.memory.look; }

  recall(data) {
    if (!memories.has(data.id)) memories.set(data.id, { head: new Playhead(), places: new Map() });
    this.memory = memories.get(data.id);
    this.transport = new Transport(this, Boolean(data.standalone));
    this.box = el(".ds-body");
    this.bar = new AntBar({ goTo: (phase) => this.goToPhase(phase), follow: () => this.follow(), skip: () => this.skip() });
    this.root.append(this.transport.node, this.transport.status, this.bar.node, this.box);
  }

  // A new scene: another instance, other settings, or new runs.
  adopt({ key, scene, runs, cue, sharesPast, options = {} }) {
    const { memory } = this;
    if (memory.head.tapes.length) memory.places = new Map([[memory.key, memory.head.iteration]]);
    const head = Object.assign(new Playhead(), { tapes: runs.map((id) => new Tape(id)) });
    const isApplied = Boolean(this.applying && runs.length && scene.name === memory.scene.name);
    const goal = memory.places.get(key) ?? cue;
    if (runs.length) Object.assign(head, goal ? { goal, playing: isApplied } : { playing: true });
    if (isApplied && sharesPast) head.tapes[0].takePastOf(memory.head.tapes[0], (head.position = cue - 1));
    const preset = presetOf(options);
    if (preset !== memory.preset) {
      memory.look = { speed: 1, panel: "progress", logX: false, routes: true, earlier: true };
      this.takeView(options);
    }
    if (isApplied && this.stage.fits(scene)) this.stage.takeScene(scene);
    // Start usually brings the same scene again. Keeping it keeps the charts, and their zoom.
    const same = preset === memory.preset && JSON.stringify(scene) === JSON.stringify(memory.scene);
    this.isPageBehind = isApplied;
    Object.assign(memory, { key, scene: same ? memory.scene : scene, head, preset, detail: null, ants: new AntShow(head, scene.lanes, Boolean(this.channel)) });
    const mayOpen = head.playing && !isApplied && scene.opening.length && memory.look.speed === 1 && !scene.tabs[memory.look.panel]?.takes_map;
    if (mayOpen && (!this.channel || (this.starting && (options.opening ?? isOpeningDue())))) this.ants.clock.open(scene.opening);
    memory.opened = this.ants.clock.opening.length > 0;
    this.remark = this.asked = this.answered = null;
  }

  build() {
    const Stage = this.scene.wall ? Wall : this.scene.lanes.length > 1 ? Race : Single;
    this.stage = new Stage(this);
    this.box.replaceChildren(this.stage.node);
  }

  question() {
    const have = this.head.tapes.map((tape) => [tape.status.id, tape.thinnings, tape.length]);
    this.asked = this.sent = this.wish();
    this.demand = demandOf(this.head, this.look.speed);
    const wish = this.asked === this.answered ? {} : JSON.parse(this.asked);
    return { key: this.memory.key, have, ...this.demand, ...wish };
  }

  // As after Resume or a jump, of which the scheduler should hear at once.
  demandHasGrown() {
    const { needed, waiting } = demandOf(this.head, this.look.speed);
    const wasCovered = !this.demand?.waiting && this.demand?.needed <= this.head.reach;
    return wasCovered && (waiting || needed > this.head.reach);
  }

  wish() {
    const [detail, ants] = [this.stage?.request() ?? null, this.ants?.requests(this.look.speed) ?? []];
    return detail || ants.length ? JSON.stringify({ detail, ants }) : "{}";
  }

  // Draws now, and again for as long as something moves.
  draw(isFrame = false) {
    cancelAnimationFrame(this.timer);
    if (!this.root.isConnected) return this.keys.abort();
    const began = performance.now();
    const { head } = this;
    const [iteration, opening] = [head.iteration, this.ants.clock.opening.length];
    // For "Apply from here" the playhead only waits. A pause would make Plotly draw every chart.
    this.ants.advance(this.applying ? 0 : Math.min(began - (this.drawn ?? began), 500) / 1000, this.look.speed);
    this.drawn = head.playing ? began : null;
    if (this.memory.opened && !this.ants.clock.opening.length) (this.memory.opened = false), noteOpeningSeen();
    this.bar.draw(this.ants, this.look.speed);
    this.stage.draw();
    // The controls list the new change. Drawing them any sooner would hold up its first frame.
    if (this.isPageBehind && head.goal === null) (this.isPageBehind = false), setTimeout(() => this.channel.command({ name: "redraw" }), 100);
    const wish = this.channel && this.wish();
    if (wish && wish !== "{}" && wish !== this.asked) this.askSoon();
    else if (this.feed && head.solving && this.demandHasGrown()) this.feed.ask();
    if (!isFrame || !head.playing || head.iteration !== iteration || opening !== this.ants.clock.opening.length) {
      this.transport.draw();
      Object.assign(this.root.dataset, { iteration: head.iteration, reach: head.reach, solving: head.solving, run: head.tapes[0]?.status.id ?? "none" });
      if (this.scene.share) this.writeAddress();
    }
    if (head.playing) this.timer = requestAnimationFrame(() => this.draw(true));
  }

  askSoon() {
    if (!this.head.playing) return this.feed.ask();
    const wait = this.head.held && this.asked !== null ? 0 : Math.max(200, 2 * this.feed.roundTrip, Math.min(this.server.pace ?? 0, LONGEST_DETAIL_DELAY));
    this.asker ??= setTimeout(() => ((this.asker = null), this.feed.ask()), wait);
  }

  // Safari allows a page only a few changes of address a second.
  writeAddress() {
    if (this.addresser) return;
    const write = () => setAddress(this.root, this.scene.share?.query, this.head.iteration);
    write();
    this.addresser = setTimeout(() => ((this.addresser = null), write()), 800);
  }

  // In a lesson, the styles say where Start scrolls to, because that depends on the layout.
  start() {
    this.solveTo(this.data.options?.pause_at ?? null);
    const block = getComputedStyle(this.root).getPropertyValue("--ds-scroll-to").trim();
    if (block && this.starting) this.transport.node.scrollIntoView({ block });
  }

  solveTo(cue) {
    if (refusesAField()) return;
    this.starting = true;
    this.channel.command({ name: "start", cue });
    this.draw();
  }

  // The run goes on from the iteration on show, with the controls' values.
  apply() {
    if (refusesAField()) return;
    noteOpeningSeen();
    this.starting = this.applying = true;
    this.channel.command({ name: "apply", run: this.head.tapes[0].status.id, iteration: this.head.iteration });
    this.draw();
  }

  stop() {
    this.head.pause();
    this.memory.opened = false; // after a false start, the next run opens again
    this.ants.clock.leave();
    if (this.head.solving) this.channel.command({ name: "stop" });
    this.draw();
  }

  toggle() {
    if (!this.head.tapes.length) return this.start();
    this.head.playing || this.head.goal > 1 ? this.head.pause() : this.head.play();
    this.draw();
  }

  step(direction) {
    if (!this.head.tapes.length) return direction > 0 && this.solveTo(1);
    this.seek(this.scene.wall ? this.head.iteration + direction : this.head.neighbour(direction));
  }

  seek(iteration) {
    this.head.seek(iteration);
    this.ants.clock.leave();
    this.draw();
  }

  setSpeed(speed) {
    this.look.speed = speed;
    this.ants.clock.opening = [];
    this.draw();
  }

  // From the ants to the usual playback.
  skip() {
    if (this.bar.node.hidden) return;
    if (isAntSpeed(this.look.speed)) this.look.speed = 1;
    if (!this.head.atEnd) this.head.play();
    this.ants.clock.leave();
    this.draw();
  }

  follow() {
    if (!this.ants.clock.iteration) return;
    this.ants.followBest();
    this.head.play();
    this.draw();
  }

  goToPhase(phase) {
    this.ants.clock.goTo(phase, this.head.playing ? 0 : PHASES[phase].still);
    this.draw();
  }

  present(on = !this.root.classList.contains("ds-presenting")) {
    // An iframe or a phone may refuse full screen. The view then fills the window.
    if (on) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
    this.project(on);
  }

  project(on) {
    if (!this.stage || on === this.root.classList.contains("ds-presenting")) return;
    this.root.classList.toggle("ds-presenting", on);
    followProjector();
    document.activeElement?.blur();
    this.say(on ? "Space plays and pauses, ← and → step, Esc leaves." : null);
  }

  async share() {
    const { query, caveat } = this.scene.share;
    if (!query) return this.say(caveat, "warning");
    if (this.head.playing) this.head.pause();
    setAddress(this.root, query, this.head.iteration);
    const link = shareable(location.href);
    try {
      await navigator.clipboard.writeText(link);
      this.say(`The link to this moment is copied. ${caveat}`);
    } catch { // a page on plain http has no clipboard
      if (top !== window) this.say(`The link to this moment is ${link} ${caveat}`, "info", 30000);
      else this.say(`The address bar now links to this moment. ${caveat}`);
    }
  }

  say(text, kind = "info", lasts = 7000) {
    this.remark = text ? { text, kind } : null;
    clearTimeout(this.silencer);
    if (text) this.silencer = setTimeout(() => this.say(null), lasts);
    this.draw();
  }

  press(event) {
    if (!this.root.isConnected) return this.keys.abort();
    const { key, target } = event;
    if (key === "Escape") return this.stage?.close?.() || (this.root.classList.contains("ds-presenting") && this.present(false));
    if (key === "Enter" && target.matches(".ds-seek input")) return target.blur(); // so that ← and → step
    const typing = target.closest("input:not([type=checkbox]), textarea, select, [role=dialog], [role=listbox], [data-testid=stSidebar]");
    const pressing = key === " " && target.closest("button, input, summary, a");
    if (typing || pressing || event.ctrlKey || event.metaKey || event.altKey || !this.stage) return;
    const clicker = this.root.classList.contains("ds-presenting") && { PageDown: 1, PageUp: -1 }[key];
    const direction = { ArrowRight: 1, ArrowLeft: -1 }[key] ?? clicker;
    if (direction) this.stage.stepInside?.(direction) || this.step(direction);
    else if (key === " " || key === "k") this.toggle();
    else if (key === "s") this.skip();
    else if (key === "f") this.follow();
    else if (key === "p") this.present();
    else return;
    event.preventDefault();
  }
}
