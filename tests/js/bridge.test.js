// The claims of the double bridge lesson, each on 300 colonies.
import assert from "node:assert/strict";
import { test } from "node:test";
import { ANTS, BridgeColony, chanceOfShort, OPENING, tally } from "../../assets/js/bridge_model.js";

const USUAL = { ratio: 2, late: false, evaporation: 0 };

function shares(setup) {
  const { short, long } = tally({ ...USUAL, ...setup }, 1001, 300);
  return { short: short / 300, long: long / 300 };
}

test("the choice follows (k + m)^h", () => {
  assert.equal(chanceOfShort(0, 0), 0.5);
  assert.equal(chanceOfShort(20, 0), 1600 / 2000);
});

test("with equal branches nearly all colonies settle, about as many on each", () => {
  const { short, long } = shares({ ratio: 1 });
  assert.ok(short + long > 0.9);
  assert.ok(Math.abs(short - long) < 0.15);
});

test("about three colonies in four settle on a branch that is half as long, but not all", () => {
  const { short, long } = shares({});
  assert.ok(short > 0.68 && short < 0.82);
  assert.ok(long > 0.05);
});

test("a late short branch is missed, unless pheromone evaporates", () => {
  assert.equal(shares({ late: true }).long, 1);
  const { short, long } = shares({ late: true, evaporation: 0.05 });
  assert.ok(short > 0.3 && short < 0.5);
  assert.ok(long < 0.2);
});

test("with too much evaporation hardly any colony settles", () => {
  const { short, long } = shares({ evaporation: 0.1 });
  assert.ok(short + long < 0.1);
});

test("a seed fixes a colony, and no ant takes a closed branch", () => {
  const [first, second] = [1, 2].map(() => new BridgeColony({ ...USUAL, late: true }, 7));
  while (first.second < OPENING + 50) {
    assert.ok(first.second >= OPENING || first.shareOnShort === 0);
    first.advance();
    second.advance();
  }
  assert.equal(first.ants.length, ANTS);
  assert.deepEqual(first.ants, second.ants);
});
