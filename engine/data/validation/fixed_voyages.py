"""Pinned voyages that contradict each other or the case."""

from collections import Counter
from itertools import accumulate, pairwise
from math import ceil, isfinite

from engine.data.calendar import INSTANT, Calendar
from engine.data.validation.outages import days_out, outages_of
from engine.data.validation.review import Review, show
from engine.data.validation.shipping import distances, missing_leg, ports


def check_fixed_voyages(review: Review) -> None:
    if review.calendar and len(review.case["Fixed voyages"]):
        _FixedVoyages(review, review.calendar).check()


class _FixedVoyages:
    def __init__(self, review: Review, calendar: Calendar) -> None:
        self.review, self.last_day = review, calendar.whole_days
        self.miles = distances(review)
        self.off_hire, self.closed = outages_of(review, "vessel"), outages_of(review, "port")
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
        if days_out(self.off_hire[vessel], day - 1, days[-1]) > INSTANT:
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
        if days_out(self.closed[port], day - 1, day) > INSTANT:
            return "day", f"{place} has an outage on day {day}, when this voyage calls"
        if self.calls[port, day] > self._port(port, "berths"):
            return (
                "day",
                f"More calls are pinned at {place} on day {day} than its {show(self._port(port, 'berths'))} berths",
            )
        return None
