// Keeps the address bar a link to what is on the screen, with no entry in the browser's history.
import { isAddressOf, showAddressInHost } from "./page/host.js";

export function setAddress(root, query, iteration) {
  if (!isAddressOf(root)) return;
  const search = query ? `?${query}${iteration ? `&at=${iteration}` : ""}` : "";
  if (search !== location.search) history.replaceState(history.state, "", location.pathname + search);
  showAddressInHost();
}

export class Address {
  constructor(root, channel) {
    Object.assign(this, { root, channel });
  }

  // With `stepwise`, each new query is an entry in the history, and Back and Forward are reported.
  update({ query, stepwise }) {
    if (!isAddressOf(this.root)) return;
    if (stepwise && !this.listening) {
      this.listening = true;
      const report = () => {
        if (!this.root.isConnected) return removeEventListener("popstate", report);
        if (isAddressOf(this.root) && location.search && (this.channel.commands.length || location.search !== `?${this.query ?? query}`)) this.channel.command({ query: location.search.slice(1) });
      };
      addEventListener("popstate", report);
      report();
    }
    if (this.channel.commands.length) return;
    if (stepwise && this.query && query !== this.query) {
      this.root.closest("[data-testid=stMain]")?.scrollTo(0, 0);
      if (location.search !== `?${query}`) history.pushState(history.state, "", `${location.pathname}?${query}`);
    }
    this.query = query;
    setAddress(this.root, query);
  }
}
