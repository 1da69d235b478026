from itertools import combinations

from engine.problem.build import build_problem
from engine.problem.routes import MOST_CANDIDATES, generated_route
from engine.problem.voyages import sailable_routes
from tests.fleets import one_ship


def ports_on_a_line(loads, discharges, **sheets):
    kinds = {"Mill": "load", "Quay": "discharge"}
    kinds |= {f"Mill {n}": "load" for n in range(2, loads + 1)}
    kinds |= {f"Quay {n}": "discharge" for n in range(2, discharges + 1)}
    pairs = combinations(enumerate(kinds), 2)
    sheets = {
        "Routes": [],
        "Locations": [{"location": name, "port": kind} for name, kind in kinds.items()],
        "Distances": [{"from": one, "to": other, "miles": 50 * (far - near)} for (near, one), (far, other) in pairs],
    } | sheets
    return build_problem(one_ship(**sheets))


def test_few_ports_get_every_route_with_a_readable_name():
    names = {route.name for route in ports_on_a_line(1, 2).routes}
    assert names == {"Mill to Quay", "Mill to Quay 2", "Mill to Quay + Quay 2", "Mill to Quay 2 + Quay"}


def test_pair_without_a_distance_is_not_sailed():
    problem = ports_on_a_line(1, 2, Distances=[{"from": "Mill", "to": "Quay", "miles": 50}])
    assert [route.name for route in problem.routes] == ["Mill to Quay"]


def test_many_ports_get_every_direct_route_and_a_bounded_number_of_others():
    routes = ports_on_a_line(5, 30).routes
    assert sum(len(route.ports) == 2 for route in routes) == 150
    assert len(routes) == len({route.name for route in routes}) == MOST_CANDIDATES


def test_name_that_is_taken_gets_a_number():
    assert generated_route(ports_on_a_line(1, 1), (0,), (1,), {"mill to quay"}).name == "Mill to Quay (2)"


def test_vessel_has_no_routes_that_it_can_never_get_to():
    vessels = [
        {"vessel": name, "capacity": 50, "speed": 10, "start": start}
        for name, start in (("Ada", "Mill"), ("Bea", None))
    ]
    distances = [{"from": "Mill", "to": "Quay", "miles": 50}, {"from": "Mill 2", "to": "Quay 2", "miles": 50}]
    apart = ports_on_a_line(2, 2, Vessels=vessels, Distances=distances)
    assert [len(sailable_routes(apart, vessel)) for vessel in (0, 1)] == [1, 2]
    linked = ports_on_a_line(
        2, 2, Vessels=vessels, Distances=[*distances, {"from": "Quay", "to": "Mill 2", "miles": 9}]
    )
    assert "Mill 2 to Quay 2" in {route.name for route in sailable_routes(linked, 0)}
