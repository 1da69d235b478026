"""The arguments that several commands share."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, Protocol, TypeAlias

from engine.data.findings import CaseError
from engine.methods.options import METHODS, Options

if TYPE_CHECKING:
    from engine.check.result import Result
    from engine.studies.sensitivity import Sensitivity

Commands: TypeAlias = "argparse._SubParsersAction[Parser]"


class Display(Protocol):
    """What needs Qt, which the engine never imports."""

    def window(self, path: Path | None, example: str | None) -> int: ...
    def pictures(self, result: "Result") -> dict[str, bytes]: ...
    def tornado(self, study: "Sensitivity", kind: str) -> bytes: ...


class _Help(argparse.RawDescriptionHelpFormatter):
    def _format_args(self, action: argparse.Action, default_metavar: str) -> str:
        # An option with a varying number of words spells them out itself.
        is_spelt = action.option_strings and action.nargs == "*"
        return str(action.metavar) if is_spelt else super()._format_args(action, default_metavar)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break a script when the next option is added.
        super().__init__(allow_abbrev=False, formatter_class=_Help, **settings)

    def error(self, message: str) -> NoReturn:
        raise CaseError(f"{message}. `{self.prog} --help` tells what is accepted.")


def add_command(commands: Commands, name: str, command: str, help: str, case: str = "CASE") -> Parser:
    """`command` names the function that does it, as "module:function" in this package."""
    parser = commands.add_parser(name, description=f"{help[0].upper()}{help[1:]}.")
    parser.set_defaults(command=f"engine.cli.{command}")
    if case:
        parser.add_argument("case", metavar=case, type=Path, help="a workbook or a folder of CSV files")
    parser.add_argument("--json", action="store_true", help="print one JSON object, and nothing else, on stdout")
    return parser


def add_output(parser: Parser, help: str, required: bool = True) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", type=Path, required=required, help=help)


def add_scenario(parser: Parser, help: str = "the scenario (default: the one that the plan was made for)") -> None:
    parser.add_argument("--scenario", metavar="NAME", help=help)


def add_time_limit(parser: Any, help: str = "for the whole solve") -> None:
    help = f"{help} ({Options.time_limit_s:g})"
    parser.add_argument("--time-limit", dest="time_limit_s", metavar="SECONDS", type=float, help=help)


def add_options(parser: Parser) -> None:
    search = parser.add_argument_group("the search")
    search.add_argument("--method", choices=METHODS, help="how to search (auto)")
    add_time_limit(search, "for each whole solve")
    search.add_argument("--gap", metavar="SHARE", type=float, help=f"stop this close to the bound ({Options.gap:g})")
    search.add_argument("--seed", metavar="N", type=int, help="of the random choices (0)")
    search.add_argument("--iterations", metavar="N", type=int, help="end by steps, so that a search repeats exactly")
    search.add_argument("--threads", metavar="N", type=int, help="the cores to use (all)")
    search.add_argument("--change-cost", metavar="COST", type=float, help="for each change to the current schedule")
    rolling = parser.add_argument_group("the rolling horizon (by default chosen to suit the case)")
    rolling.add_argument("--window-days", metavar="DAYS", type=float, help="the part with whole decisions")
    rolling.add_argument("--frozen-days", metavar="DAYS", type=float, help="how much of it is kept before moving on")
    rolling.add_argument("--forecast-days", metavar="DAYS", type=float, help="how far the relaxed part looks ahead")
    rolling.add_argument("--window-gap", metavar="SHARE", type=float, help="how exactly a window is solved")


def options_of(arguments: argparse.Namespace) -> Options:
    given = {field.name: getattr(arguments, field.name, None) for field in fields(Options)}
    return Options(**{name: value for name, value in given.items() if value is not None})  # type: ignore[arg-type]
