"""A campaign reactor changes once in a slice, but in a week or a month a line makes several products."""

from collections import Counter
from collections.abc import Iterator

from engine.data.case import Case
from engine.data.names import fold
from engine.files.importing.entries import name_in
from engine.files.importing.outcome import Change
from engine.files.importing.rows import FileRows

_WEEK = 7  # days, and so the slices that make a week daily


def usual_operation(rates: FileRows, case: Case) -> dict[str, str]:
    """The default for the new reactors of a table of rates."""
    needs_sequence = len(case["Changeovers"]) or rates.table.columns.keys() & {"operation", "min run days"}
    return {"operation": "lots"} if _has_long_periods(case) and not needs_sequence else {}


def fitted_operations(before: Case, case: Case, rows: FileRows) -> Iterator[Change]:
    """Once the case gets its periods, or a reactor its first changeovers, the reactor must still run all its modes."""
    modes, sequenced, were_sequenced = _named(case, "Modes"), _named(case, "Changeovers"), _named(before, "Changeovers")
    places = {name_in(cells, "location"): (row, cells) for row, cells in enumerate(case["Locations"].rows())}
    slices: dict[str, int] = {}
    for row, cells in enumerate(case["Reactors"].rows()) if _has_long_periods(case) else ():
        name, place, operation = name_in(cells, "reactor"), name_in(cells, "location"), cells.get("operation")
        is_due = not len(before["Periods"]) or (sequenced[name] and not were_sequenced[name])
        if not is_due or modes[name] < 2 or place not in places or cells.keys() & {"period", "scenario"}:
            continue
        is_unsliced = "slices" not in places[place][1]
        if sequenced[name] and operation == "lots":
            yield Change.of("Reactors", row, cells, {"operation": "campaign"})
            rows.say("note", f"{cells['reactor']} now runs in campaigns, since changeovers have no effect on lots.")
        elif not sequenced[name] and not operation and is_unsliced:
            yield Change.of("Reactors", row, cells, {"operation": "lots"})
        if sequenced[name] and is_unsliced:
            slices[place] = max(slices.get(place, _WEEK), modes[name])
    for place, count in slices.items():
        row, cells = places[place]
        yield Change.of("Locations", row, cells, {"slices": float(count)})
        rows.say("note", f"{cells['location']} gets {count} slices to a period, each with room for one change.")


def warn_of_lots(case: Case, rows: FileRows) -> None:
    sequenced = _named(case, "Changeovers")
    for cells in case["Reactors"].rows():
        if cells.get("operation") == "lots" and sequenced[name_in(cells, "reactor")]:
            advice = "Make its operation campaign, and give its location a slice for each change in a period."
            rows.say("warning", f"{cells['reactor']} runs in lots, where changeovers have no effect. {advice}")


def _has_long_periods(case: Case) -> bool:
    return any(isinstance(days, float) and days >= _WEEK for days in case["Periods"].column("days"))


def _named(case: Case, sheet: str) -> Counter[str]:
    """How many of the sheet's rows each reactor has."""
    return Counter(fold(str(name)) for name in case[sheet].column("reactor"))
