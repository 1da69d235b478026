"""What is bought, ordered and sent by lane."""

from collections import Counter, defaultdict
from math import isnan

import numpy as np

from engine.data.calendar import INSTANT
from engine.data.names import fold
from engine.problem.problem import NONE, Lanes, Orders, Purchase
from engine.problem.reading import Dated, Names, Reading, numbers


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
    purchases = []
    for key, entry in dated.index.items():
        supplier, (location, product) = key
        price, limit, take_all, burn, minimum, fee, idle_fee = (column[entry] for column in columns)
        by_period = tuple(
            tuple((above, prices[period]) for above, prices in steps[key] if not isnan(prices[period]))
            for period in range(len(reading.calendar))
        )
        purchases.append(
            Purchase(
                suppliers.names[supplier], location, product, exists[entry],
                price, limit, take_all > 0, burn, minimum, fee, idle_fee, by_period,
            )
        )  # fmt: skip
    return purchases


def build_orders(reading: Reading) -> Orders:
    case, calendar, table = reading.case, reading.calendar, reading.case["Demand"]
    categories = Names(table.column("category"))
    periods = reading.periods(table.column("period"))
    keys = zip(reading.places(table), periods, categories.of(table.column("category")), strict=True)
    shortage = numbers(table, "shortage cost")
    if case.setting("shortage cost") is not None:
        shortage = np.where(np.isnan(shortage), case.setting("shortage cost"), shortage)
    price, late_days, late_cost, overdue = (
        numbers(table, c) for c in ("price", "late days", "late cost", "overdue days")
    )
    terms = np.column_stack([price, np.nan_to_num(shortage, nan=-1.0), late_days, late_cost, overdue])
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
    quantity, minimum = (
        np.bincount(order_of, numbers(table, column), len(first))[: len(first)] for column in ("quantity", "minimum")
    )
    minimum = minimum * bool(case.setting("keep minimums"))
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
    )


def build_lanes(reading: Reading) -> Lanes:
    table = reading.case["Lanes"]
    source, target = (reading.locations.of(table.column(end)) for end in ("from", "to"))
    dated = Dated(
        table, reading.calendar, zip(source, target, reading.products.of(table.column("product")), strict=True)
    )
    return Lanes(
        dated.key_part(0), dated.key_part(1), dated.key_part(2), dated.exists(),
        dated.values("cost"), dated.values("days"), dated.values("minimum"), dated.values("limit per day"),
    )  # fmt: skip
