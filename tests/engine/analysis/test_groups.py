import pytest

from engine.analysis.groups import Groups
from engine.data.findings import CaseError
from engine.problem.build import build_problem
from engine.runner.tables import REPORTS, keys_for, report
from tests.gui.results.works import works
from tests.rules.small_print import case_of, checked, replayed

# T1 is March, and T2 and T3 lie in the second quarter.
SALES = """
Periods: period=T1,T2,T3; days=31,30,31
Products: product=A,B,C; family=Resins,resins,; description=Alkyd,,
Locations: location=Plant,Market; region=North,North; slices=2,1
Tanks: location=Plant,Plant,Market; product=A,B,C; opening=100,50,7
Demand: product=A,A,B; period=T1,T2,T3; quantity=10,20,30; price=2; shortage cost=1
Plan deliveries: product=A,A,B; period=T1,T2,T3; quantity=10,20,5; slice=1,2,2
"""


def rows(table, *columns):
    return table[list(columns)].to_numpy().tolist()


def test_flows_add_up_and_shares_are_worked_out_anew():
    table = report(checked(SALES), "service", ["family", "quarter"])
    assert rows(table, "family", "quarter", "ordered", "share on time") == [
        ["Resins", "2027 Q1", 10, 1.0],
        ["Resins", "2027 Q2", 50, 0.5],
    ]


def test_a_level_is_that_at_the_end_of_the_span():
    result = checked(SALES)
    assert rows(report(result, "stock", ["region", "quarter"]), "out", "level") == [[10, 147], [25, 122]]
    assert rows(report(result, "stock", "family"), "family", "level") == [["Resins", 115], ["No family", 7]]
    assert "slice" not in report(result, "stock", "year")


def test_labels_are_added_only_when_asked_for_and_given():
    result = checked(SALES)
    assert list(report(result, "demand").columns[:3]) == ["location", "product", "category"]
    table = report(result, "demand", labels=True)
    assert list(table.columns[:5]) == ["location", "region", "product", "product description", "family"]
    assert list(table.iloc[0, :5]) == ["Plant", "North", "A", "Alkyd", "Resins"]


@pytest.mark.parametrize(
    ("start", "days", "way", "labels"),
    [
        ("2027-01-01", 365, "year", ["2027", "2028", "2029"]),  # the third starts on 31 December 2028
        ("2027-01-01", 365, "quarter", ["T1", "T2", "T3"]),
        (None, 61, "quarter", ["Year 1 Q1", "Year 1 Q2", "Year 1 Q2"]),
    ],
)
def test_a_period_belongs_where_its_middle_lies(start, days, way, labels):
    case = case_of(f"Periods: period=T1,T2,T3; days={days}")
    case.set_setting("start", start)
    assert list(Groups(build_problem(case)).labels("period", way).values()) == labels


def test_a_key_that_the_report_lacks_is_refused():
    with pytest.raises(CaseError, match=r'by "famly". Did you mean "family"'):
        report(checked(SALES), "margins", "famly")
    with pytest.raises(CaseError, match="no figures that add up"):
        report(checked(SALES), "summary", "year")


@pytest.mark.parametrize("name", REPORTS)
def test_every_report_can_be_totalled_by_the_keys_that_it_offers(name):
    for result in (replayed(works()), replayed(case_of())):
        whole = report(result, name, labels=True)
        if keys := keys_for(result, name):
            assert len(report(result, name, keys[-1]).columns) > 1 or whole.empty
