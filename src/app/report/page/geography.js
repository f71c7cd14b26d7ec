// The land under a map: countries, the borders of their states, and large towns.
"use strict";

/** The TopoJSON's countries as rings of [latitude, longitude], kept in one piece across the date line. */
function countryRings({ arcs, transform: { scale, translate }, objects }) {
  const lines = arcs.map((steps) => {
    let [x, y] = [0, 0];
    return steps.map(([dx, dy]) => [(y += dy) * scale[1] + translate[1], (x += dx) * scale[0] + translate[0]]);
  });
  const ring = (parts) => {
    let previous = null;
    return parts.flatMap((part) => (part < 0 ? [...lines[~part]].reverse() : lines[part])).map(([north, east]) => {
      previous = east - 360 * Math.round((east - (previous ?? east)) / 360);
      return [north, previous];
    });
  };
  const land = objects.countries.geometries.filter(({ properties }) => properties.name !== "Antarctica");
  return land.flatMap((country) => (country.type === "Polygon" ? [country.arcs] : country.arcs)).map((rings) => rings.map(ring));
}

/** The longitude at which to cut the globe: the date line, unless the sites leave a clearly wider gap elsewhere. */
function westernEdge(longitudes) {
  const sorted = longitudes.map((east) => east - 360 * Math.round(east / 360)).sort((a, b) => a - b);
  let [edge, widest] = [-180, 1.5 * (sorted[0] + 360 - sorted.at(-1))];
  sorted.slice(1).forEach((east, before) => {
    if (east - sorted[before] > widest) [edge, widest] = [(east + sorted[before]) / 2, east - sorted[before]];
  });
  return edge;
}

/** Lines of [latitude, longitude]. */
function stateBorders({ borders, stepsPerDegree }) {
  return borders.map((steps) => {
    let [north, east] = [0, 0];
    return Array.from({ length: steps.length / 2 }, (_, at) => [(north += steps[2 * at]) / stepsPerDegree, (east += steps[2 * at + 1]) / stepsPerDegree]);
  });
}

let unpackedLand;

/** The towns come largest first. A network on a plane has no land. */
function land() {
  if (!document.getElementById("atlas") || WORDS.planar) return { countries: [], borders: [], towns: [] };
  if (!unpackedLand) {
    const atlas = embedded("atlas");
    unpackedLand = { countries: countryRings(embedded("countries")), borders: stateBorders(atlas),
      towns: atlas.towns.map(([name, north, east]) => ({ name, at: [north, east] })) };
  }
  return unpackedLand;
}

/** Gives a function that moves a place by whole turns of the globe, so that these sites lie together. */
function turningFor(sites, planar) {
  const edge = westernEdge(sites.map(({ at }) => at[1]));
  return ([north, east]) => [north, planar ? east : east - 360 * Math.floor((east - edge) / 360)];
}
