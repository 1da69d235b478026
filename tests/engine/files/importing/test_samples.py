"""Business systems' files as they come."""

import json
import shutil
from datetime import date

import openpyxl
import pytest

from engine import api
from engine.data.case import Case
from engine.files.importing import Mapping, import_file
from engine.runner.cases import prepare
from engine.sheets.periods import generate_periods
from main import main
from tests.rules.small_print import optimum_of


@pytest.fixture
def samples(own_cases):
    return own_cases / "reading" / "imports"


@pytest.fixture
def tankline_import(samples, tmp_path, capfd):
    def run(case, file, *words, out="out"):
        code = main(["import", str(samples / case), str(samples / file), "-o", str(tmp_path / out), *words, "--json"])
        answer = json.loads(capfd.readouterr().out)
        assert (tmp_path / out).exists() == (code == 0)
        return answer, api.load(tmp_path / out) if code == 0 else None

    return run


@pytest.mark.parametrize(
    ("name", "quantities"),
    [("titles-and-semicolons.csv", [12.5, 7.5]), ("ruled-list.txt", [12.5] * 4), ("text-named.xls", [5])],
)
def test_a_printed_list_gives_its_orders(tankline_import, name, quantities):
    _, case = tankline_import("case", name, "--sheet", "Demand")
    assert (case["Demand"].column("quantity"), case["Demand"].get(0, "period")) == (quantities, "2027-03-15")


def test_a_stock_list_sums_its_batches_and_changes_the_openings_alone(tankline_import, samples, tmp_path):
    right = api.load(samples / "polyols-18m")
    stale = right.copy()
    stale["Tanks"].columns["opening"] = [1.0] * len(stale["Tanks"])
    api.save(stale, tmp_path / "stale")
    words = "--sheet Tanks --update --map Plant=location --map Unrestricted=opening --map BUn=unit"
    answer, case = tankline_import(tmp_path / "stale", "erp-stock.csv", *words.split())
    assert list(case["Tanks"].rows()) == list(right["Tanks"].rows())
    assert (answer["changed"], answer["imports"][0]["totals"]["opening"]["old"]) == (30, 30)


def test_orders_in_kg_and_usd_stop_the_import_until_each_factor_is_certain(samples):
    case, file = api.load(samples / "polyols-18m"), samples / "erp-orders.csv"
    with pytest.raises(api.CaseError, match=r"(?s)1 USD = … EUR.*per KG or per t"):
        import_file(case, file, Mapping("Demand", how="update"))
    mapping = Mapping("Demand", how="update", conversions="1 USD = 0.5 EUR", units={"price": "per t"})
    orders = import_file(case, file, mapping)[0]["Demand"]
    row = orders.column("reference").index("4500010049")
    assert (len(orders), orders.get(row, "quantity"), orders.get(row, "price")) == (800, 77.947, 2583.31)
    assert orders.get(6, "price") == 1148.405


def test_a_forecast_replaces_its_own_quantities_and_leaves_prices_and_firm_orders(samples):
    case, file = api.load(samples / "polyols-18m"), samples / "polyols-forecast.csv"
    with pytest.raises(api.CaseError, match="Adding would double them"):
        import_file(case, file, Mapping("Demand"))
    old, new = case["Demand"], import_file(case, file, Mapping("Demand", how="replace"))[0]["Demand"]
    lines = file.read_text().splitlines()[1:]
    forecast = [row["quantity"] for row in new.rows() if row["category"] == "FCST"]
    assert sum(forecast) == sum(int(figure) for line in lines for figure in line.split(",")[2:])
    assert new.column("price") == old.column("price")
    assert [row for row in new.rows() if row["category"] != "FCST"] == list(old.rows())[:160]


@pytest.mark.parametrize("words", [(), ("--map", "Order=category", "--map", "Qty t=quantity")])
def test_orders_are_updated_by_number_and_the_new_ones_take_the_usual_terms(tankline_import, words):
    answer, case = tankline_import("lubes-42", "lubes-orders.csv", "--update", *words)
    orders = list(case["Demand"].rows())
    assert (answer["new"], answer["changed"] + answer["same"], answer["waiting"], answer["cancelled"]) == (2, 4, 1, 0)
    assert (orders[0]["period"], orders[0]["quantity"], orders[0]["shortage cost"]) == ("2027-01-14", 2400, 300)
    usual = {"location": "Harwick", "shortage cost": 300, "late days": 3, "late cost": 6}
    assert orders[-2].items() >= (usual | {"quantity": 600}).items()
    assert orders[-1].items() >= (usual | {"period": "2027-02-17", "may wait": True}).items()
    assert len(prepare(case, None)[0].orders) == len(orders) - 1


def test_dips_update_the_openings_and_the_planned_ones_are_kept_beside_them(samples):
    case = api.load(samples / "lubes-42")
    case.set_setting("plan fingerprint", "x0")
    new, [imported] = import_file(case, samples / "lubes-dips.csv", Mapping(how="update"))
    assert (imported.changes[0].old["opening"], imported.changes[0].new["opening"]) == (21000, 18420)
    assert new["Tanks"].column("capacity") == case["Tanks"].column("capacity")
    assert [new["Actual stock"].get(0, name) for name in ("product", "planned", "actual")] == [
        "Tia Juana",
        21000,
        18420,
    ]


@pytest.mark.parametrize("name", ["month-names.csv", "own-layout.xlsx"])
def test_month_names_find_generated_months(samples, name):
    months = generate_periods(date(2027, 1, 1), "3 months")
    case = Case.from_rows({"Periods": [{"period": month.name, "days": month.days} for month in months]})
    orders = import_file(case, samples / name, Mapping("Demand", unknown="add"))[0]["Demand"]
    assert (orders.column("period")[:3], len(orders)) == ([month.name for month in months], 9)


def test_ones_own_workbook_becomes_a_case_in_one_command(tankline_import, samples, tmp_path):
    own = shutil.copyfile(samples / "own-layout.xlsx", tmp_path / "own.xlsx")
    _, case = tankline_import(own, own, "--add-names", out="own.xlsx")
    assert [finding for finding in api.validate(case) if finding.severity != "note"] == []
    assert (case["Periods"].column("days"), case.setting("start")) == ([31, 28, 31], "2027-01-01")
    assert list(case["Reactors"].rows()) == [{"reactor": "K1", "location": "Ghent", "operation": "lots"}]
    assert (case["Modes"].column("setup days"), case["Recipes"].column("cost")) == ([0.5, 0.5], [1400, 1650])
    assert (case["Lanes"].column("cost"), case["Tanks"].column("capacity")) == ([35, 50], [500, 300])
    # 1,590 of PolyA at 1,400 and 370 of PolyB at 1,650, less the stocks, and 970 to Acme and 990 to Borg.
    assert optimum_of(prepare(case, None)[0])[1].objective == pytest.approx(
        1490 * 1400 + 320 * 1650 + 970 * 35 + 990 * 50
    )
    assert openpyxl.load_workbook(own).sheetnames[:4] == ["Sales plan", "Line rates", "Freight", "Stock"]


def test_an_ordinary_workbook_is_given_the_sheets(own_cases, tmp_path):
    own = own_cases / "reading" / "own-workbook.xlsx"
    assert main(["convert", str(own), str(tmp_path / "case.xlsx"), "--add-sheets"]) == 0
    assert {"Budget", "Periods", "Products", "Locations"} <= set(
        openpyxl.load_workbook(tmp_path / "case.xlsx").sheetnames
    )
