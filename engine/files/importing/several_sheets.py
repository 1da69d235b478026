"""Where one table fills more than its own sheet, or stands for more rows than it has."""

from collections import defaultdict
from collections.abc import Iterator
from math import prod

from engine.data.case import Case
from engine.data.names import fold
from engine.data.schema import SHEETS
from engine.files.importing.entries import Parts, grouped, name_in
from engine.files.importing.mapping import WORKING_TIME
from engine.files.importing.outcome import NEW, Change, Row
from engine.files.importing.rows import FileRows
from engine.files.importing.writing import present_rows


def parts_by_sheet(rows: FileRows, case: Case) -> dict[str, Parts]:
    parts, sheet = list(enumerate(rows.table.rows())), rows.table.sheet.name
    if sheet == "Rates":
        return _rates(parts, rows, case)
    return {sheet: list(_for_each_reactor(parts, rows, case)) if sheet == "Changeovers" else parts}


def by_scenario(parts: Parts, sheet: str, selected: str) -> dict[str, Parts]:
    """A row that names its own scenario goes there, after the base rows that it may lie over."""
    owned: dict[str, Parts] = {selected: []}
    for row, cells in parts:
        owned.setdefault(selected if sheet == "Scenarios" else cells.pop("scenario", selected), []).append((row, cells))
    return {scenario: some for scenario, some in owned.items() if some}


def _rates(parts: Parts, rows: FileRows, case: Case) -> dict[str, Parts]:
    """A row with no mode means the one that makes its product, or else a new one of the product's name."""
    making = defaultdict(set)
    for recipe in case["Recipes"].rows():
        if recipe.get("makes"):
            making[name_in(recipe, "reactor"), name_in(recipe, "product")].add(recipe.get("mode"))
    sheets: dict[str, Parts] = {"Reactors": [], "Modes": [], "Recipes": []}
    for row, cells in parts:
        if ("input" in cells) != ("uses" in cells) or "product" not in cells:
            message = "A row of rates needs its product. An input and what it uses of that go together."
            rows.say("error", message, row, "product" if "product" not in cells else "input")
            break
        modes = making[fold(cells.get("reactor", "")), fold(cells["product"])] or {cells["product"]}
        if len(modes) > 1 and "mode" not in cells:
            rows.say("error", f"Several modes make {cells['product']}. Choose a column for mode.", row, "product")
            break
        cells = {"mode": next(iter(modes))} | cells | _availability(cells)
        for name, found in sheets.items():
            own = SHEETS[name].by_name.keys() - {"uses"}
            found.append((row, {column: cell for column, cell in cells.items() if column in own}))
        if "input" in cells:
            keys = {name: cells[name] for name in ("reactor", "mode") if name in cells}
            sheets["Recipes"].append((row, keys | {"product": cells["input"], "uses": cells["uses"]}))
    return sheets


def _availability(cells: Row) -> Row:
    week, day, days = (cells[name] / whole if name in cells else None for name, whole in WORKING_TIME.items())
    shares = [share for share in ((day, days) if week is None else (week,)) if share is not None]
    return {"availability": round(cells.get("availability", 1.0) * prod(shares), 9)} if shares else {}


def _for_each_reactor(parts: Parts, rows: FileRows, case: Case) -> Iterator[tuple[int, Row]]:
    """Changeovers that name no reactor hold on each that has both modes."""
    reactors: dict[str, set[str]] = defaultdict(set)
    for mode in case["Modes"].rows():
        reactors[name_in(mode, "mode")].add(str(mode.get("reactor")))
    for row, cells in parts:
        if "reactor" in cells:
            yield row, cells
            continue
        both = reactors[fold(cells.get("from", ""))] & reactors[fold(cells.get("to", ""))]
        if not both and all(reactors[fold(cells.get(end, ""))] for end in ("from", "to")):
            message = f"No reactor has both {cells['from']} and {cells['to']}, so that change is left out."
            rows.say("note", message, row, "to")
        yield from ((row, {"reactor": reactor} | cells) for reactor in sorted(both))


def as_one_stock(changes: list[Change], sheet: str, case: Case, scenario: str) -> list[Change]:
    """A product's stock is its opening in Tanks plus that of its tanks in the farm, and none may count twice."""
    if sheet == "Tank farm":
        return changes + list(_outside_the_tanks(changes, case, scenario))
    return _spread_over_tanks(changes, case, scenario) if sheet == "Tanks" else changes


def _outside_the_tanks(changes: list[Change], case: Case, scenario: str) -> Iterator[Change]:
    """Once every tank of a product is measured, a row of Tanks that has no room of its own holds nothing."""
    measured = {
        change.row: _pool(change.new) for change in changes if change.row is not None and "opening" in change.stated
    }
    others = {_pool(cells) for row, cells in present_rows(case, "Tank farm", scenario).items() if row not in measured}
    pools = set(measured.values()) - others
    for row, cells in present_rows(case, "Tanks", scenario).items():
        if _pool(cells) in pools and cells.get("opening") and not (cells.get("capacity") or cells.get("rent limit")):
            yield Change.of("Tanks", row, cells, {"opening": 0.0})


def _spread_over_tanks(changes: list[Change], case: Case, scenario: str) -> list[Change]:
    """The tanks share a product's total by their size."""
    farm = present_rows(case, "Tank farm", scenario).items()
    tanks = grouped((tank for tank in farm if type(tank[1].get("capacity")) is float), lambda tank: _pool(tank[1]))
    spread = []
    for change in changes:
        if "opening" not in change.stated or not tanks[_pool(change.new)]:
            spread.append(change)
            continue
        own, total = tanks[_pool(change.new)], change.stated["opening"]
        held = [cells.get("opening", 0.0) for cells in (change.old, *(cells for _, cells in own))]
        sizes = [cells.get("capacity", 0.0) for cells in (change.new, *(cells for _, cells in own))]
        if not all(type(figure) is float for figure in (*held, *sizes)) or abs(sum(held) - total) > 1e-6:
            sizes = [size if type(size) is float else 0.0 for size in sizes]
            held = [round(total * size / sum(sizes), 6) for size in sizes] if sum(sizes) else [total, *[0.0] * len(own)]
        stated = change.stated | {"opening": held[0] or (0.0 if "opening" in change.old else None)}
        if change.row is not None:
            spread.append(Change.of("Tanks", change.row, change.old, stated))
        elif stated.keys() - {"location", "product", "opening"}:
            spread.append(Change("Tanks", NEW, {}, change.new | {"opening": held[0]}))
        spread += [Change.of("Tank farm", *tank, {"opening": part}) for tank, part in zip(own, held[1:], strict=True)]
    return spread


def _pool(cells: Row) -> tuple[str, str]:
    return name_in(cells, "location"), name_in(cells, "product")
