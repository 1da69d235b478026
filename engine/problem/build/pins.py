"""What every plan must contain, but for the fleet's part."""

from engine.problem.build.reading import Names, Reading, filled_rows
from engine.problem.indices import NONE, Place
from engine.problem.reactors import DesignPin, Reactor, Run
from engine.problem.tanks import FarmTank, Switch


def build_fixed_runs(reading: Reading, reactors: list[Reactor]) -> list[Run]:
    runs = []
    for row in filled_rows(reading.case["Fixed runs"]):
        index = reading.reactors[row["reactor"]]
        modes = reactors[index].modes
        mode = Names(mode.name for mode in modes)[row["mode"]]
        recipe = max(0, Names(recipe.name for recipe in modes[mode].recipes)[row["recipe"]])
        runs.append(Run(index, reading.slice_of(row, reactors[index].location), mode, recipe, row["days"]))
    return [run for run in runs if run.slice != NONE]


def build_fixed_switches(reading: Reading, farm: tuple[FarmTank, ...]) -> tuple[Switch, ...]:
    tanks, switches = Names(tank.name for tank in farm), []
    for row in filled_rows(reading.case["Fixed tanks"]):
        tank = tanks[row["tank"]]
        switches.append(Switch(tank, reading.slice_of(row, farm[tank].location), reading.products[row["product"]]))
    return tuple(switch for switch in switches if switch.slice != NONE)


def build_fixed_design(reading: Reading, reactors: list[Reactor], design_is_free: bool) -> tuple[DesignPin, ...]:
    pins = []
    for index, row in enumerate(filled_rows(reading.case["Fixed design"])):
        reactor, at = reading.reactors[row["reactor"]], NONE
        location = reading.locations[row["location"]] if reactor == NONE else reactors[reactor].location
        if row["period"] and row["action"] != "none":
            at = reading.slice_of(row, location)
        if design_is_free or at != NONE:
            pins.append(DesignPin(row["action"], reactor, location, at, index))
    return tuple(pins)


def build_fixed_sources(reading: Reading) -> dict[Place, int]:
    table, is_single = reading.case["Fixed sources"], reading.case["Locations"].column("single source")
    sources = zip(reading.places(table), reading.locations.of(table.column("from")), strict=True)
    return {place: source for place, source in sources if is_single[place[0]]}
