"""The pack for management, on a plant that can be worked out by hand."""

import openpyxl
import pytest

from engine import api
from engine.files.pack.document import Cards, Figure, Notes, Table
from engine.files.pack.pdf import pack_pdf
from engine.files.pack.writing import write_pack
from engine.studies import pack as making
from engine.studies.pack import make_pack
from engine.studies.pack.telling import Telling
from tests.in_process import run_jobs_in_process
from tests.plant import demand, more_demand, planned, plant
from tests.small_cases import FEASIBLE, FOLDER, small_result

OPTIONS = api.Options(method="mip", gap=0, threads=1)
HOSTILE = '=1+1 #panic("x") *$'


def rows(pack, page, title):
    [found] = [each for each in pack.pages if each.name == page]
    [table] = [block for block in found.blocks if isinstance(block, Table) and block.title.startswith(title)]
    shown = ([cell.value if isinstance(cell, Figure) else cell for cell in row.cells] for row in table.rows)
    return {name: pytest.approx(rest) for name, *rest in shown}


def said(pack):
    return " ".join(line for block in pack.pages[0].blocks if isinstance(block, Notes) for line in block.lines)


@pytest.fixture
def no_analyses(monkeypatch):
    monkeypatch.setattr(making, "analyst", lambda: None)
    monkeypatch.setattr(making, "ask", lambda *_, **__: [])
    monkeypatch.setattr(making, "shortages", lambda *_: [])


@pytest.fixture(scope="module")
def pack():
    """Of 15 t a day at 30, Old makes 10 at 5. The other 5 cost 200 as spot goods, and 50 + 100 from New."""
    settings = {"name": HOSTILE, "unit": "t", "currency": "EUR", "objective": "profit"}
    case = plant(
        Settings=[{"setting": name, "value": value} for name, value in settings.items()],
        Demand=[row | {"price": 30, "minimum": row["quantity"]} for row in demand(15)],
        Scenarios=more_demand(**{HOSTILE: 1.2}),
    )
    with pytest.MonkeyPatch.context() as monkeypatch:
        run_jobs_in_process(monkeypatch)
        return make_pack(api.solve(case, OPTIONS).case, OPTIONS)


def test_it_leads_with_the_decisions_and_what_they_are_worth(pack):
    assert [page.name for page in pack.pages] == [
        "Decisions",
        "Profit and loss",
        "Service",
        "Load",
        "Margins",
        "Scenarios",
    ]
    assert pack.pages[0].headline == "The plan opens New and makes a profit of 650 EUR."
    assert rows(pack, "Decisions", "Investments")["Open New"].expected[:5] == pytest.approx(["Mon", 100, 50, 50, 50])
    assert "keeps every rule and limit. No plan is better." in said(pack)


def test_its_figures_are_the_plans(pack):
    money = rows(pack, "Profit and loss", "As paid")
    assert (money["Revenue"], money["Operating result"]) == ([450, 450, 900], [375, 375, 750])
    assert money["Cash flow"] == [275, 375, 650]
    assert rows(pack, "Margins", "By product")["Total"] == [30, 900, 150, 750, 750 / 900, 25]
    assert sum(line.expected[1] for line in rows(pack, "Load", "The busiest").values()) == pytest.approx(3)
    assert rows(pack, "Scenarios", "Side by side")["Profit"] == [650, 800]


def test_both_files_keep_names_as_text_and_neither_replaces_a_case(pack, tmp_path):
    for name in ("pack.pdf", "pack.xlsx") * 2:
        assert write_pack(pack, tmp_path / name) is None
    assert b"/Count 6" in (tmp_path / "pack.pdf").read_bytes()
    book = openpyxl.load_workbook(tmp_path / "pack.xlsx")
    assert [sheet.title for sheet in book if sheet.sheet_state == "visible"] == [page.name for page in pack.pages]
    assert book["Decisions"]["A1"].value == HOSTILE
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]
    api.save(plant(), tmp_path / "case.xlsx")
    for name in ("case.xlsx", "pack"):
        with pytest.raises(api.CaseError):
            write_pack(pack, tmp_path / name)
    (tmp_path / "mine.pdf").write_bytes(b"%PDF-1.7 mine")
    assert write_pack(pack, tmp_path / "mine.pdf").read_bytes() == b"%PDF-1.7 mine"


def test_it_says_what_can_not_be_relied_on(no_analyses):
    case = planned(Scenarios=more_demand(High=2))
    case.tables["Demand"] = plant(Demand=demand(11))["Demand"]
    pack = make_pack(case, studies=False)
    assert all(words in said(pack) for words in ("has changed since", "breaks 2 rules", "have not been valued"))
    assert "keeps every rule" not in said(pack)
    assert "with no result here" in next(page.headline for page in pack.pages if page.name == "Scenarios")
    with pytest.raises(api.CaseError, match="no plan"):
        make_pack(plant())


@pytest.mark.parametrize("name", FEASIBLE[::16])
def test_any_mix_of_rules_gives_a_pack(no_analyses, name):
    pack = make_pack(api.with_plan(api.load(FOLDER / name), small_result(name)), studies=False)
    assert isinstance(pack.pages[0].blocks[0], Cards) and pack_pdf(pack).startswith(b"%PDF")


def test_a_part_of_a_year_says_so():
    periods = [{"period": f"M{month}", "days": 30.5} for month in range(18)]
    case = plant(Periods=periods, Demand=[], Settings=[{"setting": "start", "value": "2027-01-01"}])
    telling = Telling(api.check(case))
    assert list(dict.fromkeys(telling.spans(10, of_years=True).values())) == ["2027", "2028 (6 months)"]
    assert len(set(telling.spans(7).values())) == 6


def test_a_study_is_written_in_the_same_style(in_process, tmp_path):
    study = api.compare(plant(Scenarios=more_demand(High=1.5)), options=OPTIONS)
    for name in ("study.pdf", "study.xlsx"):
        api.save_study(study, tmp_path / name)
    book = openpyxl.load_workbook(tmp_path / "study.xlsx")
    assert (book.sheetnames[0], len(book["Summary"]._charts), book["Accounts"]["A1"].value) == ("Summary", 1, "account")
    assert (tmp_path / "study.pdf").read_bytes().startswith(b"%PDF")
