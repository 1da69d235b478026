"""Budgets, and what they count."""

from engine.data.names import choose_from
from engine.data.schema.budgets import COUNTS
from engine.data.validation.review import Review

_NARROWERS = ("reactor", "location", "product", "supplier")


def check_budgets(review: Review) -> None:
    review.check_at_most("Budgets", "minimum", "maximum")
    counted = set(review.names("Budget use", "budget"))
    for budget, row in review.rows["Budgets"].items():
        if budget not in counted:
            message = f"{review.spelt('Budgets', budget)} counts nothing. Say what it counts in Budget use."
            review.warn("Budgets", row, "budget", message)
    for row, use in enumerate(review.case["Budget use"].rows()):
        if (counts := use.get("counts")) in COUNTS:
            for column in (column for column in _NARROWERS if column in use and column not in COUNTS[counts]):
                message = f"What is {counts} can't be narrowed by {column}, only by {' or '.join(COUNTS[counts])}."
                review.error("Budget use", row, column, message)
            _check_narrowers(review, row, counts)


def _check_narrowers(review: Review, row: int, counts: str) -> None:
    reactor, location, _, supplier = (review.names("Budget use", column)[row] for column in _NARROWERS)
    if location in review.slices and review.sites.get(reactor, location) != location:
        message = f"{review.spelt('Reactors', reactor)} stands elsewhere, so this row counts nothing. Leave one blank."
        review.error("Budget use", row, "location", message)
    if counts == "bought" and isinstance(supplier, str) and supplier not in review.names("Purchases", "supplier"):
        typed, known = review.cell("Budget use", row, "supplier"), review.case["Purchases"].column("supplier")
        advice = choose_from(typed, dict.fromkeys(name for name in known if isinstance(name, str)))
        review.error("Budget use", row, "supplier", f'The supplier "{typed}" is not in Purchases. {advice}')
