"""A case to work out by hand, for tests of the API, the command line and studies.

Each of two days wants 10 t. Old makes 10 t a day at 5 a tonne, so the base case costs 100. Spot goods cost 20.
New makes 10 t a day at 5 too, and costs 100 to open: it pays once demand is 14 t a day or more.
"""

from engine import api


def plant(**sheets):
    return api.Case.from_rows(
        {
            "Settings": [{"setting": "unit", "value": "t"}],
            "Periods": [{"period": "Mon"}, {"period": "Tue"}],
            "Products": [{"product": "Resin"}],
            "Locations": [{"location": "Lyon"}],
            "Reactors": [
                {"reactor": "Old", "location": "Lyon", "initial mode": "Run"},
                {"reactor": "New", "location": "Lyon", "initial mode": "Run", "status": "closed", "opening cost": 100},
            ],
            "Modes": [{"reactor": name, "mode": "Run"} for name in ("Old", "New")],
            "Recipes": [
                {"reactor": name, "mode": "Run", "product": "Resin", "makes": 10, "cost": 5} for name in ("Old", "New")
            ],
            "Purchases": [{"location": "Lyon", "product": "Resin", "price": 20, "limit per day": 5}],
            "Demand": demand(10),
        }
        | {name.replace("_", " "): rows for name, rows in sheets.items()}
    )


def demand(quantity):
    return [{"location": "Lyon", "product": "Resin", "period": day, "quantity": quantity} for day in ("Mon", "Tue")]


def planned(**sheets):
    """With its optimal plan, typed in."""
    runs = [{"reactor": "Old", "period": day, "mode": "Run", "days": 1} for day in ("Mon", "Tue")]
    case = plant(Plan_runs=runs, Plan_deliveries=[row | {"due": row["period"]} for row in demand(10)], **sheets)
    return api.with_plan(case, api.check(case))


def more_demand(**factors):
    return [{"scenario": name, "sheet": "Demand", "column": "quantity", "factor": by} for name, by in factors.items()]
