// Routes from walks, and the slots that keep a route's letter and colour from frame to frame.

export function routesOf(walk) {
  const routes = [];
  for (const node of walk.slice(0, -1)) node ? routes.at(-1).push(node) : routes.push([]);
  return routes;
}

// Each route takes the slot of the earlier route that it shares most customers with.
export function assignSlots(routes, earlier = []) {
  const slotOf = new Map(earlier.flatMap(({ slot, customers }) => customers.map((customer) => [customer, slot])));
  const claims = routes.flatMap((customers, index) => {
    const shared = new Map();
    for (const slot of customers.map((customer) => slotOf.get(customer))) {
      if (slot !== undefined) shared.set(slot, (shared.get(slot) ?? 0) + 1);
    }
    return [...shared].map(([slot, count]) => ({ index, slot, count }));
  });
  const slots = [];
  const taken = new Set();
  for (const { index, slot } of claims.sort((a, b) => b.count - a.count)) {
    if (slots[index] === undefined && !taken.has(slot)) taken.add((slots[index] = slot));
  }
  let free = 0;
  return routes.map((customers, index) => {
    while (taken.has(free)) free++;
    if (slots[index] === undefined) taken.add((slots[index] = free));
    return { slot: slots[index], customers };
  });
}

export const letter = (slot) => String.fromCharCode(65 + (slot % 26)) + (slot < 26 ? "" : 1 + Math.floor(slot / 26));

export function lineOf(scene, slot) {
  const { colours, dashes } = scene;
  return { color: colours[slot % colours.length], dash: dashes[Math.floor(slot / colours.length) % dashes.length] };
}

export const loadOf = (scene, customers) => customers.reduce((sum, customer) => sum + scene.demands[customer], 0);
