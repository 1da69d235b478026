"""Where the locations of a network and their names stand in its picture."""

from collections.abc import Iterable, Iterator, Sequence
from math import cos, pi, radians, sin, sqrt

import numpy as np
from PySide6.QtCore import QRectF

_GOLDEN_ANGLE = pi * (3 - sqrt(5))
_CROWD = 10  # pixels within which a name could be taken for a neighbour's
_WIDE = 1.9  # the shape of a page


def place(latitudes: np.ndarray, longitudes: np.ndarray, links: Iterable[tuple[int, int]]) -> np.ndarray:
    """[location, x and y]. Those without coordinates stand near their neighbours, or in tiers if none has any."""
    links = sorted({link for link in links if link[0] != link[1]})
    known = np.isfinite(latitudes) & np.isfinite(longitudes)
    if (narrowing := narrowing_at(latitudes, longitudes)) is None:
        return _in_tiers(len(known), links)
    points = np.column_stack([_unwrapped(longitudes, known) * narrowing, latitudes])
    _beside_neighbours(points, known, links)
    return _apart(points)


def narrowing_at(latitudes: np.ndarray, longitudes: np.ndarray) -> float | None:
    """How wide a degree of longitude is drawn, as it shrinks towards the poles. None if the picture is no map."""
    known = np.isfinite(latitudes) & np.isfinite(longitudes)
    return max(cos(radians(float(latitudes[known].mean()))), 0.2) if known.sum() > 1 else None


def _unwrapped(longitudes: np.ndarray, known: np.ndarray) -> np.ndarray:
    """A network that is much narrower across the date line is drawn across it."""
    eastward = longitudes % 360
    return eastward if np.ptp(eastward[known]) < np.ptp(longitudes[known]) / 2 else longitudes


def _beside_neighbours(points: np.ndarray, known: np.ndarray, links: list[tuple[int, int]]) -> None:
    known, centre = known.copy(), points[known].mean(axis=0)
    while not known.all():
        near: dict[int, list[int]] = {}
        for one, other in [*links, *(link[::-1] for link in links)]:
            if known[other] and not known[one]:
                near.setdefault(one, []).append(other)
        if not near:
            points[~known] = centre
            return
        for location, neighbours in near.items():
            points[location], known[location] = points[neighbours].mean(axis=0), True


def _apart(points: np.ndarray) -> np.ndarray:
    """Locations on one spot spiral out from it."""
    step = 0.03 * (float(np.ptp(points, axis=0).max()) or 1.0)
    taken: dict[tuple[float, ...], int] = {}
    for point in points:
        spot = tuple(point.round(6))
        turn = taken[spot] = taken.get(spot, -1) + 1
        point += step * sqrt(turn) * np.array([cos(turn * _GOLDEN_ANGLE), sin(turn * _GOLDEN_ANGLE)])
    return points


def _in_tiers(size: int, links: list[tuple[int, int]]) -> np.ndarray:
    """Goods flow from left to right, and each location stands level with those that supply it."""
    sources: list[list[int]] = [[] for _ in range(size)]
    for source, target in links:
        sources[target].append(source)
    tier = np.full(size, -1)
    while (waiting := np.flatnonzero(tier < 0)).size:
        missing = np.array([sum(tier[source] < 0 for source in sources[location]) for location in waiting])
        # In a ring of lanes nobody is first, so one of those with the fewest open sources has to be.
        for location in waiting[missing == 0] if missing.min() == 0 else waiting[[missing.argmin()]]:
            tier[location] = 1 + max((tier[source] for source in sources[location]), default=-1)
    points = np.zeros((size, 2))
    for each in range(tier.max(initial=-1) + 1):
        members = np.flatnonzero(tier == each).tolist()
        members.sort(key=lambda location: -points[sources[location], 1].mean() if sources[location] else 0.0)
        points[members, 0] = _WIDE * each / max(tier.max(), 1)
        points[members, 1] = 0.5 - (np.arange(len(members)) + 0.5) / len(members)
        points[members, 1] += 0.12 * (-1) ** each * (len(members) == 1)  # or a lane would run through it
    return points


def name_boxes(
    pixels: np.ndarray, widths: Sequence[float], order: list[int], is_site: np.ndarray, pull: np.ndarray, whole: QRectF
) -> Iterator[tuple[int, QRectF]]:
    """In that order, each on a free side, away from its pull if it can. Only a site's name may cover a customer."""
    taken: list[QRectF] = []
    for at in order:
        (x, y), width = pixels[at], widths[at]
        if not whole.contains(x, y) or (not is_site[at] and (np.hypot(*(pixels - (x, y)).T) < _CROWD).sum() > 1):
            continue
        sides = [(x + 7, y - 7), (x - 7 - width, y - 7)][:: -1 if pull[at] > 0 else 1]
        best, least = None, len(pixels) if is_site[at] else 1
        for left, top in (*sides, (x - width / 2, y - 21), (x - width / 2, y + 7)):
            box = QRectF(left, top, width, 14)
            covered = (np.abs(pixels - (left + width / 2, top + 7)) < (width / 2 + 3, 10)).all(axis=1)
            is_free = whole.contains(box) and not covered[is_site].any() and not any(map(box.intersects, taken))
            if is_free and covered.sum() < least:
                best, least = box, covered.sum()
            if not least:
                break
        if best is not None:
            taken.append(best)
            yield at, best
