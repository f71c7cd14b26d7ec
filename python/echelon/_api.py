"""The functions of the package, one for each subcommand that analysts use."""

from __future__ import annotations

import functools
import warnings
from typing import Any, Callable, Union

import pandas as pd

from . import _core
from ._errors import InputError, InputWarning
from ._frames import Column, Path, Tables, to_frame, to_source
from ._options import Reading, Search, split, whole
from ._results import Explanation, Progress, Result, Study

Plan = Union[Tables, pd.DataFrame, Result]


def read(network: Tables, **reading: Any) -> dict[str, pd.DataFrame]:
    """Checks a network, and returns its tables in their standard form, to be edited and solved.

    Args:
        network: The path of a folder, a workbook or a benchmark file, or a dict of DataFrames that are named and
            shaped like the tables. NaN is an empty cell.
        **reading: As on the command line: `format`, `decimal`, `encoding`, `mapping`, `places`, `sum_demand` and
            `capacity`; and `settings`, a dict such as {"max_open_dcs": 3} that overrides the settings table.

    Raises:
        InputError: With every fault found. A DataFrame's header is row 1, so row n is `iloc[n - 2]`.
    """
    return {name: to_frame(columns) for name, columns in _load(network, Reading(**reading)).tables().items()}


def solve(
    network: Tables,
    time_limit: float | None = None,
    *,
    iterations: int | None = None,
    gap: float = 0,
    threads: int | None = None,
    searches: int | None = None,
    seed: int = 1,
    method: str = "portfolio",
    tabu_sizes: tuple[int, int, int] | None = None,
    start: Plan | None = None,
    baseline: Plan | None = None,
    progress: Callable[[Progress], object] | None = None,
    **reading: Any,
) -> Result:
    """Finds the cheapest plan. Ctrl-C ends the search, and returns the best plan so far.

    Args:
        network: As for `read`.
        time_limit: Seconds, reading included. With neither limit, the search stops when the plan is proven or it has
            stalled, and after 60 s at the latest.
        iterations: Steps of all searches together. Without a time limit, a seed then gives the same plan on any
            number of threads, and the same as on the command line.
        gap: Stop once the plan is proven within this fraction of the optimum.
        threads: By default, the cores that this process may use.
        searches: How many searches the portfolio has.
        seed: Of all random choices.
        method: "portfolio", or "paper" for the published baseline.
        tabu_sizes: Fixed sizes of the three lists: closed, opened and arcs. By default they are tuned online.
        start: A plan, as for `evaluate`, to start from. It is repaired where the data has changed.
        baseline: A plan to compare with, which may break limits. Mere assignments count as today, which pays for no
            change. The default is the table `today`.
        progress: Called on this thread about 20 times a second. If it raises, the search ends and so does this call,
            with that exception; KeyboardInterrupt counts as Ctrl-C.
        **reading: As for `read`.

    Raises:
        InputError: For bad data or options. A network that has no plan is not an error: see the result's `status`.
    """
    search = Search(time_limit, iterations, gap, threads, searches, seed, method, tabu_sizes).for_core()
    run = _load(network, Reading(**reading)).solve(
        search,
        _plan_source_or_none(start),
        _plan_source_or_none(baseline),
        None if progress is None else functools.partial(_tell, progress),
    )
    result = Result(run)
    for fault in result.warnings:
        warnings.warn(fault, RuntimeWarning, stacklevel=2)
    return result


def evaluate(network: Tables, plan: Plan | None = None, **reading: Any) -> Result:
    """Costs a plan's assignments with the cheapest upstream flows, and checks every limit.

    The status is "feasible", or "infeasible" with the broken limits in `explanation`. The cost is given either way.

    Args:
        network: As for `read`.
        plan: A DataFrame of assignments, with the columns customer and dc; a dict of a plan's tables; a Result; or
            the path of a plan. The default is the table `today`.
        **reading: As for `read`.
    """
    return Result(_load(network, Reading(**reading)).evaluate(_plan_source_or_none(plan)))


def explain(network: Tables, plan: Plan, time_limit: float | None = None, **options: Any) -> Explanation:
    """Says what each site, outage and limit of a plan is worth. Ctrl-C returns what has been found.

    Args:
        network: As for `read`.
        plan: As for `evaluate`.
        time_limit: Seconds, for all of it. Without one, it ends within 60 s.
        **options: As for `scenarios`.

    Raises:
        InputError: For bad data or options, and for a plan that breaks a limit.
    """
    reading, search = split({"time_limit": time_limit, **options})
    explanation = Explanation(*_load(network, reading).explain(_plan_source(plan), search.for_core()))
    for remark in explanation.warnings:
        warnings.warn(remark, RuntimeWarning, stacklevel=2)
    return explanation


def scenarios(
    network: Tables,
    edits: Path | pd.DataFrame,
    time_limit: float | None = None,
    *,
    start: Plan | None = None,
    baseline: Plan | None = None,
    **options: Any,
) -> Study:
    """Solves the network as "base", and then each what-if scenario. Ctrl-C returns what has been found.

    Args:
        network: As for `read`.
        edits: A DataFrame or a file with the columns scenario, edit, table, column, where, item, value and period.
            The files that a DataFrame appends are looked for from the working folder.
        time_limit: Seconds, for all scenarios together.
        start: A plan that the base starts from, so that it ends no dearer.
        baseline: As for `solve`. It is costed in each scenario.
        **options: Those of `read`, and those of `solve` from `iterations` to `tabu_sizes`.
    """
    reading, search = split({"time_limit": time_limit, **options})
    source = to_source({"scenarios": edits} if isinstance(edits, pd.DataFrame) else edits)
    if not isinstance(source, bytes) and not isinstance(edits, pd.DataFrame):
        raise TypeError("edits must be a DataFrame or a path")
    plans = _plan_source_or_none(start), _plan_source_or_none(baseline)
    return Study(_load(network, reading).scenarios(source, search.for_core(), *plans))


def greenfield(
    network: Tables,
    dcs: int | tuple[int, int] | range,
    time_limit: float | None = None,
    *,
    anywhere: bool = False,
    like: str | int | None = None,
    baseline: Plan | None = None,
    **options: Any,
) -> Study:
    """Finds where to put N DCs, for each N of a range. Ctrl-C returns what has been found.

    Args:
        network: As for `read`. Without a dcs table, the customers' own places are the candidates.
        dcs: One count; the fewest and the most, both included; or a range.
        time_limit: Seconds, for all counts together.
        anywhere: Keeps the DCs of the table, and adds new ones at any customer's place.
        like: The DC whose costs and capacity a new one has. By default it is free and unlimited.
        baseline: As for `solve`.
        **options: As for `scenarios`.
    """
    reading, search = split({"time_limit": time_limit, **options})
    if isinstance(dcs, range):
        if dcs.step != 1:
            raise InputError(f"dcs is {dcs}, but must rise in steps of 1")
        dcs = (dcs.start, dcs.stop - 1)
    fewest, most = dcs if isinstance(dcs, (tuple, list)) else (dcs, dcs)
    instance = _load(network, reading, candidates=(bool(anywhere), "" if like is None else str(like)))
    today = _plan_source_or_none(baseline)
    return Study(instance.greenfield(whole("dcs", fewest), whole("dcs", most), search.for_core(), today))


def tradeoff(
    network: Tables,
    against: str,
    time_limit: float | None = None,
    *,
    points: int | None = None,
    baseline: Plan | None = None,
    **options: Any,
) -> Study:
    """Finds the cheapest plans under several limits on CO2, distance or changes. Ctrl-C returns what has been found.

    Args:
        network: As for `read`.
        against: "co2", "distance" for the mean distance on the last leg, or "changes" for the DCs that change.
        time_limit: Seconds, for all points together.
        points: How many plans at most, both ends included. By default 6, or 12 against changes.
        baseline: As for `solve`.
        **options: As for `scenarios`.
    """
    reading, search = split({"time_limit": time_limit, **options})
    today = _plan_source_or_none(baseline)
    most = None if points is None else whole("points", points)
    return Study(_load(network, reading).tradeoff(against, most, search.for_core(), today))


def _load(network: Tables, reading: Reading, candidates: tuple[bool, str] | None = None) -> _core.Instance:
    return _core.Instance(to_source(network), reading.for_core(), candidates, _warn)


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=4)


def _tell(progress: Callable[[Progress], object], *state: Any) -> None:
    progress(Progress(*state))


def _plan_source(plan: Plan) -> bytes | dict[str, list[Column]]:
    if isinstance(plan, Result):
        if plan.cost is None:
            raise InputError(f"a result with the status {plan.status!r} has no plan")
        names = ("assignments", "dc_usage", "plant_usage", "plant_flows", "material_flows", "transfer_flows",
                 "plant_output", "stock_levels")
        return to_source({name: plan.tables[name] for name in names if name in plan.tables})
    return to_source({"assignments": plan} if isinstance(plan, pd.DataFrame) else plan)


def _plan_source_or_none(plan: Plan | None) -> bytes | dict[str, list[Column]] | None:
    return None if plan is None else _plan_source(plan)
