"""From the planner's name for a thing to its index, and back to its name and the key of its rows."""

from collections.abc import Iterable

from engine.check.cells import CellFinder, lane_key, purchase_key, stock_key
from engine.check.words import Words
from engine.data.findings import CaseError
from engine.data.names import choose_from, fold
from engine.problem.limits import LIMITS
from engine.problem.problem import Problem

NAMED = ("reactor", "resource", "location", "vessel", "tank", "purchase", "lane", "product", "quality", "budget")


def find(name: str, what: str, names: Iterable[str]) -> int:
    known = list(names)
    for index, other in enumerate(known):
        if fold(other) == fold(name):
            return index
    raise CaseError(f"'{name}' is not a {what}. {choose_from(name, known)}")


def rows_of(problem: Problem, cells: CellFinder, limit: str, index: int) -> list[int]:
    """Those that state a kind of limit for one of its subjects. A budget's name may have a row for each span."""
    kind = LIMITS[limit]
    if kind.subject == "budget":
        return [problem.budgets[index].row]
    return cells.rows(kind.sheet, name_and_key(problem, kind.subject, index)[1])


def name_and_key(problem: Problem, subject: str, index: int) -> tuple[str, dict[str, str]]:
    """For a `LimitKind.subject` in NAMED."""
    words = Words(problem)
    match subject:
        case "tank":
            place = problem.tanks.location[index], problem.tanks.product[index]
            return words.stock(*place), stock_key(problem, *place)
        case "purchase":
            return words.purchase(problem.purchases[index]), purchase_key(problem, problem.purchases[index])
        case "lane":
            key = lane_key(problem, index)
            more = (f" {word} {key[name]}" for word, name in (("for", "product"), ("by", "means")) if key.get(name))
            return f"{key['from']} to {key['to']}{''.join(more)}", key
        case "quality":
            product, quality = problem.limited_qualities[index]
            name = problem.products[product]
            return f"{quality} in {name}", {"product": name, "quality": quality}
        case "budget":
            return words.budget(problem.budgets[index]), {"budget": problem.budgets[index].name}
    name = problem.products[index] if subject == "product" else getattr(problem, f"{subject}s")[index].name
    return name, {subject: name}
