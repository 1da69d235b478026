"""Reactors with their modes, recipes, pipes and resources."""

from collections import defaultdict
from math import inf, nan

import numpy as np

from engine.data.calendar import INSTANT, Grid
from engine.data.case import Table
from engine.problem.build.blends import Blends
from engine.problem.build.reading import Dated, Names, Reading, days_left, days_of, default_of, filled_rows, from_row
from engine.problem.problem import NONE, Mode, Pipe, Reactor, Recipe, Resource, Span

_MODE_COLUMNS = ("cost per day", "start cost", "setup days", "min run days", "min use", "max use", "batch size", "rate")


def build_reactors(reading: Reading) -> list[Reactor]:
    table = reading.case["Reactors"]
    keys = reading.reactors.of(table.column("reactor"))
    rows = {key: row for key, row in zip(keys, filled_rows(table), strict=True) if row["period"] is None}
    dated = Dated(table, reading.calendar, keys)
    availability, fixed_cost = dated.values("availability"), dated.values("fixed cost per day")
    mode_names = _mode_names(reading)
    modes = _modes(reading, mode_names)
    changes = _changeovers(reading, mode_names)
    outages = reading.outages("reactor", reading.reactors)
    reactors = []
    for index, row in sorted(rows.items()):
        location = reading.locations[row["location"]]
        grid, initial = reading.grids[location], mode_names[index][row["initial mode"]]
        is_open = row["status"] == "open"
        min_run_days = modes[index][initial].min_run_days[0] if initial != NONE else 0.0
        reactors.append(
            from_row(
                Reactor,
                row,
                name=row["reactor"],
                location=location,
                grid=grid,
                modes=modes[index],
                initial_mode=initial,
                first_change_day=days_left(min_run_days, row["days in mode"]),
                availability=availability[index],
                available_days=_days_in_service(grid, outages[index]) * availability[index, grid.period],
                outages=outages[index],
                change_cost=changes[index][0],
                change_days=changes[index][1],
                forbidden=changes[index][2],
                is_open=is_open,
                first_switch_day=days_left(
                    row["min open days" if is_open else "min closed days"], row["days in status"]
                ),
                fixed_cost_per_day=fixed_cost[index],
                earliest_opening_day=reading.first_day(row["earliest opening"]),
                needs=reading.reactors[row["needs"]],
                latest_opening_day=days_of(reading.calendar, latest)[1] if (latest := row["latest opening"]) else inf,
                change_days_left=row["changeover days left"],
            )
        )
    return reactors


def has_long_change(reactor: Reactor) -> bool:
    """Whether it can make a change that takes longer than the slice in which it starts."""
    if reactor.operation == "lots" or not reactor.modes:
        return False
    setup, others = np.array([mode.setup_days for mode in reactor.modes]).T, ~np.eye(len(reactor.modes), dtype=bool)
    longest = (reactor.change_days + setup[:, None, :]).max(axis=(1, 2), where=others & ~reactor.forbidden, initial=0.0)
    if reactor.initial_mode == NONE:
        longest = np.maximum(longest, setup.max(axis=1))
    room = reactor.availability * reactor.grid.days[:: reactor.grid.slices]
    return bool(((longest > room + INSTANT) & (room > 0)).any())


def _days_in_service(grid: Grid, outages: tuple[Span, ...]) -> np.ndarray:
    days = grid.days.copy()
    for start, end in outages:
        days -= grid.overlap(start, end)
    return np.where(days > INSTANT, days, 0.0)


def _mode_names(reading: Reading) -> list[Names]:
    mentions: list[list[str]] = [[] for _ in reading.reactors.names]
    for table in (reading.case["Modes"], reading.case["Recipes"]):
        for reactor, mode in zip(reading.reactors.of(table.column("reactor")), table.column("mode"), strict=True):
            mentions[reactor].append(mode)
    return [Names(names) for names in mentions]


def _mode_keys(reading: Reading, names: list[Names], table: Table, column: str = "mode") -> list[tuple[int, int]]:
    rows = zip(reading.reactors.of(table.column("reactor")), table.column(column), strict=True)
    return [(reactor, names[reactor][mode]) for reactor, mode in rows]


def _modes(reading: Reading, names: list[Names]) -> list[tuple[Mode, ...]]:
    table, periods = reading.case["Modes"], len(reading.calendar)
    keys = _mode_keys(reading, names, table)
    dated = Dated(table, reading.calendar, keys)
    blends = Blends(reading, _mode_keys(reading, names, reading.case["Blends"]))
    blended = {key: reading.products[name] for key, name in zip(keys, table.column("blends"), strict=True) if name}
    values = [dated.values(column) for column in _MODE_COLUMNS]
    defaults = [np.full(periods, default_of(table, column)) for column in _MODE_COLUMNS]
    recipes = _recipes(reading, names)
    stop = (Recipe("", np.zeros(0, dtype=int), *np.zeros((3, 0, periods))),)
    uses: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)
    use_table = reading.case["Resource use"]
    for key, row in zip(_mode_keys(reading, names, use_table), filled_rows(use_table), strict=True):
        uses[key][reading.resources[row["resource"]]] = row["per day"]

    def mode(key: tuple[int, int], name: str) -> Mode:
        own = [v[dated.index[key]] for v in values] if key in dated.index else defaults
        cost, start, setup, run, least, most, batch, rate = own
        blend, made = (
            blends.of(key, blended[key], rate) if key in blended and key in blends else (None, recipes.get(key, stop))
        )
        return Mode(name, cost, start, setup, run, least, most, batch, made, uses[key], blend)

    return [
        tuple(mode((reactor, index), name) for index, name in enumerate(modes.names))
        for reactor, modes in enumerate(names)
    ]


def _recipes(reading: Reading, names: list[Names]) -> dict[tuple[int, int], tuple[Recipe, ...]]:
    table = reading.case["Recipes"]
    labels = Names(table.column("recipe"))
    keys = zip(
        _mode_keys(reading, names, table),
        labels.of(table.column("recipe")),
        reading.products.of(table.column("product")),
        strict=True,
    )
    dated = Dated(table, reading.calendar, keys)
    makes, uses, cost = (dated.values(column) for column in ("makes", "uses", "cost"))
    products = dated.key_part(2)
    entries: dict[tuple[int, int], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for (mode, label, _), entry in dated.index.items():
        entries[mode][label].append(entry)
    return {
        mode: tuple(
            Recipe(labels.names[label], products[at], makes[at], uses[at], cost[at]) for label, at in by.items()
        )
        for mode, by in entries.items()
    }


def _changeovers(reading: Reading, names: list[Names]) -> list[list[np.ndarray]]:
    table, periods = reading.case["Changeovers"], len(reading.calendar)
    ends = zip(_mode_keys(reading, names, table, "from"), _mode_keys(reading, names, table, "to"), strict=True)
    dated = Dated(table, reading.calendar, ((reactor, old, new) for (reactor, old), (_, new) in ends))
    reactor, old, new = (dated.key_part(position) for position in range(3))
    columns = (dated.values("cost"), dated.values("days"), dated.values("forbidden") > 0)

    def matrices(index: int, values: np.ndarray) -> np.ndarray:
        own, size = reactor == index, len(names[index])
        # One matrix stands for all periods unless they differ: periods × modes² can be large.
        kept = 1 if (values[own] == values[own, :1]).all() else periods
        matrix = np.zeros((kept, size, size), dtype=values.dtype)
        matrix[:, old[own], new[own]] = values[own, :kept].T
        return np.broadcast_to(matrix, (periods, size, size))

    return [[matrices(index, values) for values in columns] for index in range(len(names))]


def build_pipes(reading: Reading, reactors: list[Reactor]) -> list[Pipe]:
    pipes = []
    for row in reading.case["Pipes"].rows():
        source, target = reading.reactors[row.get("from")], reading.reactors[row.get("to")]
        pipes.append(Pipe(reading.products[row["product"]], source, target, reactors[max(source, target)].location))
    return pipes


def build_resources(reading: Reading, limits_are_soft: bool) -> list[Resource]:
    table = reading.case["Resources"]
    keys = reading.resources.of(table.column("resource"))
    dated = Dated(table, reading.calendar, keys)
    location = {key: name for key, name in zip(keys, table.column("location"), strict=True) if name is not None}
    limit, excess_cost = dated.values("limit per day"), dated.values("excess cost") * (1.0 if limits_are_soft else nan)
    return [
        Resource(name, reading.locations[location[index]], limit[index], excess_cost[index])
        for index, name in enumerate(reading.resources.names)
    ]
