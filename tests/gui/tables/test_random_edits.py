import random

import pytest

from engine.data.schema import SHEETS as SCHEMA
from tests.gui.planner import plant

SHEETS = ("Settings", "Periods", "Products", "Reactors", "Modes", "Changeovers", "Demand", "Supply", "Scenarios")
TEXTS = (
    "",
    "0",
    "12,5",
    "-3",
    "yes",
    "W2",
    "Plant",
    "Resin",
    "R1",
    "A",
    "2027-03-01",
    "#N/A",
    "Demand",
    "quantity",
    "S",
)


def content(case):
    return {name: list(table.rows()) for name, table in case.tables.items()}


def edit_at_random(planner, chance):
    editor, view = planner.editor, planner.view
    view.go_to(chance.randrange(6), chance.randrange(6))
    view.go_to(chance.randrange(6), chance.randrange(6), extend=chance.random() < 0.3)
    block = "\n".join("\t".join(chance.choices(TEXTS, k=2)) for _ in range(2))
    editor.list.sorting = chance.choice([editor.list.sorting, None, (SCHEMA[editor.sheet].keys[0], True)])
    view.grid.refresh()
    chance.choice(
        [
            lambda: planner.paste(chance.choice(TEXTS)),
            lambda: planner.paste(block),
            editor.delete_rows,
            editor.insert_rows,
            view.fill_down,
            view.cut,
            planner.document.undo_stack.undo,
            lambda: planner.document.select_scenario(chance.choice(["", "S"])),
        ]
    )()


@pytest.mark.parametrize("seed", range(2))
def test_any_row_of_edits_can_be_undone_and_never_touches_an_earlier_snapshot(planner, monkeypatch, seed):
    chance, snapshots = random.Random(seed), []
    monkeypatch.setattr("gui.tables.deleting.ask", lambda parent, text, more, *answers: chance.choice(answers))
    planner.open(plant())
    for _ in range(12):
        planner.workspace.show_cell(chance.choice(SHEETS))
        planner.editor.show_layout(chance.choice(list(planner.editor.layout_buttons)))
        for _ in range(6):
            snapshots.append((planner.document.case, content(planner.document.case)))
            edit_at_random(planner, chance)
            planner.shown()
    planner.wait()
    assert all(content(case) == before for case, before in snapshots)
    assert planner.document.is_modified
    planner.document.undo_stack.setIndex(0)
    assert content(planner.document.case) == snapshots[0][1]
