#!/usr/bin/env python3
"""Packs the built-in places. src/files/places/data/README.md names the sources.

The output keeps GeoNames' layouts, with the fields that Echelon does not read left empty.
"""

from __future__ import annotations

import argparse
import gettext
import gzip
import json
import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

LEAST_POPULATION = 5000
# Smaller towns keep only their names in Latin letters, to save space.
LEAST_POPULATION_FOR_ALL_SCRIPTS = 15000
# These no longer exist.
NO_TOWNS = {"PPLH", "PPLQ", "PPLW"}
REGION_LANGUAGES = ["de", "es", "fr", "it", "nl", "pl", "pt"]
ISO_REGIONS = Path("/usr/share/iso-codes/json/iso_3166-2.json")
ISO_COUNTRIES = Path("/usr/share/iso-codes/json/iso_3166-1.json")
KINDS_OF_REGION = re.compile(r"\b(state|province|region|county|department|prefecture|oblast|sheng|shi|of|de|the)\b")


def folded(name: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFKD", name.casefold()) if letter.isalnum())


def rows_of(path: Path) -> Iterator[list[str]]:
    with path.open(encoding="utf-8") as lines:
        yield from (line.rstrip("\n").split("\t") for line in lines)


def other_names(row: list[str]) -> str:
    seen = {folded(row[1])}
    kept = []
    initials = "".join(word[0] for word in row[1].split())
    is_large = int(row[14]) >= LEAST_POPULATION_FOR_ALL_SCRIPTS
    for name in [row[2], *row[3].split(",")]:
        key = folded(name)
        is_latin = all(ord(letter) < 0x250 for letter in key)
        is_transliterated = name.isascii() and name.islower()
        is_airport = re.fullmatch("[A-Z]{3}", name) is not None and name != initials
        if key and key not in seen and (is_latin or is_large) and not is_transliterated and not is_airport:
            seen.add(key)
            kept.append(name)
    return ",".join(kept)


def is_town(row: list[str]) -> bool:
    return int(row[14]) >= LEAST_POPULATION or row[7] in {"PPLC", "PPLA"}


def packed(row: list[str], others: str, decimals: int) -> list[str]:
    kind = row[7] if row[7] == "PPLX" else ""
    latitude, longitude = (f"{float(degrees):.{decimals}f}" for degrees in row[4:6])
    return ["", row[1], "", others, latitude, longitude, "", kind, row[8], "", row[10], "", "", "", row[14]]


def towns(path: Path) -> Iterator[list[str]]:
    return (packed(row, other_names(row), 4) for row in rows_of(path) if row[7] not in NO_TOWNS and is_town(row))


def villages(path: Path) -> Iterator[list[str]]:
    return (packed(row, "", 2) for row in rows_of(path) if row[7] not in NO_TOWNS and not is_town(row))


def countries() -> Iterator[list[str]]:
    """ISO's names, of which "Korea, Republic of" is also turned round."""
    for entry in json.loads(ISO_COUNTRIES.read_text())["3166-1"]:
        names = [entry[kind] for kind in ("name", "official_name", "common_name") if kind in entry]
        names.append(" ".join(reversed(entry["name"].split(", ", 1))))
        yield [entry["alpha_2"], "|".join(dict.fromkeys(names))]


def postcodes(paths: list[Path]) -> Iterator[list[str]]:
    for path in paths:
        # Military codes have no state, and no place in the country.
        yield from ([*row[:3], "", row[4], "", "", "", "", *row[9:11]] for row in rows_of(path) if row[4])


def regions(path: Path, translations: Path) -> Iterator[list[str]]:
    """GeoNames' names for each region, and its code in ISO 3166-2 where one of them matches."""

    def core(name: str) -> str:
        return folded(KINDS_OF_REGION.sub("", name.casefold()))

    catalogues = [gettext.translation("geonames", translations, [language]) for language in REGION_LANGUAGES]
    iso_codes: dict[tuple[str, str], str] = {}
    for entry in sorted(json.loads(ISO_REGIONS.read_text())["3166-2"], key=lambda entry: "parent" in entry):
        country, code = entry["code"].split("-")
        iso_codes.setdefault((country, core(entry["name"])), code)
    for code, english, *_ in rows_of(path):
        names = [english, *(name for one in catalogues if (name := one.gettext(code)) != code)]
        names += [iso_codes[key] for name in names if (key := (code[:2], core(name))) in iso_codes][:1]
        # A number would be taken for GeoNames' own code of another region.
        yield [code, "|".join(dict.fromkeys(name for name in names if not name.isdigit()))]


def write(path: Path, rows: Iterable[list[str]]) -> None:
    text = "".join("\t".join(row) + "\n" for row in rows)
    path.write_bytes(gzip.compress(text.encode(), mtime=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--towns", type=Path, required=True, help="cities1000.txt")
    parser.add_argument("--regions", type=Path, required=True, help="admin1CodesASCII.txt")
    parser.add_argument("--translations", type=Path, required=True, help="the locale folder of libgeonames-common")
    parser.add_argument("--postcodes", type=Path, required=True, nargs="+", help="US.txt, and others like it")
    parser.add_argument("--out", type=Path, default=Path("src/files/places/data"))
    args = parser.parse_args()
    write(args.out / "towns.tsv.gz", towns(args.towns))
    write(args.out / "villages.tsv.gz", villages(args.towns))
    write(args.out / "countries.tsv.gz", countries())
    write(args.out / "regions.tsv.gz", regions(args.regions, args.translations))
    write(args.out / "postcodes.tsv.gz", postcodes(args.postcodes))


if __name__ == "__main__":
    main()
