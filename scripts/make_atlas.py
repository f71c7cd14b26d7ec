#!/usr/bin/env python3
"""Packs the state borders and the large towns that the maps show. src/app/report/page/README.md names the sources."""

from __future__ import annotations

import argparse
import gzip
import itertools
import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import shapefile
from shapely.geometry import LineString, shape
from shapely.ops import linemerge, unary_union

# The countries whose states are large or well known. In the second group, their regions are.
BY_STATE = "AR AT AU BO BR CA CH CL CN CO DE ID IN IR JP KZ MX MY NG PE PK PL RU SA SE US VE ZA".split()
BY_REGION = "ES FR IT".split()
LEAST_POPULATION = 100_000
# A border stays within so many degrees of its true course.
TOLERANCE = 0.02
STEPS_PER_DEGREE = 100


def borders(states_file: Path) -> Iterator[list[int]]:
    """Each line between two states, as its first point and the steps from there, north before east."""
    countries: dict[str, dict[str, list[object]]] = defaultdict(lambda: defaultdict(list))
    for state in shapefile.Reader(str(states_file)).iterShapeRecords():
        country = state.record["iso_a2"].strip("\0")
        if country in BY_STATE + BY_REGION:
            key = state.record["region" if country in BY_REGION else "adm1_code"]
            countries[country][key].append(shape(state.shape).buffer(0))
    for states in countries.values():
        outlines = [unary_union(parts).boundary for parts in states.values()]
        shared = [a.intersection(b) for a, b in itertools.combinations(outlines, 2) if a.intersects(b)]
        pieces = [piece for edge in shared for piece in getattr(edge, "geoms", [edge]) if isinstance(piece, LineString)]
        for line in linemerge(pieces).geoms:
            points = [
                (round(north * STEPS_PER_DEGREE), round(east * STEPS_PER_DEGREE))
                for east, north in line.simplify(TOLERANCE).coords
            ]
            yield [now - before for a, b in zip([(0, 0), *points], points) for before, now in zip(a, b)]


def towns(towns_file: Path) -> list[tuple[str, float, float]]:
    """Name, latitude and longitude, the largest first. Districts of towns are left out."""
    with gzip.open(towns_file, "rt", encoding="utf-8") as lines:
        rows = [line.rstrip("\n").split("\t") for line in lines]
    large = [row for row in rows if int(row[14] or 0) >= LEAST_POPULATION and row[7] != "PPLX"]
    large.sort(key=lambda row: -int(row[14]))
    return [(row[1], round(float(row[4]), 2), round(float(row[5]), 2)) for row in large]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("states", type=Path, help="Natural Earth's ne_10m_admin_1_states_provinces_lakes.shp")
    parser.add_argument("towns", type=Path, help="src/files/places/data/towns.tsv.gz")
    parser.add_argument("out", type=Path, help="src/app/report/page/atlas.json")
    given = parser.parse_args()
    atlas = {"stepsPerDegree": STEPS_PER_DEGREE, "borders": list(borders(given.states)), "towns": towns(given.towns)}
    given.out.write_text(json.dumps(atlas, ensure_ascii=False, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
