"""A case small enough to work out by hand, with a plan that keeps every rule. Day 1 is Monday 1 March 2027.

Still (run-mode)   resin on days 1-4, wax on 5-7, stopped on 8-10
Kettle (campaign)  resin on days 2-3, out of service on day 9
Tern               loads 60 t of resin on day 3 and discharges it on day 5
Lyon gets 40 t on time and 20 t a day late. Of 200 t of wax, 170 t are lost.
"""

from engine.data.case import Case

WAX = "Wax <b>&"  # must stay text wherever it is shown


def _rows(columns, *rows):
    return [dict(zip(columns.split(", "), row, strict=False)) for row in rows]


def _runs(reactor, mode, days):
    return [{"reactor": reactor, "period": f"D{day}", "slice": 1, "mode": mode, "days": 1} for day in days]


def works(with_plan=True, **sheets):
    settings = {"start": "2027-03-01", "unit": "t", "currency": "EUR"}
    inputs = {
        "Settings": _rows("setting, value", *settings.items()),
        "Periods": [{"period": f"D{day}"} for day in range(1, 11)],
        "Products": _rows("product", ["Resin"], [WAX]),
        "Locations": _rows("location, kind", ("Plant", "plant"), ("Harbour", "terminal"), ("Lyon", "customer")),
        "Tanks": _rows(
            "location, product, opening, capacity, holding cost",
            ("Plant", "Resin", 100, 170, 1),
            ("Plant", WAX, 0, 500, 1),
            ("Harbour", "Resin", 0, 400),
        ),
        "Reactors": _rows(
            "reactor, location, operation, initial mode",
            ("Still", "Plant", "run-mode", "Resin run"),
            ("Kettle", "Plant", "campaign", "Resin run"),
        ),
        "Modes": _rows(
            "reactor, mode, start cost",
            *((reactor, mode, 7) for reactor in ("Still", "Kettle") for mode in ("Resin run", "Wax run")),
            ("Still", "Stop"),
        ),
        "Recipes": _rows(
            "reactor, mode, product, makes",
            ("Still", "Resin run", "Resin", 20),
            ("Still", "Wax run", WAX, 10),
            ("Kettle", "Resin run", "Resin", 10),
            ("Kettle", "Wax run", WAX, 10),
        ),
        "Outages": _rows("reactor, period", ("Kettle", "D9")),
        "Vessels": _rows("vessel, capacity, speed, voyage cost", ("Tern", 100, 10, 30), ("Petrel", 80, 10, 50)),
        "Routes": _rows("route, load at, discharge at", ("Coast", "Plant", "Harbour")),
        "Distances": _rows("from, to, miles", ("Plant", "Harbour", 400)),
        "Lanes": _rows("from, to, cost", ("Harbour", "Lyon", 2)),
        "Demand": _rows(
            "location, product, period, quantity, shortage cost, late days, late cost",
            ("Lyon", "Resin", "D8", 60, 50, 2, 1),
            ("Plant", WAX, "D10", 200, 5),
        ),
    }
    plan = {
        "Plan runs": [
            *_runs("Still", "Resin run", (1, 2, 3, 4)),
            *_runs("Still", "Wax run", (5, 6, 7)),
            *_runs("Still", "Stop", (8, 9, 10)),
            *_runs("Kettle", "Resin run", (2, 3)),
        ],
        "Plan voyages": _rows("vessel, route, day", ("Tern", "Coast", 3)),
        "Plan cargo": _rows(
            "vessel, day, location, product, loaded, discharged",
            ("Tern", 3, "Plant", "Resin", 60),
            ("Tern", 5, "Harbour", "Resin", 0, 60),
        ),
        "Plan shipments": _rows(
            "from, to, product, period, slice, quantity",
            ("Harbour", "Lyon", "Resin", "D8", 1, 40),
            ("Harbour", "Lyon", "Resin", "D9", 1, 20),
        ),
        "Plan deliveries": _rows(
            "location, product, due, period, slice, quantity",
            ("Lyon", "Resin", "D8", "D8", 1, 40),
            ("Lyon", "Resin", "D8", "D9", 1, 20),
            ("Plant", WAX, "D10", "D10", 1, 30),
        ),
    }
    return Case.from_rows(inputs | (plan if with_plan else {}) | sheets)
