"""Rows that cut off no plan, but much of the LP relaxation."""

from engine.model.blocks.common import Draft
from engine.model.tightening.feeders import link_feeders
from engine.model.tightening.lots import assign_lots
from engine.model.tightening.open_reactors import link_open_reactors
from engine.model.tightening.outlets import link_outlets
from engine.model.tightening.period_flows import PeriodFlows, gated_production
from engine.problem.features import Scope

# They follow goods through the stock ledger, and each passes over the products that can appear from nowhere.
SCOPE = Scope.of(
    "ballast cost", "blends", "book value", "burning", "campaigns", "changeovers", "cover", "design", "discounting",
    "disposal", "early orders", "fixed design", "lanes", "late orders", "loading rates", "locations for sale",
    "long changeovers", "long contracts", "lots", "means", "negative stock", "outages", "pipes", "ports",
    "price breaks", "purchases", "recovery", "rent", "run-modes", "shelf life", "slices", "soft limits", "supply",
    "tank farm", "tank minimums", "vessels", "waiting", "cargo aboard", "open routes",
)  # fmt: skip


def tighten(draft: Draft) -> None:
    if len(draft.problem.orders) and (gates := gated_production(draft)):
        flows = PeriodFlows(draft, gates)
        assign_lots(flows)
        if outlets := link_outlets(flows):
            link_feeders(outlets)
    link_open_reactors(draft)
