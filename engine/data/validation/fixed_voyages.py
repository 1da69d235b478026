"""Pinned voyages that contradict each other or the case."""

from collections import Counter
from itertools import accumulate, pairwise
from math import ceil, isfinite

from engine.data.calendar import INSTANT, Calendar
from engine.data.validation.outages import days_out, outages_of
from engine.data.validation.review import Review, show
from engine.data.validation.shipping import distances, laden_vessels, missing_leg, ports


def check_fixed_voyages(review: Review) -> None:
    if review.calendar and len(review.case["Fixed voyages"]):
        _FixedVoyages(review, review.calendar).check()


class _FixedVoyages:
    def __init__(self, review: Review, calendar: Calendar) -> None:
        self.review, self.calendar, self.last_day = review, calendar, calendar.whole_days
        self.miles = distances(review)
        self.off_hire, self.closed = outages_of(review, "vessel"), outages_of(review, "port")
        self.calls: Counter[tuple[str, int]] = Counter()
        self.ends: dict[str, tuple[int, str, int]] = {}  # each vessel's latest pin, its last port and day
        self.laden, self.finished = laden_vessels(review), set[str]()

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
        if out_of_turn := self._out_of_turn(vessel, review.rows["Routes"][route]):
            return "route", out_of_turn
        days = list(accumulate((self._leg_days(vessel, *leg) for leg in pairwise(calls)), initial=day))
        too_soon = self._too_soon(vessel, calls[0], day)
        self.ends[vessel] = row, calls[-1], days[-1]
        if days[-1] > self.last_day:
            return "day", f"The last call is on day {days[-1]}, but the horizon ends with day {self.last_day}"
        if too_soon:
            return "day", too_soon
        if days_out(self.off_hire[vessel], day - 1, days[-1]) > INSTANT:
            return "day", f"{name} has an outage between day {day} and day {days[-1]}"
        own = review.rows["Vessels"][vessel]
        capacity, may_wait = review.number("Vessels", own, "capacity"), review.number("Vessels", own, "wait days") > 0
        is_certain = True  # a wait or a longer call may put off those that follow
        for port, call_day in zip(calls, days, strict=True):
            if capacity > (largest := self._port(port, "largest vessel")):
                return "vessel", f"{review.spelt('Locations', port)} takes vessels of up to {show(largest)}"
            if is_certain and (fault := self._call_fault(port, call_day)):
                return "day", fault
            is_certain = is_certain and not may_wait and capacity <= self._port(port, "loading rate")
        return None

    def _out_of_turn(self, vessel: str, route: int) -> str:
        name, routes = self.review.spelt("Vessels", vessel), self.review.case["Routes"]
        if vessel in self.finished:
            return f"An earlier pinned voyage only loads, and so is {name}'s last"
        if routes.get(route, "discharge at") is None:
            self.finished.add(vessel)
        if routes.get(route, "load at") is None and (vessel not in self.laden or vessel in self.ends):
            cause = "an earlier pinned voyage" if vessel in self.laden else "no cargo in Aboard"
            return f"This route is for a first voyage with cargo aboard, but {name} has {cause}"
        return ""

    def _too_soon(self, vessel: str, port: str, day: int) -> str:
        review, name = self.review, self.review.spelt("Vessels", vessel)
        if vessel in self.ends:
            row, left, last = self.ends[vessel]
            earliest = last + self._leg_days(vessel, left, port)
            cause = f"after the voyage pinned at {review.address('Fixed voyages', row, 'day')}"
        else:
            own = review.rows["Vessels"][vessel]
            free = self.calendar.span(review.cell("Vessels", own, "free from")) or (0.0, 0.0)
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

    def _call_fault(self, port: str, day: int) -> str:
        place, berths = self.review.spelt("Locations", port), self._port(port, "berths")
        self.calls[port, day] += 1
        if days_out(self.closed[port], day - 1, day) > INSTANT:
            return f"{place} has an outage on day {day}, when this voyage calls"
        if self.calls[port, day] > berths:
            return f"More calls are pinned at {place} on day {day} than its {show(berths)} berths"
        return ""
