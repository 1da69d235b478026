"""Where a sheet's cells go when rows of data are inserted, deleted or put in another order, or columns are added."""

from bisect import bisect_left

from engine.files.limits import MAX_COLUMNS, MAX_ROWS


class Moves:
    """`order` has, for each row of data to be, its old row in the sheet or None. Rows count from 0."""

    def __init__(self, header: int, lines: list[int], order: list[int | None]) -> None:
        kept = [row for row in order if row is not None]
        slots = sorted(kept)
        # Rows that change places share out the places that they had, so whatever stands between them stays put.
        self.swapped = {row: slot for row, slot in zip(kept, slots, strict=True) if row != slot}
        self.deleted = set(lines).difference(kept)
        self._deleted = sorted(self.deleted)
        self._first, self._last = (lines[0], lines[-1]) if lines else (header + 1, header)
        self.inserted_after: list[int] = []  # an old row for each new one
        self.rows: list[int] = []  # where each row of `order` ends up
        self.added: list[int] = []  # the new ones among them
        self.beside: set[int] = set()  # the columns of another table, whose cells stay in their rows
        self.new_columns = range(0)
        self.widens_from = 0  # a table or filter from here to the column before the new ones takes them in
        self.adds_periods = False  # then so does any such range, as in a total over the periods
        if order == lines:
            self.rows = lines
            return
        above, remaining = self._first - 1, iter(slots)
        for row in order:
            if row is None:
                self.inserted_after.append(above)
            else:
                above = next(remaining)
            self.rows.append(above + len(self.inserted_after) - bisect_left(self._deleted, above + 1))
            if row is None:
                self.added.append(self.rows[-1])

    def __bool__(self) -> bool:
        return bool(self.swapped or self.deleted or self.inserted_after or self.new_columns)

    def column(self, index: int) -> int:
        return index + len(self.new_columns) * (index >= self.new_columns.start)

    def place(self, row: int, column: int) -> tuple[int, int] | None:
        """Where that cell ends up."""
        new = row if column in self.beside else self.follow(row)
        return None if new is None else (new, self.column(column))

    def column_span(self, left: int, right: int, is_frame: bool) -> tuple[int, int]:
        widens = left < right and left <= self.widens_from and (is_frame or self.adds_periods)
        if widens and right == self.new_columns.start - 1:
            return left, self.new_columns.stop - 1
        return self.column(left), min(self.column(right), MAX_COLUMNS - 1)

    def slot(self, row: int) -> int:
        """Where that place in the sheet ends up; for a deleted row, the place that closes the gap."""
        moved = row + bisect_left(self.inserted_after, row) - bisect_left(self._deleted, row)
        return moved if moved < MAX_ROWS and row != MAX_ROWS - 1 else MAX_ROWS - 1

    def follow(self, row: int) -> int | None:
        """Where that row's cells end up."""
        return None if row in self.deleted else self.slot(self.swapped.get(row, row))

    def span(self, top: int, bottom: int, grows: bool = True) -> tuple[int, int] | None:
        """Where a range ends up. One over all the data also takes in the rows that are added at its ends."""
        new_top, new_bottom = self.slot(top), self.slot(bottom) - (bottom in self.deleted)
        if grows and self.rows and top <= self._first and bottom >= max(self._last, self._first):
            return min(new_top, self.rows[0]), max(new_bottom, self.rows[-1])
        if top == bottom:
            row = self.follow(top)
            return None if row is None else (row, row)
        return (new_top, new_bottom) if new_top <= new_bottom else None
