"""What is bought, ordered and sent by lane."""

from collections import Counter, defaultdict
from math import isnan

import numpy as np

from engine.data.calendar import INSTANT
from engine.data.names import fold
from engine.problem.build.reading import Dated, Names, Reading, numbers
from engine.problem.problem import NONE, Lanes, Orders, Purchase

_TERMS = ("price", "late days", "late cost", "overdue days", "early days", "early cost", "whole")


def build_purchases(reading: Reading) -> list[Purchase]:
    table, break_table = reading.case["Purchases"], reading.case["Price breaks"]
    suppliers = Names(table.column("supplier") + break_table.column("supplier"))
    dated = Dated(
        table, reading.calendar, zip(suppliers.of(table.column("supplier")), reading.places(table), strict=True)
    )
    keys = zip(suppliers.of(break_table.column("supplier")), reading.places(break_table), strict=True)
    breaks = Dated(break_table, reading.calendar, zip(keys, break_table.column("above"), strict=True))
    break_price = breaks.values("price")
    steps = defaultdict(list)
    for (key, above), entry in sorted(breaks.index.items()):
        steps[key].append((above, break_price[entry].tolist()))
    names = ("price", "limit per day", "take all", "burn value", "minimum", "contract fee", "idle fee")
    exists, columns = dated.exists(), [dated.values(name) for name in names]
    length, gone, before = (dated.values(name)[:, 0] for name in ("contract periods", "periods gone", "bought so far"))
    purchases = []
    for key, entry in dated.index.items():
        supplier, (location, product) = key
        price, limit, take_all, burn, minimum, fee, idle_fee = (column[entry] for column in columns)
        settled_in, share = _terms(len(reading.calendar), int(length[entry]), int(gone[entry]))
        by_period = tuple(
            tuple((above * part, prices[period]) for above, prices in steps[key] if part and not isnan(prices[period]))
            for period, part in enumerate(share.tolist())
        )
        purchases.append(
            Purchase(
                suppliers.names[supplier], location, product, exists[entry], price, limit, take_all > 0, burn,
                minimum * share, fee * share, idle_fee * share, by_period, settled_in, float(before[entry]),
            )
        )  # fmt: skip
    return purchases


def _terms(periods: int, length: int, gone: int) -> tuple[np.ndarray, np.ndarray]:
    """[P]: the last period of each one's term, and the share of a term's minimum, fees and breaks that it settles.

    A term that the horizon cuts short counts in proportion.
    """
    own = np.arange(periods)
    number = (own + gone) % length + 1  # within its term
    last = np.minimum(own + length - number, periods - 1)
    return last, np.where(last == own, number / length, 0.0)


def build_orders(reading: Reading) -> Orders:
    case, calendar, table = reading.case, reading.calendar, reading.case["Demand"]
    categories = Names(table.column("category"))
    periods = reading.periods(table.column("period"))
    keys = zip(reading.places(table), periods, categories.of(table.column("category")), strict=True)
    shortage = numbers(table, "shortage cost")
    if case.setting("shortage cost") is not None:
        shortage = np.where(np.isnan(shortage), case.setting("shortage cost"), shortage)
    references = Names(table.column("reference"))
    reference, others = references.of(table.column("reference")), [numbers(table, column) for column in _TERMS]
    price, late_days, late_cost, overdue, early_days, early_cost, whole = others
    terms = np.column_stack([np.nan_to_num(shortage, nan=-1.0), reference, *others])
    rows_of = defaultdict(list)
    for row, (key, term) in enumerate(zip(keys, map(tuple, terms.tolist()), strict=True)):
        if key[1] != NONE:
            rows_of[key, term].append(row)
    seen: Counter = Counter()
    number, order_of = [0] * len(rows_of), np.full(len(table), len(rows_of))
    # Overdue orders from a roll count last, wherever a sheet with one column a period has put their rows.
    rolled = [fold(cell or "") for cell in table.column("rolled from")]
    for order, ((key, _), rows) in sorted(enumerate(rows_of.items()), key=lambda item: rolled[item[1][1][0]]):
        seen[key] += 1
        number[order] = seen[key]
        for row in rows:
            order_of[row] = order
    first = np.array([rows[0] for rows in rows_of.values()], dtype=int)
    quantity, minimum, delivered = (
        np.bincount(order_of, numbers(table, column), len(first))[: len(first)]
        for column in ("quantity", "minimum", "delivered early")
    )
    quantity = np.maximum(quantity - delivered, 0.0)
    minimum = np.maximum(minimum - delivered, 0.0) * bool(case.setting("keep minimums"))
    if case.setting("objective") == "cost":
        minimum = np.where(np.isnan(shortage[first]), quantity, minimum)
    period = np.array(periods, dtype=int)[first]
    due_day = calendar.start[period] - overdue[first]
    return Orders(
        location=np.array([key[0][0] for key, _ in rows_of], dtype=int),
        product=np.array([key[0][1] for key, _ in rows_of], dtype=int),
        period=period,
        category=[categories.names[key[2]] for key, _ in rows_of],
        number=np.array(number, dtype=int),
        quantity=quantity.astype(float),
        price=price[first],
        minimum=minimum.astype(float),
        shortage_cost=np.nan_to_num(shortage[first]),
        late_cost=late_cost[first],
        due_day=due_day,
        last_period=np.maximum(period, np.searchsorted(calendar.start, due_day + late_days[first] + INSTANT) - 1),
        rows=list(rows_of.values()),
        first_period=np.searchsorted(calendar.start, calendar.start[period] - early_days[first] - INSTANT),
        early_cost=early_cost[first],
        is_whole=whole[first] > 0,
        reference=[references.names[reference[row]] for row in first.tolist()],
    )


def build_lanes(reading: Reading) -> Lanes:
    table = reading.case["Lanes"]
    source, target = (reading.locations.of(table.column(end)) for end in ("from", "to"))
    products, means = reading.products.of(table.column("product")), Names(table.column("means"))
    dated = Dated(table, reading.calendar, zip(source, target, products, means.of(table.column("means")), strict=True))
    return Lanes(
        dated.key_part(0), dated.key_part(1), dated.key_part(2), dated.exists(),
        dated.values("cost"), dated.values("days"), dated.values("minimum"), dated.values("limit per day"),
        tuple(means.names[at] for at in dated.key_part(3)) if any(means.names) else (),
    )  # fmt: skip
