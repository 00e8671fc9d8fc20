// Keeps the tab's session token and snapshot, and shows them to the server when it asks.
// dsraco/ui/server/visit.py is the other half. This file is sent as text, so it imports nothing.

/**
 * @typedef {object} Kept What the tab's sessionStorage holds.
 * @property {string} [token] The secret name of the session on the server.
 * @property {string} [snapshot] The session's choices, in case the server loses it.
 * @property {boolean} [left] Whether the page that wrote this has been unloaded.
 * @property {string} [entry] The address at which that page was opened.
 *
 * @typedef {object} Arrival How this page was opened.
 * @property {string} type The navigation's type: "navigate", "reload" or "back_forward".
 * @property {string} address
 * @property {boolean} framed
 */

/**
 * Whether the address is a link to follow, rather than the page's own description of itself.
 * Reloading a course page opens its iframe at the same link again, which is only a reload.
 * @param {Kept} kept
 * @param {Arrival} arrival
 */
export function isNewAddress(kept, { type, address, framed }) {
  return !kept.token || (type === "navigate" && !(framed && address === kept.entry));
}

/** One page load's link with its session. */
export class Visit {
  /**
   * @param {() => Pick<Storage, "getItem" | "setItem">} storage It may throw, if it is blocked.
   * @param {string} key
   * @param {Arrival} arrival
   */
  constructor(storage, key, arrival) {
    this.storage = storage;
    this.key = key;
    /** @type {Kept} */
    this.kept = {};
    try {
      this.kept = JSON.parse(storage().getItem(key) ?? "{}") ?? {};
    } catch {
      // Without storage, the session still outlasts a lost connection, though not a reload.
    }
    this.returning = Boolean(this.kept.left) || arrival.type === "reload";
    this.newAddress = isNewAddress(this.kept, arrival);
    this.keep({ left: false, entry: this.newAddress ? arrival.address : this.kept.entry });
  }

  /** @param {Kept} changes */
  keep(changes) {
    Object.assign(this.kept, changes);
    for (const snapshot of [this.kept.snapshot, undefined]) {
      try {
        this.storage().setItem(this.key, JSON.stringify({ ...this.kept, snapshot }));
        return;
      } catch {
        // If the storage is too full for the snapshot, the token alone may fit.
      }
    }
  }

  /** @param {string} search The query of the page's address. */
  hello(search) {
    const { token, snapshot } = this.kept;
    const at = Number(new URLSearchParams(search).get("at"));
    return { token, snapshot, at, returning: this.returning, newAddress: this.newAddress };
  }

  /** @param {string} token */
  attached(token) {
    this.returning = true;
    this.newAddress = false;
    this.keep({ token });
  }
}

/** @typedef {{visit: Visit, greet: () => void}} Page */

/** A host that shows our address in its address bar opens its iframe there after a reload. */
function hostWasReloaded() {
  try {
    const [entry] = /** @type {PerformanceNavigationTiming[]} */ (
      parent.performance.getEntriesByType("navigation")
    );
    return (
      location.pathname.includes("/~/+") &&
      entry?.type === "reload" &&
      parent.location.search === location.search
    );
  } catch {
    return false; // the page around this one is on another site
  }
}

/** @returns {Page} */
function openPage() {
  const [entry] = /** @type {PerformanceNavigationTiming[]} */ (
    performance.getEntriesByType("navigation")
  );
  // Two apps under one host share the storage, and so do two iframes in one course page.
  const script = /** @type {HTMLScriptElement | null} */ (
    document.querySelector("script[src*='static/js/']")
  );
  const root = script?.src.split("static/js/")[0];
  const frame = Array.from({ length: parent.length }, (_, k) => parent[k]).indexOf(window);
  const arrival = {
    type: hostWasReloaded() ? "reload" : (entry?.type ?? "navigate"),
    address: location.href,
    framed: top !== window,
  };
  const visit = new Visit(() => sessionStorage, `dsraco ${root} ${frame}`, arrival);
  const page = { visit, greet: () => {} };
  addEventListener("pagehide", () => visit.keep({ left: true }));
  addEventListener("pageshow", () => visit.keep({ left: false }));

  // Streamlit does not always rerun the page when it reconnects, and a server that has forgotten
  // the page ignores the player's commands. A greeting makes the whole page run.
  const state = "data-test-connection-state";
  const app = document.querySelector(`[${state}]`);
  const observer = new MutationObserver(() => {
    if (app?.getAttribute(state) === "CONNECTED") page.greet();
  });
  if (app) observer.observe(app, { attributeFilter: [state] });
  return page;
}

/** @param {{data: Uint8Array, setTriggerValue: (name: string, value: unknown) => void}} component */
export default function mount({ data, setTriggerValue }) {
  const shared = /** @type {{dsracoPage?: Page}} */ (window);
  shared.dsracoPage ??= openPage();
  const page = shared.dsracoPage;
  const message = JSON.parse(new TextDecoder().decode(data));
  if (message.snapshot) return page.visit.keep({ snapshot: message.snapshot });
  page.greet = () => setTriggerValue("hello", page.visit.hello(location.search));
  if (message.ask) page.greet();
  else page.visit.attached(message.token);
}
