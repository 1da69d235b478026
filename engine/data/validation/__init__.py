"""Every fault of a case's input sheets in one go. The plan sheets are judged when the plan is read."""

from collections.abc import Callable
from dataclasses import replace

from engine.data.case import Case
from engine.data.findings import Finding
from engine.data.scenarios import scenario_names, trace_scenario, with_scenarios_only
from engine.data.schema import INPUT_SHEETS, PLAN_SHEETS
from engine.data.schema.shipping import FLEET_PINS, FLEET_SHEETS
from engine.data.validation import (
    blends,
    budgets,
    design,
    fixed_voyages,
    pins,
    production,
    shipping,
    size,
    stock,
    tank_farm,
    trade,
)
from engine.data.validation.cells import check_cells
from engine.data.validation.factors import check_factors
from engine.data.validation.horizon import check_horizon, check_period_cells
from engine.data.validation.keys import check_keys, check_required
from engine.data.validation.references import check_references
from engine.data.validation.review import Review
from engine.data.validation.units import check_units

__all__ = ["spoils", "validate"]

_FLEET = {sheet.name for sheet in (*FLEET_SHEETS, *FLEET_PINS)} | {"Locations", "Outages"}
# Each rule, with the sheets that it reads: a scenario that changes none of them needn't be judged by it again.
_RULES: tuple[tuple[Callable[[Review], None], set[str]], ...] = (
    (stock.check_tanks, {"Tanks", "Tank farm"}),
    (stock.check_stock_ages, {"Stock ages"}),
    (tank_farm.check_farm, {"Tank farm", "Fixed tanks", "Locations"}),
    (stock.check_supply, {"Supply", "Locations"}),
    (production.check_reactors, {"Reactors", "Modes"}),
    (production.check_modes, {"Reactors", "Modes", "Changeovers", "Locations"}),
    (production.check_pipes, {"Pipes", "Reactors", "Recipes", "Blends"}),
    (blends.check_blends, {"Blends", "Modes", "Recipes", "Qualities", "Product qualities"}),
    (production.check_resources, {"Resources", "Resource use", "Reactors"}),
    (trade.check_purchases, {"Purchases", "Price breaks"}),
    (trade.check_demand, {"Demand"}),
    (trade.check_lanes, {"Lanes", "Locations", "Fixed sources"}),
    (budgets.check_budgets, {"Budgets", "Budget use", "Reactors", "Purchases"}),
    (design.check_fixed_design, {"Fixed design", "Reactors", "Locations"}),
    (shipping.check_fleet, _FLEET),
    (pins.check_fixed_runs, {"Fixed runs", "Reactors", "Modes", "Recipes", "Blends", "Locations", "Outages"}),
    (fixed_voyages.check_fixed_voyages, _FLEET),
)
_SHEETS = [sheet for sheet in INPUT_SHEETS if sheet != "Scenarios"]
_SEVERITIES = ("error", "warning", "note")


def validate(case: Case) -> list[Finding]:
    """What reading found, then the faults of the base case and of each scenario. Errors come first."""
    findings = list(case.findings)
    typed = Review(case)
    check_units(typed)
    for sheet in INPUT_SHEETS:
        check_cells(typed, sheet, case[sheet].columns)
    check_required(typed, "Scenarios")
    findings += typed.findings
    # Later checks pass over the cells found faulty so far, so that one slip gives one message.
    sound = typed.case
    findings += _judge(sound, None, case)
    known = {_place(finding) for finding in findings}
    for name in scenario_names(sound):
        new = [finding for finding in _judge(sound, name, case) if _place(finding) not in known]
        findings += [replace(finding, message=f'In scenario "{name}": {finding.message}') for finding in new]
    order = {sheet: place for place, sheet in enumerate(INPUT_SHEETS)}
    return sorted(
        dict.fromkeys(findings),
        key=lambda finding: (_SEVERITIES.index(finding.severity), order.get(finding.sheet, -1), finding.row or 0),
    )


def spoils(findings: list[Finding], case: Case, *scenarios: str | None) -> bool:
    """Whether these findings of the case hold an error that bears on the base case or on these scenarios."""
    if not _has_input_error(findings):
        return False
    return not scenario_names(case) or _has_input_error(validate(with_scenarios_only(case, scenarios)))


def _has_input_error(findings: list[Finding]) -> bool:
    return any(finding.severity == "error" and finding.sheet not in PLAN_SHEETS for finding in findings)


def _place(finding: Finding) -> tuple:
    return finding.severity, finding.sheet, finding.row, finding.column or finding.message


def _judge(sound: Case, scenario: str | None, typed: Case) -> list[Finding]:
    made, traces = trace_scenario(sound, scenario)
    review = Review(made, typed, traces)
    rekeyed = {sheet for sheet in _SHEETS if scenario is None or traces[sheet].has_own_rows}
    scaled = {sheet for sheet in _SHEETS if traces[sheet].scaled}
    if scenario is not None:
        check_factors(review, sound["Scenarios"], scenario)
        for sheet in scaled:
            check_cells(review, sheet, traces[sheet].scaled)
    if (rekeyed | scaled) & {"Settings", "Periods"}:
        rekeyed = set(_SHEETS)
    check_horizon(review)
    for sheet in _SHEETS:
        if sheet in rekeyed:
            check_required(review, sheet)
            check_period_cells(review, sheet)
            check_references(review, sheet)
            check_keys(review, sheet)
    if size.check_size(review):
        for rule, sheets in _RULES:
            if (rekeyed | scaled) & sheets:
                rule(review)
    return review.findings
