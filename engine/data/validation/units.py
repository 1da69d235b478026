"""Figures whose unit can't be converted, and the factors that the planner has given."""

from engine.data.conversion import UnitError, parse_conversions
from engine.data.names import choose_from, fold
from engine.data.validation.review import Review
from engine.data.written import converted, measures_of, outcomes

_MOST_UNITS = 20  # reported for one sheet


def check_units(review: Review) -> None:
    case = review.typed
    _check_conversions(review)
    tables = {name: table for name, table in case.tables.items() if table.written}
    measures = measures_of(case) if tables else None
    for sheet, table in tables.items():
        if measures and (current := converted(table, measures)) is not table:
            if current.columns != table.columns:
                message = "Its figures were converted before the case's units changed. Save the case and open it again."
                review.error(sheet, 0, next(iter(table.columns)), message)
            table = current
        faults = [(name, rows, fault) for name, rows, _, fault in outcomes(table) if isinstance(fault, UnitError)]
        for name, rows, fault in faults[:_MOST_UNITS]:
            more = f" This holds for {len(rows):,} rows." if len(rows) > 1 else ""
            review.error(sheet, rows[0], name, f"{fault}{more}")
            review.discard(sheet, rows, name)


def _check_conversions(review: Review) -> None:
    products = [name for name in review.case["Products"].column("product") if isinstance(name, str)]
    for row, setting in enumerate(review.case["Settings"].rows()):
        if setting.get("setting") == "conversions" and isinstance(text := setting.get("value"), str):
            conversions, fault = parse_conversions(text)
            known = {"", *map(fold, products)}
            if name := next((each.product for each in conversions if fold(each.product) not in known), None):
                fault = f'The product "{name}" is not in Products. {choose_from(name, products)}'
            if "scenario" in setting:
                fault = "Conversions hold for the whole case. To try another rate, multiply the prices in Scenarios."
            if fault:
                review.error("Settings", row, "value", fault)
