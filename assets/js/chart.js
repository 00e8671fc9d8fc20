// Views that only draw what Python sends.
import { RouteMap } from "./map.js";
import { Plot } from "./plot.js";
import { assignSlots, routesOf } from "./routes.js";

export class Chart {
  constructor(root, channel) {
    Object.assign(this, { root, channel });
    root.className = "ds";
  }

  update({ figure, name, height }) {
    if (!this.plot) {
      this.plot = new Plot(name, name.replaceAll("-", " "));
      this.plot.onPoint = ({ customdata }) => customdata === undefined || this.channel.command({ point: customdata });
      this.root.append(this.plot.node);
    }
    this.plot.node.style.height = `${height}px`;
    this.plot.draw(figure);
  }
}

export class Still {
  constructor(root) {
    this.map = new RouteMap();
    this.map.nameOf = (slot) => String(slot + 1); // as in a .sol file
    root.className = "ds ds-card";
    root.append(this.map.node);
  }

  update({ map, walk, height }) {
    this.map.node.style.height = `${height}px`;
    this.map.setScene(map);
    this.map.draw({ routes: walk ? assignSlots(routesOf(walk)) : [] });
  }
}
