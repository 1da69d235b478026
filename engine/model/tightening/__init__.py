"""Rows that cut off no plan, but much of the LP relaxation."""

from engine.model.blocks.common import Draft
from engine.model.tightening.feeders import link_feeders
from engine.model.tightening.lots import assign_lots
from engine.model.tightening.open_reactors import link_open_reactors
from engine.model.tightening.outlets import link_outlets
from engine.model.tightening.period_flows import PeriodFlows, gated_production


def tighten(draft: Draft) -> None:
    if len(draft.problem.orders) and (gates := gated_production(draft)):
        flows = PeriodFlows(draft, gates)
        assign_lots(flows)
        if outlets := link_outlets(flows):
            link_feeders(outlets)
    link_open_reactors(draft)
