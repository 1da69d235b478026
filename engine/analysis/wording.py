"""Counts and lists, for use in sentences."""

from collections.abc import Iterable

from engine.data.numbers import number


def counted(count: float, noun: str) -> str:
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 3) -> str:
    names = list(names)
    names = names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def and_more(others: int) -> str:
    """What follows the first of several."""
    return f", and {others:,} more" if others else ""


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the planner's names as they are."""
    return text[:1].upper() + text[1:]
