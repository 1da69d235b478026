"""What every plan must contain, but for the fleet's part."""

from engine.problem.indices import NONE, Place
from engine.problem.reactors import DesignPin, Reactor, Run
from engine.problem.reading import Names, Reading, filled_rows
from engine.problem.tanks import FarmTank, Switch


def build_fixed_runs(reading: Reading, reactors: list[Reactor]) -> list[Run]:
    table, runs = reading.case["Fixed runs"], []
    for row, period in zip(filled_rows(table), reading.periods(table.column("period")), strict=True):
        index = reading.reactors[row["reactor"]]
        modes = reactors[index].modes
        mode = Names(mode.name for mode in modes)[row["mode"]]
        recipe = max(0, Names(recipe.name for recipe in modes[mode].recipes)[row["recipe"]])
        if period != NONE:
            runs.append(
                Run(index, period * reactors[index].grid.slices + int(row["slice"]) - 1, mode, recipe, row["days"])
            )
    return runs


def build_fixed_switches(reading: Reading, farm: tuple[FarmTank, ...]) -> tuple[Switch, ...]:
    table, tanks, switches = reading.case["Fixed tanks"], Names(tank.name for tank in farm), []
    for row, period in zip(filled_rows(table), reading.periods(table.column("period")), strict=True):
        tank = tanks[row["tank"]]
        at = period * reading.grids[farm[tank].location].slices + int(row["slice"]) - 1
        switches += [Switch(tank, at, reading.products[row["product"]])] * (period != NONE)
    return tuple(switches)


def build_fixed_design(reading: Reading, reactors: list[Reactor], design_is_free: bool) -> tuple[DesignPin, ...]:
    pins = []
    for index, row in enumerate(filled_rows(reading.case["Fixed design"])):
        reactor, at = reading.reactors[row["reactor"]], NONE
        location = reading.locations[row["location"]] if reactor == NONE else reactors[reactor].location
        if row["period"] and row["action"] != "none":
            at = reading.periods([row["period"]])[0] * reading.grids[location].slices + int(row["slice"]) - 1
        if design_is_free or at != NONE:
            pins.append(DesignPin(row["action"], reactor, location, at, index))
    return tuple(pins)


def build_fixed_sources(reading: Reading) -> dict[Place, int]:
    table, is_single = reading.case["Fixed sources"], reading.case["Locations"].column("single source")
    sources = zip(reading.places(table), reading.locations.of(table.column("from")), strict=True)
    return {place: source for place, source in sources if is_single[place[0]]}
