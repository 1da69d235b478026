"""One design for all scenarios: a two-stage stochastic program, in which operations adapt to each scenario.

Each scenario's own solve gives a candidate design, and together they give the wait-and-see bound. Every candidate is
then held and solved under every scenario. If a gap is left, the joint model goes on from the best, for a tighter
bound and for designs that no scenario would choose.
"""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import product
from math import inf
from os import PathLike
from statistics import fmean

from engine.analysis.comparing.horizons import same_periods
from engine.check.replay import ABSOLUTE, RELATIVE
from engine.data.case import Case
from engine.data.findings import CaseError
from engine.methods.options import Options, core_count
from engine.problem.build import build_problem
from engine.runner.cases import require_inputs
from engine.runner.process import Stop
from engine.runner.solving import check_options
from engine.studies.batch import Batch
from engine.studies.designs import Design, Step, design_of, design_rows, for_objective_alone, holding, in_words
from engine.studies.hedging.answer import Candidate, Hedge
from engine.studies.hedging.joint import JointJob
from engine.studies.hedging.probabilities import likely_scenarios
from engine.studies.run import Job, Run, checked, run_name, starting_from, with_result
from engine.studies.workers import LEAST_S

# Of the time that is left at each stage.
_OWN, _HELD, _JOINT, _LAST = 0.25, 0.4, 0.6, 0.8
_WORTH_A_RUN_S = 1.5 * LEAST_S
_POOR = 0.1  # a gap from which the solver's own heuristics are worth more than a start
_FINE = 12  # slices, beyond which merged periods give a candidate sooner than the relaxed model

Pair = tuple[Design, str]  # a design in a scenario


def hedge(
    case: Case,
    probabilities: Mapping[str, float] | None = None,
    options: Options | None = None,
    *,
    on_progress: Callable[[Hedge], None] | None = None,
    stop: Stop | None = None,
    folder: str | PathLike[str] | None = None,
    cluster: str | None = None,
) -> Hedge:
    """Find the design with the best expected objective. The time limit holds for the whole hedge.

    `probabilities` are by scenario, or "Base case"; by default those in the sheet Scenarios. The other arguments are
    as for `compare`.
    """
    options = options or Options()
    check_options(options)
    search = _Hedging(case, likely_scenarios(case, probabilities), options)
    return search.run(Batch(lambda runs: replace(search.found, runs=runs), on_progress, stop, folder, cluster))


class _Hedging:
    def __init__(self, case: Case, probabilities: dict[str | None, float], options: Options) -> None:
        self._deadline = time.monotonic() + options.time_limit_s
        require_inputs(case, *probabilities)
        self._case, self._probabilities, self._options = case, probabilities, options
        # The gaps of the runs add up, and would blur which design is the best.
        self._finer = replace(options, gap=min(options.gap, max(options.gap / 100, Options.gap)))
        self._scenarios = {run_name(scenario): scenario for scenario in probabilities}
        self._shares = {name: probabilities[scenario] for name, scenario in self._scenarios.items()}
        self._cases = {name: for_objective_alone(case, scenario) for name, scenario in self._scenarios.items()}
        self._problems = {name: build_problem(made) for name, made in self._cases.items()}
        self._first = next(iter(self._problems.values()))
        self._sign = self._first.objective.sign
        self._require_comparable()
        self._plans: dict[Design, dict[str, Run]] = {}  # the best, by design and scenario
        self._fails: set[Pair] = set()
        self._proven: set[Pair] = set()
        self._tried: set[Pair] = set()
        self._floors: dict[Pair, float] = {}  # bounds on the cost
        self._bounds: list[float] = []  # on the expected cost
        self._note = ""
        self.found = Hedge([], self._shares, self._first.objective.name)

    def _require_comparable(self) -> None:
        first = next(iter(self._problems))
        for name, problem in self._problems.items():
            if problem.objective is not self._first.objective:
                raise CaseError(f"{first} and {name} have different objectives, so they have no expected one.")
            if not same_periods(self._first.calendar, problem.calendar):
                raise CaseError(f"{first} and {name} cover different periods, so one design can't serve both.")

    def run(self, batch: Batch[Hedge]) -> Hedge:
        own = self._do(batch, [Job(name, made, None, self._finer) for name, made in self._cases.items()], _OWN)
        for name, run in zip(self._cases, own, strict=True):
            self._offer(name, run)
        # A plan for one scenario often keeps the rules of another, and is then a floor for its design there.
        for name, run in product(self._cases, own):
            if run.name != name:
                self._offer(name, Run(name, sheets=run.sheets), is_borrowed=True)
        self._wait_and_see(own)
        if any(run.status == "infeasible" or (run.state == "failed" and not run.has_plan) for run in own):
            return self._sum_up(batch)
        self._hold(batch, self._untried(), _HELD)
        if self._sum_up(batch).status in ("feasible", "no plan") and not batch.is_stopped():
            self._solve_jointly(batch)
        is_exact = (gap := self._sum_up(batch).gap) is not None and gap <= self._finer.gap
        if is_exact:  # a candidate that came too late to matter
            self._plans = {design: plans for design, plans in self._plans.items() if plans}
        self._hold(batch, self._untried() + ([] if is_exact else self._worth_another_run()), _LAST)
        return self._sum_up(batch)

    @property
    def _is_fine(self) -> bool:
        return not self._first.vessels and any(len(reactor.grid) > _FINE for reactor in self._first.reactors)

    def _do(self, batch: Batch[Hedge], jobs: list[Job], share: float) -> list[Run]:
        return batch.do(jobs, share * max(0.0, self._deadline - time.monotonic()))

    def _offer(self, name: str, run: Run, is_borrowed: bool = False) -> bool:
        """Whether it has a plan of that scenario."""
        if (result := checked(self._problems[name], run.sheets)) is None or not result.keeps_rules:
            return False
        plans = self._plans.setdefault(design := design_of(result.problem, result.plan.design), {})
        if not is_borrowed:
            self._tried.add((design, name))
        if run.bound is not None:
            self._floors[design, name] = max(self._floor(design, name), self._sign * run.bound)
        if run.status == "optimal":
            self._proven.add((design, name))
        if result.cost < self._cost(design, name):
            plans[name] = with_result(Run(name, "finished", "feasible"), self._case, self._scenarios[name], result)
        return True

    def _wait_and_see(self, own: list[Run]) -> None:
        bounds = [run.bound for run in own if run.bound is not None]
        if any(run.status == "infeasible" for run in own):
            self._bounds.append(inf)
        elif len(bounds) == len(own):
            expected = sum(share * bound for share, bound in zip(self._shares.values(), bounds, strict=True))
            self._bounds.append(self._sign * expected)
        self._note = next((run.bound_note for run in own if run.bound_note), "")

    def _solve_jointly(self, batch: Batch[Hedge]) -> None:
        best, gap = self.found.best, self.found.gap
        is_poor = gap is not None and gap > _POOR
        starts = [] if best is None or is_poor else [run.sheets for run in best.plans.values()]
        job = JointJob(
            "All scenarios in one model", self._case, None, self._options, self._probabilities, "finest", starts
        )
        level = "coarse" if self._is_fine else "relaxed"
        quicker = replace(job, name=f"{job.name}, {level}", level=level, starts=[] if self._is_fine else starts)
        for run in self._do(batch, [job, quicker], _JOINT):
            if run.status == "infeasible" or run.bound is not None:
                self._bounds.append(inf if run.bound is None else self._sign * run.bound)
            if run.design is not None:
                self._plans.setdefault(tuple(Step(*step) for step in run.design), {})
            for name, sheets in zip(self._cases, run.plans, strict=False):
                self._offer(name, Run(name, sheets=sheets))

    def _untried(self) -> list[Pair]:
        pairs = ((design, name) for design in self._plans for name in self._cases)
        return [pair for pair in pairs if pair not in self._tried and pair not in self._fails]

    def _worth_another_run(self) -> list[Pair]:
        """Of the designs that may yet be the best, the likeliest first, for as many runs as there is time."""
        least = min(map(self._expected_cost, self._plans), default=inf)
        at_best = {
            design: sum(share * self._floor(design, name) for name, share in self._shares.items())
            for design in self._plans
            if all((design, name) not in self._fails for name in self._cases)
        }
        designs = sorted((each for each in at_best if at_best[each] < least), key=self._likely_cost)
        pairs = [pair for pair in product(designs, self._cases) if pair in self._tried and pair not in self._proven]
        rounds = int(_LAST * (self._deadline - time.monotonic()) / _WORTH_A_RUN_S)
        return pairs[: max(0, rounds * (self._options.threads or core_count()) - len(self._untried()))]

    def _likely_cost(self, design: Design) -> float:
        """Halfway between plan and bound."""
        cost = 0.0
        for name, share in self._shares.items():
            ends = [end for end in (self._floor(design, name), self._cost(design, name)) if abs(end) < inf]
            cost += share * (fmean(ends) if ends else inf)
        return cost

    def _hold(self, batch: Batch[Hedge], pairs: list[Pair], share: float) -> None:
        """Solves these designs in these scenarios."""
        self._sum_up(batch)
        self._fails |= {pair for pair in pairs if not self._is_possible(*pair)}
        pairs = [pair for pair in pairs if pair not in self._fails and not batch.is_stopped()]
        runs = self._do(batch, [self._held(*pair) for pair in pairs], share)
        for (design, name), run in zip(pairs, runs, strict=True):
            self._tried.add((design, name))
            # A plan that only this scenario's own Fixed design rules out fails the check.
            if run.status == "infeasible" or (run.has_plan and not self._offer(name, run)):
                self._fails.add((design, name))

    def _held(self, design: Design, name: str) -> Job:
        """It starts from a plan with that design, whose schedule may well suit this scenario too."""
        plans, is_again = self._plans[design], (design, name) in self._tried
        made = holding(self._cases[name], design_rows(self._problems[name], design))
        start = plans.get(name) or next(iter(plans.values()), None)
        options = replace(self._finer, seed=self._finer.seed + is_again)
        title = f"{self._name_of(design)} in {name}{', again' * is_again}"
        return Job(title, starting_from(made, start.sheets if start else {}, options), None, options)

    def _is_possible(self, design: Design, name: str) -> bool:
        rows = design_rows(self._problems[name], design)
        try:
            require_inputs(holding(self._cases[name], rows))
        except CaseError:
            return False
        return rows is not None

    def _name_of(self, design: Design) -> str:
        return f"Design {list(self._plans).index(design) + 1}"

    def _cost(self, design: Design, name: str) -> float:
        run = self._plans[design].get(name)
        return inf if run is None else self._sign * (run.objective or 0.0)

    def _floor(self, design: Design, name: str) -> float:
        return self._floors.get((design, name), -inf)

    def _expected_cost(self, design: Design) -> float:
        return sum(share * self._cost(design, name) for name, share in self._shares.items())

    def _sum_up(self, batch: Batch[Hedge]) -> Hedge:
        designs = sorted(self._plans, key=self._expected_cost)
        cost = min(map(self._expected_cost, designs), default=inf)
        # A bound that checked plans beat is wrong.
        bound = max((each for each in self._bounds if each <= cost + ABSOLUTE + RELATIVE * abs(cost)), default=-inf)
        if cost == inf:
            status = "infeasible" if bound == inf else "no plan"
        else:
            status = "optimal" if cost - bound <= (self._options.gap + 1e-9) * abs(cost) + 1e-6 else "feasible"
        shown = self._sign * min(bound, cost) + 0.0 if abs(bound) < inf else None
        candidates = list(map(self._candidate, designs))
        runs, note = list(batch.runs.values()), self._note * (shown is not None)
        self.found = Hedge(runs, self._shares, self._first.objective.name, candidates, status, shown, note)
        return self.found

    def _candidate(self, design: Design) -> Candidate:
        known = self._plans[design]
        plans = {name: known[name] for name in self._cases if name in known}
        home = next((self._problems[name] for name in known), self._first)
        cost = self._expected_cost(design)
        return Candidate(
            self._name_of(design),
            in_words(home, design),
            design_rows(home, design) or [],
            plans,
            [name for name in self._cases if (design, name) in self._fails and name not in plans],
            self._sign * cost + 0.0 if cost < inf else None,
            [name for name in plans if min(self._plans, key=partial(self._cost, name=name)) == design],
        )
