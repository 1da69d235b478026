"""Follows each cost along the plan's flows of goods, to a delivery, into the closing stock, or to no product."""

from functools import lru_cache

from engine.analysis.tracing.making import add_production
from engine.analysis.tracing.moving import add_shipments, add_voyages
from engine.analysis.tracing.network import CHARGES, Network
from engine.analysis.tracing.sharing import Trace, share_costs
from engine.analysis.tracing.storing import add_deliveries, add_other_movements, add_purchases, add_tanks
from engine.check.result import Result

__all__ = ["CHARGES", "RULES", "Trace", "trace_costs"]

RULES = (
    "Goods that meet in a stock take their average cost. Co-products share a run's costs by quantity, a changeover "
    "is borne by the campaign that it starts, and a voyage by its cargo. Fixed costs, investments, shortage costs, "
    "penalties and goods that are written off are unallocated."
)


@lru_cache(maxsize=1)  # several reports are made of one trace
def trace_costs(result: Result) -> Trace:
    network = Network(result.owned)
    for add in (add_purchases, add_production, add_shipments, add_voyages, add_deliveries, add_tanks):
        add(network, result)
    add_other_movements(network, result)
    return share_costs(network)
