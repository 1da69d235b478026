"""Drives the window as a planner does: by keys, clicks, the clipboard and answers to dialogs."""

from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox, QPushButton

from engine.data.case import Case
from gui.window.navigation import key_of_sheet

PATIENCE_MS = 90_000  # for a busy machine; nothing here takes more than seconds
CONTROL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
# The best plan of `plant`.
RUNS = [
    {"reactor": "R1", "period": "W1", "mode": "A", "days": 3},
    {"reactor": "R1", "period": "W2", "mode": "B", "days": 2},
]
DELIVERIES = [
    {"location": "Plant", "product": "Resin", "due": "W1", "period": "W1", "quantity": 30},
    {"location": "Plant", "product": "Glue", "due": "W3", "period": "W3", "quantity": 20},
]


def plant(**changes):
    """One reactor makes 10 a day of resin at 2 a unit, or of glue at 3. The best plan costs 30 × 2 + 20 × 3 + 50."""
    sheets = {
        "Settings": [{"setting": "currency", "value": "EUR"}, {"setting": "unit", "value": "t"}],
        "Periods": [{"period": name, "days": 7} for name in ("W1", "W2", "W3")],
        "Products": [{"product": "Resin"}, {"product": "Glue"}],
        "Locations": [{"location": "Plant"}],
        "Tanks": [{"location": "Plant", "product": name, "capacity": 100} for name in ("Resin", "Glue")],
        "Reactors": [{"reactor": "R1", "location": "Plant", "initial mode": "A"}],
        "Modes": [{"reactor": "R1", "mode": "A"}, {"reactor": "R1", "mode": "B", "start cost": 50}],
        "Recipes": [
            {"reactor": "R1", "mode": "A", "product": "Resin", "makes": 10, "cost": 2},
            {"reactor": "R1", "mode": "B", "product": "Glue", "makes": 10, "cost": 3},
        ],
        "Demand": [
            {"location": "Plant", "product": "Resin", "period": "W1", "quantity": 30},
            {"location": "Plant", "product": "Glue", "period": "W3", "quantity": 20},
        ],
    }
    return Case.from_rows(sheets | {name.replace("_", " "): rows for name, rows in changes.items()})


class Planner:
    def __init__(self, window, qtbot):
        self.window, self.document, self.workspace, self._qtbot = window, window.document, window.workspace, qtbot

    @property
    def editor(self):
        return self.workspace.editor

    @property
    def view(self):
        return self.editor.view

    def until(self, condition):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def wait(self):
        self.until(lambda: not self.window.is_busy)

    def open(self, case):
        self.document.open(case)
        self.wait()

    def open_file(self, path):
        self.window.files.open(path)
        self.wait()

    def column(self, sheet, name):
        return self.document.case[sheet].column(name)

    def go(self, sheet, row=0, column=None, layout=None):
        navigation = self.workspace.navigation
        item = navigation.items_by_key[key_of_sheet(sheet)]
        if item.isHidden():
            self.click_item(navigation.unused)
        self.click_item(item)
        self.workspace.page.show_sheet(sheet)
        if layout:
            self.editor.layout_buttons[layout].click()
        self.select(row, column or self.view.grid.headings[0][0])

    def click_item(self, item):
        navigation = self.workspace.navigation
        navigation.scrollToItem(item)
        QTest.mouseClick(navigation.viewport(), Qt.MouseButton.LeftButton, pos=navigation.visualItemRect(item).center())

    def select(self, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        index = self.view.grid.index(row, self.headings().index(column))
        self.view.scrollTo(index)
        QTest.mouseClick(
            self.view.viewport(), Qt.MouseButton.LeftButton, modifier, self.view.visualRect(index).center()
        )

    def headings(self):
        return [name for name, _ in self.view.grid.headings]

    def shown(self):
        grid = self.view.grid
        return [[grid.text(row, column) for column in range(grid.columnCount())] for row in range(grid.filled_rows)]

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        target = QApplication.activePopupWidget() or self.view.editor() or self.view
        QTest.keyClick(target, key, modifier)

    def type(self, text):
        for letter in text:
            self.press({"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(letter, letter))

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.do("Paste")

    def do(self, command):
        action = self.window.menus.actions[command]
        assert action.isEnabled(), command
        action.trigger()

    def solve(self):
        self.window.solve_bar.solve.click()
        self.wait()

    @contextmanager
    def answering(self, *answers):
        """Each answer is a button's text, a file to choose, or a function of the dialog. Gives what was asked."""
        left, asked, answered = list(answers), [], []

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog is not None and dialog not in answered:
                answered.append(dialog)
                asked.append(_words(dialog))
                _answer(dialog, left.pop(0)) if left else dialog.reject()

        timer = QTimer(interval=5)
        timer.timeout.connect(look)
        timer.start()
        try:
            yield asked
            self.until(lambda: not left)
            self.wait()
        finally:
            timer.stop()
        assert len(asked) == len(answers), asked


def click_button(parent, text):
    next(each for each in parent.findChildren(QPushButton) if each.text() == text and not each.isHidden()).click()


def _words(dialog):
    return f"{dialog.text()} {dialog.informativeText()}" if isinstance(dialog, QMessageBox) else dialog.windowTitle()


def _answer(dialog, answer):
    try:
        if isinstance(dialog, QFileDialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
            dialog.accept()
        elif callable(answer):
            answer(dialog)
            dialog.accept()
        else:
            click_button(dialog, answer)
    except BaseException:
        dialog.reject()
        raise
