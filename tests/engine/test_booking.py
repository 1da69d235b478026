"""Booking through api.Editor. Ada takes 50 t, and a day each way between Mill and Quay."""

import pytest

from engine import api
from engine.analysis.reports.shipping import calls, jetty
from engine.data.findings import CaseError
from tests.fleets import one_ship

ADA = {"vessel": "Ada", "capacity": 50, "speed": 10, "voyage cost": 100, "wait days": 1, "demurrage": 7}


def booked(*days, rate=None, **sheets):
    """With a voyage of 20 t on each of these days."""
    places = [{"location": "Mill", "port": "load", "loading rate": rate}, {"location": "Quay", "port": "discharge"}]
    plan = [{"location": "Quay", "product": "Pulp", "due": "D8", "period": "D8", "quantity": 0}]
    editor = api.Editor(one_ship(**{"Locations": places, "Vessels": [ADA], "Plan_deliveries": plan} | sheets))
    for day in days:
        editor.add_voyage("Ada", "Mill > Quay", day, {"Pulp": 20})
    return editor


def cargo(editor):
    return [(row.day, row.loaded - row.discharged) for row in calls(editor.result).itertuples()]


def broken(editor):
    return [breach.rule for breach in api.check(editor.case).breaches]


def test_a_voyage_is_booked_by_its_route_or_its_ports_and_lies_as_long_as_its_cargo_takes():
    editor = booked(rate=20, Routes=[])
    editor.add_voyage("Ada", "mill > quay", 1, "Pulp=30")
    editor.add_voyage("Ada", "Mill to Quay", "D5")
    assert cargo(editor) == [(1, 15), (2, 15), (3, -30), (5, 0), (6, 0)]
    assert [(row["day"], row["days"]) for row in editor.case["Plan calls"].rows()] == [(1, 2), (3, 1)]
    assert (broken(editor), editor.result.accounts["voyage"]) == ([], 207)


def test_the_other_end_of_a_cargo_follows_and_later_voyages_make_way():
    editor = booked(1, 3, rate=20)
    editor.set_cargo("Ada", 1, "Quay", "Pulp", 40)
    assert cargo(editor) == [(1, 20), (2, 20), (3, -40), (4, 20), (5, -20)]
    assert broken(editor) == []


def test_a_delay_puts_off_later_voyages_only_as_far_as_it_must():
    editor = booked(1, 3, 7)
    editor.delay_voyage("Ada", 2, 1)
    assert [day for day, _ in cargo(editor)] == [2, 3, 4, 5, 7, 8]
    editor.delay_voyage("Ada", 2, "1", "Quay")
    assert [day for day, _ in cargo(editor)] == [2, 4, 5, 6, 7, 8]
    assert (broken(editor), editor.result.accounts["voyage"]) == ([], 307)


def test_a_pinned_voyage_does_not_follow():
    editor = booked(1, 4)
    editor.pin_voyage("Ada", 4)
    editor.delay_voyage("Ada", 1, 2)
    assert ([row["day"] for row in editor.case["Plan voyages"].rows()], broken(editor)) == ([3, 4], ["sailing time"])


def test_cargo_aboard_is_booked_as_it_is():
    editor = booked(Routes=[], Aboard=[{"vessel": "Ada", "product": "Pulp", "quantity": 12}])
    assert broken(editor) == ["cargo aboard"]
    editor.add_voyage("Ada", "Quay", 2)
    assert (cargo(editor), broken(editor)) == ([(2, -12)], [])


@pytest.mark.parametrize(
    ("edit", "words", "refusal"),
    [
        ("add_voyage", ("Out", 1), "Ada already begins a voyage on day 1"),
        ("add_voyage", ("Quay > Mill", 4), "Ada has no route Quay > Mill"),
        ("add_voyage", ("Home", 4), "'Home' is not a route"),
        ("add_voyage", ("Out", 4, "20"), "'20' needs a name with each quantity"),
        ("add_voyage", ("Out", 4, "Pulp=20; pulp=5"), "'pulp' is named twice"),
        ("set_cargo", (1, "Mill", "Pulp", "-3"), "'-3' is not a quantity"),
        ("set_cargo", (1, "Hull", "Pulp", 3), "'Hull' is not a port of that voyage"),
        ("delay_voyage", (1, "1.5"), "can't be delayed by '1.5' days"),
    ],
)
def test_a_faulty_booking_is_refused(edit, words, refusal):
    with pytest.raises(CaseError, match=refusal):
        getattr(booked(1), edit)("Ada", *words)


def test_the_jetty_list_has_calls_waiting_closures_and_ships_that_are_only_a_reference():
    at_quay = {"location": "Quay", "product": "Pulp"}
    editor = booked(
        1,
        rate=10,
        Outages=[{"port": "Quay", "period": "D3"}],
        Supply=[at_quay | {"period": "D6", "quantity": 5} | name for name in ({"reference": "Alba"}, {})],
        Demand=[at_quay | {"period": "D8", "quantity": 30, "reference": "Brisa"}],
        Plan_deliveries=[at_quay | {"due": "D8", "period": "D8", "quantity": 25, "reference": "Brisa"}],
    )
    editor.delay_voyage("Ada", 1, 1, "Quay")
    rows = jetty(editor.result).drop(columns="product").to_numpy(dtype=object, na_value="").tolist()
    assert rows == [
        ["Mill", 1, 2, "load", "Ada", 20, "Mill > Quay"],
        ["Quay", 3, 3, "closed", "", "", ""],
        ["Quay", 3, 3, "waiting", "Ada", "", "Mill > Quay"],
        ["Quay", 4, 4, "discharge", "Ada", 20, "Mill > Quay"],
        ["Quay", 6, 6, "cargo", "Alba", 5, ""],
        ["Quay", 8, 8, "lifting", "Brisa", 25, ""],
        ["Quay", 8, 8, "lifting", "Brisa", 5, "not delivered"],
    ]
