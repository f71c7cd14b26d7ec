// Many dots on a map, in one canvas. A layer of Leaflet's for each would make thousands of them slow.
"use strict";

class Dots {
  /** `onPick` gets the dot that was clicked or null, and the place. */
  constructor({ map, place }, onPick = () => {}) {
    Object.assign(this, { map, place, dots: [], hasLines: false, tooltip: L.tooltip() });
    this.canvas = el("canvas", { class: "dots leaflet-zoom-hide" });
    map.createPane("dots").append(this.canvas);
    map.on("moveend resize", () => this.draw());
    map.on("click", (event) => onPick(this.near(event.containerPoint), event.latlng));
    map.on("mousemove", (event) => this.explain(event.originalEvent.target.closest(".site") ? null : this.near(event.containerPoint)));
    map.on("mouseout movestart", () => this.explain(null));
  }

  /** Each is {at, radius, colour, name, lines()}, and may have a line `from` another place. */
  show(dots) {
    const flat = (at) => this.map.project(this.place(at), 0);
    this.dots = dots.map((dot) => ({ ...dot, point: flat(dot.at), source: dot.from && flat(dot.from) }));
    this.draw();
  }

  /** Gives a function from a point at zoom 0 to one in the map's frame. */
  framing() {
    const scale = this.map.getZoomScale(this.map.getZoom(), 0);
    const corner = this.map.getPixelBounds().min;
    return ({ x, y }) => [x * scale - corner.x, y * scale - corner.y];
  }

  draw() {
    const { x: width, y: height } = this.map.getSize();
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(this.canvas.style, { width: `${width}px`, height: `${height}px` });
    L.DomUtil.setPosition(this.canvas, this.map.containerPointToLayerPoint([0, 0]));
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const framed = this.framing();
    Object.assign(pen, { globalAlpha: 0.35, lineWidth: 0.7 / devicePixelRatio });
    for (const { source, point, colour } of this.hasLines ? this.dots.filter((dot) => dot.source) : []) {
      pen.strokeStyle = colour;
      pen.beginPath();
      pen.moveTo(...framed(source));
      pen.lineTo(...framed(point));
      pen.stroke();
    }
    pen.globalAlpha = 0.9;
    for (const { point, radius, colour } of this.dots) {
      const [x, y] = framed(point);
      if (x < -radius || y < -radius || x > width + radius || y > height + radius) continue;
      pen.fillStyle = colour;
      if (radius < 2) {
        pen.fillRect(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius);
      } else {
        pen.beginPath();
        pen.arc(x, y, radius, 0, 2 * Math.PI);
        pen.fill();
      }
    }
  }

  near({ x, y }) {
    const framed = this.framing();
    let [nearest, reach] = [null, 4];
    for (const dot of this.dots) {
      const [dotX, dotY] = framed(dot.point);
      const gap = Math.hypot(dotX - x, dotY - y) - dot.radius;
      if (gap < reach) [nearest, reach] = [dot, gap];
    }
    return nearest;
  }

  explain(dot) {
    this.map.getContainer().classList.toggle("over-dot", Boolean(dot));
    if (dot) this.tooltip.setLatLng(this.place(dot.at)).setContent(explanationOf(dot.name, dot.lines())).addTo(this.map);
    else this.tooltip.remove();
  }
}

const explanationOf = (name, lines) => el("div", {}, el("b", {}, name), lines.map((line) => el("div", {}, line)));
