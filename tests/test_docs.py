"""The manual's commands, examples and links work as they are written."""

import re
import shlex
from pathlib import Path

import pytest

from engine import api
from engine.data.cells import Convention, parse_cell
from engine.data.schema import SHEETS
from installer import sheet_reference
from main import main

ROOT = Path(__file__).parents[1]
FIRST_PLAN = ROOT / "docs" / "first-plan.md"
PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")])
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
SEARCHING = ("solve", "compare", "sensitivity")
# The first plan shows that a command works, however busy the machine is and whether or not the searches are compiled.
ANY_PLAN = ["--method", "mip", "--gap", "0.99", "--time-limit", "120", "--threads", "1"]


def text_of(page):
    return page.read_text(encoding="utf-8")


def steps_of(page):
    """Python blocks as text, and commands as lists of words. The window and a cluster have tests of their own."""
    for language, code in BLOCK.findall(text_of(page)):
        if language == "python":
            yield code
        elif language == "sh":
            lines = (shlex.split(line, comments=True) for line in code.replace("\\\n", " ").splitlines())
            yield from (
                words[1:] for words in lines if words[:1] == ["tankline"] and words[2:] and "--cluster" not in words
            )


def first_plan(outage):
    """The blank case with the tutorial's tables typed in."""
    case = api.example("blank")
    for sheet, table in re.findall(r"On \*\*(\w+)\*\*.*?\n\n((?:\|[^\n]*\n)+)", text_of(FIRST_PLAN), re.DOTALL):
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        columns = [SHEETS[sheet].by_name[name] for name in header]
        typed = [
            {c.name: parse_cell(c, cell, Convention()) for c, cell in zip(columns, row, strict=True)} for row in rows
        ]
        if outage or sheet != "Outages":
            case.tables |= api.Case.from_rows({sheet: typed}).tables
    return case


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps_of(page))], ids=lambda page: page.stem)
def test_a_pages_commands_and_examples_run(page, tmp_path, monkeypatch, qapp, in_process):
    monkeypatch.chdir(tmp_path)
    if page == FIRST_PLAN:
        api.save(first_plan(outage=True), "resins.xlsx")
    names = {}
    for step in steps_of(page):
        if isinstance(step, str):
            exec(compile(step, page.name, "exec"), names)
            continue
        quickly = ANY_PLAN if step[0] in SEARCHING else []
        # An edit is saved even if it leaves rules broken until the plan is completed.
        assert main([*step, *quickly]) in ((0, 1) if step[0] == "edit" else (0,)), step


def test_the_first_plan_costs_what_the_tutorial_says():
    stated = [float(cost.replace(",", "")) for cost in re.findall(r"the cost is ([\d,]+) EUR", text_of(FIRST_PLAN))]
    for outage, cost in zip((False, True), stated, strict=True):
        case = first_plan(outage)
        assert api.validate(case) == []
        solution = api.solve(case, api.Options(threads=1))
        assert (solution.status, solution.objective) == ("optimal", pytest.approx(cost, abs=0.5))


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)", BLOCK.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_pages_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub(r"`[^`]*`", "", BLOCK.sub("", text_of(page)))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    assert broken == []


def test_the_sheet_reference_is_current():
    assert text_of(sheet_reference.PAGE) == sheet_reference.reference(), "run python -m installer.sheet_reference"
