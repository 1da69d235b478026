"""Pins that contradict each other or the case. What only a solve can tell, such as an empty tank, is left to it."""

from collections import Counter, defaultdict
from itertools import accumulate, pairwise
from math import ceil, isfinite

from engine.data.calendar import INSTANT, Calendar
from engine.data.names import choose_from
from engine.data.validation.review import Review, show
from engine.data.validation.shipping import distances, missing_leg, ports
from engine.data.validation.stock import check_slice

Span = tuple[float, float]
_MODES_IN_A_SLICE = {"run-mode": 1, "campaign": 2}


def _outages(review: Review, column: str) -> dict[str, list[Span]]:
    spans = defaultdict(list)
    for name, outage in zip(review.names("Outages", column), review.case["Outages"].rows(), strict=True):
        if span := review.between(outage.get("period"), outage.get("until")):
            spans[name].append(span)
    return spans


def _days_out(outages: list[Span], start: float, end: float) -> float:
    days = 0.0
    for first, last in sorted(outages):
        days += max(0.0, min(last, end) - max(first, start))
        start = max(start, last)
    return days


def check_fixed_runs(review: Review) -> None:
    if not len(review.case["Fixed runs"]):
        return
    recipes: dict[tuple, dict[str, str]] = defaultdict(dict)
    for row, key in enumerate(review.keys("Recipes", "reactor", "mode", "recipe")):
        recipes[key[:2]][key[2] if isinstance(key[2], str) else ""] = review.cell("Recipes", row, "recipe") or ""
    periods = review.periods("Fixed runs", "period").tolist()
    slices: dict[tuple[str, int], list[int]] = defaultdict(list)
    for row, mode in enumerate(review.keys("Fixed runs", "reactor", "mode")):
        if mode in review.rows["Modes"] and mode[0] in review.sites:
            _check_recipe(review, row, recipes.get(mode, {"": ""}))
            site = review.sites[mode[0]]
            if check_slice(review, "Fixed runs", row, site) and periods[row] >= 0:
                number = periods[row] * review.slices[site] + int(review.number("Fixed runs", row, "slice")) - 1
                slices[mode[0], number].append(row)
    if review.calendar:
        outages = _outages(review, "reactor")
        for (reactor, number), rows in slices.items():
            _check_slice_of_runs(review, review.calendar, reactor, number, rows, outages[reactor])


def _check_recipe(review: Review, row: int, recipes: dict[str, str]) -> None:
    recipe, mode = review.names("Fixed runs", "recipe")[row], review.cell("Fixed runs", row, "mode")
    named = {key: name for key, name in recipes.items() if key}
    if isinstance(recipe, str) and recipe not in recipes:
        advice = choose_from(recipe, named.values()) if named else "Leave the cell blank."
        message = f'{mode} has no recipe "{review.cell("Fixed runs", row, "recipe")}" in Recipes. {advice}'
        review.error("Fixed runs", row, "recipe", message)
    elif recipe is None and "" not in recipes and len(recipes) > 1 and review.number("Fixed runs", row, "days") > 0:
        message = f"{mode} has several recipes, so fixed days need one. {choose_from('', named.values(), guess=False)}"
        review.error("Fixed runs", row, "recipe", message)


def _check_slice_of_runs(
    review: Review, calendar: Calendar, reactor: str, number: int, rows: list[int], outages: list[Span]
) -> None:
    own, name = review.rows["Reactors"][reactor], review.spelt("Reactors", reactor)
    grid = calendar.grid(review.slices[review.sites[reactor]])
    up = grid.days[number] - _days_out(outages, grid.start[number], grid.end[number])
    available = up * review.number("Reactors", own, "availability")
    days = sum(review.cell("Fixed runs", row, "days") or 0.0 for row in rows)
    operation = review.cell("Reactors", own, "operation")
    modes = {review.names("Fixed runs", "mode")[row] for row in rows}
    others = ", ".join(review.address("Fixed runs", row, "mode") for row in rows)
    if len(modes) > _MODES_IN_A_SLICE.get(operation, len(modes)):
        message = f"{len(modes)} modes are pinned in one slice ({others}), but {name} is a {operation} reactor"
        review.error("Fixed runs", rows[-1], "mode", f"{message} and takes {_MODES_IN_A_SLICE[operation]}. Remove one.")
    elif days > available + 1e-4 + 1e-5 * days:
        message = f"{show(days)} days are pinned in this slice ({others}), but {name} has {show(available)} available."
        review.error("Fixed runs", rows[-1], "days", f"{message} Shorten or remove a pin.")
    elif (
        days
        and review.cell("Reactors", own, "status") == "closed"
        and review.cell("Reactors", own, "opening cost") is None
    ):
        message = f"{name} is closed and has no opening cost, so it can't run. Open it, or remove the pin."
        review.error("Fixed runs", rows[-1], "reactor", message)


def check_fixed_voyages(review: Review) -> None:
    if review.calendar and len(review.case["Fixed voyages"]):
        _FixedVoyages(review, review.calendar).check()


class _FixedVoyages:
    def __init__(self, review: Review, calendar: Calendar) -> None:
        self.review, self.last_day = review, calendar.whole_days
        self.miles = distances(review)
        self.off_hire, self.closed = _outages(review, "vessel"), _outages(review, "port")
        self.calls: Counter[tuple[str, int]] = Counter()
        self.ends: dict[str, tuple[int, str, int]] = {}  # each vessel's latest pin, its last port and day

    def check(self) -> None:
        review = self.review
        days = review.numbers("Fixed voyages", "day").tolist()
        keys = review.keys("Fixed voyages", "vessel", "route")
        for day, row in sorted((day, row) for row, day in enumerate(days) if isfinite(day)):
            vessel, route = keys[row]
            if vessel in review.rows["Vessels"] and route in review.rows["Routes"]:
                calls = ports(review, review.rows["Routes"][route])
                if calls and self._speed(vessel) > 0 and (fault := self._fault(row, vessel, route, calls, int(day))):
                    review.error("Fixed voyages", row, fault[0], f"{fault[1]}. Change or remove the pin.")

    def _speed(self, vessel: str) -> float:
        return self.review.number("Vessels", self.review.rows["Vessels"][vessel], "speed")

    def _port(self, port: str, column: str) -> float:
        return self.review.number("Locations", self.review.rows["Locations"][port], column)

    def _leg_days(self, vessel: str, start: str, to: str) -> int:
        if (start, to) not in self.miles:
            return 1  # voyages that aren't pinned may still take it there
        hours = self._port(start, "port hours") + self.miles[start, to] / self._speed(vessel)
        return max(1, ceil(hours / 24 - INSTANT)) if isfinite(hours) else 1

    def _fault(self, row: int, vessel: str, route: str, calls: list[str], day: int) -> tuple[str, str] | None:
        review, name = self.review, self.review.spelt("Vessels", vessel)
        reserved = review.names("Routes", "vessel")[review.rows["Routes"][route]]
        if reserved in review.rows["Vessels"] and reserved != vessel:
            return "route", f"This route is reserved for {review.spelt('Vessels', reserved)}"
        if gap := missing_leg(review, calls, self.miles):
            return "route", gap
        days = list(accumulate((self._leg_days(vessel, *leg) for leg in pairwise(calls)), initial=day))
        too_soon = self._too_soon(vessel, calls[0], day)
        self.ends[vessel] = row, calls[-1], days[-1]
        if days[-1] > self.last_day:
            return "day", f"The last call is on day {days[-1]}, but the horizon ends with day {self.last_day}"
        if too_soon:
            return "day", too_soon
        if _days_out(self.off_hire[vessel], day - 1, days[-1]) > INSTANT:
            return "day", f"{name} has an outage between day {day} and day {days[-1]}"
        faults = (self._call_fault(vessel, port, call_day) for port, call_day in zip(calls, days, strict=True))
        return next(filter(None, faults), None)

    def _too_soon(self, vessel: str, port: str, day: int) -> str:
        review, name = self.review, self.review.spelt("Vessels", vessel)
        if vessel in self.ends:
            row, left, last = self.ends[vessel]
            earliest = last + self._leg_days(vessel, left, port)
            cause = f"after the voyage pinned at {review.address('Fixed voyages', row, 'day')}"
        else:
            own = review.rows["Vessels"][vessel]
            free = review.span(review.cell("Vessels", own, "free from")) or (0.0, 0.0)
            start, last_call = review.names("Vessels", "start")[own], review.cell("Vessels", own, "last call")
            hours = self.miles.get((start, port), 0.0) / self._speed(vessel)
            earliest = 1 + ceil(free[0] - INSTANT)
            if last_call is not None:
                earliest = max(earliest, int(last_call) + self._leg_days(vessel, start, port))
            elif isfinite(hours):
                earliest += ceil(hours / 24 - INSTANT)
            cause = "from where and when it is free"
        place = review.spelt("Locations", port)
        return f"{name} can't be at {place} before day {earliest}, {cause}" if day < earliest else ""

    def _call_fault(self, vessel: str, port: str, day: int) -> tuple[str, str] | None:
        review, place = self.review, self.review.spelt("Locations", port)
        self.calls[port, day] += 1
        if review.number("Vessels", review.rows["Vessels"][vessel], "capacity") > self._port(port, "largest vessel"):
            return "vessel", f"{place} takes vessels of up to {show(self._port(port, 'largest vessel'))}"
        if _days_out(self.closed[port], day - 1, day) > INSTANT:
            return "day", f"{place} has an outage on day {day}, when this voyage calls"
        if self.calls[port, day] > self._port(port, "berths"):
            return (
                "day",
                f"More calls are pinned at {place} on day {day} than its {show(self._port(port, 'berths'))} berths",
            )
        return None
