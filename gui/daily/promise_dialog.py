"""Can we take this order?"""

from collections.abc import Callable
from functools import partial
from threading import Event
from typing import Any

from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QWidget

from engine import api
from engine.front.explaining import analyst, in_words, promise_apart, replan_words
from engine.front.sheets import SHEETS, Unreadable, parse_cell, plan_part
from gui.common.date_dialog import periods_named
from gui.common.notices import Entry, NoticeList
from gui.common.tasks import Task
from gui.common.widgets import STRETCH, button, card, column, drop_down, form, row
from gui.document import Document
from gui.tables.cell_text import typing_convention

_HINT = Entry("note", "The answer keeps the schedule's modes, lots and voyages. Rates and flows may change.")


class PromiseDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        assert document.result is not None
        self._document, self._now, self._task = document, document.result, Task(self)
        self._analyst = analyst()  # it loads the solver while the planner types
        self._enquiry: api.Enquiry | None = None
        self._offer: api.Offer | None = None
        problem, orders = self._now.problem, self._now.problem.orders
        self.location = _choice([place.name for place in problem.locations], orders.location.tolist())
        self.product = _choice(problem.products, orders.product.tolist())
        self.period = drop_down()
        for shown, name in periods_named(problem.calendar).items():
            self.period.addItem(shown, name)
        self.quantity, self.price, self.name = QLineEdit(), QLineEdit(), QLineEdit()
        self.price.setPlaceholderText("As for the most similar order")
        self.name.setPlaceholderText("Its number, if it has one")
        self.answer = NoticeList("Answer")
        self.ask_button = button("Ask", self._ask, "primary")
        self.ask_button.setDefault(True)
        self.replan_button = button("Re-plan with the order", self._replan)
        self.accept_button = button("Accept the order", self._take)
        self._lay_out()
        for box in (self.location, self.product, self.period):
            box.currentIndexChanged.connect(self._forget)
        self.quantity.textChanged.connect(self._forget)
        self.finished.connect(self._end)
        self._forget()
        self.quantity.setFocus()

    def _lay_out(self) -> None:
        unit, currency = (self._document.case.setting(name) for name in ("unit", "currency"))
        quantity = f"Quantity ({unit})" if unit else "Quantity"
        question = form(
            {"Location": self.location, "Product": self.product, quantity: self.quantity, "When": self.period}
        )
        terms = form({f"Price ({currency}/{unit})" if unit and currency else "Price": self.price, "Order": self.name})
        question.addRow("", row(self.ask_button, STRETCH))
        ends = row(self.replan_button, STRETCH, self.accept_button, button("Close", self.reject))
        answer = card(self.answer)
        self.setLayout(column(question, answer, terms, ends, margin=16, spacing=12, grows=answer))
        self.setWindowTitle("Can we take this order?")
        self.resize(640, 600)

    def _forget(self) -> None:
        self._task.cancel()
        self._enquiry = None
        self._show([], None)

    def _show(self, entries: list[Entry], offer: api.Offer | None) -> None:
        self._offer = offer
        self.answer.fill(entries, _HINT)
        self.accept_button.setEnabled(offer is not None)
        self.replan_button.setEnabled(self._enquiry is not None and not self._task.is_busy)

    def _number(self, field: QLineEdit, name: str) -> float | None:
        cell = parse_cell(SHEETS["Demand"].by_name[name], field.text(), typing_convention(self._document.case))
        if isinstance(cell, Unreadable):
            raise api.CaseError(f"The {name}: {cell.cause}")
        return cell if isinstance(cell, float) else None

    def _ask(self) -> None:
        try:
            names = self.location.currentText(), self.product.currentText()
            quantity = self._number(self.quantity, "quantity") or 0.0
            self._enquiry = api.Enquiry.of(self._now.problem, *names, quantity, self.period.currentData())
        except api.CaseError as error:
            self._fail(error)
            return
        child, self._analyst = self._analyst, analyst()
        self._work(partial(promise_apart, child, self._now, self._enquiry), self._answered)

    def _answered(self, promise: api.Promise) -> None:
        first, *rest = in_words(promise, self._now)
        entries = [Entry("good" if promise.harmless else "error", first), *(Entry("note", line) for line in rest)]
        self._show(entries + _costs_to_others(promise.cheapest), promise.offer)

    def _replan(self) -> None:
        case, enquiry = self._document.case, self._enquiry
        assert enquiry is not None
        self._work(lambda stop: api.replan_with(case, enquiry, stop=stop), self._replanned)

    def _replanned(self, offer: api.Offer | None) -> None:
        kind = "error" if offer is None else "warning" if offer.suffering else "good"
        changes = [Entry("note", change.message) for change in offer.changes] if offer else []
        self._show([Entry(kind, replan_words(offer, self._now)), *_costs_to_others(offer), *changes], offer)

    def _work(self, work: Callable[[Event], Any], on_done: Callable[[Any], None]) -> None:
        self._task.start_stoppable(work, on_done, self._fail)
        self._show([Entry("note", "Working it out…")], None)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, api.CaseError):
            raise error
        self._show([Entry("error", str(error))], self._offer)

    def _take(self) -> None:
        assert self._enquiry is not None and self._offer is not None
        try:
            price, name = self._number(self.price, "price"), self.name.text().strip()
            taken = api.accept(self._document.case, self._enquiry, self._offer, price=price, name=name)
        except api.CaseError as error:
            self._fail(error)
            return
        tables = plan_part(taken) | {"Demand": taken["Demand"]}
        self._document.accept_solved(tables, "Accept the order", api.Proof("feasible", None))
        self._document.message.emit("The order is in Demand, and the plan delivers it.")
        self.accept()

    def _end(self) -> None:
        self._task.cancel()
        self._analyst.close()


def _choice(names: list[str], ordered: list[int]) -> QComboBox:
    """Those that have orders come first."""
    return drop_down([names[index] for index in sorted(range(len(names)), key=set(ordered).__contains__, reverse=True)])


def _costs_to_others(offer: api.Offer | None) -> list[Entry]:
    messages = [*(setback.message for setback in offer.suffering), *offer.passed] if offer else []
    return [Entry("warning", message) for message in messages]
