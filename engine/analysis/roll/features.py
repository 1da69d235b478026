"""For each feature, what it carries into the next case. A case with a feature that isn't here can't be rolled."""

from collections.abc import Callable

from engine.analysis.roll.cut import Cut
from engine.analysis.roll.fleet import carry_fleet
from engine.analysis.roll.orders import carry_demanded, carry_orders
from engine.analysis.roll.state import carry_design, carry_fixed_design, carry_latest_openings, carry_modes
from engine.analysis.roll.stock import carry_ages, carry_stock, carry_total_stock
from engine.analysis.roll.trade import carry_budgets, carry_contracts, carry_sources
from engine.analysis.roll.under_way import carry_resting, carry_shipments
from engine.data.case import Case
from engine.data.findings import CaseError
from engine.problem.features import WITHOUT_STATE

Carry = Callable[[Cut, Case], None]

# They are carried in this order.
_WITH_STATE: dict[str, tuple[Carry, ...]] = {
    "late orders": (carry_orders,),
    "early orders": (carry_orders,),
    "basics": (carry_stock, carry_demanded),
    "recovery": (carry_stock,),
    "tank farm": (carry_stock,),
    "shelf life": (carry_ages,),
    "total stock": (carry_total_stock,),
    "rest days": (carry_resting,),
    "campaigns": (carry_modes,),
    "run-modes": (carry_modes,),
    "changeovers": (carry_modes,),
    "min run days": (carry_modes,),
    "long changeovers": (carry_modes,),
    "design": (carry_design,),
    "book value": (carry_design,),
    "locations for sale": (carry_design,),
    "fixed design": (carry_design, carry_fixed_design),
    "latest opening": (carry_design, carry_latest_openings),
    "budgets": (carry_budgets,),
    "long contracts": (carry_contracts,),
    "single source": (carry_sources,),
    "lanes": (carry_shipments,),
    "receiving limits": (carry_shipments,),
    **dict.fromkeys(
        ("vessels", "port limits", "waiting", "loading rates", "cargo aboard", "open routes", "fixed cargo"),
        (carry_fleet,),
    ),
}
CARRIES = _WITH_STATE | dict.fromkeys(WITHOUT_STATE, ())


def carries_for(features: frozenset[str]) -> list[Carry]:
    if unknown := sorted(features - CARRIES.keys()):
        raise CaseError(f"A case with {', '.join(unknown)} can't be rolled forward: the new case would lose its state.")
    return list(dict.fromkeys(carry for name, carries in CARRIES.items() if name in features for carry in carries))
