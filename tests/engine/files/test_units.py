"""A unit in a heading, a unit column or a title is converted or refused, and survives saving."""

import random
import shutil
from datetime import datetime, time, timedelta

import openpyxl
import pytest
import xlsxwriter

from engine import api
from engine.data.fingerprint import fingerprint
from engine.data.written import converted_tables
from engine.files.reading import read_case
from engine.files.writing import write_case
from engine.problem.build import build_problem
from tests.engine.files.books import BASE, errors, read_book, rows, said, save_book, save_folder

SETTINGS = [["setting", "value"], ["unit", "t"], ["currency", "EUR"]]
KEYS = {
    "Tanks": {"location": "Mill", "product": "Resin"},
    "Purchases": {"location": "Mill", "product": "Resin"},
    "Supply": {"location": "Mill", "product": "Resin", "period": "W1"},
    "Lanes": {"from": "Mill", "to": "Port"},
    "Distances": {"from": "Mill", "to": "Port"},
    "Locations": {"location": "Mill"},
}
ORDER = ["location", "product", "period", "quantity"]


def one_cell(folder, sheet, heading, figure, *settings):
    lines = [[*KEYS[sheet], heading], [*KEYS[sheet].values(), figure]]
    return read_book(folder, {"Settings": [*SETTINGS, *settings], sheet: lines})


def cells(path, sheet):
    return [list(row) for row in openpyxl.load_workbook(path)[sheet].iter_rows(values_only=True)]


@pytest.mark.parametrize(("name", "cost"), [("price-per-kg", 3_000_000), ("quantity-in-kt", 15_000)])
def test_the_cost_is_right_and_stays_so_after_saving(own_cases, tmp_path, name, cost, in_process):
    case = read_case(own_cases / "reading" / name)
    solution = api.solve(case, api.Options(method="mip"))
    assert solution.objective == pytest.approx(cost)
    for copy in (tmp_path / "copy.xlsx", tmp_path / "copy"):
        api.save(solution, copy)
        assert api.check(read_case(copy)).objective == pytest.approx(cost)
    for file in ("Demand.csv", "Purchases.csv"):
        assert (tmp_path / "copy" / file).read_text() == (own_cases / "reading" / name / file).read_text()


@pytest.mark.parametrize(
    ("sheet", "heading", "figure", "column", "value"),
    [
        ("Tanks", "capacity (kt)", 1.1, "capacity", 1100),
        ("Tanks", "Capacity, kg", 77947, "capacity", 77.947),
        ("Tanks", "capacity_lb", 1e6, "capacity", 453.59237),
        ("Tanks", "capacity ('000 tonnes)", 2, "capacity", 2000),
        ("Tanks", "capacity (x1000)", 2, "capacity", 2000),
        ("Tanks", "capacity in thousands", 2, "capacity", 2000),
        ("Tanks", "capacity (kg, net)", 500, "capacity", 0.5),
        ("Tanks", "capacity (MT)", 5, "capacity", 5),
        ("Tanks", "capacity (to be confirmed)", 5, "capacity", 5),
        ("Tanks", "capacity (plan/actual)", 5, "capacity", 5),
        ("Tanks", "holding cost (EUR/t/week)", 14, "holding cost", 2),
        ("Purchases", "price €/kg", 2, "price", 2000),
        ("Purchases", "price/kg", 2, "price", 2000),
        ("Purchases", "price per kg", 2, "price", 2000),
        ("Purchases", "price (EUR/100 kg)", 2, "price", 20),
        ("Purchases", "price (EUR/25 kg)", 2, "price", 80),
        ("Purchases", "price (kEUR/kt)", 2, "price", 2),
        ("Purchases", "price (EUR/t excl. VAT)", 2, "price", 2),
        ("Purchases", "limit per day (t/h)", 2, "limit per day", 48),
        ("Purchases", "limit per week", 70, "limit per day", 10),
        ("Purchases", "limit per hour (kg)", 500, "limit per day", 12),
        ("Purchases", "contract fee (TEUR)", 2, "contract fee", 2000),
        ("Purchases", "contract fee (M€)", 2, "contract fee", 2e6),
        ("Purchases", "contract fee (EUR 000)", 2, "contract fee", 2000),
        ("Supply", "quantity (kt/week)", 2, "quantity", 2000),
        ("Lanes", "days (hours)", 36, "days", 1.5),
        ("Lanes", "days", timedelta(hours=36), "days", 1.5),
        ("Lanes", "days (h)", timedelta(hours=36), "days", 1.5),
        ("Lanes", "days", "36:00", "days", 1.5),
        ("Locations", "port hours", time(6, 30), "port hours", 6.5),
        ("Locations", "port days", 1.5, "port hours", 36),
        ("Locations", "port fee (EUR/call)", 7, "port fee", 7),
        ("Distances", "miles (km)", 1852, "miles", 1000),
    ],
)
def test_a_certain_factor_is_applied_in_every_copy(tmp_path, sheet, heading, figure, column, value):
    case = one_cell(tmp_path, sheet, heading, figure)
    assert (errors(case), case[sheet].get(0, column)) == ([], value)
    write_case(case, tmp_path / "copy")
    assert rows(read_case(tmp_path / "copy")) == rows(case)


@pytest.mark.parametrize(
    ("sheet", "heading", "figure", "words"),
    [
        ("Tanks", "capacity (m³)", 5, "1 m3 = … t"),
        ("Tanks", "capacity bbl", 5, "1 bbl = … t"),
        ("Tanks", "capacity (Mt)", 5, "1 Mt = … t"),
        ("Tanks", "capacity (drums)", 5, "1 drums = … t"),
        ("Tanks", "capacity (days)", 5, "can't be in days"),
        ("Tanks", "holding cost (EUR/t/month)", 5, "1 month = … days"),
        ("Purchases", "price (USD/t)", 5, "1 USD = … EUR"),
        ("Purchases", "price $", 5, "1 $ = … EUR"),
        ("Purchases", "price (ct/kg)", 5, "1 ct = … EUR"),
        ("Purchases", "price (EUR/keg)", 5, "1 keg = … t"),
        ("Purchases", "price", "$1,200.50", "is in $, and price in EUR"),
        ("Supply", "quantity (t/day)", 5, "can't be per day"),
        ("Lanes", "days (min)", 5, "minutes or a minimum"),
        ("Locations", "port fee (EUR/t)", 5, "can't be per t"),
    ],
)
def test_an_uncertain_factor_is_refused_in_every_copy(tmp_path, sheet, heading, figure, words):
    case = one_cell(tmp_path, sheet, heading, figure)
    write_case(case, tmp_path / "copy")
    for each in (case, read_case(tmp_path / "copy")):
        [error] = errors(each)
        assert error.startswith(f"{sheet}!") and words in error


def test_the_planner_gives_the_factors_in_settings(tmp_path):
    given = ["conversions", "1 EUR = 1.25 USD; 1 m3 = 0,8 t; 1 m3 of feed = 0.5 t"]
    lines = [["location", "product", "price (USD/l)"], ["Mill", "Resin", 1], ["Mill", "Feed", 1]]
    case = read_book(tmp_path, {"Settings": [*SETTINGS, given], "Purchases": lines})
    assert (errors(case), case["Purchases"].column("price")) == ([], [1000, 1600])


def test_any_word_is_a_unit_once_it_has_a_factor(tmp_path):
    case = one_cell(tmp_path, "Tanks", "capacity (firkins)", 100, ["conversions", "1 firkin = 40 kg"])
    assert (errors(case), case["Tanks"].get(0, "capacity")) == ([], 4)


@pytest.mark.parametrize(
    ("text", "words"),
    [("USD 0.9", "not a conversion"), ("1 kt = 900 t", "known already"), ("1 m3 of Fed = 1 t", 'mean "Feed"')],
)
def test_a_faulty_conversion_is_named(tmp_path, text, words):
    [error] = errors(read_book(tmp_path, {"Settings": [*SETTINGS, ["conversions", text]]}))
    assert "Settings!B4" in error and words in error


def test_a_case_in_thousands_takes_plain_units_and_one_with_no_unit_takes_the_headings(tmp_path):
    tanks = [["location", "product", "capacity (t)", "holding cost (USD/t/day)"], ["Mill", "Resin", 500, 2]]
    case = read_book(tmp_path, {"Settings": [SETTINGS[0], ["unit", "kt"], ["currency", "kUSD"]], "Tanks": tanks})
    assert rows(case)["Tanks"] == [KEYS["Tanks"] | {"capacity": 0.5, "holding cost": 2}]
    assert errors(read_book(tmp_path, {"Tanks": tanks})) == []
    tanks[0][2] = "capacity (kt)"
    assert "Give its unit" in errors(read_book(tmp_path, {"Tanks": tanks}))[0]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Supply (kt)": [["location", "product", "W1"], ["Mill", "Resin", 2]]},
        {"Supply": [["Arrivals, in kt"], ORDER, ["Mill", "Resin", "W1", 2]]},
        {"Supply": [ORDER, ["Mill", "Resin", "W1", 2], [], ["Note: all figures in thousand tonnes"]]},
        {"Supply": [["location", "product", "W1"], [None, None, "kt"], ["Mill", "Resin", 2]]},
        {"Supply": [["location", "product", "unit", "W1"], ["Mill", "Resin", "kt", 2]]},
        {"Supply": [[*ORDER, "Mängdenhet"], ["Mill", "Resin", "W1", 2, "kt"]]},
    ],
)
def test_a_unit_counts_wherever_the_sheet_names_it(tmp_path, sheets):
    case = read_book(tmp_path, {"Settings": SETTINGS} | sheets)
    assert (errors(case), case["Supply"].column("quantity")) == ([], [2000])
    write_case(case, tmp_path / "copy")
    assert rows(read_case(tmp_path / "copy")) == rows(case)


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (
            {"Supply": [[*ORDER[:3], "quantity (t)"], [None, None, None, "kg"], ["Mill", "Resin", "W1", 2]]},
            "both t and kg",
        ),
        ({"Supply": [[*ORDER[:3], "quantity (t)", "unit"], ["Mill", "Resin", "W1", 2, "kg"]]}, "both t and kg"),
        ({"Demand": [["In thousands"], [*ORDER, "price"], ["Mill", "Resin", "W1", 2, 3]]}, "unclear for which"),
        ({"Settings": [*SETTINGS, ["discount rate (% per month)", 2]]}, "can't be per month"),
    ],
)
def test_units_that_disagree_or_leave_a_doubt_are_refused(tmp_path, sheets, words):
    [error] = errors(read_book(tmp_path, {"Settings": SETTINGS} | sheets))
    assert words in error


def test_a_formula_follows_an_edit_in_the_planners_unit(tmp_path):
    sheets = BASE | {
        "Settings": SETTINGS,
        "Supply": [[*ORDER[:3], "quantity (kt)"], ["Mill", "Resin", "W1", 1], ["Mill", "Resin", "W2"]],
    }
    with xlsxwriter.Workbook(tmp_path / "case.xlsx") as book:
        for name, lines in sheets.items():
            sheet = book.add_worksheet(name)
            for row, line in enumerate(lines):
                sheet.write_row(row, 0, line)
        sheet.write_formula("D3", "=D2+1", None, 2)
    case = read_case(tmp_path / "case.xlsx")
    case["Supply"].set(0, "quantity", 1500)
    assert api.recalculate(case)["Supply"].column("quantity") == [1500, 2500]
    api.save(case, tmp_path / "case.xlsx")
    assert read_case(tmp_path / "case.xlsx")["Supply"].column("quantity") == [1500, 2500]
    assert cells(tmp_path / "case.xlsx", "Supply")[2][3] == "=D2+1"


def test_a_rolled_case_keeps_its_units(tmp_path, in_process):
    sheets = {
        "Settings": SETTINGS,
        "Tanks": [["location", "product", "opening (kt)"], ["Mill", "Resin", 2]],
        "Demand": [[*ORDER, "unit"], ["Mill", "Resin", "W1", 500, "t"], ["Mill", "Resin", "W2", 700, "kg"]],
    }
    solved = api.solve(read_book(tmp_path, sheets), api.Options(method="mip")).case
    api.save(api.roll_forward(solved, "W2"), tmp_path / "next.xlsx")
    assert cells(tmp_path / "next.xlsx", "Tanks")[1][2] == 1.5
    assert read_case(tmp_path / "next.xlsx")["Demand"].column("quantity") == [0.7]


def test_a_setting_can_name_its_unit(tmp_path):
    case = read_book(tmp_path, {"Settings": [*SETTINGS, ["Shortage cost (EUR/kg)", 2], ["discount rate (%)", 8]]})
    assert (case.setting("shortage cost"), case.setting("discount rate")) == (2000, 0.08)
    case.set_setting("shortage cost", 2500)
    case.set_setting("discount rate", 0.005)
    for path in (tmp_path / "case.xlsx", tmp_path / "copy"):
        write_case(case, path)
        assert rows(read_case(path)) == rows(case)


@pytest.mark.parametrize(("heading", "price"), [("price (per t)", 3), ("price (EUR/unit)", 3000), ("price", None)])
def test_beside_a_unit_column_a_price_must_say_what_it_is_per(tmp_path, heading, price):
    lines = [[*ORDER, "UoM", heading], ["Mill", "Resin", "W1", 500, "KG", 3], ["Mill", "Resin", "W2", 5, "TO", 3]]
    case = read_book(tmp_path, {"Settings": SETTINGS, "Demand": lines})
    assert case["Demand"].column("quantity") == [0.5, 5]
    if price:
        assert (errors(case), case["Demand"].column("price")) == ([], [price, 3])
    else:
        [error] = errors(case)
        assert "Demand!F2" in error and "per KG or per t" in error


def test_an_edit_is_written_in_the_planners_unit_and_other_figures_stay(tmp_path):
    lines = [["location", "product", "capacity (kt)"], ["Mill", "Resin", 1 / 3], ["Mill", "Feed", 2]]
    case = read_book(tmp_path, {"Settings": SETTINGS, "Tanks": lines})
    before = cells(tmp_path / "case.xlsx", "Tanks")
    case["Tanks"].set(1, "capacity", 2100)
    case["Tanks"].insert(2, [{"location": "Port", "product": "Feed", "capacity": 50}])
    write_case(case, tmp_path / "case.xlsx")
    assert cells(tmp_path / "case.xlsx", "Tanks") == [*before[:2], ["Mill", "Feed", 2.1], ["Port", "Feed", 0.05]]


@pytest.mark.parametrize("is_wide", [False, True])
def test_any_edits_beside_a_unit_column_come_back_as_they_were_made(tmp_path, is_wide):
    draw = random.Random(3)
    for trial in range(12):
        lines = [["location", "product", "unit", *(("W1", "W2") if is_wide else ORDER[2:])]]
        lines += [["Mill", "Resin", unit, 3 if is_wide else "W1", 7] for unit in ("kg", "kt", "", "lb")]
        files = {"Settings.csv": SETTINGS, "Demand.csv": lines}
        texts = {name: "\n".join(",".join(map(str, line)) for line in file) for name, file in files.items()}
        case = read_case(save_folder(tmp_path / str(trial), texts))
        table = case.tables["Demand"] = case["Demand"].take(draw.sample(range(len(case["Demand"])), 3))
        table.set(draw.randrange(3), "quantity", draw.randint(1, 99))
        table.set(draw.randrange(3), "product", "Feed")
        table.insert(3, [dict(zip(ORDER, ("Mill", "Resin", draw.choice(["W1", "W3"]), 11), strict=True))])
        for path in (tmp_path / str(trial), tmp_path / f"{trial}.xlsx"):
            write_case(case, path)
            found, wanted = (
                sorted(map(sorted, map(dict.items, each.rows()))) for each in (read_case(path)["Demand"], table)
            )
            assert found == wanted


def test_figures_follow_a_change_of_the_cases_unit_and_never_go_stale(tmp_path):
    case = one_cell(tmp_path, "Tanks", "capacity (kt)", 2)
    case.set_setting("unit", "kg")
    assert "open it again" in errors(case)[0]
    case.tables |= converted_tables(case)
    assert (errors(case), case["Tanks"].get(0, "capacity")) == ([], 2e6)
    write_case(case, tmp_path / "case.xlsx")
    assert cells(tmp_path / "case.xlsx", "Tanks")[1][2] == 2
    assert said(case, "note")[-1].endswith("from kt, times 1,000.")


@pytest.mark.parametrize(("shown", "share"), [("0%", 0.95), ("General", None), ('0.00"%"', None)])
def test_under_a_percent_heading_a_small_number_is_a_share_only_if_it_is_shown_as_one(tmp_path, shown, share):
    lines = [["reactor", "location", "availability (%)"], ["R1", "Mill", 0.95]]
    case = read_book(
        tmp_path, {"Reactors": lines}, prepare=lambda book: setattr(book["Reactors"]["C2"], "number_format", shown)
    )
    if share:
        assert (errors(case), case["Reactors"].get(0, "availability")) == ([], share)
    else:
        assert "could be 0.95% or 95%" in errors(case)[0]


def test_a_duration_cell_is_its_hours_and_an_edit_of_it_stays_hours(own_cases, tmp_path):
    path = shutil.copy(own_cases / "reading" / "duration-cell.xlsx", tmp_path)
    case = read_case(path)
    assert (errors(case), case["Locations"].get(0, "port hours")) == ([], 36)
    case["Locations"].set(0, "port hours", 40)
    write_case(case, path)
    assert read_case(path)["Locations"].get(0, "port hours") == 40


def test_an_outage_runs_from_its_time_of_day_in_every_copy(own_cases, tmp_path):
    case = read_case(own_cases / "reading" / "outage-time.xlsx")
    assert build_problem(case).reactors[0].available_days * 24 == pytest.approx([24, 14, 0, 10, 24])
    for path in (tmp_path / "copy", tmp_path / "copy.xlsx"):
        write_case(read_case(tmp_path / "copy") if path.suffix else case, path)
        assert rows(read_case(path)) == rows(case)


@pytest.mark.parametrize(
    ("first", "last", "hours"),
    [
        ("01.03.2027 06:00", "1 Mar 2027 6:30 PM", (6, 18.5)),
        ("2027-03-01T18:00", None, (18, 24)),
        (datetime(2027, 3, 1, 12), datetime(2027, 3, 2), (12, 48)),
        ("2027-03-01 12:00", "2027-03-01 24:00", (12, 24)),
        ("W1", 46448.25, (0, 30)),
    ],
)
def test_times_of_day_are_read_however_they_are_written(tmp_path, first, last, hours):
    sheets = {
        "Settings": [SETTINGS[0], ["start", "2027-03-01"]],
        "Outages": [["port", "period", "until"], ["Port", first, last]],
    }
    case = read_case(save_book(tmp_path / "case.xlsx", sheets))
    [(start, end)] = build_problem(case).locations[1].outages
    assert (errors(case), (start * 24, end * 24)) == ([], pytest.approx(hours))


def test_a_ports_time_of_day_leaves_its_plan_current():
    cases = [
        api.Case.from_rows({"Outages": [{"port": "P", "period": day}]}) for day in ("2027-03-01", "2027-03-01 14:00")
    ]
    assert fingerprint(cases[0]) == fingerprint(cases[1])


@pytest.mark.parametrize(
    ("heading", "typed", "value"),
    [
        ("capacity", "20000 t", 20_000), ("capacity", "1.5kt", 1_500), ("capacity", "1,250.5 kg", 1.2505),
        ("capacity (kt)", "20 kt", 20_000), ("cover days", "36 h", 1.5), ("holding cost", "2 EUR/kg/day", 2_000),
        ("capacity (kt)", "20 t", None), ("capacity", "20 m3", None), ("capacity", "20k", None),
        ("capacity", "5 to 100 t", None), ("capacity", "20 t/h", None), ("capacity", "20,000 t", None),
        ("holding cost", "2 kg", None),
    ],
)  # fmt: skip
def test_a_figure_that_is_typed_with_its_unit_is_converted_or_refused(tmp_path, heading, typed, value):
    settings = [["setting", "value"], ["unit", "t"], ["currency", "EUR"]]
    case = read_book(
        tmp_path, {"Settings": settings, "Tanks": [["location", "product", heading], ["Mill", "Resin", typed]]}
    )
    for target in ("case.xlsx", "folder"):
        api.save(case, tmp_path / target)
    for read in (case, api.load(tmp_path / "case.xlsx"), api.load(tmp_path / "folder")):
        if value:
            assert (read["Tanks"].get(0, heading.removesuffix(" (kt)")), errors(read)) == (value, [])
        else:
            assert [error[:8] for error in errors(read)] == ["Tanks!C2"]


@pytest.mark.parametrize("title", ["Sales forecast, kg per week", "Forecast kg/week", "Forecast kg."])
def test_a_unit_at_the_end_of_a_title_counts(tmp_path, title):
    demand = [[title], ["location", "product", "W1"], ["Mill", "Resin", 5000]]
    case = read_book(tmp_path, {"Settings": [["setting", "value"], ["unit", "t"]], "Demand": demand})
    assert (case["Demand"].column("quantity"), errors(case)) == ([5], [])
