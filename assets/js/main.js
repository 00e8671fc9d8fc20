// The entry point: one view for each mounted component, kept across Streamlit's reruns.
import { Address } from "./address.js";
import { Bridge } from "./bridge.js";
import { Builder } from "./builder.js";
import { Channel } from "./channel.js";
import { Chart, Still } from "./chart.js";
import { Editor } from "./editor.js";
import { Refresher } from "./live/refresher.js";
import { guardMainButtons } from "./page/fields.js";
import { Player } from "./player.js";

const VIEWS = { address: Address, bridge: Bridge, builder: Builder, chart: Chart, editor: Editor, player: Player, refresher: Refresher, still: Still };
const mounted = new WeakMap();
guardMainButtons();

export function show({ parentElement, data: bytes, setStateValue }) {
  const data = JSON.parse(new TextDecoder().decode(bytes));
  let entry = mounted.get(parentElement);
  if (entry?.id !== data.id || !parentElement.contains(entry.root)) {
    entry?.root.remove();
    const root = parentElement.appendChild(document.createElement("div"));
    root.dataset.page = data.page;
    const channel = new Channel(root);
    entry = { id: data.id, root, channel, view: new VIEWS[data.view](root, channel) };
    mounted.set(parentElement, entry);
  }
  entry.channel.received(data.reply, setStateValue);
  entry.view.update(data);
}
