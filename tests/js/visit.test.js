import assert from "node:assert/strict";
import { test } from "node:test";
import { isNewAddress, Visit } from "../../assets/js/visit.js";

const LINK = { type: "navigate", address: "http://app/?seed=2", framed: false };

function storage(limit = Infinity) {
  const items = new Map();
  const store = {
    getItem: (key) => items.get(key) ?? null,
    setItem(key, value) {
      if (value.length > limit) throw new Error("full");
      items.set(key, value);
    },
  };
  return () => store;
}

test("an address is followed on a first visit and from a link, but not on a reload", () => {
  const kept = { token: "t", entry: LINK.address };
  assert.equal(isNewAddress({}, { ...LINK, type: "reload" }), true);
  assert.equal(isNewAddress(kept, LINK), true);
  assert.equal(isNewAddress(kept, { ...LINK, type: "reload" }), false);
  assert.equal(isNewAddress(kept, { ...LINK, type: "back_forward" }), false);
});

test("an iframe that opens at the same link again has only been reloaded", () => {
  const kept = { token: "t", entry: LINK.address };
  assert.equal(isNewAddress(kept, { ...LINK, framed: true }), false);
  assert.equal(isNewAddress(kept, { ...LINK, framed: true, address: "http://app/" }), true);
});

test("the next page returns to the session only if this one was left", () => {
  const tab = storage();
  const first = new Visit(tab, "key", LINK);
  first.attached("t");
  first.keep({ snapshot: "s" });
  assert.equal(new Visit(tab, "key", LINK).hello("").returning, false);
  first.keep({ left: true });
  assert.deepEqual(new Visit(tab, "key", LINK).hello("?at=7"), {
    token: "t",
    snapshot: "s",
    at: 7,
    returning: true,
    newAddress: true,
  });
});

test("a full storage keeps the token, and a blocked one keeps it for this page", () => {
  const tab = storage(100);
  new Visit(tab, "key", LINK).keep({ token: "t", snapshot: "s".repeat(200) });
  const { token, snapshot } = new Visit(tab, "key", LINK).hello("");
  assert.deepEqual([token, snapshot], ["t", undefined]);

  const blocked = new Visit(() => assert.fail("blocked"), "key", LINK);
  blocked.attached("t");
  blocked.keep({ snapshot: "s" });
  assert.deepEqual([blocked.hello("").token, blocked.hello("").newAddress], ["t", false]);
});
