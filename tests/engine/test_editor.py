import pytest

from engine import api
from tests.plant import planned, plant


def running_days(editor):
    return {row["period"]: row["days"] for row in editor.case["Plan runs"].rows() if row["days"]}


def test_a_run_is_resized_deleted_and_added_by_name():
    case = planned()
    editor = api.Editor(case)
    editor.resize_run("old", "run", "Tue", "Mon", "Mon")
    assert running_days(editor) == {"Mon": 1}
    assert not editor.result.keeps_rules
    editor.move_run("Old", "Run", 1, "day 2")
    assert running_days(editor) == {"Tue": 1}
    editor.delete_run("Old", "Run", "2")
    assert running_days(editor) == {}
    editor.add_run("Old", "Run", "Mon", "Tue")
    assert (editor.result.keeps_rules, editor.result.objective) == (True, 100)
    assert api.check(case).keeps_rules


def test_a_voyage_moves_with_its_cargo(own_cases):
    case = api.load(own_cases / "small" / "mix-01")
    editor = api.Editor(api.with_plan(case, api.check(case, api.load(own_cases / "small/plans/mix-01"))))
    voyage, objective = editor.case["Plan voyages"].row(0), editor.result.objective
    vessel, day = voyage["vessel"], int(voyage["day"])
    editor.pin_voyage(vessel, day)
    assert list(editor.case["Fixed voyages"].rows()) == [voyage]
    editor.unpin_voyage(vessel, day)
    editor.move_voyage(vessel, day, day + 1)
    assert voyage | {"day": day + 1} in editor.case["Plan voyages"].rows()
    editor.move_voyage(vessel, day + 1, day)
    assert editor.result.objective == pytest.approx(objective)


def test_pinning_keeps_a_plan_current_and_editing_keeps_it_stale():
    editor = api.Editor(planned())
    editor.pin_until("Mon")
    assert editor.case["Fixed runs"].column("period") == ["Mon"]
    assert not api.is_out_of_date(editor.case)

    editor.case["Purchases"].set(0, "price", 30)
    editor = api.Editor(editor.case)
    editor.unpin_all()
    editor.delete_run("Old", "Run", "Mon")
    assert api.is_out_of_date(editor.case)


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (("Odl", "Run", "Mon"), 'not a reactor. Did you mean "Old"'),
        (("Old", "Walk", "Mon"), "not a mode of Old"),
        (("Old", "Run", "day 3"), "not a time in the plan"),
        (("New", "Run", "Mon"), "no run of Run on New"),
    ],
)
def test_a_run_that_is_not_there_is_refused(run, message):
    with pytest.raises(api.CaseError, match=message):
        api.Editor(planned()).delete_run(*run)


def test_there_must_be_a_plan_to_pin():
    with pytest.raises(api.CaseError, match="no plan"):
        api.Editor(plant()).pin_until("Mon")
