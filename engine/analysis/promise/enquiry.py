"""An order that may be taken: as a row of Demand for the question, and as one for good."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any

from engine.analysis.subjects import find
from engine.data.case import Case
from engine.data.findings import CaseError
from engine.data.limits import MAX_NUMBER
from engine.data.names import fold
from engine.problem.build import build_problem
from engine.problem.problem import Problem

_TERMS = ("price", "shortage cost", "late days", "late cost")


@dataclass(frozen=True)
class Enquiry:
    """With the case's own spelling of each name."""

    location: str
    product: str
    quantity: float
    period: str
    label: str  # a category that no order has, and that tells it apart until it is accepted

    @classmethod
    def of(cls, problem: Problem, location: str, product: str, quantity: float, period: str) -> "Enquiry":
        """Raises CaseError for what the case doesn't have. The period may be given by an ISO date in it."""
        calendar, taken = problem.calendar, set(map(fold, problem.orders.category))
        if not 0 < quantity <= MAX_NUMBER:
            raise CaseError(f"The quantity is {quantity:g}; it must be above 0, and at most {MAX_NUMBER:g}.")
        if (index := calendar.period(period)) is None:
            periods = f"The periods run from {calendar.names[0]} to {calendar.names[-1]}."
            raise CaseError(f"'{period}' is not a period, or a date in one as YYYY-MM-DD. {periods}")
        place = problem.locations[find(location, "location", (place.name for place in problem.locations))].name
        goods = problem.products[find(product, "product", problem.products)]
        label = next(name for n in range(1, len(taken) + 2) if (name := f"promise {n}") not in taken)
        return cls(place, goods, float(quantity), calendar.names[index], label)

    def added_to(self, problem: Problem, late_days: float = 0.0) -> Problem:
        """As the last order, which earns nothing and may go without. Any plan of the problem is one of this too."""
        demand = problem.case["Demand"].copy()
        demand.insert(len(demand), [self._row() | {"shortage cost": 0.0, "late days": late_days}])
        case = replace(problem.case, tables=problem.case.tables | {"Demand": demand})
        return replace(build_problem(case), routes=problem.routes)

    def usual_terms(self, problem: Problem) -> dict[str, Any]:
        """Those of the most similar order that is owed: of this product, at this place, and nearest in size."""
        orders, table = problem.orders, problem.case["Demand"]

        def distance(order: int) -> tuple[bool, bool, float]:
            is_elsewhere = problem.locations[orders.location[order]].name != self.location
            ratio = orders.quantity[order] / self.quantity
            return bool(orders.shortage_cost[order] <= 0), is_elsewhere, max(ratio, 1 / ratio) if ratio else inf

        alike = (orders.product == problem.products.index(self.product)).nonzero()[0].tolist()
        row = table.row(orders.rows[min(alike, key=distance)][0]) if alike else {}
        return {name: row[name] for name in _TERMS if name in row}

    def as_order(self, problem: Problem, case: Case, price: float | None, name: str) -> dict[str, Any]:
        """Its row of Demand once it is accepted. `name` is its reference, or its category where orders have none."""
        if price is not None and not abs(price) <= MAX_NUMBER:
            raise CaseError(f"The price is {price:g}; it must be a number of at most {MAX_NUMBER:g}.")
        row = self._row() | self.usual_terms(problem) | ({} if price is None else {"price": price})
        if not (row.get("shortage cost", problem.case.setting("shortage cost")) or 0.0) > 0:
            row["minimum"] = self.quantity  # or it would be an outlet, which a plan uses only if that pays
        column = "reference" if any(case["Demand"].column("reference")) else "category"
        if name and fold(name) in {fold(str(cell)) for cell in case["Demand"].column(column) if cell}:
            raise CaseError(f"Demand already has the {column} {name}. Give this order another name.")
        return row | {"category": None} | {column: name} if name else row

    def _row(self) -> dict[str, Any]:
        place = {"location": self.location, "product": self.product, "period": self.period}
        return place | {"category": self.label, "quantity": self.quantity}
