"""What a hedge gives: each candidate design under each scenario."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from engine.data.schema import ACCOUNTS
from engine.problem.objective import OBJECTIVE_BY_NAME
from engine.runner.proof import relative_gap
from engine.studies.run import Run
from engine.studies.tables import frame, money, percent, problems_table, runs_table, soft_limits_table, verdicts_table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Candidate:
    name: str
    decisions: str  # in words; empty if it changes nothing
    rows: list[dict[str, Any]]  # as in the sheet Fixed design
    plans: dict[str, Run]  # by scenario: the best found with this design
    fails_in: list[str]  # the scenarios in which no plan with it keeps every rule
    expected: float | None  # None unless it has a plan in every scenario
    best_for: list[str]  # the scenarios whose own best it is

    def value(self, scenario: str) -> float | None:
        return self.plans[scenario].objective if scenario in self.plans else None


@dataclass(frozen=True)
class Hedge:
    runs: list[Run]
    probabilities: dict[str, float]
    objective_name: str
    candidates: list[Candidate] = field(default_factory=list)  # the best first
    status: str = "no plan"
    bound: float | None = None  # no one design has a better expected objective
    bound_note: str = ""

    @property
    def best(self) -> Candidate | None:
        return next((candidate for candidate in self.candidates if candidate.expected is not None), None)

    @property
    def objective(self) -> float | None:
        """The best design's expected objective."""
        return self.best.expected if self.best else None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    @property
    def accounts(self) -> dict[str, float]:
        """Expected, with the best design."""
        runs = [(self.probabilities[name], run) for name, run in self.best.plans.items()] if self.best else []
        return {account: sum(share * run.accounts[account] for share, run in runs) for account in ACCOUNTS if runs}

    def worst_case(self, candidate: Candidate) -> float | None:
        values = [run.objective or 0.0 for run in candidate.plans.values()]
        return None if candidate.expected is None else max(values, key=self._cost)

    def regret(self, candidate: Candidate, scenario: str) -> float | None:
        """How far it stays behind the best design for that scenario."""
        values = [value for other in self.candidates if (value := other.value(scenario)) is not None]
        value = candidate.value(scenario)
        return None if value is None else self._cost(value) - min(map(self._cost, values))

    def regrets(self, candidate: Candidate) -> tuple[float, float] | tuple[None, None]:
        """The expected and the largest."""
        if candidate.expected is None:
            return None, None
        regrets = {name: self.regret(candidate, name) or 0.0 for name in self.probabilities}
        return sum(self.probabilities[name] * regret for name, regret in regrets.items()), max(regrets.values())

    @property
    def verdicts(self) -> list[str]:
        if (best := self.best) is None:
            if self.status == "infeasible":
                return ["No one design has a plan that keeps every rule in every scenario."]
            is_over = all(run.state == "finished" for run in self.runs)
            return ["No design got a plan in every scenario in the time."] * is_over
        proof = f"No design can be more than {self.gap:.2%} better." if self.gap is not None else "There is no bound."
        worst = money(self.worst_case(best))
        sentences = [
            f"The best design for all scenarios is to {best.decisions or 'change nothing'}.",
            f"Its {self.objective_name} is expected to be {money(best.expected)}, and at worst {worst}.",
            f"{'It is proven the best.' if self.status == 'optimal' else proof} {self.bound_note}".strip(),
        ]
        for other in (other for other in self.candidates if other is not best and other.best_for):
            own = f"The design that is best for {' and '.join(other.best_for)}"
            if other.fails_in:
                sentences.append(f"{own} has no plan in {' and '.join(other.fails_in)}.")
            elif other.expected is not None:
                sentences.append(f"{own} is expected to do {money(abs(other.expected - (best.expected or 0)))} worse.")
        if foresight := round(self.regrets(best)[0] or 0.0, 2):
            sentences.append(f"Knowing beforehand which scenario comes would be worth {money(foresight)}.")
        return sentences

    def tables(self) -> dict[str, "pd.DataFrame"]:
        names, best = list(self.probabilities), self.best
        summary = ["design", "expected value", "worst case", "expected regret", "largest regret"]
        designs = frame(
            list(map(self._row, self.candidates)), [*summary, *names, "infeasible in", "best for", "decisions"]
        )
        if not any(each.fails_in for each in self.candidates):
            designs = designs.drop(columns=designs.columns[-3])
        regrets = [[each.name, *(self.regret(each, name) for name in names)] for each in self.candidates]
        pins = ["reactor", "location", "period", "slice", "action"]
        plans = list(best.plans.values()) if best else []
        accounts = [[name, total, *(run.accounts[name] for run in plans)] for name, total in self.accounts.items()]
        return {
            "Designs": designs,
            "Verdicts": verdicts_table(self.verdicts),
            "Regret": frame(regrets, ["design", *names]),
            "Decisions": frame([[row.get(name) for name in pins] for row in (best.rows if best else [])], pins),
            "Accounts": frame([row for row in accounts if any(row[1:])], ["account", "expected", *names]),
            "Probabilities": frame(
                [[n, percent(p)] for n, p in self.probabilities.items()], ["scenario", "probability %"]
            ),
            "Runs": runs_table(self.runs),
            "Soft limits": soft_limits_table(plans),
            "Problems": problems_table(self.runs),
        }

    def _row(self, each: Candidate) -> list[Any]:
        figures = [each.expected, self.worst_case(each), *self.regrets(each), *map(each.value, self.probabilities)]
        scenarios = map(", ".join, (each.fails_in, each.best_for))
        return [each.name, *figures, *scenarios, each.decisions or "change nothing"]

    def _cost(self, value: float) -> float:
        return OBJECTIVE_BY_NAME[self.objective_name].sign * value
