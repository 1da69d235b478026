"""Choosing the scenario to edit and solve. A scenario exists through its cells, so making one is naming it."""

from PySide6.QtWidgets import QComboBox, QInputDialog

from engine.api import scenario_names
from engine.front.sheets import INPUT_SHEETS, Draft, find_scenario, fold, folded
from gui.common.icons import icon
from gui.common.text import counted
from gui.common.widgets import ask, tell
from gui.document import Document


class ScenarioSelector(QComboBox):
    def __init__(self, document: Document) -> None:
        super().__init__(minimumContentsLength=16)
        self.setAccessibleName("Scenario")
        self._document = document
        self.activated.connect(self._choose)
        for signal in (document.opened, document.scenario_changed, document.findings_changed):
            signal.connect(self._update)

    def create_scenario(self) -> None:
        case, parent = self._document.case, find_scenario(self._document.case, self._document.scenario)
        if not (name := self._ask_name("New scenario", "")):
            return
        if parent and find_scenario(case, name) is None:
            more = f"Built on it, {name} has all its changes, also those that you make later."
            if not (start := ask(self, f"Build {name} on {parent}?", more, "On the base case", "On this scenario")):
                return
            if start == "On this scenario":
                draft = Draft(case)
                draft.append("Scenarios", {"scenario": name, "based on": parent})
                self._document.replace_tables(draft.finish(), "New scenario")
        self._document.select_scenario(name)

    def rename_scenario(self) -> None:
        old = self._document.scenario
        name = self._ask_name("Rename scenario", old)
        if name and fold(name) != fold(old) and find_scenario(self._document.case, name) is not None:
            tell(self, f"There is already a scenario {name}.")
        elif name:
            draft = Draft(self._document.case)
            for sheet, rows in self._rows().items():
                for row in rows:
                    draft.set(sheet, row, "scenario", name)
            for row in self._built_on(old):
                draft.set("Scenarios", row, "based on", name)
            if folded(draft.case.setting("plan scenario")) == fold(old):
                draft.set_setting("plan scenario", name)
            self._document.replace_tables(draft.finish(), "Rename scenario")
            self._document.select_scenario(name)

    def delete_scenario(self) -> None:
        rows, draft = self._rows(), Draft(self._document.case)
        if children := self._built_on(self._document.scenario):
            names = dict.fromkeys(str(draft.case["Scenarios"].get(row, "scenario")) for row in children)
            more = f"First delete {', '.join(names)}, or change the column based on in Scenarios."
            tell(self, f"Other scenarios are based on {self._document.scenario}.", more)
            return
        held = ", ".join(f"{counted(len(own), 'row')} of {sheet}" for sheet, own in rows.items())
        if not rows or ask(self, f"Delete the scenario {self._document.scenario}?", f"It holds {held}.", "Delete"):
            for sheet, own in rows.items():
                draft.drop(sheet, own)
            self._document.replace_tables(draft.finish(), "Delete scenario")
            self._document.select_scenario("")

    def _built_on(self, name: str) -> list[int]:
        parents = self._document.case["Scenarios"].column("based on")
        return [row for row, parent in enumerate(parents) if folded(parent) == fold(name)]

    def _rows(self) -> dict[str, list[int]]:
        case, name = self._document.case, fold(self._document.scenario)
        rows = {
            sheet: [row for row, owner in enumerate(case[sheet].columns.get("scenario", ())) if folded(owner) == name]
            for sheet in INPUT_SHEETS
        }
        return {sheet: own for sheet, own in rows.items() if own}

    def _ask_name(self, title: str, name: str) -> str:
        name, is_given = QInputDialog.getText(self, title, "The scenario's name, such as High demand:", text=name)
        return " ".join(name.split()) if is_given else ""

    def _choose(self, place: int) -> None:
        name = self.itemData(place)
        if name is None:
            self._update()
            self.create_scenario()
        else:
            self._document.select_scenario(name)

    def _update(self) -> None:
        chosen = self._document.scenario
        names = {"": "", **{fold(name): name for name in scenario_names(self._document.case)}}
        names.setdefault(fold(chosen), chosen)
        if [*names.values(), None] != [self.itemData(place) for place in range(self.count())]:
            self.clear()
            for name in names.values():
                self.addItem(name or "Base case", name)
            self.addItem(icon("more"), "New scenario…")
        self.setCurrentIndex(list(names).index(fold(chosen)))
