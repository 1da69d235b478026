"""Drop-downs that show and total a chart by descriptions, families, regions, quarters and years."""

from collections.abc import Iterable

from PySide6.QtCore import QSignalBlocker

from engine.front.plans import Problem, natural_order
from engine.front.reports import Groups
from gui.charts.choice import Choice


class GroupChoice(Choice):
    """What the products, locations or periods of a chart are shown and totalled under."""

    def __init__(self, subject: str, noun: str = "") -> None:
        super().__init__(f"By {noun or subject}")
        self.setMinimumContentsLength(9)
        self._subject = subject
        self._labels: dict[str | None, dict[str, str]] = {None: {}}

    def follow(self, problem: Problem) -> None:
        groups = Groups(problem)
        ways = groups.ways(self._subject)
        self._labels = {way: groups.labels(self._subject, way) for way in (None, *ways)}
        self.offer((f"By {way}" for way in ways), least=1)

    @property
    def way(self) -> str | None:
        return self.name and self.name.removeprefix("By ")

    @property
    def labels(self) -> dict[str, str]:
        return self._labels[self.way]


class GroupFilter(Choice):
    """Narrows to one product, location or period, or to a group of them."""

    def __init__(self, subject: str, noun: str = "") -> None:
        super().__init__(f"All {noun or subject}s")
        self._subject = subject
        self._described: dict[str, str] = {}
        self._members: dict[str, set[str]] = {}  # by the entry of a group

    def follow(self, problem: Problem, in_use: Iterable[str] = ()) -> None:
        """It offers every period, but only the products or locations that are in use."""
        groups, kept = Groups(problem), self.name
        names = problem.calendar.names if self._subject == "period" else sorted(set(in_use), key=natural_order)
        ways = groups.ways(self._subject)
        labels = groups.labels(self._subject, "description" if "description" in ways else None)
        self._described, self._members = {name: labels.get(name, name) for name in names}, {}
        for way in (way for way in reversed(ways) if way != "description"):
            labels = groups.labels(self._subject, way)
            for name in filter(labels.__contains__, names):
                self._members.setdefault(f"{way.capitalize()}: {labels[name]}", set()).add(name)
        self.offer([*self._members, *self._described.values()] if names[1:] else self._described.values())
        with QSignalBlocker(self):
            self.choose(kept if names[1:] else None)

    @property
    def name(self) -> str | None:
        text = super().name
        return next((name for name, described in self._described.items() if described == text), text)

    def allows(self, name: str) -> bool:
        text = super().name
        return text in (None, self._described.get(name)) or name in self._members.get(text or "", ())

    def choose(self, name: str | None) -> None:
        """By a name, or by the label that a GroupChoice shows it or its group under."""
        group = next((entry for entry in self._members if entry.partition(": ")[2] == name), name)
        super().choose(self._described.get(name or "", group))


class KindChoice(Choice):
    """Narrows to reactors, resources or vessels."""

    def __init__(self) -> None:
        super().__init__("Everything")

    def follow(self, kinds: Iterable[str]) -> None:
        self.offer(f"{kind.capitalize()}s" for kind in kinds)

    def allows(self, name: str) -> bool:
        return super().allows(f"{name.capitalize()}s")


def delivery_filters() -> dict[str, GroupFilter]:
    """By their subjects, for the charts of one page to share."""
    return {
        "product": GroupFilter("product"),
        "location": GroupFilter("location", "customer"),
        "period": GroupFilter("period"),
    }
