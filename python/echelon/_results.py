"""What the functions return."""

from __future__ import annotations

import functools
import html
import json
import os
import warnings
from typing import Any, NamedTuple, Sequence, Union

import pandas as pd

from . import _core
from ._frames import Path, to_frame

Name = Union[str, int, float]

_NAMES_SHOWN = 8


class Progress(NamedTuple):
    """The state of a running search. The cost and the bound are None until there is one."""

    seconds: float
    cost: float | None
    lower_bound: float | None
    iterations: int


class _OfOtherRelease:
    """Stands for the extension's object where a pickle comes from a release whose bytes this one cannot read."""

    def __init__(self, state: tuple[str, bytes]) -> None:
        self.state = state

    def save(self, folder: bytes, workbook: bool) -> None:
        raise ValueError(f"this was pickled by Echelon {self.state[0]}, and only that release can save it")


def _pickled(core: _core.Run | _core.Study | _OfOtherRelease) -> tuple[str, bytes]:
    return core.state if isinstance(core, _OfOtherRelease) else (_core.version, core.to_bytes())


def _unpickled(kind: type[_core.Run] | type[_core.Study], state: tuple[str, bytes]) -> Any:
    return kind.from_bytes(state[1]) if state[0] == _core.version else _OfOtherRelease(state)


class Result:
    """A plan, and what is known of it. Without a plan the figures are None, and the tables have no rows.

    Attributes:
        status: "optimal" or "infeasible", both proven; "feasible"; or "none_found".
        stop_reason: "proven", "gap", "time_limit", "iterations", "stalled", "interrupted" or "evaluated".
        cost: The plan's total cost.
        lower_bound: No plan costs less. None if nothing is known.
        gap: (cost - lower_bound) / cost.
        cost_breakdown: The cost by kind, such as "dc_fixed" and "customer_freight".
        open_dcs: The names of the open DCs, in the last period if there are periods.
        explanation: Why there is no plan, or which limits an evaluated plan breaks. One sentence each.
        notes: Advice on the model.
        warnings: Faults that the solver caught in itself. The plan is still verified, but has no bound.
        seconds: The wall time of the call.
        baseline_cost: The cost of the `baseline` that was given, if one was.
        saving: What the plan saves on the baseline. None also if the baseline leaves goods undelivered or unpriced.
        co2: What the plan emits.
        saving_on_mean_design: Under a fixed design, what it saves on the design that is best for the mean demand.
            Infinite if that has no plan in some period.
        saving_by_reassigning: The part of `saving` that needs no other sites than the baseline's, if it is known.
        business_case: Against the baseline, if there is a `saving`: "one_off_cost", "yearly_saving", "payback_years",
            "present_value" and more, as in summary.json.
        assumptions: All that was assumed, converted or left out of the input. One sentence each.
    """

    status: str
    stop_reason: str
    cost: float | None
    lower_bound: float | None
    gap: float | None
    cost_breakdown: dict[str, float]
    open_dcs: list[Name]
    explanation: list[str]
    notes: list[str]
    warnings: list[str]
    seconds: float
    baseline_cost: float | None
    saving: float | None
    co2: float | None = None
    saving_on_mean_design: float | None = None
    saving_by_reassigning: float | None = None
    business_case: dict[str, Any] | None = None
    assumptions: Sequence[str] = ()

    def __init__(self, run: _core.Run) -> None:
        self._run = run
        vars(self).update(run.facts())

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "tables": self.tables, "_run": _pickled(self._run)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _run=_unpickled(_core.Run, state["_run"]))

    @functools.cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table that `save` writes, by name."""
        return {name: to_frame(columns) for name, columns in self._run.tables().items()}

    @property
    def assignments(self) -> pd.DataFrame:
        """Who serves each customer, with load, freight cost, mode, lead time and distance."""
        return self.tables["assignments"]

    @property
    def dc_usage(self) -> pd.DataFrame:
        """Each DC: whether it is open, its load and its costs."""
        return self.tables["dc_usage"]

    @property
    def plant_usage(self) -> pd.DataFrame:
        """Each plant: whether it is open, and how much of it is used."""
        return self.tables["plant_usage"]

    @property
    def plant_flows(self) -> pd.DataFrame:
        """Products from plants to DCs."""
        return self.tables["plant_flows"]

    @property
    def material_flows(self) -> pd.DataFrame:
        """Materials from suppliers to plants."""
        return self.tables["material_flows"]

    @property
    def transfer_flows(self) -> pd.DataFrame:
        """Products from DCs to DCs. Empty unless the network has a transfer leg."""
        return self.tables.get("transfer_flows", pd.DataFrame(columns=["from_dc", "to_dc", "product", "quantity"]))

    @property
    def plant_output(self) -> pd.DataFrame:
        """What each plant makes, and on which line."""
        return self.tables["plant_output"]

    @property
    def stock_levels(self) -> pd.DataFrame:
        """What each site keeps at the end of each period. Empty without storage."""
        return self.tables.get("stock_levels", pd.DataFrame(columns=["kind", "site", "product", "quantity", "period"]))

    @property
    def line_usage(self) -> pd.DataFrame:
        """Which lines run, and how full they are. Empty without lines."""
        return self.tables.get("line_usage", pd.DataFrame(columns=["plant", "line", "runs", "used"]))

    @property
    def lane_usage(self) -> pd.DataFrame:
        """The weight, trucks and charges of the lanes that have any."""
        columns = ["leg", "origin", "destination", "mode", "weight", "trucks", "cost"]
        return self.tables.get("lane_usage", pd.DataFrame(columns=columns))

    @property
    def unmet_demand(self) -> pd.DataFrame:
        """What is not served. Empty unless the network has an unmet cost."""
        return self.tables.get("unmet_demand", pd.DataFrame(columns=["customer", "product", "share", "load", "cost"]))

    @property
    def site_changes(self) -> pd.DataFrame:
        """What opens, closes and changes size, and when. Empty without periods, a budget or costs of change."""
        return self.tables.get("site_changes", pd.DataFrame(columns=["kind", "site", "change", "cost"]))

    @property
    def period_costs(self) -> pd.DataFrame:
        """What each period costs. Empty without periods."""
        return self.tables.get("period_costs", pd.DataFrame(columns=["period", "running_cost", "change_cost"]))

    @property
    def cost_to_serve(self) -> pd.DataFrame:
        """The whole cost by customer and product, from material to door."""
        return self.tables.get("cost_to_serve", pd.DataFrame(columns=["customer", "product", "quantity", "cost"]))

    @property
    def alternatives(self) -> pd.DataFrame:
        """The best plans with other sets of DCs. Empty for an evaluated plan."""
        return self.tables.get("alternatives", pd.DataFrame())

    @property
    def moved_customers(self) -> pd.DataFrame:
        """The customers whose source differs from the baseline's. Empty without a baseline."""
        return self.tables.get("moved_customers", pd.DataFrame())

    def save(self, folder: Path, *, workbook: bool = False) -> None:
        """Writes the folder that the command line would, with report.html, and with `workbook` also plan.xlsx.

        Raises:
            ValueError: There is no plan, or it would overwrite an input or a file that Echelon did not write.
            OutputError: The folder cannot be written.
        """
        _warn_of([self._run.save(os.fsencode(folder), workbook)])

    def _lines(self) -> list[tuple[str, str]]:
        lines = [("status", f"{self.status} ({self.stop_reason}, {self.seconds:.2f} s)")]
        if self.cost is not None:
            lines.append(("cost", _money(self.cost)))
            if self.lower_bound is not None and self.gap is not None:
                lines.append(("lower bound", f"{_money(self.lower_bound)} (gap {self.gap:.3%})"))
            if self.baseline_cost is not None:
                incomplete = "none, since the baseline does not deliver all goods"
                lines.append(("saving", incomplete if self.saving is None else _money(self.saving)))
            names = ", ".join(map(str, self.open_dcs[:_NAMES_SHOWN]))
            lines.append(("open DCs", f"{len(self.open_dcs)}: {names}{', ...' * (len(self.open_dcs) > _NAMES_SHOWN)}"))
        for label, sentences in (("because", self.explanation), ("note", self.notes), ("warning", self.warnings)):
            lines += [(label, sentence) for sentence in sentences[:_NAMES_SHOWN]]
        return lines

    def __repr__(self) -> str:
        return "\n".join(f"{label:12}{text}" for label, text in self._lines())

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th>{label}</th><td style="text-align: left">{html.escape(text)}</td></tr>'
            for label, text in self._lines()
        )
        # The classes keep a notebook from typesetting what stands between two dollar signs.
        return f'<table class="tex2jax_ignore mathjax_ignore">{rows}</table>'


class Study:
    """Several solves of one network, from `scenarios`, `greenfield` or `tradeoff`.

    Attributes:
        table: A row for each, as in comparison.csv or frontier.csv.
    """

    def __init__(self, study: _core.Study) -> None:
        self._study = study
        self.table: pd.DataFrame = to_frame(study.table())

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "results": self.results, "_study": _pickled(self._study)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _study=_unpickled(_core.Study, state["_study"]))

    @functools.cached_property
    def results(self) -> dict[str | int, Result]:
        """By the scenario's name, of which the first is "base", by the number of DCs, or by the point from 1."""
        return {key: Result(run) for key, run in self._study.results().items()}

    def save(self, folder: Path, *, workbook: bool = False) -> None:
        """Writes the table, its page, and a folder for each plan. It raises as `Result.save` does."""
        _warn_of(self._study.save(os.fsencode(folder), workbook))

    def _overview(self) -> pd.DataFrame:
        columns = ["scenario", "dcs", "status", "cost", "change", "saving", "gap", "open_dc_count"]
        if self.table.filter(["today_cost"]).notna().any(axis=None):
            columns.append("saving_on_today")
        if "price" in self.table:
            columns += ["co2", "mean_distance", "price"]
        if (self.table["gap"] > 0).any():
            columns += ["least_change", "most_change", "least_saving", "most_saving", "least_price", "most_price"]
        return self.table.filter(columns)

    def __repr__(self) -> str:
        return str(self._overview().to_string(index=False))

    def _repr_html_(self) -> str:
        return str(self._overview().to_html(index=False, na_rep="", classes="tex2jax_ignore mathjax_ignore"))


class Explanation:
    """Why a plan is as it is, from `explain`.

    Attributes:
        cost: That of the plan, which the extra costs come on top of.
        site_values: What it costs to have each site the other way, with all else decided anew.
        outages: What it costs if an open site sends nothing, and no other site changes.
        limit_values: What easing each limit by one unit saves.
        warnings: What is missing for lack of time, and whether a cheaper plan was found.
    """

    _inputs: Sequence[bytes] = ()

    def __init__(self, document: str, inputs: list[bytes], tables: dict[str, dict[str, Any]]) -> None:
        self._document = document
        self._inputs = inputs
        facts = json.loads(document)
        self.cost: float = facts["cost"]
        self.warnings: list[str] = facts["warnings"]
        self.site_values: pd.DataFrame = to_frame(tables["site_values"])
        self.outages: pd.DataFrame = to_frame(tables["outages"])
        self.limit_values: pd.DataFrame = to_frame(tables["limit_values"])

    def save(self, folder: Path, *, workbook: bool = False) -> None:
        """Writes the three tables and their page. It raises as `Result.save` does."""
        _core.save_explanation(self._document, list(self._inputs), os.fsencode(folder), workbook)

    def __repr__(self) -> str:
        open_sites = self.site_values[self.site_values["open"] == 1]
        return str(open_sites.filter(["kind", "site", "extra_cost", "lower_bound"]).to_string(index=False))


def _warn_of(remarks: list[str]) -> None:
    for remark in filter(None, remarks):
        warnings.warn(remark, RuntimeWarning, stacklevel=3)


def _money(amount: float) -> str:
    return f"{amount:,.2f}" if abs(amount) >= 1 else f"{amount:.4g}"
