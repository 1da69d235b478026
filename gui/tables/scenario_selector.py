"""Choosing the scenario to edit and solve. Making one is naming it."""

from PySide6.QtWidgets import QComboBox, QInputDialog

from engine.api import scenario_names
from engine.front.sheets import Draft, built_on, find_scenario, fold, renamed_scenario, scenario_rows, without_scenario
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
            self._document.replace_tables(renamed_scenario(self._document.case, old, name), "Rename scenario")
            self._document.select_scenario(name)

    def delete_scenario(self) -> None:
        case, name = self._document.case, self._document.scenario
        if children := built_on(case, name):
            more = f"First delete {', '.join(children)}, or change the column based on in Scenarios."
            tell(self, f"Other scenarios are based on {name}.", more)
            return
        held = ", ".join(f"{counted(len(rows), 'row')} of {sheet}" for sheet, rows in scenario_rows(case, name).items())
        if not held or ask(self, f"Delete the scenario {name}?", f"It holds {held}.", "Delete"):
            self._document.replace_tables(without_scenario(case, name), "Delete scenario")
            self._document.select_scenario("")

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
