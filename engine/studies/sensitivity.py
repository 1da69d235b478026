"""How the result and the investments answer when demand, prices and costs are varied one at a time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from engine.data.case import Case
from engine.data.factors import scaled_cells
from engine.data.findings import CaseError
from engine.data.scenarios import BASE, apply_scenario
from engine.methods.options import Options
from engine.problem.problem import Problem
from engine.runner.cases import prepare
from engine.runner.process import Stop
from engine.runner.solving import check_options
from engine.studies.batch import Batch
from engine.studies.comparison import differ_surely
from engine.studies.run import Job, Run, starting_from
from engine.studies.tables import TOO_CLOSE, design_decisions, frame, problems_table, runs_table, soft_limits_table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Factor:
    name: str
    accounts: tuple[str, ...]  # it matters only if an objective counts one of them; none means always
    columns: dict[str, tuple[str, ...]]  # by sheet


FACTORS = (
    Factor("Demand", (), {"Demand": ("quantity", "minimum")}),
    Factor("Sales prices", ("revenue",), {"Demand": ("price",)}),
    Factor("Purchase prices", ("purchase",), {"Purchases": ("price", "burn value"), "Price breaks": ("price",)}),
    Factor(
        "Production costs", ("production",), {"Modes": ("cost per day",), "Recipes": ("cost",), "Blends": ("cost",)}
    ),
    Factor(
        "Changeover costs",
        ("changeover",),
        {"Modes": ("start cost",), "Changeovers": ("cost",), "Tank farm": ("switch cost",)},
    ),
    Factor("Holding costs", ("holding",), {"Tanks": ("holding cost", "rent cost", "disposal cost")}),
    Factor("Transport costs", ("transport",), {"Lanes": ("cost",)}),
    Factor(
        "Voyage costs",
        ("voyage",),
        {
            "Vessels": ("cost per mile", "ballast cost per mile", "voyage cost", "demurrage"),
            "Routes": ("cost",),
            "Locations": ("port fee", "handling cost"),
        },
    ),
    Factor(
        "Fixed costs",
        ("fixed",),
        {"Reactors": ("fixed cost per day",), "Locations": ("fixed cost per day",), "Vessels": ("hire per day",)},
    ),
    Factor("Budget costs", ("budget",), {"Budgets": ("shortfall cost", "excess cost")}),
    Factor(
        "Investment costs",
        ("design",),
        {"Reactors": ("opening cost", "closing cost", "continuation cost"), "Locations": ("purchase cost",)},
    ),
)


@dataclass(frozen=True)
class Bar:
    """The objective with a factor at its lowest and highest; None where that run has no plan."""

    name: str
    low: float | None
    high: float | None
    note: str = ""


@dataclass(frozen=True)
class Sensitivity:
    runs: list[Run]  # the base case first
    factors: list[str]
    spread: float

    @property
    def base(self) -> float | None:
        return _objective(self.runs[0])

    @property
    def objective_name(self) -> str:
        return self.runs[0].objective_name

    @property
    def bars(self) -> list[Bar]:
        """For a tornado chart: the widest first."""
        return sorted(map(self._bar, self.factors), key=self._width, reverse=True)

    @property
    def investments(self) -> "pd.DataFrame":
        """Each design decision of any run. It holds if every run has a plan that takes it."""
        planned, rows = [run for run in self.runs if run.is_result], []
        for decision, taken in design_decisions(planned).items():
            without = [run.name for run, own in zip(planned, taken, strict=True) if not own]
            periods = dict.fromkeys(period for own in taken for period in own)
            holds = "no" if without else "yes" if len(planned) == len(self.runs) else "in every run with a plan"
            if not without and any(decision == f"open {name}" for run in self.runs for name in run.refunded):
                holds = "only because the horizon refunds it"
            count = f"{len(planned) - len(without)} of {len(self.runs)}"
            rows.append([decision, holds, count, ", ".join(periods), ", ".join(without)])
        return frame(rows, ["decision", "holds", "runs", "periods", "not taken in"])

    def tables(self) -> dict[str, "pd.DataFrame"]:
        low, high = _label(-self.spread), _label(self.spread)
        bars: list[list[Any]] = [
            [bar.name, bar.low, bar.high, self._change(bar.low), self._change(bar.high), bar.note] for bar in self.bars
        ]
        return {
            "Tornado": frame(
                bars, ["factor", f"at {low}", f"at {high}", f"change at {low}", f"change at {high}", "note"]
            ),
            "Investments": self.investments,
            "Runs": runs_table(self.runs),
            "Soft limits": soft_limits_table(self.runs),
            "Problems": problems_table(self.runs),
        }

    def _bar(self, factor: str) -> Bar:
        by_name, notes = {run.name: run for run in self.runs}, []
        ends = {label: by_name[f"{factor} {label}"] for label in map(_label, (-self.spread, self.spread))}
        for label, run in ends.items():
            if not run.is_over:
                continue
            if not run.is_result:
                notes.append(f"{label}: {run.status if run.state == 'finished' else run.state}")
            elif self.runs[0].is_result and not differ_surely(self.runs[0], run):
                notes.append(f"{label}: {TOO_CLOSE}")
        low, high = ends.values()
        return Bar(factor, _objective(low), _objective(high), "; ".join(notes))

    def _width(self, bar: Bar) -> float:
        values = [value for value in (bar.low, bar.high, self.base) if value is not None]
        return max(values) - min(values) if values else 0.0

    def _change(self, value: float | None) -> float | None:
        return None if value is None or self.base is None else value - self.base


def sensitivity(
    case: Case,
    options: Options | None = None,
    *,
    spread: float = 0.2,
    steps: int = 1,
    scenario: str | None = None,
    on_progress: Callable[[Sensitivity], None] | None = None,
    stop: Stop | None = None,
    folder: str | PathLike[str] | None = None,
    cluster: str | None = None,
) -> Sensitivity:
    """Solve the case, then vary each factor that bears on its objective, in `steps` steps each way up to ±`spread`.

    The other arguments are as for `compare`.
    """
    options = options or Options()
    check_options(options)
    if not 0 < spread < 1 or steps < 1:
        raise CaseError("The spread must be a share above 0 and below 1, such as 0.2, and the steps at least 1.")
    problem, case = prepare(case, scenario)[0], apply_scenario(case, scenario)
    factors = [factor for factor in FACTORS if _bears_on(problem, factor)]
    if not factors:
        raise CaseError("The case has no demand, price or cost that its objective counts, so there is nothing to vary.")
    changes = [spread * (step / steps) for step in range(-steps, steps + 1) if step]
    variants = {f"{factor.name} {_label(change)}": (factor, change) for factor in factors for change in changes}
    names = [factor.name for factor in factors]
    batch = Batch(lambda runs: Sensitivity(runs, names, spread), on_progress, stop, folder, cluster)
    batch.runs = {name: Run(name) for name in (BASE, *variants)}
    [first] = batch.do([base := Job(BASE, case, None, options)])
    case = starting_from(case, first.sheets, options)
    jobs = [Job(name, varied(case, *variant), None, options) for name, variant in variants.items()]
    batch.do(jobs)
    batch.share_plans([base, *jobs])
    return batch.study


def varied(case: Case, factor: Factor, change: float) -> Case:
    tables = dict(case.tables)
    for sheet, names in factor.columns.items():
        table = tables[sheet] = case[sheet].copy()
        for name in names:
            for row in scaled_cells(case, {"sheet": sheet, "column": name})[0]:
                table.columns[name][row] = table.column(name)[row] * (1 + change)
    return replace(case, tables=tables)


def _bears_on(problem: Problem, factor: Factor) -> bool:
    objectives = filter(None, (problem.objective, problem.second_objective))
    counted = not factor.accounts or any(name in each.weights for each in objectives for name in factor.accounts)
    return counted and any(any(problem.case[sheet].column(n)) for sheet, names in factor.columns.items() for n in names)


def _objective(run: Run) -> float | None:
    return None if run.state == "failed" else run.objective


def _label(change: float) -> str:
    return f"{100 * change:+.4g}%"
