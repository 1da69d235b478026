"""A voyage as it is sailed."""

from dataclasses import dataclass

from engine.problem.fleet import Call, Voyage


@dataclass(frozen=True)
class Sailing:
    voyage: Voyage
    calls: tuple[Call, ...]  # for each of the route's ports
    ballast_days: int  # to its first port; with cargo aboard, these are sailed laden
    loaded: float
    cost: float
    aboard: float = 0.0  # from the start

    @property
    def call_days(self) -> tuple[int, ...]:
        """The first day of each call."""
        return tuple(call.day for call in self.calls)

    @property
    def last_day(self) -> int:
        return self.calls[-1].last_day

    @property
    def berth_days(self) -> list[int]:
        return [day for call in self.calls for day in call.berth_days]

    @property
    def added_days(self) -> int:
        """By waits and longer calls. Demurrage is paid on these."""
        return sum(max(call.waited, 0) + call.days - 1 for call in self.calls)

    @property
    def carried(self) -> float:
        return self.loaded + self.aboard
