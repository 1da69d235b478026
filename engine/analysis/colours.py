"""The colours of modes and products: one for each, in the window and the workbook, from plan to plan."""

import re
from collections.abc import Iterable

from engine.problem.problem import Problem

# Okabe and Ito's palette, then Paul Tol's: both are made for colour-blind readers.
SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#332288", "#999933", "#882255")
STOP = "#b4bcc8"  # of a mode that makes nothing
FATE_COLOURS = {"on time": "#009E73", "late": "#E69F00", "lost": "#D55E00"}


def series_colour(index: int) -> str:
    """Once the palette is used up it comes again, lighter."""
    turn, place = divmod(index, len(SERIES))
    return tint(SERIES[place], (0.0, 0.55, 0.3, 0.75)[turn % 4])


def tint(colour: str, white: float) -> str:
    return "#" + "".join(f"{round(part + (255 - part) * white):02x}" for part in bytes.fromhex(colour[1:]))


def natural_order(name: str) -> tuple[str, str]:
    """Sorts Grade 2 before Grade 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name.casefold()), name


def mode_colours(problem: Problem) -> dict[str, str]:
    """By name, so the same on every reactor that has the mode. Stops come last."""
    colours = _colours_for(_working_modes(problem))
    stops = {mode.name for reactor in problem.reactors for mode in reactor.modes} - colours.keys()
    return colours | dict.fromkeys(sorted(stops, key=natural_order), STOP)


def product_colours(problem: Problem) -> dict[str, str]:
    """Of the farm's products. One that a mode is named after has that mode's colour."""
    names = [problem.products[product] for tank in problem.farm for product in tank.products]
    colours = _colours_for([*_working_modes(problem), *names])
    return {name: colours[name] for name in names}


def _working_modes(problem: Problem) -> list[str]:
    """A reactor's own modes follow each other in the palette, so they differ most."""
    modes = (mode for reactor in problem.reactors for mode in reactor.modes)
    return [mode.name for mode in modes if any(len(recipe.products) for recipe in mode.recipes)]


def _colours_for(names: Iterable[str]) -> dict[str, str]:
    return {name: series_colour(index) for index, name in enumerate(dict.fromkeys(names))}
