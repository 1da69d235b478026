"""How old the goods are that a plan starts with."""

from collections import defaultdict
from math import isfinite

import numpy as np

from engine.problem.build.reading import Reading, filled_rows, numbers
from engine.problem.build.stock import TankRows
from engine.problem.build.supply import build_supply
from engine.problem.fleet import Vessel
from engine.problem.indices import NONE, Place
from engine.problem.tanks import Intake, ShelfLife, Tanks


def build_shelf_life(reading: Reading, rows: TankRows, tanks: Tanks, vessels: list[Vessel]) -> ShelfLife | None:
    shelf_days = numbers(reading.case["Products"], "shelf days").tolist()
    days = {product: limit for product, limit in enumerate(shelf_days) if isfinite(limit)}
    if not days:
        return None
    table = reading.case["Stock ages"]
    places = reading.places(table)
    # Where the sheet says when a product's goods were new, that covers those in its rows, aboard and under way.
    traced = {product for location, product in places if location == NONE}
    intakes, listed = [], defaultdict[Place, float](float)
    for place, row in zip(places, filled_rows(table), strict=True):
        span = -row["age"], min(row["over"] - row["age"], 0.0)
        intakes.append(Intake(*place, span, row["quantity"], place[0] == NONE or place[1] not in traced))
        listed[place] += row["quantity"]
    ages = rows.dated.values("opening age")[:, 0].tolist()
    for place, tank in tanks.index.items():
        intakes.append(Intake(*place, (-ages[tank], -ages[tank]), float(tanks.opening[tank]) - listed[place], True))
    for product, quantity in (cargo for vessel in vessels for cargo in vessel.aboard):
        intakes.append(Intake(NONE, product, (0.0, 0.0), quantity * (product not in traced), True))
    supply = reading.case["Supply"]
    products = np.array(reading.products.of(supply.column("product")), dtype=int)
    perishes = np.isin(products, list(days))
    is_counted = np.isin(products, list(traced)) & ~np.isnan(numbers(supply, "arrives after"))
    supplied, newly_supplied = (
        build_supply(reading, supply.take(np.flatnonzero(kept).tolist())).arrivals
        for kept in (perishes, perishes & ~is_counted)
    )
    kept = tuple(intake for intake in intakes if intake.product in days and intake.quantity > 0)
    return ShelfLife(days, kept, supplied, newly_supplied)
