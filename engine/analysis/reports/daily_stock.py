"""The stock grid: each tank's balance, day by day."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.analysis.reports.goods import turnover
from engine.analysis.reports.labels import moments, names
from engine.analysis.stock_curves import TankCurve, tank_curves
from engine.check.result import Result
from engine.data.calendar import INSTANT, Grid
from engine.problem.problem import Problem

FLOWS = {"made": 1, "received": 1, "used": -1, "lifted": -1, "written off": -1, "recovery": 1}  # with their signs
_RARE = ("written off", "recovery")
_OWN_ROW = {"made": "made", "used": "used", "disposed": "written off"}  # all else is received or lifted
# From the mildest to the worst. From FIRST_BROKEN on, a rule is broken; below that, a penalty is paid.
STATES = (
    None,
    "under minimum, at a penalty",
    "over capacity, at a penalty",
    "outside end limits",
    "under minimum",
    "over capacity",
)
FIRST_BROKEN = 3


@dataclass(frozen=True, eq=False)
class StockGrid:
    problem: Problem
    edges: np.ndarray  # of the columns, in days
    places: list[tuple[str, str]]  # each stock's location and product
    opening: np.ndarray  # [stock], at the start of the horizon
    flows: dict[str, np.ndarray]  # each [stock, column], as is the state
    state: np.ndarray  # the worst in STATES, at the ends of the column's slices

    @classmethod
    def of(cls, result: Result) -> "StockGrid":
        problem, curves, by_slice = result.problem, tank_curves(result), _flows_by_slice(result)
        edges = _edges(max((curve.grid for curve in curves), key=len, default=problem.calendar.grid(1)))
        flows = {name: np.zeros((len(curves), len(edges) - 1)) for name in by_slice}
        state = np.zeros((len(curves), len(edges) - 1), dtype=int)
        for tank, curve in enumerate(curves):
            for name, amounts in by_slice.items():
                so_far = np.append(0.0, amounts[tank, : len(curve.grid)].cumsum())
                flows[name][tank] = np.diff(np.interp(edges, np.append(0.0, curve.grid.end), so_far))
            column = (np.searchsorted(edges, curve.grid.end - 1e-6) - 1).clip(0, len(edges) - 2)
            np.maximum.at(state[tank], column, _state(curve))
        places = [(curve.location, curve.product) for curve in curves]
        return cls(problem, edges, places, np.array([curve.opening for curve in curves]), flows, state)

    def under(self, labels: Sequence[tuple[str, str] | None]) -> "StockGrid":
        """The stocks with one label added up, and those with none left out."""
        places = {label: place for place, label in enumerate(dict.fromkeys(filter(None, labels)))}
        kept, to = [i for i, label in enumerate(labels) if label], [places[label] for label in labels if label]

        def joined(values: np.ndarray, how: np.ufunc = np.add) -> np.ndarray:
            total = np.zeros((len(places), *values.shape[1:]), dtype=values.dtype)
            how.at(total, np.array(to, dtype=np.intp), values[kept])
            return total

        flows = {name: joined(values) for name, values in self.flows.items()}
        return StockGrid(
            self.problem, self.edges, list(places), joined(self.opening), flows, joined(self.state, np.maximum)
        )

    def figures(self) -> dict[str, np.ndarray]:
        """Each [stock, column], in the order of the grid's rows."""
        net = np.sum([FLOWS[name] * values for name, values in self.flows.items()], axis=0)
        closing = self.opening[:, None] + net.cumsum(axis=1)
        figures = {"opening": np.column_stack([self.opening, closing[:, :-1]]), **self.flows, "closing": closing}
        figures = {name: values.round(6) + 0.0 for name, values in figures.items()}
        return figures | {"days of cover": self._cover(figures["closing"])}

    def _cover(self, closing: np.ndarray) -> np.ndarray:
        """How long the stock would last if no more came in. After the horizon, it leaves at its average rate."""
        cover, edges = np.full(closing.shape, np.nan), self.edges
        for stock, leaving in enumerate(self.flows["used"] + self.flows["lifted"]):
            gone = np.append(0.0, leaving.clip(min=0).cumsum())
            if gone[-1] > 1e-6:
                times, gone = np.append(edges, 2 * edges[-1]), np.append(gone, 2 * gone[-1])
                empty = gone[1:-1] + closing[stock].clip(min=0)
                at = np.searchsorted(gone, empty + 1e-6, side="right").clip(max=len(gone) - 1) - 1
                until = times[at] + np.diff(times)[at] * (empty - gone[at]) / np.diff(gone)[at]
                cover[stock] = np.where(closing[stock] < 0, 0.0, (until - edges[1:]).clip(min=0))
        return cover

    @property
    def headings(self) -> list[str]:
        """A day by its date or number, and a period by its name."""
        calendar, periods, headings = self.problem.calendar, self.problem.calendar.grid(1), []
        for start, days in zip(self.edges[:-1].tolist(), np.diff(self.edges).tolist(), strict=True):
            period, day = periods.slice_at(start), calendar.date_of(start)
            if abs(days - periods.days[period]) < 1e-6 and (day is None or days > 1 + INSTANT):
                headings.append(calendar.names[period])
            elif day is None:
                headings.append(f"Day {int(start + INSTANT) + 1}")
            else:
                headings.append(f"{day:%a} {day.day} {day:%b}" + (f" {day:%Y}" if calendar.horizon_days > 365 else ""))
        return headings

    def table(self) -> pd.DataFrame:
        calendar, width = self.problem.calendar, len(self.edges) - 1
        stock, starts = np.repeat(np.arange(len(self.places)), width), np.tile(self.edges[:-1], len(self.places))
        periods = np.searchsorted(calendar.start, starts + INSTANT) - 1
        return pd.DataFrame(
            {
                "location": names((place[0] for place in self.places), stock),
                "product": names((place[1] for place in self.places), stock),
                "period": names(calendar.names, periods),
                "day": np.floor(starts + INSTANT).astype(int) + 1,
                **moments(self.problem, "date", starts),
                **{name: values.ravel() for name, values in self.figures().items()},
                "breach": np.array(STATES, dtype=object)[self.state.ravel()],
            }
        )


def stock_grid(result: Result) -> pd.DataFrame:
    """A row for each tank and day, or for each slice where those are longer than a day."""
    return StockGrid.of(result).table()


def _edges(finest: Grid) -> np.ndarray:
    """Slices of up to a day are joined to days. A plan doesn't say what happens within a longer one."""
    is_long, horizon = finest.days > 1 + INSTANT, finest.end[-1]
    days = np.arange(1.0, horizon - 1e-6)
    days = days[~is_long[np.searchsorted(finest.start, days + INSTANT) - 1]]
    return np.unique(np.concatenate([[0.0, horizon], days, finest.start[is_long], finest.end[is_long]]).round(7))


def _flows_by_slice(result: Result) -> dict[str, np.ndarray]:
    """Each [tank, S], and positive in its usual direction."""
    received, lifted = turnover(result, (cause for cause in result.movements if cause not in _OWN_ROW))
    flows = {"received": received, "lifted": lifted, "recovery": np.zeros_like(received)}
    for cause, name in _OWN_ROW.items():
        entering, leaving = turnover(result, [cause])
        flows[name] = entering - leaving if FLOWS[name] > 0 else leaving - entering
    for tank, recovered in enumerate(result.recovered):
        flows["recovery"][tank, : len(recovered)] = recovered
    return {name: flows[name] for name in FLOWS if name not in _RARE or flows[name].any()}


def _state(curve: TankCurve) -> np.ndarray:
    return curve.is_under * 1 + (curve.is_over & ~curve.is_under) * 2 + curve.is_broken * FIRST_BROKEN
