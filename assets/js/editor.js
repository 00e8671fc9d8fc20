// The map on which customers are added, moved and removed. Python makes the changes.
import { choices, el, setText } from "./dom.js";
import { RouteMap } from "./map.js";

const HINTS = {
  add: "Click where the new customer goes.",
  move: "Click a customer or the depot.",
  moving: "Now click where it goes.",
  remove: "Click the customer to remove.",
};
const TSP_HINTS = { ...HINTS, add: "Click where the new city goes.", move: "Click a city.", remove: "Click the city to remove." };

export class Editor {
  mode = "add";
  lifted = null;

  constructor(root, channel) {
    this.channel = channel;
    this.map = new RouteMap("editor");
    this.map.plot.onDoubleClick = () => {}; // two quick clicks are two edits
    this.map.onClick((click) => this.click(click));
    this.demand = el("input", { type: "number", min: 0, step: "any" });
    this.demandField = el("label.ds-field", {}, "Demand", this.demand);
    this.hint = el("span.ds-muted", { role: "status" });
    const modes = choices({ add: "Add", move: "Move", remove: "Remove" }, (mode) => {
      Object.assign(this, { mode, lifted: null });
      this.draw();
    });
    modes.select(this.mode);
    root.className = "ds ds-card ds-editor";
    root.append(el(".ds-head", {}, modes, this.demandField, this.hint), this.map.node);
  }

  update({ map, usualDemand, subject }) {
    if (subject !== this.subject) { // the view stays put while one instance is edited
      Object.assign(this, { subject, layout: map.figure.layout, lifted: null });
      this.demand.value = usualDemand;
    }
    if (this.lifted >= map.names.length) this.lifted = null;
    this.map.setScene({ ...map, figure: { data: map.figure.data, layout: this.layout } });
    this.draw();
  }

  click({ x, y, node }) {
    if (this.mode === "add") {
      this.channel.command({ name: "add", x, y, demand: this.demand.value === "" ? null : Number(this.demand.value) });
    } else if (this.mode === "remove") {
      if (node !== null && !this.channel.pending) this.channel.command({ name: "remove", node }); // numbers shift
    } else if (this.lifted === null) {
      this.lifted = node;
    } else {
      this.channel.command({ name: "move", node: this.lifted, x, y });
      this.lifted = null;
    }
    this.draw();
  }

  draw() {
    const tsp = this.map.scene?.tsp;
    this.demandField.hidden = tsp || this.mode !== "add";
    setText(this.hint, (tsp ? TSP_HINTS : HINTS)[this.lifted === null ? this.mode : "moving"]);
    this.map.draw({ over: this.lifted === null ? [] : [this.map.layer("candidate", [this.lifted])] });
  }
}
