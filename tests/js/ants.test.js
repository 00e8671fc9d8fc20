import assert from "node:assert/strict";
import { test } from "node:test";
import { ANT_SPEEDS, AntClock } from "../../assets/js/ant_clock.js";
import { Walk, Walkers } from "../../assets/js/ant_walk.js";
import { describe } from "../../assets/js/describe.js";
import { Playhead } from "../../assets/js/playhead.js";
import { roundRange } from "../../assets/js/ranges.js";
import { Tape } from "../../assets/js/tape.js";

const POINTS = { x: [0, 0, 4, 4], y: [0, 3, 3, 3] }; // the last two share a place

function clockOver(iterations) {
  const tape = new Tape();
  const iteration = Array.from({ length: iterations }, (_, k) => k + 1);
  tape.add({ thinnings: 0, first: 0, columns: { iteration }, solutions: [], state: "done" });
  return new AntClock(Object.assign(new Playhead(), { tapes: [tape], playing: true }));
}

/** Plays to the end, and returns each "iteration.phase" that was on show. */
function play(clock, speed, state = "ready") {
  const seen = new Set();
  for (let frame = 0; clock.head.playing && frame < 1e5; frame++) {
    clock.advance(1 / 60, speed, () => state);
    if (clock.iteration) seen.add(`${clock.iteration}.${clock.phase}`);
  }
  return [...seen];
}

const phases = (...iterations) => iterations.flatMap((k) => [0, 1, 2, 3].map((p) => `${k}.${p}`));

test("an ant fills up along its walk, and is empty after the depot", () => {
  const walk = new Walk([0, 1, 2, 0, 3, 0], POINTS);
  assert.deepEqual(walk.at(5), { leg: 1, x: 2, y: 3, out: true });
  assert.deepEqual(
    [0, 1, 2, 3, 4].map((leg) => walk.load(leg, [0, 1, 2, 4])),
    [0, 1, 3, 0, 4],
  );
  assert.equal(walk.at(22).out, false);
});

test("a followed ant gives each leg the same time, even one of no length", () => {
  const walkers = new Walkers([{ walk: [0, 1, 2, 3, 0] }], POINTS);
  let progress = walkers.later(0, 0, 0.5);
  for (const leg of [0, 1, 2, 3]) {
    assert.equal(walkers.walks[0].at(walkers.distance(0, progress)).leg, leg);
    progress = walkers.later(0, progress, 1);
  }
  assert.ok(progress > 1);
});

test("the opening shows its iterations, and then plays to the end by itself", () => {
  for (const length of [150, 400]) {
    const clock = clockOver(length);
    clock.open([1, 2, 150]);
    assert.deepEqual(play(clock, 1), phases(1, 2, 150));
    assert.deepEqual([clock.head.iteration, clock.head.atEnd, clock.presence], [length, true, 0]);
  }
});

test("at an ant speed every iteration is shown, and ants that are missing hold nothing up", () => {
  assert.deepEqual(play(clockOver(3), ANT_SPEEDS["Quick ants"]), phases(1, 2, 3));
  const clock = clockOver(200);
  clock.open([1, 2, 150]);
  assert.deepEqual(play(clock, 1, "missing"), []);
  assert.ok(clock.head.atEnd);
});

test("a range holds its values, and seldom moves as they fall", () => {
  const ranges = new Set();
  for (let low = 1500; low > 950; low--) {
    const range = roundRange([[2000, null, low]], {});
    assert.ok(range[0] < low && range[1] > 2000);
    ranges.add(String(range));
  }
  assert.ok(ranges.size < 15);
  assert.deepEqual(roundRange([[0, 0.002, 5]], { type: "log" }), [-3, 1]);
});

test("a chart's words keep a user's text", () => {
  const layout = { xaxis: {}, yaxis: {} };
  const data = [{ type: "box", name: "a&lt;b<br>c", y: [4, 1, 2, 9] }];
  assert.equal(describe({ data, layout }), "a<b, c: median 3, from 1 to 9.");
});
