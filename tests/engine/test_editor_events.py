"""Outages, delays, rates, blends, batches and switches, edited by name. T1 is 1 March 2027."""

import pytest

from engine import api
from tests.rules.small_print import case_of

WEEK = "Periods: period=T4,T5,T6\nTanks: product=A,B\nReactors: location=Plant; initial mode=M\nModes: mode=M,N\n"
TWO_MODES = WEEK + "Recipes: mode=M,N; product=A,B; makes=10\n"
RUN_MODE = "Reactors: operation=run-mode\nPlan runs: period=T1,T2,T3,T4,T5,T6; mode=M,N,M,M,M,M; days=1"
RATES = WEEK + "Recipes: recipe=slow,fast; makes=10,20\nPlan runs: period=T1,T2; recipe=slow; days=1"
BLEND = """
Products: product=Light,Heavy
Tanks: product=A,Light,Heavy; opening=0,500,500
Reactors: location=Plant; operation=lots
Modes: blends=A; rate=100
Blends: component=Light,Heavy
Product qualities: product=Light,Heavy,A; quality=Sulphur; value=1,5,; maximum=,,2
"""
FARM = """
Periods: period=T4,T5,T6
Tank farm: tank=K1,K2; location=Plant; product=A; swings to=,B; capacity=100,50; opening=60,30; heel=,5; cleaning days=1; switch cost=7
"""  # noqa: E501


def editor_of(*texts):
    return api.Editor(case_of(*texts))


def runs(editor):
    found = [(row["period"], row["mode"], round(row["days"], 6)) for row in editor.case["Plan runs"].rows()]
    assert [breach.message for breach in editor.result.breaches] == []
    return [row for row in found if row[2]]


def modes(editor):
    by_period = {period: mode for period, mode, _ in runs(editor)}
    return "".join(by_period.get(f"T{day}", ".") for day in range(1, 7))


def test_a_unit_that_is_down_makes_nothing_and_a_delay_makes_up_for_it():
    editor = editor_of(TWO_MODES, "Plan runs: period=T1,T2,T3; days=1")
    editor.unit_down("R", "2027-03-01 12:00", "T2", "Pump trip")
    assert editor.case["Outages"].row(0) == {
        "reactor": "R", "period": "2027-03-01 12:00", "until": "2027-03-02", "note": "Pump trip",
    }  # fmt: skip
    assert editor.result.levels[0][-1] == 15
    editor.delay("R", "T1", 0)
    assert runs(editor) == [("T1", "M", 0.5), ("T3", "M", 1), ("T4", "M", 1), ("T5", "M", 0.5)]


def test_an_outage_may_outlast_the_plan():
    editor = editor_of(TWO_MODES)
    editor.unit_down("R", "T6", "2027-04-01")
    assert editor.case["Outages"].column("until") == ["2027-04-01"]


def test_a_delay_steps_over_the_time_in_which_a_reactor_is_closed():
    editor = editor_of(
        TWO_MODES,
        "Reactors: status=closed; opening cost=1",
        "Plan design: reactor=R; period=T3; action=open\nPlan runs: period=T3; days=1",
    )
    editor.delay("R", "T1", 3)
    assert modes(editor) == "...M.."


def test_an_outage_frees_the_pins_in_its_time_alone():
    editor = editor_of(TWO_MODES, "Plan runs: period=T1,T2,T3; days=1")
    editor.pin_until("T3")
    editor.unit_down("R", "T2", "T2")
    assert editor.case["Fixed runs"].column("period") == ["T1", "T3"]
    with pytest.raises(api.CaseError, match="pinned"):
        editor.delay("R", "T2", 3)


def test_without_dates_an_outage_covers_whole_periods():
    case = case_of(TWO_MODES, "Periods: period=T1; days=7\nPlan runs: days=1")
    case.set_setting("start", None)
    editor = api.Editor(case)
    with pytest.raises(api.CaseError, match="whole periods"):
        editor.unit_down("R", "day 2", "day 3")
    editor.unit_down("R", "T1", "T2")
    assert editor.result.problem.reactors[0].outages == ((0, 8),)


@pytest.mark.parametrize(
    ("case", "when", "days", "after"),
    [
        (RUN_MODE, "T2", 2, "MMMNMM"),
        (RUN_MODE, "T2", "0.25", "MMNMMM"),
        (RUN_MODE + "\nReactors: may idle=yes", "T2", 2, "M..NMM"),
        (RUN_MODE + "\nOutages: reactor=R; period=T2", "T1", 0, "M.NMMM"),
        ("Reactors: operation=lots\nPlan runs: period=T1,T2,T6; mode=M,N,M; days=0.8", "T2", 0.5, "M.N..."),
    ],
)
def test_a_delay_moves_all_that_follows(case, when, days, after):
    editor = editor_of(TWO_MODES, case)
    editor.delay("all", when, days)
    assert modes(editor) == after


def test_a_delayed_campaign_keeps_its_length_and_its_changeover():
    editor = editor_of(
        TWO_MODES, "Changeovers: from=M; to=N; days=0.5\nPlan runs: period=T1,T2,T3; mode=M,N,N; days=1,0.5,1"
    )
    editor.delay("R", "T2", 0.25)
    assert runs(editor) == [("T1", "M", 1), ("T2", "N", 0.25), ("T3", "N", 1), ("T4", "N", 0.25)]
    assert api.report(editor.result, "runs")["start day"].tolist() == [1, 2, 2.25, 2.75, 4.25]


def test_a_rate_mixes_the_recipes_on_either_side_of_it():
    editor = editor_of(RATES)
    editor.set_rate("R", "M", "T1", "17.5")
    assert editor.result.levels[0][:2].tolist() == [17.5, 35]
    editor.set_recipe("R", "M", "T2", "Fast")
    assert editor.result.levels[0][-1] == 40
    with pytest.raises(api.CaseError, match=r"can't run at 25 a day\. Its recipes give 10 to 20"):
        editor.set_rate("R", "M", "T1", 25)


@pytest.mark.parametrize("operation", ["campaign", "run-mode"])
def test_a_long_changeover_comes_and_goes_with_its_run(operation):
    editor = editor_of(
        TWO_MODES,
        f"Reactors: operation={operation}\nChangeovers: from=M; to=N; days=1.5",
        "Plan runs: period=T1,T2,T3,T4,T5,T6; days=1",
    )
    editor.add_run("R", "N", "T2", "T4")
    assert runs(editor) == [("T1", "M", 1), ("T3", "N", 0.5), ("T4", "N", 1), ("T5", "M", 1), ("T6", "M", 1)]
    bars = api.report(editor.result, "runs")
    assert bars.loc[1, ["activity", "start day", "end day"]].tolist() == ["changeover", 2, 3.5]
    editor.resize_run("R", "N", "T4", "T3", "T5")
    assert runs(editor)[1:4] == [("T3", "N", 0.5), ("T4", "N", 1), ("T5", "N", 1)]
    editor.delay("R", "T2", 1)
    assert [row for row in runs(editor) if row[1] == "N"] == [("T4", "N", 0.5), ("T5", "N", 1), ("T6", "N", 1)]
    editor.delete_run("R", "N", "T5")
    assert editor.result.changeovers == []
    assert editor.result.keeps_rules


def test_an_edited_run_makes_whole_batches():
    editor = editor_of(TWO_MODES.replace("mode=M,N\n", "mode=M,N; batch size=4\n"))
    editor.add_run("R", "M", "T1", "T2")
    assert runs(editor) == [("T1", "M", 0.8), ("T2", "M", 0.8)]


def test_a_drawn_blend_is_on_specification_until_its_shares_are_set():
    """Half and half would have 3 of sulphur, so the nearest mix within 2 is three parts light."""
    editor = editor_of(BLEND)
    editor.add_run("R", "M", "T1", "T1")
    sheet = api.report(editor.result, "blend sheet")
    assert sheet["value"].tolist() == pytest.approx([75, 25, 2])
    assert sheet["limit"].fillna("").tolist() == ["", "", "at maximum"]
    editor.set_recipe("R", "M", "T1", "Light=60; Heavy=40")
    assert api.report(editor.result, "blend sheet").iloc[2][["value", "limit"]].tolist() == [
        pytest.approx(2.6),
        "above maximum",
    ]
    assert not editor.result.keeps_rules


def test_a_schedule_is_drawn_against_the_orders_without_a_solve():
    editor = editor_of(TWO_MODES, "Demand: period=T3; quantity=20")
    assert editor.result.levels[0][-1] == -20
    editor.add_run("R", "M", "T1", "T2")
    assert api.check(editor.case).keeps_rules
    assert not api.is_out_of_date(editor.case)


def test_a_switch_is_added_moved_pinned_and_deleted():
    editor = editor_of(FARM)
    editor.add_switch("K2", "B", "T2")
    editor.add_switch("K2", "A", "T5")
    assert (editor.result.keeps_rules, editor.result.objective) == (False, 14)  # B has nothing for its heel
    editor.move_switch("K2", "T2", "2027-03-04")
    assert editor.result.keeps_rules
    with pytest.raises(api.CaseError, match="pass another switch"):
        editor.move_switch("K2", "T4", "T6")
    with pytest.raises(api.CaseError, match="already serves A"):
        editor.add_switch("K2", "A", "T1")
    editor.pin_switch("K2", "T4")
    assert editor.case["Fixed tanks"].column("period") == ["T4"]
    editor.unpin_switch("K2", "T4")
    editor.delete_switch("K2", "T4")
    assert editor.result.plan.switches == []
