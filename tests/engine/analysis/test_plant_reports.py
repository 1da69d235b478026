"""The run list, the stock grid, the tank farm and budgets, on cases to work out by hand. T1 is 1 March 2027."""

from datetime import datetime

import openpyxl
import pytest

from engine import api
from engine.analysis import clock
from engine.analysis.bottlenecks import find_worths
from engine.analysis.colours import mode_colours
from engine.analysis.comparing.published import published_plan
from engine.analysis.reports.budget_use import budgets
from engine.analysis.reports.control_room import issue_stamp, next_days
from tests.engine.test_editor_events import BLEND, FARM, WEEK
from tests.rules.small_print import case_of, checked

SHIFTS = (
    WEEK.replace("mode=M,N", "mode=M,N; note=Sample hourly,")
    + """
Recipes: mode=M,M,N; recipe=slow,fast,; product=A,A,B; makes=10,20,8
Changeovers: from=M; to=N; days=0.5
Outages: reactor=R; period=T6; note=Inspection
Plan runs: period=T1,T2,T3,T3,T5; mode=M,M,M,M,N; recipe=slow,slow,slow,fast,; days=1,1,0.5,0.5,0.5
"""
)


def test_the_run_list_has_a_row_for_each_instruction_and_none_for_idling():
    rows = api.report(checked(SHIFTS), "run list")[
        ["start day", "end day", "mode", "recipe", "rate", "quantity", "notes"]
    ]
    assert rows.astype(object).fillna("").to_numpy().tolist() == [
        [1, 3, "M", "slow", 10, 20, "Sample hourly"],
        [3, 4, "M", "slow 50%, fast 50%", 15, 15, "Sample hourly"],
        [5, 5.5, "N", "", "", "", "From M"],
        [5.5, 6, "N", "", 8, 4, ""],
        [6, 7, "", "", "", "", "Inspection"],
    ]


def test_the_next_days_count_from_today_and_the_stamp_tells_a_draft(monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: datetime(2027, 3, 3, 7, 30))
    editor = api.Editor(api.publish(case_of(SHIFTS)))
    result, published = editor.result, published_plan(editor.case)
    assert next_days(api.report(result, "run list"), result.problem.calendar, 2)["rate"].tolist() == [15]
    assert issue_stamp(result, published) == f"Issued 2027-03-03 07:30, from the plan published {published.issued}"
    assert api.report(result, "run list")["issued"][0].startswith("2027-03-03 07:30, from the plan published")
    editor.delete_run("R", "N", "T5")
    assert "Draft: it differs" in issue_stamp(editor.result, published)


def test_the_stock_grid_balances_each_day_and_names_breaches():
    """Slices of half a day. After day 1, the 14 t last for day 2, which takes 8, and for 6 of the 12 t of day 3."""
    result = checked(
        "Locations: location=Plant; slices=2\nTanks: opening=5; minimum=1; disposal cost=1\nSupply: quantity=4",
        "Reactors: location=Plant; initial mode=M\nModes:\nRecipes: makes=10\nDemand: period=T2,T3; quantity=8,12",
        "Plan runs: days=0.5\nPlan deliveries: period=T2,T3; quantity=8,12\nPlan disposals: period=T2; quantity=1",
    )
    grid = api.report(result, "stock grid")
    figures = ["opening", "made", "received", "used", "lifted", "written off", "closing"]
    assert grid[figures].to_numpy().tolist() == [
        [5, 5, 4, 0, 0, 0, 14],
        [14, 0, 0, 0, 8, 1, 5],
        [5, 0, 0, 0, 12, 0, -7],
    ]
    assert grid["days of cover"].tolist() == pytest.approx([1.5, 5 / 12, 0])
    assert grid["breach"].fillna("").tolist() == ["", "", "under minimum"]


def test_the_stock_grid_holds_a_tank_to_its_days_of_cover():
    result = checked("Tanks: opening=5; cover days=1\nDemand: period=T3; quantity=8; shortage cost=1")
    assert api.report(result, "stock grid")["breach"].fillna("").tolist()[:2] == ["", "under minimum"]


def test_a_pool_is_spread_so_that_a_tank_runs_down_before_it_is_switched():
    result = checked(
        FARM,
        "Demand: period=T1,T2; quantity=20\nPlan deliveries: period=T1,T2; quantity=20",
        "Supply: product=B; period=T4; quantity=9\nPlan tanks: tank=K2; period=T3; product=B",
        "Outages: tank=K1; period=T6",
    )
    contents = api.report(result, "tank contents").fillna({"tank": ""}).groupby("tank")["level"].agg(list)
    assert contents.to_dict() == {"K1": [60, 45, 50, 50, 50, 0], "K2": [10, 5, 0, 9, 9, 9], "": [50]}
    spells = api.report(result, "tank schedule")[["tank", "activity", "product", "start day", "end day"]]
    assert spells.to_numpy().tolist() == [
        ["K1", "serving", "A", 1, 6],
        ["K1", "outage", "A", 6, 7],
        ["K2", "serving", "A", 1, 3],
        ["K2", "cleaning", "B", 3, 4],
        ["K2", "serving", "B", 4, 7],
    ]


def test_a_budget_is_shown_as_used_against_allowed_with_its_worth():
    """Each t earns 10 less 4 and takes 2 of the cap, so one more unit of the cap is worth 3."""
    result = checked(
        "Settings: setting=objective; value=profit\nPurchases: price=4\nDemand: quantity=50; price=10",
        "Budgets: budget=Cap,Loose; maximum=40,100\nBudget use: budget=Cap,Loose; counts=bought; factor=2,1",
        "Plan purchases: quantity=20\nPlan deliveries: quantity=20",
    )
    table = budgets(result, find_worths(result))[["used", "maximum", "left", "status", "worth of one more"]]
    assert table.to_numpy().tolist() == [[40, 40, 0, "at maximum", 3], [20, 100, 80, "within", 0]]


def test_the_workbook_draws_hours_as_hours_in_the_modes_colours(tmp_path):
    case = case_of(
        BLEND,
        "Tank farm: tank=K; location=Plant; product=A; capacity=20",
        "Plan runs: period=T1,T1,T2,T2; recipe=Light,Heavy,Light,Heavy; days=0.09375,0.03125,0.09375,0.03125",
    )
    api.save(case, tmp_path / "plan.xlsx")
    book, colour = (
        openpyxl.load_workbook(tmp_path / "plan.xlsx"),
        mode_colours(api.check(case).problem)["M"][1:].upper(),
    )

    def filled(sheet):
        cells = (cell for line in book[sheet].iter_rows(min_row=4) for cell in line if cell.fill.fill_type)
        return {cell.coordinate: (cell.value, cell.fill.fgColor.rgb[2:]) for cell in cells}

    bars = {name: look for name, look in filled("Reactor schedule").items() if name[1:] == "5"}
    assert bars == {"B5": ("M", colour), "J5": ("M", colour)}  # one of a day's eight columns
    assert filled("Run list")["E4"] == ("M", colour)
    assert [value for value, _ in filled("Stock grid").values()] == [25, 25]
    assert [value for value, _ in filled("Blend sheet").values()] == pytest.approx([2, 2])
    assert [cell.value for cell in book["Tank schedule"][6]] == ["% full", 62.5, 100, 100]
