from tests.rules.small_print import checked

WORKS = "Reactors: initial mode=M\nModes:\nRecipes: makes=8\nTanks:\nPlan runs: period=T1,T2,T3; days=1,1,0.25"
TRIP = "Outages: reactor=R; period=2027-03-01 18:00; until=2027-03-03 06:00"


def test_an_outage_stops_production_and_still_breaks_the_rules():
    """In T3 the run fits into the time that is left."""
    result = checked(WORKS, TRIP)
    assert list(result.levels[0]) == [6, 6, 8]
    assert [run.days for run in result.runs] == [0.75, 0, 0.25] and result.plan.runs[0].days == 1
    assert [breach.rule for breach in result.breaches] == ["available time", "no available time"]


def test_what_is_piped_stops_with_it():
    result = checked(WORKS, TRIP, "Pipes: from=R\nPlan pipes: from=R; period=T1,T2,T3; quantity=8,8,2")
    assert list(result.levels[0]) == [6, 6, 8] and len(result.breaches) == 2
