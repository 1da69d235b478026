"""A workbook's formulas as they were read, and their results after edits."""

from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from engine.files.calculation import trust
from engine.files.calculation.cells import Formula, Place, Result, Results, formulas_of
from engine.files.calculation.library import FAILURES, SCRATCH, Calculator, CannotCalculate, formula_names
from engine.files.calculation.reach import Cells, cells_read
from engine.files.editing.edit import Edit
from engine.files.grid import cell_name
from engine.files.limits import MAX_COLUMNS
from engine.files.seals import workbook_subject
from engine.files.values import Value
from engine.files.xlsx.formulas import with_names_spelt_out
from engine.files.xlsx.package import Package
from engine.files.xlsx.workbook import Workbook

# An untrusted formula whose inputs have changed gives what stands in the first of these cells.
_STAND_IN, _IS_EDITED = (SCRATCH, 0, 0), (SCRATCH, 1, 0)
_STAND_INS = ("987654.321", "NA()")


class _Untrusted(NamedTuple):
    witness: Result  # the text of what it read; None if that can't be told, so that any edit counts
    is_void: bool  # even its stored value can't be relied on


class _Model(NamedTuple):
    """The workbook in the library, as it was read or with some edits. Cells can be typed into a copy of it."""

    formulas: dict[Place, Formula]
    stored: Results
    untrusted: dict[Place, _Untrusted]
    frozen: bytes  # with the untrusted formulas guarded
    moves: object = ()
    typed: frozenset[Place] = frozenset()


class Baseline:
    def __init__(self, data: bytes, is_saved_here: bool) -> None:
        """`is_saved_here`: some version of Tankline has written to the workbook."""
        self.workbook = workbook = Workbook(Package(data))
        self.is_behind = workbook.awaits_calculation and workbook_subject(data) is None
        # Tankline used to leave the formulas alone, so any of them may have missed an edit.
        self._missed_edits = self.is_behind and is_saved_here and not workbook.was_calculated_here
        self._sheets = [name for name in workbook.worksheets() if name not in workbook.reports()]
        self._spelt_out = formula_names(workbook)
        self._names = {name.get("name").casefold() for name in workbook.defined_names()}
        self._last: tuple[object, Results] = None, {}
        self._last_moved: _Model | None = None

    @cached_property
    def formulas(self) -> dict[Place, Formula]:
        return formulas_of(self.workbook, self._sheets)

    def prepare(self) -> object:
        """Does now what the first call for results would."""
        return self.formulas and self._before

    def results(self, edits: Mapping[str, Edit], edited: Callable[[], Workbook], has_new_inputs: bool) -> Results:
        """Those that differ from the stored values, by their places in the workbook once it is `edited`."""
        by_sheet = {name: edit for name, edit in edits.items() if edit and name in self._read}
        if not (by_sheet or self.is_behind) or not self.formulas:
            return {}
        subject = has_new_inputs, [(name, edit.cells, vars(edit.moves)) for name, edit in by_sheet.items()]
        last = self._last
        if last[0] != subject:
            try:
                last = subject, self._results(by_sheet, edited, has_new_inputs)
            except CannotCalculate:
                doubted = (has_new_inputs and by_sheet) or self._missed_edits
                last = subject, dict.fromkeys(self._moved(self.formulas, by_sheet).values() if doubted else ())
            self._last = last
        typed = _typed(by_sheet)
        return {place: result for place, result in last[1].items() if place not in typed}

    @cached_property
    def _read(self) -> dict[str, Cells]:
        return cells_read(self.workbook, self.formulas) if self.formulas else {}

    @cached_property
    def _before(self) -> _Model | None:
        with suppress(CannotCalculate):
            calculator, stored = Calculator.load(self.workbook, self._read, self.formulas)
            untrusted = self._find_untrusted(calculator, stored)
            self._guard(calculator, self.formulas, stored, untrusted)
            return _Model(self.formulas, stored, untrusted, calculator.frozen())
        return None

    def _find_untrusted(self, calculator: Calculator, stored: Results) -> dict[Place, _Untrusted]:
        formulas = self.formulas
        barred = self._not_calculable(formulas)
        self._replace(calculator, formulas, {place: trust.literal(stored[place]) for place in barred})
        calculator.calculate()
        values = calculator.values(formulas)
        wrong = {place for place, value in values.items() if self._is_doubtful(formulas[place], value, stored[place])}
        arrays = {(place[0], formulas[place].array) for place in wrong}
        wrong |= {place for place, formula in formulas.items() if formula.array and (place[0], formula.array) in arrays}
        self._replace(calculator, formulas, {place: trust.literal(stored[place]) for place in wrong - barred})

        witnesses = {place: self._witness(formulas[place]) for place in barred | wrong}
        for place, witness in witnesses.items():
            calculator.put_formula(_mirror(place), witness or '""')
        if witnesses:
            calculator.calculate()
        seen = calculator.values(map(_mirror, witnesses))
        has_placeholders = self.workbook.never_calculated and not any(stored.values())
        untrusted = {}
        for place, witness in witnesses.items():
            is_blind = trust.is_error(text := seen[_mirror(place)]) or trust.reads_any_cell(self._text(formulas[place]))
            may_be_stale = self._missed_edits and bool(witness or is_blind)
            is_void = not formulas[place].has_value or may_be_stale or has_placeholders
            untrusted[place] = _Untrusted(None if is_blind else text, is_void)
        return untrusted

    def _is_doubtful(self, formula: Formula, value: Result, stored: Result) -> bool:
        if formula.has_value and trust.is_same(value, stored):
            return False
        if not formula.has_value or self.is_behind:
            return trust.is_error(value) or trust.is_error(stored) or not trust.is_everyday(self._text(formula))
        return True

    def _results(self, edits: Mapping[str, Edit], edited: Callable[[], Workbook], has_new_inputs: bool) -> Results:
        if (before := self._before) is None:
            raise CannotCalculate
        typed = _typed(edits)
        moves = tuple((name, vars(edit.moves)) for name, edit in edits.items() if edit.moves)
        model = self._last_moved if moves else before
        if model is None or model.moves != moves or not _can_take(model, typed.keys()):
            workbook = edited()
            formulas = formulas_of(workbook, {sheet for sheet, _, _ in self.formulas} | edits.keys())
            calculator, stored = Calculator.load(workbook, cells_read(workbook, formulas), formulas)
            untrusted = self._still_untrusted(before.untrusted, formulas, edits)
            self._guard(calculator, formulas, stored, untrusted, formula_names(workbook))
            self._last_moved = _Model(formulas, stored, untrusted, calculator.frozen(), moves, frozenset(typed))
        else:
            calculator, (formulas, stored, untrusted) = Calculator.thawed(model.frozen), model[:3]
            for place, value in typed.items():
                calculator.put(place, value, self.workbook.from_1904)
        calculator.put(_IS_EDITED, float(has_new_inputs and bool(edits)))
        results = _calculate(calculator, formulas, bool(untrusted))
        return {
            at: new for at, new in results.items() if not (formulas[at].has_value and trust.is_same(new, stored[at]))
        }

    def _still_untrusted(
        self, before: Mapping[Place, _Untrusted], formulas: Mapping[Place, Formula], edits: Mapping[str, Edit]
    ) -> dict[Place, _Untrusted]:
        """A new row's formula is trusted as far as the rest of its column is."""
        moved = self._moved(before, edits)
        untrusted = {new: before[old] for old, new in moved.items() if new in formulas}
        columns = {(sheet, column) for sheet, _, column in moved.values()}
        for place, formula in formulas.items():
            if (place[0], place[2]) in columns and (formula.array or not formula.has_value):
                untrusted.setdefault(place, _Untrusted(None, is_void=True))
        return untrusted

    def _guard(
        self,
        calculator: Calculator,
        formulas: Mapping[Place, Formula],
        stored: Results,
        untrusted: Mapping[Place, _Untrusted],
        names: Mapping[str, str] | None = None,
    ) -> None:
        """Makes each give its stored value while its witness stays the same, and otherwise the stand-in."""
        stand_in, guards = f"{SCRATCH}!A1", {}
        for place, (seen, is_void) in untrusted.items():
            witness = self._witness(formulas[place], names) or '""'
            calculator.put(_mirror(place), seen)
            holds = f"IFERROR(EXACT({witness},{cell_name(*_mirror(place)[1:])}),FALSE)"
            holds = "FALSE" if is_void else f"{SCRATCH}!A2=0" if seen is None else holds
            guards[place] = f"IF(OR(ISBLANK({stand_in}),{holds}),{trust.literal(stored[place])},{stand_in})"
        self._replace(calculator, formulas, guards)

    def _not_calculable(self, formulas: Mapping[Place, Formula]) -> set[Place]:
        from_1904, patterns = self.workbook.from_1904, {formula.pattern for formula in formulas.values()}
        texts = {pattern: with_names_spelt_out(pattern, self._spelt_out) for pattern in patterns}
        barred = {pattern for pattern, text in texts.items() if not trust.is_calculable(text, from_1904)}
        return {place for place, formula in formulas.items() if formula.pattern in barred}

    def _text(self, formula: Formula, names: Mapping[str, str] | None = None) -> str:
        return with_names_spelt_out(formula.text, self._spelt_out if names is None else names)

    def _witness(self, formula: Formula, names: Mapping[str, str] | None = None) -> str:
        return trust.witness_of(self._text(formula, names), self._names)

    @staticmethod
    def _replace(calculator: Calculator, formulas: Mapping[Place, Formula], texts: Mapping[Place, str]) -> None:
        for sheet, array in {(place[0], formulas[place].array) for place in texts}:
            if array:
                calculator.clear(sheet, array)
        for place, text in texts.items():
            calculator.put_formula(place, text)

    @staticmethod
    def _moved(places: Iterable[Place], edits: Mapping[str, Edit]) -> dict[Place, Place]:
        moved = {place: moved_place(place, edits) for place in places}
        return {old: new for old, new in moved.items() if new}


def moved_place(place: Place, edits: Mapping[str, Edit]) -> Place | None:
    sheet, row, column = place
    new = edits[sheet].moves.place(row, column) if sheet in edits else (row, column)
    return new and (sheet, *new)


def _typed(edits: Mapping[str, Edit]) -> dict[Place, Value]:
    rows = ((name, row, cells) for name, edit in edits.items() for row, cells in edit.cells.items())
    return {(name, row, column): value for name, row, cells in rows for column, value in cells.items()}


def _can_take(model: _Model, typed: Set[Place]) -> bool:
    """An edit can't be taken back in the model, nor a cell of an array be typed over."""
    return model.typed <= typed and not any(model.formulas[place].array for place in typed & model.formulas.keys())


def _mirror(place: Place) -> Place:
    """A free cell in the same row, where references mean what they do in the cell itself."""
    return place[0], place[1], MAX_COLUMNS - 1 - place[2]


def _calculate(calculator: Calculator, formulas: Mapping[Place, Formula], has_guards: bool) -> Results:
    """A result is unknown if it depends on what stands in for a formula that couldn't be calculated."""
    spills = {(place[0], formula.array) for place, formula in formulas.items() if formula.spills and formula.array}
    sizes = {spill: (SCRATCH, row, 1) for row, spill in enumerate(spills)}
    for (sheet, area), place in sizes.items():
        cells = "'{}'!{}#".format(sheet.replace("'", "''"), cell_name(area.top, area.left))
        size = f"{area.bottom - area.top + 1}x{area.right - area.left + 1}"
        calculator.put_formula(place, f'IFERROR(ROWS({cells})&"x"&COLUMNS({cells})="{size}",TRUE)')
    calculator.calculate()
    results = calculator.values(formulas)
    fits = calculator.values(sizes.values())
    resized = {spill for spill, place in sizes.items() if not fits[place]}
    unknown = {at for at, result in results.items() if result in FAILURES or (at[0], formulas[at].array) in resized}
    for stand_in in _STAND_INS if has_guards else ():
        calculator.put_formula(_STAND_IN, stand_in)
        calculator.calculate()
        differing = {place for place, value in calculator.values(formulas).items() if value != results[place]}
        if not differing:
            break
        unknown |= differing
    return results | dict.fromkeys(unknown)
