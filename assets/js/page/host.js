// Where the app is: its own address, and the address that a person can share.

// Streamlit Community Cloud shows an app in an iframe, whose address has this part added.
const INNER_PATH = /\/~\/\+(\/|$)/;

/** The address under which the app's routes are, also behind a proxy or on a sub-path. */
export function appRoot() {
  const script = /** @type {HTMLScriptElement} */ (
    document.querySelector("script[src*='static/js/']")
  );
  return new URL("../../", script.src);
}

/**
 * Whether a view is on the page that the address names. Back, Forward and links change the address
 * at once, while the old page stays, and may still be drawn, until the server sends the new one.
 * @param {HTMLElement} root The view's element.
 */
export function isAddressOf(root) {
  const page = location.pathname.slice(appRoot().pathname.length) || "solve";
  return root.isConnected && page === root.dataset.page;
}

/**
 * The address to give to other people.
 * @param {string} address The page's own.
 */
export function shareable(address) {
  const url = new URL(address);
  url.pathname = url.pathname.replace(INNER_PATH, "/");
  return url.href;
}

/** Inside a host's iframe, put the page's address in the browser's address bar. */
export function showAddressInHost() {
  if (parent === window) return;
  const outer = shareable(location.href);
  if (outer !== location.href) {
    try {
      if (parent.location.href !== outer) {
        parent.history.replaceState(parent.history.state, "", outer);
      }
      return;
    } catch {
      // The page around this one is on another site.
    }
  }
  // Streamlit's own message for this. A page that does not know it ignores it.
  const message = { stCommVersion: 1, type: "SET_QUERY_PARAM", queryParams: location.search };
  parent.postMessage(message, "*");
}

/** Hide Streamlit's sidebar and header for as long as a player fills the window. */
export function followProjector() {
  const isPresenting = document.querySelector(".ds-presenting") !== null;
  document.body.classList.toggle("ds-projector", isPresenting);
}
