"""When things are out of service, for the checks of pins."""

from collections import defaultdict

from engine.data.validation.review import Review

Span = tuple[float, float]


def outages_of(review: Review, column: str) -> dict[str, list[Span]]:
    spans = defaultdict(list)
    for name, outage in zip(review.names("Outages", column), review.case["Outages"].rows(), strict=True):
        if span := review.between(outage.get("period"), outage.get("until")):
            spans[name].append(span)
    return spans


def days_out(outages: list[Span], start: float, end: float) -> float:
    days = 0.0
    for first, last in sorted(outages):
        days += max(0.0, min(last, end) - max(first, start))
        start = max(start, last)
    return days
