"""What each objective counts. Methods always minimise its cost: the value, or its negative where more is better."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.data.schema import ACCOUNTS

# Quantities that are summed like accounts, but never discounted.
MEASURES = ("delivered", "made", "demanded made", "moved")
_COSTS = tuple(account for account in ACCOUNTS if account != "revenue")


@dataclass(frozen=True, eq=False)
class Objective:
    name: str
    maximise: bool
    weights: Mapping[str, float]  # of accounts and measures in the value

    @property
    def sign(self) -> float:
        """Turns a value into a cost, and back."""
        return -1.0 if self.maximise else 1.0

    @property
    def counts_costs(self) -> bool:
        return "penalty" in self.weights

    @property
    def counts_money(self) -> bool:
        return self.weights.keys().isdisjoint(MEASURES)

    def cost_weight(self, account: str) -> float:
        return self.sign * self.weights.get(account, 0.0)


def _revenue_less(*left_out: str) -> dict[str, float]:
    return {"revenue": 1.0} | {account: -1.0 for account in _COSTS if account not in left_out}


OBJECTIVE_BY_NAME = {
    objective.name: objective
    for objective in (
        Objective("cost", False, dict.fromkeys(_COSTS, 1.0)),
        Objective("margin", True, _revenue_less("fixed", "design")),
        Objective("profit", True, _revenue_less()),
        Objective("sales", True, {"delivered": 1.0}),
        Objective("turnover", True, {"revenue": 1.0}),
        Objective("production", True, {"made": 1.0}),
        Objective("demanded production", True, {"demanded made": 1.0}),
        Objective("transport", False, {"moved": 1.0}),
    )
}
