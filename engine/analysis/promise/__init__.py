"""Can we take this order? This module loads no solver."""

from dataclasses import dataclass, field

from engine.analysis.comparing.changes import Change
from engine.analysis.promise.enquiry import Enquiry
from engine.analysis.service import Setback, services, setbacks
from engine.analysis.soft_limits import passed_limits
from engine.check.replay import exceeds
from engine.check.result import Result
from engine.check.words import Words
from engine.problem.plan import Plan

__all__ = ["Enquiry", "Offer", "Promise"]


@dataclass(frozen=True, eq=False)
class Offer:
    """A plan that delivers all of an enquiry in its period. The enquiry is its last order."""

    plan: Plan = field(repr=False)
    cost: float  # how much worse the objective is, before the order's own revenue
    suffering: list[Setback]
    passed: list[str]  # the soft limits that it passes further
    changes: list[Change] = field(default_factory=list)  # to the schedule, after a re-plan

    @classmethod
    def of(cls, result: Result, now: Result, without: Result) -> "Offer":
        """Orders are set against the plan as it is `now`, and the objective against the best `without` the order."""
        objective, quantity = result.problem.objective, result.problem.orders.quantity
        own = objective.weights.get("delivered", 0.0) * quantity[-1]
        cost = objective.sign * (result.objective - own - without.objective)
        noise = 1e-6 + 1e-10 * sum(map(abs, result.accounts.values()))
        before = {(limit.rule, limit.tank, limit.row): limit.amount for limit in passed_limits(now)}
        return cls(
            result.plan,
            round(float(cost), 6) if abs(cost) > noise else 0.0,
            setbacks(services(now, quantity[:-1]), services(result, quantity), result, "would be", quantity),
            [
                limit.brief
                for limit in passed_limits(result)
                if exceeds(limit.amount, before.get((limit.rule, limit.tank, limit.row), 0.0))
            ],
        )


@dataclass(frozen=True, eq=False)
class Promise:
    enquiry: Enquiry
    free_quantity: float  # the most of it that can be delivered then, with no other order worse served
    free_within_limits: float  # the same, at no more penalty for soft limits than the plan pays now
    free_period: str | None  # the first in which all of it can
    next_free_period: str | None  # the first such from the period asked for on
    cheapest: Offer | None  # None if all of it can't be delivered then, whoever suffers
    harmless: Offer | None  # the cheapest with no other order worse served
    is_exact: bool = True  # or else time ran out: then more may be free, and the cost is an estimate

    @property
    def cost(self) -> float | None:
        return self.cheapest.cost if self.cheapest else None

    @property
    def suffering(self) -> list[Setback]:
        return self.cheapest.suffering if self.cheapest else []

    @property
    def offer(self) -> Offer | None:
        """What accepting it does. Other orders give way only where they must."""
        return self.harmless or self.cheapest


def in_words(promise: Promise, result: Result) -> list[str]:
    """The answer first. Those who would suffer are left to follow."""
    words, asked = Words(result.problem), promise.enquiry
    what = f"{words.quantity(asked.quantity)} of {asked.product} at {asked.location} in {asked.period}"
    if promise.harmless:
        lines = [f"Yes: {what} can be delivered with no other order worse served."]
        lines.append(f"That {cost_words(promise.harmless, result)}.")
    else:
        part = f"Only {words.quantity(promise.free_quantity)}" if promise.free_quantity else "Nothing"
        lines = [f"{part} of the {what} is free, with no other order worse served."]
    if promise.free_within_limits < promise.free_quantity:
        rest = words.quantity(promise.free_quantity - promise.free_within_limits)
        lines.append(f"{rest} of it can be had only by passing soft limits, such as a safety stock.")
    if promise.free_period is None:
        lines.append("In no period is all of it free.")
    elif promise.free_period != asked.period:
        later = promise.next_free_period not in (None, promise.free_period, asked.period)
        lines.append(
            f"All of it is first free in {promise.free_period}"
            + f", and again in {promise.next_free_period}" * later
            + "."
        )
    if promise.cheapest is None:
        lines.append("With this schedule all of it can't be delivered then, whoever gives way.")
    elif promise.cheapest.suffering:
        lead = "If other orders give way, it" if promise.harmless else "Delivering all of it then"
        lines.append(f"{lead} {cost_words(promise.cheapest, result)}.")
    if not promise.is_exact:
        lines.insert(1, "The time ran out: more may be free, and the cost is an estimate.")
    return lines


def replan_words(offer: Offer | None, result: Result) -> str:
    if offer is None:
        return "No plan was found that delivers all of it then, with any schedule."
    harm = "other orders suffer" if offer.suffering else "no other order is worse served"
    return f"With a re-plan all of it is delivered then, and {harm}. That {cost_words(offer, result)}."


def cost_words(offer: Offer, result: Result) -> str:
    objective, amount = result.problem.objective, Words(result.problem).worth(abs(offer.cost))
    if not offer.cost:
        return f"leaves the {objective.name} as it is, before its own revenue"
    way = "lowers" if (offer.cost > 0) == objective.maximise else "raises"
    return f"{way} the {objective.name} by {amount}, before its own revenue"
