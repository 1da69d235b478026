"""The kinds of limit that a plan can meet or pass, each declared once for model, checker, remedies and bottlenecks."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LimitKind:
    sheet: str
    column: str
    subject: str = ""  # what it is about, and so what the model's indices of it count: a tank, a lane, ...
    is_upper: bool = True  # so it gives way by rising
    gift: str = ""  # one step more room, in words with {unit} and {name}. Without them it is no bottleneck
    step: float = 1.0  # of the cell
    is_relative: bool = False  # the step is a share of the cell
    is_priced: bool = True  # the cell is the side of its rows, so their duals bound what a step is worth
    per_day: bool = False  # the cell is a rate, and the model's row holds for a slice
    reluctance: float | None = 1.0  # what passing it by a unit weighs in an infeasible case; None if it can't be
    bottleneck: str = ""  # its name as one, where that isn't the rule's


def _tank(column: str, is_upper: bool, gift: str) -> LimitKind:
    return LimitKind("Tanks", column, "tank", is_upper, gift)


def _quality(column: str, is_upper: bool, gift: str) -> LimitKind:
    return LimitKind("Product qualities", column, "quality", is_upper, gift, 0.01, True, False, reluctance=10.0)


def _rate(sheet: str, column: str, subject: str, gift: str, bottleneck: str = "") -> LimitKind:
    return LimitKind(sheet, column, subject, gift=gift, per_day=True, bottleneck=bottleneck)


# By the name of the checker's rule. Physical laws and pins give way only where no other limit can.
LIMITS = {
    "tank capacity": _tank("capacity", True, "One more {unit} of room for {name}"),
    "tank minimum": _tank("minimum", False, "One {unit} less of minimum stock of {name}"),
    "end minimum": _tank("end minimum", False, "One {unit} less of end minimum of {name}"),
    "end maximum": _tank("end maximum", True, "One more {unit} of end maximum of {name}"),
    "empty tank": LimitKind("Tanks", "opening", "tank", reluctance=100.0),
    "no tank": LimitKind("Tanks", "capacity", reluctance=100.0),
    "total stock": LimitKind("Settings", "value"),
    "rest days": LimitKind("Products", "rest days", is_upper=False, reluctance=10.0),
    "shelf life": LimitKind(
        "Products",
        "shelf days",
        "product",
        gift="One more day of shelf life for {name}",
        is_priced=False,
        reluctance=10.0,
    ),
    "available time": LimitKind(
        "Reactors",
        "availability",
        "reactor",
        gift="One more hour a day on {name}",
        step=1 / 24,
        per_day=True,
        reluctance=None,
        bottleneck="reactor time",
    ),
    "reactor min use": LimitKind("Reactors", "min use", "reactor", is_upper=False),
    "mode min use": LimitKind("Modes", "min use", is_upper=False),
    "mode max use": LimitKind("Modes", "max use"),
    "min open days": LimitKind("Reactors", "min open days", "reactor", is_upper=False),
    "min closed days": LimitKind("Reactors", "min closed days", "reactor", is_upper=False),
    "needs": LimitKind("Reactors", "needs", "reactor", reluctance=1e3),
    "follows": LimitKind("Reactors", "follows", "reactor", reluctance=1e3),
    "min share": LimitKind("Blends", "min share", is_upper=False, reluctance=10.0),
    "max share": LimitKind("Blends", "max share", reluctance=10.0),
    "quality minimum": _quality("minimum", False, "A minimum 1% lower for {name}"),
    "quality maximum": _quality("maximum", True, "A maximum 1% higher for {name}"),
    "budget minimum": LimitKind("Budgets", "minimum", "budget", False, "One unit less of the minimum of {name}"),
    "budget maximum": LimitKind("Budgets", "maximum", "budget", True, "One more unit of {name}"),
    "single source": LimitKind("Locations", "single source", "location", reluctance=1e3),
    "resource limit": _rate("Resources", "limit per day", "resource", "One more unit of {name} a day", "resource"),
    "purchase limit": _rate("Purchases", "limit per day", "purchase", "One more {unit} a day of {name}"),
    "take all": LimitKind("Purchases", "limit per day", "purchase", is_upper=False),
    "purchase minimum": LimitKind("Purchases", "minimum", "purchase", is_upper=False),
    "order quantity": LimitKind("Demand", "quantity"),
    "order minimum": LimitKind("Demand", "minimum", is_upper=False),
    "lane limit": _rate("Lanes", "limit per day", "lane", "One more {unit} a day on the lane {name}"),
    "lane minimum": LimitKind("Lanes", "minimum", "lane", is_upper=False),
    "receiving limit": _rate("Locations", "receiving limit", "location", "One more {unit} a day into {name}"),
    "berths": LimitKind("Locations", "berths", "location"),
    "handling limit": LimitKind(
        "Locations", "handling limit", "location", gift="One more {unit} of handling a day at {name}"
    ),
    "loading rate": LimitKind(
        "Locations", "loading rate", "location", gift="One more {unit} a day of loading rate at {name}"
    ),
    "wait days": LimitKind("Vessels", "wait days", "vessel"),
    "cargo aboard": LimitKind("Aboard", "quantity", "vessel", reluctance=1e7),
    "fixed cargo": LimitKind("Fixed cargo", "day", "vessel", reluctance=1e3),
    "vessel capacity": LimitKind(
        "Vessels", "capacity", "vessel", gift="One more {unit} of capacity on {name}", reluctance=None
    ),
    "vessel min load": LimitKind("Vessels", "min load", "vessel", is_upper=False),
    "fixed run": LimitKind("Fixed runs", "days", "reactor", reluctance=1e4),
    "fixed switch": LimitKind("Fixed tanks", "product", reluctance=1e6),
    "fixed design": LimitKind("Fixed design", "action", reluctance=1e6),
    "fixed voyage": LimitKind("Fixed voyages", "day", "vessel", reluctance=1e6),
}
