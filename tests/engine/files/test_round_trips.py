import pickle
import random
import shutil
import subprocess
from pathlib import Path

import pytest

from engine import api
from engine.data.case import Case, Unreadable
from engine.data.fingerprint import is_out_of_date
from engine.files.reading import read_case
from engine.files.writing import write_case
from engine.runner.cases import with_plan
from tests.engine.files.books import rows
from tests.random_cases import random_case
from tests.small_cases import FOLDER, small_result

MESSY = Path(__file__).parents[2] / "cases" / "messy"
NAMES = [
    "007", "7", "NA", "None", "TRUE", "1e5", "1,250", "=1+1", "'=x", "-5", "@a", '="x"', "<b>&amp;</b>", "<r>x</r>",
    'say "hi"', "a;b,c", "two\nlines", "_x0041_", "bell\x07x", "Malmö", "製品", "🛢", "2027-03-01", "Total", "product",
]  # fmt: skip


def with_hard_names(case, chance):
    names = dict(zip(case["Products"].column("product"), chance.sample(NAMES, len(NAMES)), strict=False))
    for table in case.tables.values():
        if "product" in table.columns:
            table.columns["product"] = [names.get(cell, cell) for cell in table.columns["product"]]
    for row in range(len(case["Demand"])):
        case["Demand"].set(row, "price", chance.choice([1.125, -0.1 - 0.2, 1e-9, 1e22, chance.random()]))
    return case


@pytest.mark.parametrize("seed", range(16))
def test_a_case_comes_back_equal_through_workbooks_and_folders(tmp_path, seed):
    chance = random.Random(seed)
    case = with_hard_names(random_case(seed), chance)
    expected = rows(case)
    for name in chance.sample(["a.xlsx", "b", "ç d.xlsm", "e.v2"], 3):
        write_case(case, tmp_path / name)
        case = read_case(tmp_path / name)
        assert (rows(case), case.findings) == (expected, [])


@pytest.mark.parametrize("name", ["case.xlsx", "case"])
def test_every_hard_name_and_a_faulty_cell_come_back(tmp_path, name):
    fault = Unreadable("soon", "'soon' is not a number. Type one such as 1250.5, or leave the cell blank.")
    case = Case.from_rows({"Products": [{"product": product} for product in NAMES], "Tanks": [{"capacity": fault}]})
    write_case(case, tmp_path / name)
    assert rows(read_case(tmp_path / name)) == rows(case)


def edit_at_random(case, chance):
    name = chance.choice(["Demand", "Demand", "Tanks", "Lanes"])
    table, action = case[name], chance.choice(["set", "key", "insert", "insert", "delete", "shuffle", "clear"])
    every, row = list(range(len(table))), chance.randrange(len(table) or 1)
    amount = {"Demand": ["quantity", "price", "minimum"], "Tanks": ["capacity", "minimum"], "Lanes": ["cost", "days"]}[
        name
    ]
    keys = {
        key: chance.choice(["Köln", "Lyon", "Malmö"]) for key in ("location", "from", "to") if key in table.sheet.keys
    }
    if name == "Demand":
        keys |= {"product": "Feed", "period": f"2027-03-{chance.choice(['01', '08', '09'])}", "quantity": 4}
    if action == "insert" or not every:
        table.insert(chance.randint(0, len(table)), [keys | {amount[0]: chance.randint(0, 9)}] * chance.randint(1, 2))
    elif action == "set":
        table.set(row, chance.choice(amount), chance.choice([1.125, 0, 1250, 0.5]))
    elif action == "key":
        table.set(row, *chance.choice(list(keys.items())))
    else:
        kept = {
            "delete": every[:row] + every[row + 1 :],
            "shuffle": chance.sample(every, len(every)),
            "clear": every[:row:2],
        }
        case.tables[name] = table.take(kept[action])


@pytest.mark.parametrize(
    "name", ["titles.xlsx", "wide-demand.xlsx", "merged.xlsx", "total-row.xlsx", "own-work.xlsx", "semicolons"]
)
def test_any_edits_and_undos_saved_into_a_messy_file_read_back(tmp_path, name):
    chance, path = random.Random(name), tmp_path / name
    (shutil.copytree if name == "semicolons" else shutil.copyfile)(MESSY / name, path)
    history = [read_case(path)]
    for _ in range(20):
        case = chance.choice(history).copy()
        for _ in range(chance.randint(1, 3)):
            edit_at_random(case, chance)
        history.append(case)
        write_case(case, path)
        saved, expected = rows(reread := read_case(path)), rows(case)
        for found in (saved, expected) if "wide" in name else ():
            found.get("Demand", []).sort(key=lambda row: str(sorted(row.items())))
        assert saved == expected
        if chance.random() < 0.2:
            history = [pickle.loads(pickle.dumps(reread))]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_workbook_saved_again_by_libreoffice_reads_the_same(tmp_path):
    result = small_result("mix-05")
    cases = {
        "plan.xlsx": with_plan(read_case(FOLDER / "mix-05"), result),
        "own.xlsx": read_case(MESSY / "own-work.xlsx"),
    }
    cases["own.xlsx"]["Demand"].insert(
        3, [{"location": "Lyon", "product": "=Feed", "period": "2027-03-08", "quantity": 1}]
    )
    for name, case in cases.items():
        write_case(case, tmp_path / name, result)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *cases]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert rows(read_case(tmp_path / "out" / "own.xlsx")) == rows(cases["own.xlsx"])
    again = read_case(tmp_path / "out" / "plan.xlsx")
    assert again.findings == []  # the reports are still known as ours
    assert not is_out_of_date(again)
    assert api.check(again).objective == pytest.approx(result.objective, rel=1e-12)
