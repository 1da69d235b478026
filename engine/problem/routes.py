"""Routes from ports and distances, for a planner who lists none."""

from collections.abc import Collection, Iterator
from itertools import islice, pairwise, permutations, product
from math import inf

from engine.data.findings import CaseError
from engine.data.names import fold
from engine.problem.problem import NONE, Problem, Route

MOST_CANDIDATES = 300  # beyond this, the whole model grows faster than the plans improve
NEIGHBOURS = 4  # a second call is tried at this many of the nearest ports

Ports = tuple[int, ...]


def load_ports(problem: Problem) -> list[int]:
    return [port for port, location in enumerate(problem.locations) if location.port in ("load", "both")]


def discharge_ports(problem: Problem) -> list[int]:
    return [port for port, location in enumerate(problem.locations) if location.port in ("discharge", "both")]


def port_roles(problem: Problem) -> tuple[list[int], list[int]]:
    """The ports that can load, and those that can discharge, on the routes known or still to be generated."""
    loads = {port for route in problem.routes for port in route.load_at}
    discharges = {port for route in problem.routes for port in route.discharge_at}
    if problem.generates_routes:
        loads, discharges = loads.union(load_ports(problem)), discharges.union(discharge_ports(problem))
    return sorted(loads), sorted(discharges)


def candidate_routes(problem: Problem) -> list[Route]:
    """The generated routes to add to `problem.routes`: all there are if they are few, otherwise a useful set."""
    calls = _every_route(problem)
    if calls is None:
        calls = _useful_routes(problem)
    laden = {index for index, vessel in enumerate(problem.vessels) if vessel.aboard}
    if laden:
        unloadings = _every_unloading(problem)
        calls += [((), ports) for ports in (_useful_unloadings(problem) if unloadings is None else unloadings)]
    # A route for one vessel's cargo aboard leaves the others in need of theirs.
    shared = (route for route in problem.routes if route.load_at or route.vessel == NONE or laden == {route.vessel})
    known = {(route.load_at, route.discharge_at) for route in shared}
    taken = {fold(route.name) for route in problem.routes}
    routes = []
    for load_at, discharge_at in calls:
        if (load_at, discharge_at) not in known:
            routes.append(generated_route(problem, load_at, discharge_at, taken))
            taken.add(fold(routes[-1].name))
    return routes


def has_every_route(problem: Problem) -> bool:
    if not problem.generates_routes:
        return True
    is_laden = any(vessel.aboard for vessel in problem.vessels)
    return _every_route(problem) is not None and not (is_laden and _every_unloading(problem) is None)


def generated_route(problem: Problem, load_at: Ports, discharge_at: Ports, taken: Collection[str]) -> Route:
    """A route named after its ports, such as "Varberg + Drammen to Hull". `taken` holds folded names to avoid."""
    loads, discharges = (" + ".join(problem.locations[port].name for port in at) for at in (load_at, discharge_at))
    plain = f"{loads or 'Aboard'} to {discharges}"
    name, copy = plain, 1
    while fold(name) in taken:
        copy += 1
        name = f"{plain} ({copy})"
    return Route(name, load_at, discharge_at, generated=True)


def route_through(problem: Problem, vessel: int, ports: Ports, known: list[Route]) -> Route:
    """The known route that calls at these ports in order, or else a new one if routes are generated."""
    for route in sorted(known, key=lambda route: (route.is_open, route.cost)):
        is_allowed = route.vessel in (NONE, vessel) and (route.load_at or problem.vessels[vessel].aboard)
        if route.ports == ports and is_allowed:
            return route
    loads, discharges = set(load_ports(problem)), set(discharge_ports(problem))
    for count in range(1, len(ports)) if problem.generates_routes else ():
        if loads >= set(ports[:count]) and discharges >= set(ports[count:]):
            return generated_route(problem, ports[:count], ports[count:], {fold(route.name) for route in known})
    calls = " > ".join(problem.locations[port].name for port in ports)
    advice = (
        "A route calls at load ports and then at discharge ports" if problem.generates_routes else "Add it to Routes"
    )
    raise CaseError(f"{problem.vessels[vessel].name} has no route {calls}. {advice}.")


def _miles(problem: Problem, ports: Ports) -> float:
    return sum(problem.miles.get(leg, inf) for leg in pairwise(ports))


def _onward(problem: Problem, calls: Ports, ports: list[int]) -> Iterator[Ports]:
    for port in ports:
        if port not in calls and _miles(problem, (*calls[-1:], port)) < inf:
            yield (*calls, port)
            yield from _onward(problem, (*calls, port), ports)


def _every_unloading(problem: Problem) -> list[Ports] | None:
    """Every way to call at discharge ports, each once; None if there are too many."""
    found = list(islice(_onward(problem, (), discharge_ports(problem)), MOST_CANDIDATES + 1))
    return sorted(found, key=len) if len(found) <= MOST_CANDIDATES else None


def _useful_unloadings(problem: Problem) -> list[Ports]:
    """Both ways round, as the vessels with cargo aboard may be anywhere."""
    orders = (ports for group in _groups(problem, discharge_ports(problem)) for ports in permutations(sorted(group)))
    return [ports for ports in orders if _miles(problem, ports) < inf]


def _every_route(problem: Problem) -> list[tuple[Ports, Ports]] | None:
    """Every way to call at load ports and then at discharge ports, each once; None if there are too many."""
    discharges = discharge_ports(problem)
    loadings = list(islice(_onward(problem, (), load_ports(problem)), MOST_CANDIDATES + 1))
    routes = ((first, calls[len(first) :]) for first in loadings for calls in _onward(problem, first, discharges))
    found = list(islice(routes, MOST_CANDIDATES + 1))
    if max(len(found), len(loadings)) > MOST_CANDIDATES:
        return None
    return sorted(found, key=lambda route: len(route[0]) + len(route[1]))


def _useful_routes(problem: Problem) -> list[tuple[Ports, Ports]]:
    """Every direct route, then those whose second load or discharge port costs the least detour."""
    shortest: dict[tuple[frozenset[int], frozenset[int]], tuple[float, Ports, Ports]] = {}
    loadings, discharges = _groups(problem, load_ports(problem)), _groups(problem, discharge_ports(problem))
    for loading, discharge in product(loadings, discharges):
        for load_at, discharge_at in product(permutations(loading), permutations(discharge)):
            miles = _miles(problem, load_at + discharge_at)
            if not loading & discharge and miles < shortest.get((loading, discharge), (inf,))[0]:
                shortest[loading, discharge] = miles, load_at, discharge_at

    def detour(route: tuple[float, Ports, Ports]) -> float:
        miles, load_at, discharge_at = route
        farthest = max(problem.miles.get(pair, 0.0) for pair in product(load_at, discharge_at))
        return miles / max(farthest, 1.0)

    direct = [route for route in shortest.values() if len(route[1] + route[2]) == 2]
    others = sorted((route for route in shortest.values() if len(route[1] + route[2]) > 2), key=detour)
    return [route[1:] for route in direct + others[: max(MOST_CANDIDATES - len(direct), MOST_CANDIDATES // 3)]]


def _groups(problem: Problem, ports: list[int]) -> list[frozenset[int]]:
    """Each port alone, and with each of its nearest neighbours."""
    groups = [frozenset([port]) for port in ports]
    for port in ports:
        others = sorted((_miles(problem, (port, other)), other) for other in ports if other != port)
        groups += [frozenset([port, other]) for miles, other in others[:NEIGHBOURS] if miles < inf]
    return list(dict.fromkeys(groups))
