import random
from math import inf, nan

import pytest

from engine.data import limits
from engine.data.case import Case, Unreadable
from engine.data.findings import Finding
from engine.data.scenarios import apply_scenario, scenario_names
from engine.data.schema import INPUT_SHEETS, SETTINGS
from engine.data.validation import validate
from engine.data.validation.review import MAX_ALIKE
from engine.files.reading import read_case
from engine.problem.build import build_problem
from tests.random_rules import new_random_case

SOUND = {
    "Settings": [{"setting": "start", "value": "2027-03-01"}],
    "Periods": [{"period": f"W{week}", "days": 7} for week in (1, 2, 3)],
    "Products": [{"product": "Resin A"}, {"product": "Monomer"}],
    "Locations": [{"location": "Plant", "slices": 7, "berths": 1}, {"location": "Depot", "largest vessel": 900}],
    "Tanks": [{"location": "Plant", "product": "Resin A", "opening": 20, "capacity": 100, "minimum": 10}],
    "Reactors": [
        {"reactor": "R1", "location": "Plant", "operation": "run-mode"},
        {"reactor": "R2", "location": "Depot"},
    ],
    "Modes": [{"reactor": "R1", "mode": "Fast"}, {"reactor": "R1", "mode": "Stop"}, {"reactor": "R2", "mode": "Mix"}],
    "Recipes": [
        {"reactor": "R1", "mode": "Fast", "product": "Resin A", "makes": 10},
        {"reactor": "R2", "mode": "Mix", "recipe": "Wet", "product": "Resin A", "uses": 5},
        {"reactor": "R2", "mode": "Mix", "recipe": "Dry", "product": "Resin A", "uses": 4},
    ],
    "Resources": [{"resource": "Steam", "location": "Plant"}],
    "Purchases": [{"location": "Plant", "product": "Monomer", "price": 3}],
    "Demand": [{"location": "Depot", "product": "Resin A", "period": "W2", "quantity": 50, "minimum": 40}],
    "Lanes": [{"from": "Plant", "to": "Depot"}],
    "Vessels": [{"vessel": "Tern", "capacity": 800, "speed": 10}, {"vessel": "Auk", "capacity": 500, "speed": 10}],
    "Routes": [{"route": "Out", "load at": "Plant", "discharge at": "Depot"}],
    "Distances": [{"from": "Plant", "to": "Depot", "miles": 400}],  # two days each way
}
TANK = {"location": "Plant", "product": "Resin A"}
ORDER = {"location": "Depot", "product": "Resin A", "period": "W2"}
BUY = {"location": "Plant", "product": "Monomer"}
RUN = {"reactor": "R1", "period": "W1", "mode": "Fast"}
MIX = {"reactor": "R2", "period": "W1", "mode": "Mix"}
TRIP = {"vessel": "Tern", "route": "Out"}


def changed(*changes):
    """The sound case, with cells set (sheet, row, cells) or rows added (sheet, cells)."""
    case = Case.from_rows(SOUND)
    for sheet, *row, cells in changes:
        if row:
            for column, cell in cells.items():
                case[sheet].set(row[0], column, cell)
        else:
            case[sheet].insert(len(case[sheet]), [cells])
    return case


def setting(name, value, **more):
    return "Settings", {"setting": name, "value": value, **more}


def factor(sheet, column, by=2, **more):
    return "Scenarios", {"scenario": "High", "sheet": sheet, "column": column, "factor": by, **more}


# Each: the changes, then the column of the one finding, on the last row changed, and words that it must hold.
ERRORS = [
    ([("Tanks", 0, {"capacity": Unreadable("lots", "'lots' is not a number.")})], "capacity", "'lots'"),
    ([("Tanks", 0, {"capacity": -5})], "capacity", "a number of 0 or more"),
    ([("Tanks", 0, {"capacity": nan})], "capacity", "out of range"),
    ([("Tanks", 0, {"capacity": 1e30})], "capacity", "leave the cell blank"),
    ([("Tanks", 0, {"capacity": True})], "capacity", "a number"),
    ([("Reactors", 0, {"availability": 90})], "availability", "write 90% or 0.9"),
    ([("Reactors", 0, {"operation": "batch"})], "operation", "campaign, run-mode, lots"),
    ([("Locations", 0, {"slices": 2.5})], "slices", "whole number"),
    ([("Periods", 1, {"days": 0})], "days", "above 0"),
    ([("Periods", 1, {"days": 1e9})], "days", "73,050"),
    ([("Settings", 0, {"value": "9999-12-30"})], "value", "out of range"),
    ([setting("objective", "gain")], "value", "cost, margin, profit"),
    ([setting("format version", 3)], "value", "update"),
    ([setting("pinned until", "W9")], "value", "not in Periods"),
    ([("Vessels", 0, {"speed": None})], "speed", "blank"),
    ([("Demand", 0, {"product": "Resn A"})], "product", 'Did you mean "Resin A"?'),
    ([("Demand", 0, {"location": "Xyz"})], "location", "Accepted: Plant, Depot."),
    ([("Routes", 0, {"discharge at": "Depot > Plnt"})], "discharge at", '"Plant"'),
    ([("Routes", 0, {"discharge at": "Depot >"})], "discharge at", "A > B"),
    ([("Reactors", 0, {"initial mode": "Mix"})], "initial mode", "Accepted: Fast, Stop."),
    ([("Demand", 0, {"period": "2027-03-22"})], "period", "2027-03-01 to 2027-03-21"),
    ([("Settings", 0, {"value": None}), ("Demand", 0, {"period": "2027-03-02"})], "period", "no start"),
    ([("Products", {"product": " resin  a"})], "product", "at A2"),
    ([("Tanks", TANK | {"opening": 20, "capacity": 90, "minimum": 10})], "location", "another capacity"),
    ([("Tanks", 0, {"minimum": 101})], "minimum", "capacity of 100"),
    ([("Tanks", TANK | {"period": "W2", "capacity": 5})], "capacity", "In period W2"),
    (
        [
            ("Tanks", TANK | {"period": "W1", "until": "W3", "capacity": 50}),
            ("Tanks", TANK | {"period": "2027-03-16", "minimum": 60}),
        ],
        "minimum",
        "In period W3: The minimum of 60 is above the capacity of 50",
    ),
    ([("Tanks", 0, {"end minimum": 150})], "end minimum", "capacity of 100"),
    ([("Tanks", 0, {"end minimum": 50, "end maximum": 40})], "end minimum", "end maximum of 40"),
    ([("Tanks", 0, {"end maximum": 5})], "end maximum", "minimum of 10"),
    ([("Tanks", TANK | {"period": "W2", "opening": 5})], "opening", "base row"),
    ([("Tanks", TANK | {"period": "W3", "until": "W2"})], "until", "before"),
    ([("Tanks", 0, {"until": "W2"})], "until", "needs a period"),
    ([("Tanks", TANK | {"period": "2028-01-01"})], "period", "outside the horizon"),
    ([("Tanks", BUY | {"period": "W2"})], "period", "no base row"),
    ([("Supply", TANK | {"period": "W1", "slice": 8})], "slice", "Plant has 7"),
    ([("Reactors", 0, {"needs": "R2"})], "needs", "same location"),
    ([("Reactors", 0, {"needs": "r1"})], "needs", "itself"),
    ([("Pipes", {"product": "Resin A", "from": "R1", "to": "R2"})], "to", "one location"),
    ([("Pipes", {"product": "Resin A"})], "from", "Both ends"),
    ([("Resource use", {"reactor": "R2", "mode": "Mix", "resource": "Steam"})], "resource", "own location"),
    ([("Outages", {"reactor": "R1", "vessel": "Tern", "period": "W1"})], "vessel", "Name one"),
    ([("Outages", {"period": "W1"})], "reactor", "Name one"),
    ([("Purchases", 0, {"take all": True})], "take all", "limit per day"),
    ([("Purchases", 0, {"idle fee": 5})], "idle fee", "minimum above 0"),
    ([("Price breaks", BUY | {"supplier": "Rival", "above": 5, "price": 1})], "supplier", "Purchases has no row"),
    ([("Price breaks", BUY | {"above": 5, "period": "W1"})], "price", "no price"),
    ([("Demand", 0, {"minimum": 51})], "minimum", "quantity of 50"),
    ([("Lanes", 0, {"to": "plant"})], "to", "ends where it starts"),
    ([("Vessels", 0, {"min load": 801})], "min load", "capacity of 800"),
    ([("Vessels", 0, {"last call": 0})], "last call", "start"),
    ([("Fixed runs", RUN), ("Fixed runs", RUN | {"mode": "Stop"})], "mode", "run-mode reactor"),
    ([("Fixed runs", RUN), ("Fixed runs", RUN | {"period": "2027-03-02", "slice": 1})], "reactor", "already"),
    ([("Fixed runs", RUN | {"days": 1.5})], "days", "has 1 available"),
    (
        [("Outages", {"reactor": "R2", "period": "2027-03-02"}), ("Fixed runs", MIX | {"recipe": "Wet", "days": 7})],
        "days",
        "has 6 available",
    ),
    ([("Reactors", 0, {"status": "closed"}), ("Fixed runs", RUN | {"days": 1})], "reactor", "closed"),
    ([("Fixed runs", MIX | {"recipe": "Wett"})], "recipe", '"Wet"'),
    ([("Fixed runs", MIX | {"days": 2})], "recipe", "Wet, Dry"),
    ([("Fixed voyages", TRIP | {"day": 20})], "day", "day 22"),
    ([("Fixed voyages", TRIP | {"day": 1}), ("Fixed voyages", TRIP | {"day": 4})], "day", "before day 5"),
    ([("Vessels", 0, {"start": "Depot"}), ("Fixed voyages", TRIP | {"day": 2})], "day", "before day 3"),
    ([("Vessels", 0, {"start": "Plant", "last call": 2}), ("Fixed voyages", TRIP | {"day": 2})], "day", "day 3"),
    ([("Routes", 0, {"vessel": "Auk"}), ("Fixed voyages", TRIP | {"day": 1})], "route", "reserved for Auk"),
    ([("Vessels", 0, {"capacity": 901}), ("Fixed voyages", TRIP | {"day": 1})], "vessel", "up to 900"),
    ([("Outages", {"vessel": "Tern", "period": "2027-03-02"}), ("Fixed voyages", TRIP | {"day": 1})], "day", "outage"),
    ([("Outages", {"port": "Depot", "period": "2027-03-03"}), ("Fixed voyages", TRIP | {"day": 1})], "day", "day 3"),
    ([("Fixed voyages", TRIP | {"day": 1}), ("Fixed voyages", TRIP | {"vessel": "Auk", "day": 1})], "day", "berths"),
    ([("Tanks", TANK | {"minimum": 200, "scenario": "High"})], "minimum", 'In scenario "High"'),
    ([("Tanks", TANK | {"product": "Resn A", "scenario": "High"})], "product", "Resin A"),
    ([("Demand", ORDER | {"period": "W3", "price": 2, "scenario": "High"})], "quantity", "blank"),
    (
        [("Demand", ORDER | {"quantity": 5, "price": 9}), ("Demand", ORDER | {"quantity": 60, "scenario": "High"})],
        "location",
        "several rows",
    ),
    ([factor("Tanks", "minimum", 20), ("Tanks", 0, {})], "minimum", "minimum of 200"),
    ([factor("Locations", "slices", 0.5), ("Locations", 0, {})], "slices", "3.5 is not possible"),
    ([factor("Demand", "quantty")], "column", '"quantity"'),
    ([factor("Demand", "quantity", product="Resn A")], "product", "Resin A"),
    ([factor("Demand", "quantity", reactor="R1")], "reactor", "no reactor"),
    ([("Locations", 0, {"slices": 1e9})], "slices", "the most is 1,000"),
]
WARNINGS = [
    ([("Lanes", 0, {"minimum": 11, "limit per day": 10})], "minimum", "nothing moves"),
    ([("Purchases", 0, {"minimum": 71, "limit per day": 10})], "minimum", "nothing can be bought"),
    ([("Tanks", 0, {"capacity": None, "rent limit": 5})], "rent limit", "no capacity"),
    ([("Tanks", 0, {"capacity": None, "overflow cost": 5})], "overflow cost", "no capacity"),
    ([("Tanks", 0, {"opening": 101})], "opening", "above"),
    ([("Tanks", 0, {"opening": 9})], "opening", "below"),
    ([("Tanks", 0, {"may go negative": True})], "may go negative", "shortfall cost"),
    ([("Reactors", 0, {"operation": "lots"}), ("Modes", 0, {"setup days": 1.5})], "setup days", "no slice"),
    ([("Modes", 0, {"min use": 0.6, "max use": 0.5})], "min use", "can't run"),
    (
        [
            ("Reactors", {"reactor": "R3", "location": "Plant", "status": "closed"}),
            ("Modes", {"reactor": "R3", "mode": "On"}),
            ("Reactors", 0, {"needs": "R3"}),
        ],
        "needs",
        "closed",
    ),
    ([("Reactors", {"reactor": "R3", "location": "Plant"})], "reactor", "no row in Modes"),
    ([("Pipes", {"product": "Monomer", "from": "R1"})], "from", "nothing flows"),
    ([("Outages", {"reactor": "R1", "period": "2026-01-01"})], "period", "outside the horizon"),
    ([("Locations", {"location": "Far"}), ("Routes", 0, {"discharge at": "Far"})], "route", "Plant to Far"),
    ([("Lanes", {"from": "Plant", "to": "Depot"})], "from", "already has a row"),
    ([factor("Demand", "price")], "column", "nothing changes"),
]
HARMLESS = [
    [],
    [("Demand", 0, {"product": " RESIN a", "period": "2027-03-21"})],
    [("Tanks", 0, {"minimum": 120, "opening": 120, "rent limit": 30})],
    [("Tanks", TANK | {"period": "W2", "capacity": 5}), ("Tanks", TANK | {"period": "W2", "minimum": 0})],
    [("Tanks", TANK | {"period": "2027-02-01", "until": "2027-12-31", "capacity": 50})],
    [("Lanes", {"from": "Depot", "to": "Plant", "period": "W2"})],
    [("Resources", {"resource": "Steam", "location": "Plant", "period": "W2", "limit per day": 1})],
    [setting("keep minimums", False), ("Demand", 0, {"minimum": 51})],
    [("Fixed voyages", TRIP | {"day": 1}), ("Fixed voyages", TRIP | {"day": 5}), ("Fixed voyages", TRIP | {"day": 19})],
    [("Fixed runs", RUN | {"days": 1}), ("Fixed runs", RUN | {"slice": 2, "mode": "Stop"}), ("Fixed runs", MIX)],
    [("Products", {"product": "New", "scenario": "High"}), ("Tanks", TANK | {"product": "New", "scenario": "high"})],
    [("Plan runs", RUN | {"reactor": "Gone"})],
]


@pytest.mark.parametrize(
    ("severity", "changes", "column", "words"),
    [("error", *fault) for fault in ERRORS] + [("warning", *fault) for fault in WARNINGS],
)
def test_one_slip_gives_one_finding_at_its_cell(severity, changes, column, words):
    case = changed(*changes)
    sheet, *row, _ = changes[-1]
    (finding,) = validate(case)
    place = (severity, sheet, row[0] if row else len(case[sheet]) - 1, column)
    assert (finding.severity, finding.sheet, finding.row, finding.column) == place
    assert finding.cell == case[sheet].address(finding.row, column)
    assert words in finding.message


@pytest.mark.parametrize("changes", HARMLESS)
def test_ordinary_data_pass_in_silence(changes):
    assert validate(changed(*changes)) == []


def test_all_faults_come_in_one_go_with_those_from_reading():
    case = changed(
        ("Periods", 0, {"days": -1}),
        ("Tanks", 0, {"product": "Resn", "minimum": 500, "holding cost": "dear"}),
        ("Demand", 0, {"period": "W7"}),
    )
    case.findings = [Finding("note", "Read as German.")]
    before = {name: table.copy().columns for name, table in case.tables.items()}
    columns = [finding.column for finding in validate(case)]
    assert sorted(columns[:-1]) == ["days", "holding cost", "minimum", "period", "product"]
    assert validate(case)[-1] == case.findings[0]
    assert all(case[name].columns == cells for name, cells in before.items())


def test_an_empty_case_names_the_three_required_sheets():
    assert [finding.sheet for finding in validate(Case())] == ["Periods", "Products", "Locations"]


def test_a_column_that_is_wrong_throughout_is_cut_short():
    case = changed(*[("Demand", ORDER | {"quantity": -1})] * (MAX_ALIKE + 40))
    findings = validate(case)
    assert len(findings) == MAX_ALIKE + 1
    assert "40 more rows" in findings[-1].message


@pytest.mark.parametrize(
    ("periods", "lanes", "words"), [(limits.MAX_PERIODS + 1, 0, "at most"), (5000, 600, "too large")]
)
def test_a_case_beyond_the_limits_is_refused_before_it_is_built(periods, lanes, words):
    case = changed(
        *[("Locations", {"location": f"Shop {n}"}) for n in range(lanes)],
        *[("Lanes", {"from": "Plant", "to": f"Shop {n}"}) for n in range(lanes)],
    )
    case["Periods"].insert(3, [{"period": f"P{n}"} for n in range(periods)])
    (finding,) = validate(case)
    assert words in finding.message


def errors_in(folder):
    cases = [path for path in folder.iterdir() if (path / "Periods.csv").exists()]
    assert cases
    return [f"{path.name}: {f}" for path in cases for f in validate(read_case(path)) if f.severity == "error"]


def test_the_small_cases_have_no_errors(own_cases):
    assert errors_in(own_cases / "small") == []


@pytest.mark.parametrize("group", ["paper", "public"])
def test_the_large_cases_have_no_errors(shared_cases, group):
    assert errors_in(shared_cases / group) == []


ODD_CELLS = [None, None, 0.0, 1.0, 2.0, 0.5, 3.0, -1.0, 1e-12, 1e15, inf, nan, True, False, "", " ", "x", "a > b"]
ODD_CELLS += ["2027-03-02", "2020-01-01", "9999-12-31", "High", Unreadable("?", "It is unclear.")]


def mutated(seed):
    """A sound case after a few slips, biased towards those that validation might let through."""
    rng = random.Random(seed)
    case = changed(*(change for changes in rng.sample(HARMLESS, 2) for change in changes))
    case = case if seed % 4 else new_random_case(seed // 4)
    for _ in range(rng.randint(1, 3)):
        sheet = rng.choice(list(INPUT_SHEETS.values()))
        table = case[sheet.name]
        if not len(table) or rng.random() < 0.4:
            table.insert(len(table), [{c.name: plausible(rng, case, c) for c in sheet.columns if c.required}])
        row = rng.randrange(len(table))
        for column in rng.sample(sheet.columns, 2):
            meant = SETTINGS.get(table.get(row, "setting"), column) if column.name == "value" else column
            table.set(row, column.name, rng.choice(ODD_CELLS) if rng.random() < 0.25 else plausible(rng, case, meant))
    return case


def plausible(rng, case, column):
    if column.refers:
        return rng.choice(case[column.refers].column(INPUT_SHEETS[column.refers].defines) or ["X"])
    numbers = [0.0, 1.0, 2.0, 0.5, 30.0]
    by_kind = {"number": numbers, "whole number": numbers, "yes or no": [True, False], "date": ["2027-02-25"]}
    return rng.choice(column.choices or by_kind.get(column.kind.value, ["High", "quantity", "days", "Wet", "W1"]))


def test_whatever_passes_validation_can_be_built():
    built = 0
    for seed in range(400):
        case = mutated(seed)
        if all(finding.severity != "error" for finding in validate(case)):
            built += 1
            for scenario in (None, *scenario_names(case)):
                build_problem(apply_scenario(case, scenario))
    assert built > 40


@pytest.mark.parametrize(
    ("names", "warned"),
    [
        (("2027-03-01", "2027-03-08"), []),
        (("2027-03-07", "2027-03-14"), []),  # weeks named after their last day
        (("2027-03-01", "2027-03-15"), ["The period 2027-03-15 begins on 8 March 2027"]),
        (("2026-03-01", "2026-03-08"), ["The period 2026-03-01 begins on 1 March 2027"]),
    ],
)
def test_a_period_named_after_a_day_outside_it_is_warned_of(names, warned):
    sheets = {name: SOUND[name] for name in ("Settings", "Products", "Locations")}
    case = Case.from_rows(sheets | {"Periods": [{"period": name, "days": 7} for name in names]})
    assert [finding.message.split(".")[0] for finding in validate(case) if finding.sheet == "Periods"] == warned
