import pytest

from engine.analysis.sea_distances import fill_sea_distances
from engine.data.case import Case
from engine.data.findings import CaseError


def port(name, latitude=None, longitude=None, kind="both"):
    return {"location": name, "latitude": latitude, "longitude": longitude, "port": kind}


LISBON, GENOA, HULL = port("Lisbon", 38.7, -9.15), port("Genoa", 44.4, 8.9), port("Hull", 53.74, -0.28)


def test_distance_goes_round_the_land():
    """As the crow flies it is 880 miles, and by way of Gibraltar about 1,150."""
    case = Case.from_rows({"Locations": [LISBON, GENOA, port("Madrid", 40.4, -3.7, kind=None)]})
    assert [finding.severity for finding in fill_sea_distances(case)] == ["note"]
    assert list(case["Distances"].rows()) == [{"from": "Lisbon", "to": "Genoa", "miles": pytest.approx(1150, rel=0.07)}]


def test_typed_distances_stay_whichever_way_they_are_given():
    typed = {"from": "genoa", "to": "Lisbon", "miles": 999.0}
    case = Case.from_rows({"Locations": [LISBON, GENOA, HULL], "Distances": [typed]})
    fill_sea_distances(case)
    assert case["Distances"].row(0) == typed and len(case["Distances"]) == 3
    assert fill_sea_distances(case) == [] and len(case["Distances"]) == 3


def test_ports_side_by_side_are_not_0_miles_apart():
    case = Case.from_rows({"Locations": [HULL, port("Saltend", 53.73, -0.2)]})
    fill_sea_distances(case)
    assert 1 <= case["Distances"].get(0, "miles") < 20


def test_port_without_coordinates_or_far_inland_is_pointed_out():
    case = Case.from_rows({"Locations": [LISBON, port("Basel", 47.58, 7.59), port("Nowhere")]})
    warnings = [str(finding) for finding in fill_sea_distances(case) if finding.severity == "warning"]
    assert len(warnings) == 2
    assert "Nowhere has no usable latitude" in warnings[0] and "Basel lies" in warnings[1]


def test_case_without_coordinates_is_told_what_to_fill_in():
    with pytest.raises(CaseError, match="latitude and longitude"):
        fill_sea_distances(Case.from_rows({"Locations": [port("Mill"), port("Quay")]}))
