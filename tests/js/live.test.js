import assert from "node:assert/strict";
import { test } from "node:test";
import { demandOf, pollDelay } from "../../assets/js/live/demand.js";
import { Feed, inColumns } from "../../assets/js/live/feed.js";
import { shareable } from "../../assets/js/page/host.js";
import { Playhead } from "../../assets/js/playhead.js";

const headAt = (position, last, more) =>
  Object.assign(new Playhead(), { position, tapes: [{ last, running: true }] }, more);

test("playback needs a few seconds of frames, and a jump ahead waits for the solver", () => {
  assert.deepEqual(demandOf(headAt(2, 9, { playing: true }), 1), { needed: 67, waiting: false });
  assert.deepEqual(demandOf(headAt(2, 9), 1), { needed: 3, waiting: false });
  assert.ok(demandOf(headAt(9, 9, { goal: Infinity }), 1).waiting);
  assert.ok(demandOf(headAt(2, 9, { playing: true }), 1e6).waiting);
});

test("a busy server holds back only the players that have frames in hand", () => {
  const busy = { pace: 3000, roundTrip: 10 };
  assert.ok(pollDelay(headAt(2, 9, { playing: true }), 1, busy) <= 300);
  assert.ok(pollDelay(headAt(2, 900, { playing: true }), 1, busy) >= 1500);
});

test("rows become columns", () => {
  const { columns } = inColumns({
    names: ["iteration", "best"],
    rows: [
      [1, 9],
      [2, null],
    ],
  });
  assert.deepEqual(columns, { iteration: [1, 2], best: [9, null] });
});

test("a feed has one request under way, and tries again after a failure", async (context) => {
  globalThis.document = { querySelector: () => ({ src: "http://host/aco/static/js/main.js" }) };
  const sent = [];
  context.mock.method(globalThis, "fetch", async (url, { body }) => {
    sent.push([url.href, JSON.parse(body)]);
    return { ok: sent.length > 1, json: async () => "reply" };
  });
  const reply = await new Promise((receive) => {
    const target = () => ({ route: "dsraco/live", token: "secret", name: "solve" });
    const feed = new Feed({ target, question: () => ({}), receive, fail: () => {} });
    feed.ask();
    feed.ask();
    assert.equal(sent.length, 1);
  });
  const request = ["http://host/aco/dsraco/live", { token: "secret", name: "solve" }];
  assert.deepEqual([reply, sent], ["reply", [request, request]]);
});

test("a link leaves out the inner part of a host's address, and nothing else", () => {
  assert.equal(shareable("https://a.app/~/+/learn?lesson=x"), "https://a.app/learn?lesson=x");
  assert.equal(shareable("https://a.app/~/+?v=1"), "https://a.app/?v=1");
  assert.equal(shareable("https://a.edu/~ann/aco/?x=/~/+/"), "https://a.edu/~ann/aco/?x=/~/+/");
});
