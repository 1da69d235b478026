"""Amounts, places and times in the planner's words."""

from engine.data.calendar import Grid
from engine.data.numbers import number
from engine.problem.budgets import Budget
from engine.problem.problem import Problem, Purchase


def days(value: float) -> str:
    text = number(value)
    return f"{text} day" if text == "1" else f"{text} days"


class Words:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._unit = problem.case.setting("unit") or ""
        self._currency = problem.case.setting("currency") or ""

    def quantity(self, value: float) -> str:
        return f"{number(value)} {self._unit}".rstrip()

    def money(self, value: float) -> str:
        return f"{number(value)} {self._currency}".rstrip()

    def worth(self, value: float) -> str:
        """In the objective's unit."""
        return self.money(value) if self._problem.objective.counts_money else self.quantity(value)

    def period(self, period: int) -> str:
        name = self._problem.calendar.names[period]
        return name if any(letter.isalpha() for letter in name) else f"period {name}"

    def slice(self, grid: Grid, at: int) -> str:
        period, within = divmod(int(at), grid.slices)
        return self.period(period) + (f", slice {within + 1}" if grid.slices > 1 else "")

    def day(self, day: float) -> str:
        calendar = self._problem.calendar
        date = calendar.date_of(day) if abs(day) < 10 * calendar.horizon_days + 365 else None
        return f"day {int(day) + 1}" + (f" ({date.day} {date:%B})" if date else "")

    def stock(self, location: int, product: int) -> str:
        return f"{self._problem.products[product]} at {self._problem.locations[location].name}"

    def purchase(self, purchase: Purchase) -> str:
        supplier = f" from {purchase.supplier}" if purchase.supplier else ""
        return self.stock(purchase.location, purchase.product) + supplier

    def budget(self, budget: Budget) -> str:
        if len(budget.periods) == len(self._problem.calendar):
            return budget.name
        first, last = self.period(budget.periods[0]), self.period(budget.periods[-1])
        return f"{budget.name} in {first}" if first == last else f"{budget.name} from {first} to {last}"

    def order(self, order: int) -> str:
        problem, orders = self._problem, self._problem.orders
        labels = ", ".join(filter(None, dict.fromkeys((orders.category[order], orders.reference[order]))))
        category = f" ({labels})" if labels else ""
        customer, due = problem.locations[orders.location[order]].name, self.period(orders.period[order])
        return f"{problem.products[orders.product[order]]}{category} for {customer} in {due}"
