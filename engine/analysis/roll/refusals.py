"""What can't be rolled forward."""

from engine.analysis.roll.at_sea import ships_at_sea
from engine.analysis.roll.cut import Cut
from engine.check.checker import check_plan
from engine.check.result import Breach, Result
from engine.data.calendar import INSTANT, Calendar
from engine.data.case import Case
from engine.data.findings import CaseError, Finding
from engine.data.scenarios import scenario_names, trace_scenario
from engine.problem.plan import Plan

_SHARED_WITH_THE_PAST = ("receiving limit", "berths", "handling limit")
_MOST_NAMED = 20


def first_period(result: Result, to: str) -> int:
    calendar = result.problem.calendar
    period = calendar.period(to)
    if len(calendar) == 1:
        raise CaseError("The case has only one period, so there is none to roll forward to.")
    if not period:
        fault = "lies in the first period" if period == 0 else "is not a period or a date in one"
        raise CaseError(f"'{to}' {fault}. Roll forward to one from {calendar.names[1]} to {calendar.names[-1]}.")
    day = calendar.start[period]
    if result.problem.vessels and abs(day - round(day)) > INSTANT:
        raise CaseError(
            f"{calendar.names[period]} starts in the middle of a day, and vessels call on whole days. "
            "Roll forward to a period that starts with a day."
        )
    return period


def require_sound_past(cut: Cut) -> None:
    """A rule that is broken later can still be mended in the new case. One in the past would just vanish."""
    broken = [breach for breach in cut.result.breaches if _is_past(cut, breach)]
    if any(breach.rule in _SHARED_WITH_THE_PAST for breach in cut.result.breaches):
        under_way = check_plan(cut.problem, _sent_before(cut)).breaches
        broken += [breach for breach in under_way if breach.rule in _SHARED_WITH_THE_PAST and not _is_past(cut, breach)]
    if broken:
        lines = [
            f"The plan breaks rules before {cut.name}, so it can't be rolled forward to there. "
            "Mend the plan or the case, or solve again.",
            *(f"{breach.message}." for breach in broken[:_MOST_NAMED]),
        ]
        lines += [f"And {len(broken) - _MOST_NAMED:,} more."] * (len(broken) > _MOST_NAMED)
        raise CaseError(Finding("error", line) for line in lines)


def _is_past(cut: Cut, breach: Breach) -> bool:
    if (breach.period or 0) >= cut.period:
        return False
    if breach.rule != "order minimum":
        return True
    # An order that may still be delivered takes its minimum along.
    orders = cut.problem.orders
    return not any(orders.rows[order][0] == breach.row for order in (orders.last_period >= cut.period).nonzero()[0])


def _sent_before(cut: Cut) -> Plan:
    plan, source = cut.result.plan, cut.problem.lanes.source
    at_sea = ships_at_sea(cut)  # their calls can still be moved
    begun = [one for one in cut.result.sailings if one.voyage.day < cut.whole_day and one.voyage.vessel not in at_sea]
    calls = {(sailing.voyage.vessel, day) for sailing in begun for day in sailing.berth_days}
    return Plan(
        shipments=[row for row in plan.shipments if row.slice < cut.first_slice[source[row.lane]]],
        voyages=[sailing.voyage for sailing in begun],
        cargo=[row for row in plan.cargo if (row.vessel, row.day) in calls],
    )


def require_one_date(cut: Cut) -> None:
    """The new case has one start, so all scenarios must reach its first period on the same date."""
    timing = Case({name: cut.typed[name] for name in ("Settings", "Periods", "Scenarios")})
    for scenario in (None, *scenario_names(timing)):
        calendar = Calendar.of(trace_scenario(timing, scenario)[0])
        span = calendar.span(cut.name)
        if span is None or calendar.date_of(span[0]) != cut.calendar.date_of(cut.day):
            whose = f'the scenario "{scenario}"' if scenario else "the base case"
            raise CaseError(
                f"{cut.name} doesn't start on the same date in {whose} as in the plan. "
                "Give every scenario the same start, and the same periods up to that one."
            )
