from copy import deepcopy
from random import Random

import pytest

from engine.analysis.timelines.reactors import reactor_bars
from engine.check.checker import check_plan
from engine.data.findings import CaseError
from engine.problem.editing import edits, voyage_edits
from engine.problem.editing.edits import Stretch
from tests.rules.production_rules import IN_M
from tests.rules.small_print import checked
from tests.rules.transport_rules import SEA
from tests.small_cases import FEASIBLE, small_result

M, N = 0, 1
PLANT = IN_M + "Tanks: product=A,B\nChangeovers: from=M,N; to=N,M; days=0.25\n"
RUN_MODE = PLANT + "Reactors: operation=run-mode\nPlan runs: period=T1,T2,T3; mode=M,N,M; days=1,0.75,0.75"


def runs_after(result, edit, *arguments):
    after = check_plan(result.problem, edit(result.problem, result.plan, *arguments))
    assert [breach.message for breach in after.breaches] == []
    return [(run.slice, run.mode, round(run.days, 6)) for run in sorted(after.plan.runs)]


def test_an_added_run_makes_room_for_the_changeovers_before_and_after_it():
    result = checked(PLANT, "Plan runs: period=T1,T2,T3; days=1")
    assert runs_after(result, edits.add_run, 0, N, 0.5, 2) == [(0, M, 0.25), (0, N, 0.5), (1, N, 1), (2, M, 0.75)]


def test_a_run_mode_reactor_stays_in_the_mode_before_a_deleted_run():
    assert runs_after(checked(RUN_MODE), edits.delete_run, Stretch(0, N, range(1, 2))) == [
        (0, M, 1),
        (1, M, 1),
        (2, M, 1),
    ]


def test_a_run_mode_run_is_resized_by_whole_slices():
    after = runs_after(checked(RUN_MODE), edits.resize_run, Stretch(0, N, range(1, 2)), 0.7, 2.6)
    assert after == [(0, M, 1), (1, N, 0.75), (2, N, 1)]


def test_a_campaign_is_resized_by_the_day():
    result = checked(PLANT, "Plan runs: period=T1,T2; days=1")
    assert runs_after(result, edits.resize_run, Stretch(0, M, range(2)), 0, 1.4) == [(0, M, 1), (1, M, 0.4)]


def test_a_moved_run_stops_at_the_horizon():
    after = runs_after(checked(RUN_MODE), edits.move_run, Stretch(0, N, range(1, 2)), 9)
    assert after == [(0, M, 1), (1, M, 1), (2, N, 0.75)]


def test_a_lot_changes_its_mode_and_leaves_the_others():
    result = checked(PLANT, "Reactors: operation=lots\nPlan runs: period=T1,T1,T2; mode=M,N,M; days=0.2,0.3,0.4")
    assert runs_after(result, edits.change_mode, Stretch(0, M, range(1, 2)), N) == [
        (0, M, 0.2),
        (0, N, 0.3),
        (1, N, 0.4),
    ]


def test_a_run_moves_only_to_a_reactor_with_its_mode():
    result = checked(
        PLANT, "Reactors: reactor=Q\nModes: reactor=Q; mode=N\nPlan runs: period=T1,T2; mode=M,N; days=0.5"
    )
    moved = edits.move_run(result.problem, result.plan, Stretch(0, N, range(1, 2)), 2, reactor=1)
    assert [(run.reactor, run.slice, run.days) for run in sorted(moved.runs)] == [(0, 0, 0.5), (1, 2, 0.5)]
    with pytest.raises(CaseError, match="Q has no mode M"):
        edits.move_run(result.problem, result.plan, Stretch(0, M, range(1)), 2, reactor=1)


def test_pipe_flows_follow_the_runs():
    result = checked(PLANT, "Pipes: from=R\nPlan runs: days=1\nPlan pipes: from=R; quantity=10")
    assert runs_after(result, edits.move_run, Stretch(0, M, range(1)), 1) == [(1, M, 1)]


def test_cargo_goes_along_to_a_slower_and_smaller_vessel():
    result = checked(
        SEA,
        "Vessels: vessel=W; capacity=15; speed=5\nPlan voyages: day=1",
        "Plan cargo: day=1,2; location=Plant,Market; loaded=20,; discharged=,20",
    )
    moved = voyage_edits.move_voyage(result.problem, result.plan, result.plan.voyages[0], 2, vessel=1)
    assert [(row.vessel, row.day, row.loaded, row.discharged) for row in moved.cargo] == [(1, 2, 15, 0), (1, 4, 0, 15)]
    assert check_plan(result.problem, moved).keeps_rules
    assert voyage_edits.delete_voyage(result.problem, moved, moved.voyages[0]).cargo == []


@pytest.mark.parametrize("name", FEASIBLE[::2])
def test_no_edit_leaves_a_slice_with_two_changes_or_harms_the_old_plan(name):
    result, random = small_result(name), Random(name)
    problem = result.problem
    for _ in range(8):
        bars = [bar for bar in reactor_bars(result) if bar.kind == "run"]
        if not bars:
            break
        run, plan, before = random.choice(bars).stretch, result.plan, deepcopy(result.plan)
        mode = random.randrange(len(problem.reactors[run.reactor].modes))
        start, end = sorted(random.uniform(0, problem.calendar.horizon_days) for _ in range(2))
        edit, arguments = random.choice(
            [
                (edits.add_run, (run.reactor, mode, start, end)),
                (edits.delete_run, (run,)),
                (edits.resize_run, (run, start, end)),
                (edits.change_mode, (run, mode)),
                (edits.move_run, (run, start)),
            ]
        )
        result = check_plan(problem, edit(problem, plan, *arguments))
        assert plan == before
        assert not {"one change", "one mode", "run-mode fills slice"} & {breach.rule for breach in result.breaches}


M_THEN_N = PLANT + "Reactors: operation=run-mode\nPlan runs: period=T1,T2,T3; mode=M,M,N; days=1,1,0.75"


@pytest.mark.parametrize(
    ("edit", "arguments", "runs"),
    [
        (edits.resize_run, (0, 1), [(0, M, 1), (1, N, 0.75), (2, N, 1)]),
        (edits.resize_run, (1, 2), [(0, N, 0.75), (1, M, 0.75), (2, N, 0.75)]),
        (edits.delete_run, (), [(0, N, 0.75), (1, N, 1), (2, N, 1)]),
    ],
)
def test_the_slices_that_a_run_leaves_never_go_back_to_it(edit, arguments, runs):
    assert runs_after(checked(M_THEN_N), edit, Stretch(0, M, range(2)), *arguments) == runs


def test_a_run_that_is_moved_earlier_keeps_its_length():
    result = checked(PLANT, "Reactors: operation=run-mode\nPlan runs: period=T1,T2,T3; mode=M,N,N; days=1,0.75,1")
    after = runs_after(result, edits.move_run, Stretch(0, N, range(1, 3)), 0)
    assert after == [(0, N, 0.75), (1, N, 1), (2, M, 0.75)]


def test_the_only_run_of_a_reactor_that_may_not_idle_cannot_be_shortened():
    result = checked(PLANT, "Reactors: operation=run-mode\nPlan runs: period=T1,T2,T3; days=1")
    with pytest.raises(CaseError, match="R may not idle"):
        edits.resize_run(result.problem, result.plan, Stretch(0, M, range(3)), 0, 2)
