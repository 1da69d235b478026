"""How likely each scenario is."""

from collections.abc import Mapping
from numbers import Real

from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.data.names import fold
from engine.data.scenarios import BASE, means_base_case, require_scenario, scenario_names

_ROUNDING = 0.0101  # three times 33% will do


def stored_probabilities(case: Case) -> dict[str, float]:
    """Those in the sheet Scenarios, by the names that stand there."""
    table, found = case["Scenarios"], dict[str, tuple[str, float]]()
    for row, (name, cell) in enumerate(zip(table.column("scenario"), table.column("probability"), strict=True)):
        if cell is None or not isinstance(name, str):
            continue
        if not isinstance(cell, float):
            raise CaseError([table.finding("error", row, "probability", "Probability takes a number from 0 to 1.")])
        if found.setdefault(fold(name), (name, cell))[1] != cell:
            raise CaseError([table.finding("error", row, "probability", f'"{name}" already has another. Keep one.')])
    return dict(found.values())


def offered_probabilities(case: Case) -> dict[str, float]:
    """For the base case and every scenario: those in the case, or else equal ones."""
    base = [name for name in (BASE, "base") if means_base_case(case, name)]
    try:
        stored = {fold(name): share for name, share in stored_probabilities(case).items()}
    except CaseError:
        stored = {}
    shares = {name: sum(stored.get(fold(each), 0.0) for each in base) for name in base[:1]}
    shares |= {name: stored.get(fold(name), 0.0) for name in scenario_names(case)}
    return shares if any(shares.values()) else dict.fromkeys(shares, 1 / len(shares))


def adds_up(total: float) -> bool:
    return abs(total - 1) <= _ROUNDING


def with_probabilities(case: Case, probabilities: Mapping[str, float]) -> Table:
    """The sheet Scenarios with these in place of those that it has."""
    table = case["Scenarios"].copy()
    left = {fold(name): (name, share) for name, share in probabilities.items() if share}
    gone = set()
    for row, cells in enumerate(list(table.rows())):
        if "probability" in cells:
            table.set(row, "probability", None)
        if (name := fold(str(cells.get("scenario")))) in left:
            table.set(row, "probability", left.pop(name)[1])
        elif cells.keys() == {"scenario", "probability"}:
            table.set(row, "probability", 0.0)  # the row may be all that there is of its scenario
            gone |= {row} if means_base_case(case, name) else set()
    table = table.take(row for row in range(len(table)) if row not in gone)
    table.insert(len(table), [{"scenario": name, "probability": share} for name, share in left.values()])
    return table


def likely_scenarios(case: Case, given: Mapping[str, float] | None) -> dict[str | None, float]:
    """Those that count, with None for the base case. Probabilities that are given replace all those in the case."""
    named, shares = given or stored_probabilities(case), dict[str | None, float]()
    if not named:
        raise CaseError(
            "No scenario has a probability. Give them with the hedge, or in the column probability of Scenarios. "
            f'The base case is called "{BASE}".'
        )
    for name, share in named.items():
        scenario = None if means_base_case(case, name) else require_scenario(case, name)
        if not (isinstance(share, Real) and 0 <= share <= 1):
            raise CaseError(f'The probability of "{name}" is {share}. It must be a number from 0 to 1, such as 0.3.')
        if scenario in shares:
            raise CaseError(f'"{name}" is given two probabilities. Give it one.')
        shares[scenario] = float(share)
    if not adds_up(total := sum(shares.values())):
        raise CaseError(f'The probabilities add up to {total:g}, and must add up to 1. "{BASE}" can have one too.')
    return {scenario: shares[scenario] / total for scenario in sorted(shares, key=bool) if shares[scenario]}
