"""Rolls a case forward: a new case that starts where its plan has got to."""

from engine.analysis.roll.cut import Cut
from engine.analysis.roll.features import carries_for
from engine.analysis.roll.past import drop_past, drop_rows_before
from engine.analysis.roll.refusals import first_period, require_one_date, require_sound_past
from engine.analysis.roll.rest import add_rest_of_plan
from engine.analysis.roll.scenarios import clip_factors
from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import refuse_errors
from engine.data.fingerprint import fingerprint
from engine.data.scenarios import find_scenario, scenario_names
from engine.data.schema import INPUT_SHEETS, RECORD_SHEETS
from engine.data.validation import validate
from engine.problem.features import features_of

__all__ = ["roll_forward"]


def roll_forward(result: Result, to: str, case: Case | None = None) -> Case:
    """The case from the start of a period, named or given by an ISO date in it, with the rest of the plan.

    Pass the case as typed, whose plan `result` is, to keep its scenarios and its file. Rows keep their ids, so that
    what the planner has beside them is saved with them.
    """
    case = case or result.problem.case
    cut = Cut(result, first_period(result, to), case)
    # The plan's own inputs are sound, but the rows of other scenarios move too.
    if scenario_names(case):
        refuse_errors(validate(case))
        require_one_date(cut)
    carries = carries_for(result.problem.features | features_of(case))
    require_sound_past(cut)
    rolled = Case({name: case[name].copy() for name in INPUT_SHEETS | RECORD_SHEETS})
    clip_factors(cut, rolled)
    drop_past(cut, rolled)
    for carry in carries:
        carry(cut, rolled)
    kept_demand = drop_rows_before(cut, rolled, "Demand")
    _keep_scenarios(case, rolled)
    add_rest_of_plan(cut, rolled, kept_demand)
    rolled.set_setting("plan fingerprint", fingerprint(rolled))
    rolled.source = case.source
    return rolled


def _keep_scenarios(case: Case, rolled: Case) -> None:
    """A scenario that differed only in the past keeps its name, by a factor that changes nothing."""
    gone = [name for name in scenario_names(case) if find_scenario(rolled, name) is None]
    rows = [{"scenario": name, "sheet": "Demand", "column": "quantity", "factor": 1.0} for name in gone]
    rolled["Scenarios"].insert(len(rolled["Scenarios"]), rows)
