"""Which row of the file each row of an edited table is."""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import Any

from engine.data.case import NEW_ROW, Table


def is_same_reading(table: Table, old: Table) -> bool:
    """Whether the table's row ids are those of `old`."""
    return getattr(table.origin, "token", None) == getattr(old.origin, "token", "")


def original_rows(table: Table, old: Table) -> list[int]:
    """For each row, its row in the table as read, or NEW_ROW.

    A new row with the key of one that has gone takes its place, and so keeps the planner's notes beside it.
    """
    ids = table.row_ids if is_same_reading(table, old) else [NEW_ROW] * len(table)
    if ids == old.row_ids:
        return ids
    free = set(old.row_ids)
    rows = []
    for row_id in ids:
        rows.append(row_id if row_id in free else NEW_ROW)
        free.discard(row_id)
    if free and NEW_ROW in rows:
        gone: dict[tuple[Any, ...], deque[int]] = defaultdict(deque)
        for row, key in enumerate(_keys(old)):
            if row in free:
                gone[key].append(row)
        for row, key in enumerate(_keys(table)):
            if rows[row] == NEW_ROW and gone.get(key):
                rows[row] = gone[key].popleft()
    return rows


def _keys(table: Table) -> Iterator[tuple[Any, ...]]:
    return zip(*map(table.column, (*table.sheet.keys, "period", "scenario")), strict=True)
