"""How large the model would be, counted from the sheets before anything is built."""

from collections import Counter

import numpy as np

from engine.data import limits
from engine.data.calendar import Calendar
from engine.data.findings import Finding
from engine.data.schema import INPUT_SHEETS
from engine.data.validation.layers import dated_spans
from engine.data.validation.review import Review
from engine.data.validation.shipping import ports
from engine.data.validation.tank_farm import products_of


def check_size(review: Review) -> bool:
    """Whether the case is within the limits."""
    periods = len(review.calendar) if review.calendar else 1
    most = min(limits.MAX_SLICES_PER_PERIOD, limits.MAX_SLICES // periods)
    too_fine = [location for location, slices in review.slices.items() if slices > most]
    for location in too_fine:
        message = f"{review.slices[location]:,} slices are too many. With {periods:,} periods, the most is {most:,}."
        review.error("Locations", review.rows["Locations"][location], "slices", message)
    if too_fine or review.calendar is None:
        return not too_fine
    sizes = model_size(review, review.calendar)
    if sizes.total() > limits.MAX_MODEL_SIZE:
        sheet, largest = sizes.most_common(1)[0]
        message = (
            f"The case is too large: about {sizes.total():,} decisions, {largest:,} of them from {sheet}. "
            f"The most is {limits.MAX_MODEL_SIZE:,}. Use fewer periods or slices, or split the case."
        )
        review.findings.append(Finding("error", message, sheet))
    return sizes.total() <= limits.MAX_MODEL_SIZE


def model_size(review: Review, calendar: Calendar) -> Counter[str]:
    """Roughly the number of decisions, by the sheet that gives rise to them."""
    periods, products = len(calendar), len(review.rows["Products"])
    sizes: Counter[str] = Counter()

    def slices(location: str | None) -> int:
        return periods * review.slices.get(location or "", 1)

    for sheet in ("Tanks", "Purchases", "Price breaks", "Resources"):
        place = INPUT_SHEETS[sheet].keys.index("location") if sheet != "Resources" else None
        sizes[sheet] = sum(slices(None if place is None else key[place]) for key in set(review.keys(sheet)))
    sizes["Supply"] = sum(slices(location) for location, _ in set(review.keys("Supply", "location", "product")))
    sizes["Lanes"] = sum(slices(start) * (1 if item else products) for start, _, item, _ in set(review.keys("Lanes")))
    for sheet in ("Recipes", "Blends"):
        sizes[sheet] = sum(slices(review.sites.get(key[0])) for key in set(review.keys(sheet)))
    farm = enumerate(review.names("Tank farm", "location"))
    sizes["Tank farm"] = sum(slices(location) * len(products_of(review, row)) for row, location in farm)
    for reactor, modes in Counter(reactor for reactor, _ in review.rows["Modes"]).items():
        row = review.rows["Reactors"].get(reactor)
        in_lots = row is None or review.cell("Reactors", row, "operation") == "lots"
        sizes["Modes"] += slices(review.sites.get(reactor)) * modes * (1 if in_lots else modes)
    leeway_days = np.nan_to_num(review.numbers("Demand", "late days") + review.numbers("Demand", "early days"))
    fine = np.array([review.slices.get(location, 1) for location in review.names("Demand", "location")])
    sizes["Demand"] = int((np.minimum(1 + leeway_days * periods / calendar.horizon_days, periods) * fine).sum())
    sizes["Vessels"] = _voyages(review) * calendar.whole_days
    for sheet in INPUT_SHEETS:
        if INPUT_SHEETS[sheet].dated and "until" in review.case[sheet].columns:
            sizes[sheet] = max(sizes[sheet], int(dated_spans(review, sheet)[2].sum()))
    return sizes


def _voyages(review: Review) -> int:
    """Calls that could be made on any one day. Generated routes are kept few, so they count as one for each port."""
    vessels, reserved = len(review.rows["Vessels"]), review.names("Routes", "vessel")
    listed = sum(len(ports(review, row)) * (1 if reserved[row] else vessels) for row in review.rows["Routes"].values())
    return listed or vessels * sum(map(bool, review.names("Locations", "port")))
