"""How well a plan serves each order, and which orders another plan serves worse."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.analysis.wording import counted
from engine.check.replay import ABSOLUTE, RELATIVE, columns, falls_short
from engine.check.result import Result
from engine.check.words import Words, days
from engine.data.calendar import INSTANT
from engine.data.names import fold
from engine.problem.problem import Problem


class Service(NamedTuple):
    location: str
    product: str
    category: str
    reference: str
    due: str  # the period that it was first due in, which a roll doesn't change
    delivered: float
    late: float  # this and `short` are of what is owed: without a shortage cost, that is the minimum
    short: float
    days_late: float

    @property
    def identity(self) -> tuple[str, ...]:
        """An order with a reference is the same one on any date."""
        return tuple(map(fold, (*self[:4], "" if self.reference else self.due)))


@dataclass(frozen=True)
class Setback:
    """An order, or an outlet over all its periods, that gets less than before or gets it later."""

    message: str
    location: str
    product: str
    category: str
    reference: str
    period: str
    later: float
    less: float
    order: int


class Misses(NamedTuple):
    """For each order, what is owed, and how much of that is late and lost."""

    owed: np.ndarray
    late: np.ndarray
    lost: np.ndarray


def owed_by(problem: Problem) -> np.ndarray:
    """Of an order with no shortage cost only the minimum is owed. The rest is an outlet, used where it pays."""
    orders = problem.orders
    return np.where(orders.shortage_cost > 0, orders.quantity, orders.minimum)


def lost_demand(result: Result) -> np.ndarray:
    """For each order, what is never delivered."""
    ordered, delivered = result.problem.orders.quantity, result.on_time + result.late
    return np.where(falls_short(delivered, ordered), ordered - delivered, 0.0)


def early_demand(result: Result) -> np.ndarray:
    """For each order, what is delivered before its period."""
    orders, (order, period, quantity) = result.problem.orders, deliveries_by_period(result)
    return np.bincount(order, quantity * (period < orders.period[order]), len(orders)).astype(float)


def deliveries_by_period(result: Result) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Order, period and quantity."""
    order, at, quantity = columns(result.plan.deliveries, 2, 1)
    slices = np.array([location.grid.slices for location in result.problem.locations], dtype=np.intp)
    return order, at // slices[result.problem.orders.location[order]], quantity


def optional_left(result: Result) -> np.ndarray:
    """For each order, the part of `lost_demand` that was never owed."""
    return np.maximum(lost_demand(result) - owed_misses(result).lost, 0.0)


def owed_misses(result: Result) -> Misses:
    owed = owed_by(result.problem)
    missed = np.where(falls_short(result.on_time, owed), owed - result.on_time, 0.0)
    late = np.minimum(missed, result.late)
    return Misses(owed, late, missed - late)


def owed_by_order(result: Result) -> tuple[np.ndarray, np.ndarray]:
    """For each order, what is owed and how much of that is on time."""
    owed, late, lost = owed_misses(result)
    return owed, owed - late - lost


def owed_demand(result: Result) -> tuple[float, float, float]:
    """What is owed, and how much of it is late and lost."""
    owed, late, lost = owed_misses(result)
    return float(owed.sum()), float(late.sum()), float(lost.sum())


def service_level(result: Result) -> float | None:
    """The share of what is owed that is on time. None if nothing is owed."""
    owed, late, lost = owed_demand(result)
    return 1 - (late + lost) / owed if owed else None


def services(result: Result, owed: np.ndarray | None = None) -> list[Service]:
    """One for each order."""
    problem, orders, table = result.problem, result.problem.orders, result.problem.case["Demand"]
    missed = np.maximum((owed_by(result.problem) if owed is None else owed) - result.on_time, 0.0)
    late, days_late = np.minimum(missed, result.late), np.zeros(len(orders))
    for order, at, quantity in result.plan.deliveries:
        if late[order] > ABSOLUTE and quantity > ABSOLUTE:
            day = problem.calendar.start[problem.locations[orders.location[order]].grid.period[at]]
            days_late[order] = max(days_late[order], day - orders.due_day[order])
    origins = table.column("rolled from")
    figures = np.column_stack([result.on_time + result.late, late, missed - late, days_late]).tolist()
    places = zip(orders.location.tolist(), orders.product.tolist(), orders.period.tolist(), strict=True)
    return [
        Service(
            problem.locations[location].name, problem.products[product], category, reference,
            origins[rows[0]] or problem.calendar.names[period], *amounts,
        )
        for (location, product, period), category, reference, rows, amounts in zip(
            places, orders.category, orders.reference, orders.rows, figures, strict=True
        )
    ]  # fmt: skip


def wanted_by(result: Result, known: Iterable[Service]) -> np.ndarray:
    """What each order is owed, less what it was `known` to go without. Never less than the plan gives it of that."""
    short, owed = {name: service.short for name, service in _by_identity(known).items()}, owed_by(result.problem)
    excused = np.zeros(len(owed))
    for order, service in enumerate(services(result)):
        if service.identity in short:
            excused[order] = min(service.short, short[service.identity])
            short[service.identity] -= excused[order]
    return owed - excused


def setbacks(
    before: Iterable[Service],
    after: list[Service],
    result: Result,
    verb: str = "is now",
    owed: np.ndarray | None = None,
) -> list[Setback]:
    """`after` is of `result`. What is owed comes first, by date. An order that `before` lacks had nothing missing."""
    was, now = _by_identity(before), _by_identity(after)
    orders, words = result.problem.orders, Words(result.problem)
    owed = owed_by(result.problem) if owed is None else owed
    members = defaultdict(list)
    for order, service in enumerate(after):
        members[service.identity].append(order)
    firm, outlets = [], defaultdict(list)
    for identity, own in members.items():
        old, new = was.get(identity, _NOTHING), now[identity]
        noise = ABSOLUTE + RELATIVE * float(orders.quantity[own].sum())
        less = max(new.short - old.short, 0.0)
        later = max(new.late + new.short - old.late - old.short - less, 0.0)
        if new.days_late > old.days_late + INSTANT and new.short >= old.short - noise:
            later = new.late
        if max(less, later) > noise:
            order = max(own, key=lambda order: after[order].late + after[order].short)
            message = f"{words.order(order)} {verb} {_missing(words, new, noise)}"
            message += f" (before: {had})" if (had := _missing(words, old, noise)) else ""
            firm.append(_setback(result, message, order, new, later, less))
        elif (quantity := orders.quantity[own].sum()) > owed[own].sum() + noise:
            has_begun = after[own[0]].due != result.problem.calendar.names[orders.period[own[0]]]
            if identity in was or new.delivered:
                drop = 0.0 if has_begun else min(old.delivered, quantity) - new.delivered
                outlets[identity[:4]].append((own[0], drop, noise))
    found = sorted(firm, key=lambda setback: (orders.period[setback.order], -setback.less))
    for drops in outlets.values():
        if (less := sum(drop for _, drop, _ in drops)) > sum(noise for *_, noise in drops):
            hit = sorted((order for order, drop, noise in drops if drop > noise), key=orders.period.__getitem__)
            further = f", with {counted(len(hit) - 1, 'later order')}," * (len(hit) > 1)
            message = f"{words.order(hit[0])}{further} now gets {words.quantity(less)} less"
            found.append(_setback(result, message, hit[0], after[hit[0]], 0.0, less))
    return found


_NOTHING = Service("", "", "", "", "", 0.0, 0.0, 0.0, 0.0)


def _by_identity(found: Iterable[Service]) -> dict[tuple[str, ...], Service]:
    totals: dict[tuple[str, ...], Service] = {}
    for one in found:
        if (other := totals.get(identity := one.identity)) is not None:
            one = one._replace(
                delivered=one.delivered + other.delivered,
                late=one.late + other.late,
                short=one.short + other.short,
                days_late=max(one.days_late, other.days_late),
            )
        totals[identity] = one
    return totals


def _missing(words: Words, service: Service, noise: float) -> str:
    parts = [f"{words.quantity(service.short)} short"] * (service.short > noise)
    parts += [f"{days(service.days_late)} late with {words.quantity(service.late)}"] * (service.late > noise)
    return " and ".join(parts)


def _setback(result: Result, message: str, order: int, service: Service, later: float, less: float) -> Setback:
    period = result.problem.calendar.names[result.problem.orders.period[order]]
    return Setback(message, *service[:4], period, round(later, 6), round(float(less), 6), order)
