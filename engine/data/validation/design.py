"""Fixed design that contradicts itself or the case."""

from engine.data.validation.review import Review

_SHEET = "Fixed design"
_COSTS = {"open": "opening cost", "close": "closing cost", "buy": "purchase cost"}


def check_fixed_design(review: Review) -> None:
    rows = review.keys(_SHEET, "reactor", "location", "action")
    forbidden = {(reactor, None if reactor else location) for reactor, location, action in rows if action == "none"}
    periods = review.periods(_SHEET, "period")
    for row, (reactor, location, action) in enumerate(rows):
        sheet, column, name = ("Reactors", "reactor", reactor) if reactor else ("Locations", "location", location)
        if name is None or (action == "buy" and reactor) or (action in ("open", "close") and not reactor):
            review.error(_SHEET, row, column, "Open and close take a reactor, buy takes a location, and none either.")
        elif name in review.rows[sheet] and action in _COSTS:
            spelt, site = review.spelt(sheet, name), review.sites.get(reactor, location)
            if location is not None and location != site:
                review.error(_SHEET, row, "location", f"{spelt} stands elsewhere. Leave the location blank.")
            elif not review.given(sheet, _COSTS[action])[review.rows[sheet][name]]:
                message = f"{spelt} has no {_COSTS[action]} in {sheet}. Give one, which may be 0, or remove this row."
                review.error(_SHEET, row, "action", message)
            elif (reactor, None if reactor else location) in forbidden:
                review.error(_SHEET, row, "action", f"Another row forbids any decision on {spelt}. Remove one of them.")
            elif (
                action == "buy" and periods[row] >= 0 and (periods[row] > 0 or review.number(_SHEET, row, "slice") > 1)
            ):
                message = "A location is bought at the very start. Name the first period, or none."
                review.error(_SHEET, row, "period", message)
            else:
                review.check_slice(_SHEET, row, site)
