// Keeps the address bar a link to what is on the screen, with no entry in the browser's history.

export function setAddress(query, iteration) {
  const search = query ? `?${query}${iteration ? `&at=${iteration}` : ""}` : "";
  if (search !== location.search) history.replaceState(history.state, "", location.pathname + search);
}

export class Address {
  constructor(root) {
    this.root = root;
  }

  update({ query, scroll }) {
    if (scroll && this.query && query !== this.query) this.root.closest("[data-testid=stMain]")?.scrollTo(0, 0);
    this.query = query;
    if (this.root.isConnected) setAddress(query);
  }
}
