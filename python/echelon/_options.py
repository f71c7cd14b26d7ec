"""The keyword arguments that the functions share, named as on the command line."""

from __future__ import annotations

import dataclasses
import operator
import os
from collections.abc import Mapping, Sequence
from typing import Any

from ._errors import InputError
from ._frames import Path


@dataclasses.dataclass
class Reading:
    """How the input is read."""

    format: str = "tables"
    settings: Mapping[str, object] | None = None
    decimal: str | None = None
    encoding: str | None = None
    mapping: Path | None = None
    sum_demand: bool = False
    capacity: float | None = None
    places: Path | Sequence[Path] = ()

    def for_core(self) -> dict[str, Any]:
        settings = [(name, _setting_text(value)) for name, value in (self.settings or {}).items()]
        places = [self.places] if isinstance(self.places, (str, os.PathLike)) else self.places
        return {
            "format": str(self.format),
            "settings": settings,
            "decimal": None if self.decimal is None else str(self.decimal),
            "encoding": None if self.encoding is None else str(self.encoding),
            "mapping": None if self.mapping is None else os.fsencode(self.mapping),
            "sum_demand": bool(self.sum_demand),
            "capacity": _number("capacity", self.capacity),
            "places": [os.fsencode(path) for path in places],
        }


@dataclasses.dataclass
class Search:
    """How the search runs, and when it stops."""

    time_limit: float | None = None
    iterations: int | None = None
    gap: float = 0
    threads: int | None = None
    searches: int | None = None
    seed: int = 1
    method: str = "portfolio"
    tabu_sizes: tuple[int, int, int] | None = None

    def for_core(self) -> dict[str, Any]:
        if self.tabu_sizes is not None and len(self.tabu_sizes) != 3:
            raise InputError("tabu_sizes must be three numbers: closed, opened and arcs")
        return {
            "time_limit": _number("time_limit", self.time_limit),
            "iterations": None if self.iterations is None else whole("iterations", self.iterations, bits=64),
            "gap": _number("gap", self.gap) or 0,
            "threads": None if self.threads is None else whole("threads", self.threads),
            "searches": None if self.searches is None else whole("searches", self.searches),
            "seed": whole("seed", self.seed, bits=64),
            "method": str(self.method),
            "tabu_sizes": None if self.tabu_sizes is None else [whole("tabu_sizes", n) for n in self.tabu_sizes],
        }


def split(options: Mapping[str, Any]) -> tuple[Reading, Search]:
    """Raises TypeError for an unknown name."""
    of_reading = {field.name for field in dataclasses.fields(Reading)}
    return (
        Reading(**{name: value for name, value in options.items() if name in of_reading}),
        Search(**{name: value for name, value in options.items() if name not in of_reading}),
    )


def whole(name: str, value: Any, bits: int = 32) -> int:
    """An integer that fits the extension's type."""
    if not hasattr(value, "__index__") or abs(value) >= 2 ** (bits - 1):
        raise InputError(f"{name} is {value!r}, not a whole number below 2**{bits - 1}")
    return operator.index(value)


def _number(name: str, value: Any) -> float | None:
    if value is not None and not hasattr(value, "__float__"):
        raise InputError(f"{name} is {value!r}, not a number")
    return None if value is None else float(value)


def _setting_text(value: object) -> str:
    """A float with three decimals gets an exponent, since as text its point could be a thousands mark."""
    if isinstance(value, float) and f"{value}"[-4:-3] == ".":
        return f"{value:.16e}"
    return "" if value is None else str(value)
