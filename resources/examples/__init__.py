"""The bundled cases, each a folder of CSV files beside this one. All their figures are invented."""

from pathlib import Path
from typing import NamedTuple

from engine.data.case import Case, Table


class Example(NamedTuple):
    title: str
    summary: str


EXAMPLES = {
    "refinery": Example("Refinery scheduling", "Which mode three units run on each day of two weeks."),
    "blending": Example("Blending and tanks", "Two ships' fuels blended to specification, with a tank that swings."),
    "lots": Example("Lot sizing", "When to make eight fuels on one unit, with setups and resting time."),
    "network": Example("Network design", "Which reactors to build, close or buy over eight years."),
    "pulp": Example("Pulp shipping", "The voyages of three ships from mills to terminals."),
    "integrated": Example("Production and shipping", "Campaigns at two mills, planned together with their ships."),
    "blank": Example("Blank case", "The least that a case needs, to fill in with your own plant."),
}
WORKED_EXAMPLES = {name: example for name, example in EXAMPLES.items() if name != "blank"}  # that one is File > New


def example_case(name: str) -> Case:
    """A fresh copy that belongs to no file, so saving it can never change the bundled one."""
    from engine.files.reading import read_case

    tables = read_case(Path(__file__).with_name(name)).tables
    return Case({sheet: Table.from_rows(sheet, table.rows()) for sheet, table in tables.items()})
