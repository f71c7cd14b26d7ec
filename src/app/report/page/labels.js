// Where the names on a map go, so that none covers another or a site. All is in the map's own pixels.
"use strict";

/** More names than these would hide the map. The busiest sites get them. */
const MOST_SITE_LABELS = 40;
const LABEL_FONT = "system-ui, 'Segoe UI', Roboto, sans-serif";
const ruler = document.createElement("canvas").getContext("2d");

const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const boxAround = ({ x, y, radius }) => ({ left: x - radius, right: x + radius, top: y - radius, bottom: y + radius });

class Labeller {
  /** `marks` of {x, y, radius} are kept clear. */
  constructor(width, height, marks) {
    this.width = width;
    this.height = height;
    this.taken = marks.map(boxAround);
  }

  shows({ x, y }) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  isFree(box) {
    return box.left >= 0 && box.top >= 0 && box.right <= this.width && box.bottom <= this.height && !this.taken.some((other) => overlap(box, other));
  }

  /** The nearest free box beside the mark, at one of these gaps from it. One that stands off has a `leader` to its edge, which crosses no label unless it may. */
  place(mark, text, size, weight, gaps, mayCross = false) {
    ruler.font = `${weight} ${size}px ${LABEL_FONT}`;
    const [width, height] = [1.03 * ruler.measureText(text).width + 3, 1.3 * size];
    for (const gap of gaps) {
      for (const turn of [0, 8, 12, 4, 14, 2, 10, 6, 15, 1, 9, 7, 13, 3, 11, 5]) {
        const [east, south] = [Math.cos((turn * Math.PI) / 8), Math.sin((turn * Math.PI) / 8)];
        const reach = (mark.radius + gap) / Math.max(Math.abs(east), Math.abs(south));
        const [x, y] = [mark.x + reach * east, mark.y + reach * south];
        const side = (along) => (Math.abs(along) < 0.1 ? 0 : Math.sign(along));
        const [left, top] = [x + ((side(east) - 1) * width) / 2, y + ((side(south) - 1) * height) / 2];
        const box = { left, top, right: left + width, bottom: top + height };
        const path = gap > gaps[0] ? this.pathTo(mark, x, y) : [];
        const crossesLabel = () => path.some((step) => this.taken.some((other) => other.isLabel && overlap(step, other)));
        if (!this.isFree(box) || (!mayCross && crossesLabel())) continue;
        this.taken.push({ ...box, isLabel: true }, ...path);
        return { ...box, mark, text, size, leader: path.length > 0 && { x, y } };
      }
    }
    return null;
  }

  pathTo(mark, x, y) {
    return [0.3, 0.5, 0.7, 0.9].map((part) => boxAround({ x: mark.x + part * (x - mark.x), y: mark.y + part * (y - mark.y), radius: 0.5 }));
  }

  /** `marks` have a `text`, and come by importance. Those in a crowd choose first, since they have the fewest choices. */
  labelSites(marks, size) {
    const shown = marks.filter((mark) => this.shows(mark)).slice(0, MOST_SITE_LABELS);
    const crowd = (mark) => shown.filter((other) => Math.hypot(other.x - mark.x, other.y - mark.y) < 5 * size).length;
    const gaps = [1, 8, 16, 26, 38, 52, 70, 95, 130, 170];
    const label = (mark, mayCross) => this.place(mark, shortened(mark.text, 24), size, 650, gaps, mayCross);
    return shown.sort((a, b) => crowd(b) - crowd(a)).map((mark) => label(mark, false) ?? label(mark, true)).filter(Boolean);
  }

  /** The largest towns that fit, spread over the map. `pointOf` gives a place's {x, y}. */
  labelTowns(pointOf, size, most) {
    const labels = [];
    const larger = [];
    for (const town of land().towns) {
      const mark = { ...pointOf(town.at), radius: 1.5 };
      if (labels.length === most) break;
      if (!this.shows(mark)) continue;
      // A suburb must not stand in for a town that has found no room.
      const isOvershadowed = larger.some((other) => Math.hypot(other.x - mark.x, other.y - mark.y) < 3 * size);
      if (!isOvershadowed) larger.push(mark);
      const label = !isOvershadowed && this.isFree(boxAround({ ...mark, radius: 4 })) && this.place(mark, town.name, size, 400, [1]);
      if (label) labels.push(label);
    }
    return labels;
  }
}

/** As SVG. A label's mark may have a `kind`, which becomes its class. */
function drawLabels(sites, towns) {
  const text = (label, kind) => svg("text", { class: kind, x: label.left + 1.5, y: label.top + label.size, "font-size": label.size }, label.text);
  return [
    towns.map((label) => [svg("circle", { class: "town-dot", cx: label.mark.x, cy: label.mark.y, r: 1.3 }), text(label, "town")]),
    sites.map(({ mark, leader }) => {
      const inset = leader && mark.radius / Math.hypot(leader.x - mark.x, leader.y - mark.y);
      return leader && svg("line", { class: "leader", x1: mark.x + inset * (leader.x - mark.x), y1: mark.y + inset * (leader.y - mark.y), x2: leader.x, y2: leader.y });
    }),
    sites.map((label) => text(label, `place ${label.mark.kind ?? ""}`)),
  ];
}
