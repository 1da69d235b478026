import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QApplication, QFileDialog

from gui.charts.looks import Look
from gui.charts.stacks import StackedRows, Stacks
from gui.common.theme import DARK
from gui.pages.frame import ChartFrame
from tests.gui.charts.mouse import choose_from_menu, days_in_sight, drag, hover, wheel

FILL = "#0072b2"
ROWS = pd.DataFrame(
    {"name": ["=<i>first</i>", *(f"Row {row}" for row in range(1, 60))], "value": np.arange(60) + 1 / 3}
)


class Sample(StackedRows):
    def __init__(self):
        super().__init__("Sample")
        self.choice = self.add_choice("All rows")
        self.choice.offer(ROWS["name"])
        self.redraw()

    def table(self):
        return ROWS[ROWS["name"].map(self.choice.allows)]

    def draw(self):
        rows = self.table()
        return self.show_stacks(Stacks(list(rows["name"]), {"Value": (Look(FILL), rows["value"].to_numpy())}, "t"))


@pytest.fixture
def frame(qtbot):
    made = ChartFrame(Sample())
    qtbot.addWidget(made)
    made.resize(700, 400)
    made.show()
    return made


@pytest.fixture
def save_as(frame, monkeypatch):
    def save(path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        choose_from_menu(frame.chart, 1, 1, f"Save as {path.suffix[1:].upper()}…")
        return path

    return save


def test_the_wheel_scrolls_long_charts_and_zooms_with_ctrl(frame, qtbot):
    chart, whole = frame.chart, days_in_sight(frame.chart)
    wheel(chart, 30, 3, -2)
    assert chart.rows_in_sight().start > 0
    assert days_in_sight(chart) == whole
    wheel(chart, 30, 15, 3, Qt.KeyboardModifier.ControlModifier)
    first, last = days_in_sight(chart)
    assert whole[0] < first < 30 < last < whole[1]
    drag(chart, (35, 15), (30, 15))
    assert days_in_sight(chart)[0] == pytest.approx(first + 5, abs=0.1)
    qtbot.keyClick(chart.view, Qt.Key.Key_Home)
    assert days_in_sight(chart) == whole


def test_names_stay_text_in_tooltips(frame):
    assert hover(frame.chart, 5, 0.5) == "=<i>first</i>\nValue: 0.333 t"


def test_the_table_follows_the_filter_sorts_and_copies_at_full_precision(frame):
    frame.show_table.trigger()
    model = frame.table.model()
    frame.table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert [model.index(0, column).data() for column in (0, 1)] == ["Row 59", "59.3"]
    frame.chart.choice.setCurrentIndex(1)
    assert model.rowCount() == 1
    choose_from_menu(frame.chart, 0.1, 0.5, "Copy table")
    header, row = QApplication.clipboard().text().splitlines()
    assert header == "Name\tValue"
    assert not row.startswith("=")
    assert "33333333" in row


def test_a_chart_is_copied_and_saved_at_twice_the_screens_density(frame, save_as, tmp_path):
    choose_from_menu(frame.chart, 1, 1, "Copy picture")
    saved = QImage(str(save_as(tmp_path / "crêpe chart.png")))
    assert saved.size() == QApplication.clipboard().image().size()
    assert saved.width() == 2 * frame.chart.view.width()
    assert FILL in {saved.pixelColor(saved.width() // 4, y).name() for y in range(saved.height())}


def test_svg_holds_shapes_and_text(frame, save_as, tmp_path):
    drawing = save_as(tmp_path / "chart.svg").read_text("utf-8")
    assert FILL in drawing
    assert "=&lt;i&gt;first" in drawing
    assert drawing.count(", sans-serif") >= drawing.count("<text") > 0
    assert "<image" not in drawing


def test_pdf_and_print_leave_a_dark_chart_dark(frame, save_as, tmp_path, monkeypatch):
    def print_to_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return True

    frame.chart.set_colours(DARK)
    monkeypatch.setattr(QPrintDialog, "exec", print_to_file)
    choose_from_menu(frame.chart, 1, 1, "Print…")
    for path in (save_as(tmp_path / "chart.pdf"), tmp_path / "printed.pdf"):
        assert path.read_bytes().startswith(b"%PDF")
        assert b"/Font" in path.read_bytes()
    assert frame.chart.colours is DARK


def test_a_file_that_cannot_be_written_is_reported(save_as, tmp_path, monkeypatch):
    told = []
    monkeypatch.setattr("gui.common.saving.tell", lambda _, text, more: told.append(text))
    (tmp_path / "a file").touch()
    save_as(tmp_path / "a file" / "chart.png")
    assert told == ["chart.png could not be saved."]
