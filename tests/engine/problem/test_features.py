"""Which rules a case uses, and what may be done with those that a method doesn't know."""

from dataclasses import replace

from engine.data.schema import INPUT_SHEETS, SETTINGS, SHEETS
from engine.problem.features import FEATURES, Scope, features_of
from tests.rules.small_print import case_of


def test_every_sheet_column_and_setting_names_a_known_feature():
    sheets = [sheet for name, sheet in INPUT_SHEETS.items() if name != "Scenarios"]
    columns = [column for sheet in sheets for column in sheet.columns if not column.key] + list(SETTINGS.values())
    for part in (*sheets, *columns):
        named = {part.feature} if isinstance(part.feature, str) else set(part.feature)
        assert named <= set(FEATURES), part.name


def test_a_feature_is_used_once_a_cell_differs_from_its_default():
    assert features_of(case_of("Tanks: capacity=5; minimum=0; rent limit=0")) == {"basics"}
    assert features_of(case_of("Tanks: minimum=2\nLanes: minimum=3")) == {
        "basics", "tank minimums", "lanes", "lane minimums",
    }  # fmt: skip
    assert features_of(case_of("Reactors: reactor=R,Q; operation=,lots")) == {"basics", "campaigns", "lots"}


def test_a_column_that_names_no_feature_is_known_to_nothing(monkeypatch):
    tanks = SHEETS["Tanks"]
    columns = tuple(replace(column, feature="") if column.name == "minimum" else column for column in tanks.columns)
    monkeypatch.setitem(INPUT_SHEETS, "Tanks", replace(tanks, columns=columns))
    used, everything = features_of(case_of("Tanks: minimum=2")), Scope.of(*FEATURES)
    assert not everything.covers(used)
    assert not everything.can_bound(used)


def test_a_bound_may_leave_out_only_what_restricts():
    scope = Scope.of("lanes")
    assert scope.can_bound(frozenset({"basics", "lanes", "lane limits"}))
    assert not scope.covers(frozenset({"basics", "lanes", "lane limits"}))
    assert not scope.can_bound(frozenset({"basics", "rent"}))


def test_no_name_is_added_to_format_version_1():
    """A workbook of that version may have a column of the planner's own by any other name."""
    columns = [column for sheet in SHEETS.values() if sheet.since == 1 for column in sheet.columns]
    assert sum(column.since == 1 for column in (*columns, *SETTINGS.values())) == 270
