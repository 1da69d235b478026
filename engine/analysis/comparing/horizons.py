"""Which periods two plans have in common. Figures over different periods say nothing about which plan is better."""

from engine.data.calendar import INSTANT, Calendar
from engine.data.names import fold


def shared_periods(old: Calendar, new: Calendar) -> dict[int, int]:
    """For each new period that the old calendar has too, its place there.

    Next quarter's Week 1 is not this quarter's, so name and length must agree, and the date where both have one.
    """
    places = {fold(name): place for place, name in enumerate(old.names)}
    shared = {}
    for period, name in enumerate(new.names):
        place = places.get(fold(name))
        if place is not None and abs(old.days[place] - new.days[period]) <= INSTANT:
            # A case that was rolled to the middle of a day starts at that day's date.
            apart = (new.start_date - old.start_date).days if new.start_date and old.start_date else None
            if apart is None or abs(apart + new.start[period] - old.start[place]) < 1 - INSTANT:
                shared[period] = place
    return shared


def same_periods(old: Calendar, new: Calendar) -> bool:
    return len(old) == len(new) and shared_periods(old, new) == {period: period for period in range(len(new))}
