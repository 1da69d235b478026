"""Finds the command, runs it, and turns what it has to say into output and an exit code."""

import argparse
import errno
import io
import os
import pkgutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from engine.cli.arguments import Commands, Display, Parser
from engine.cli.syntax import add_commands
from engine.cli.terminal import BAD_INPUT, INTERRUPTED, Answer, tell
from engine.data.findings import CaseError
from engine.data.names import likely_name

_JOBS = {
    "Make a plan": ("example", "solve", "check"),
    "Understand it": ("report", "explain", "bottlenecks", "pictures", "pack"),
    "Keep it up to date": ("start-day", "import", "repair", "promise", "publish", "actuals"),
    "Change it by hand": ("edit", "pin", "complete", "roll", "changes"),
    "Ask what if": ("compare", "sensitivity", "business-case", "hedge", "service-curve"),
    "Set up": ("convert", "distances", "compile"),
}
_DESCRIPTION = """\
Production, stock and shipping plans for refineries, chemical plants and mills.
A case is a workbook (.xlsx) or a folder of CSV files. For a first plan:

  tankline example lots week.xlsx
  tankline solve week.xlsx -o week.xlsx --time-limit 10
  tankline week.xlsx"""
_EPILOG = """\
`tankline COMMAND --help` tells more. The exit code is 0 for success, 1 if there
is no plan that keeps every rule, and 2 for bad input or usage."""


def run(words: Sequence[str], display: Display) -> int:
    _prepare_streams()
    as_json = "--json" in words
    try:
        arguments = _parse(list(words))
        arguments.display = display
        command = pkgutil.resolve_name(arguments.command) if arguments.command else _window
        answer = command(arguments)
    except CaseError as error:
        answer = _refusal([str(finding) for finding in error.findings if finding.severity == "error"])
    except OSError as error:
        answer = _refusal([f"{error.filename}: {error.strerror}." if error.filename else f"{error}."])
    except KeyboardInterrupt:
        answer = _refusal(["Interrupted."], INTERRUPTED, "no plan")
    try:
        answer.show(as_json)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the latter is a closed pipe on Windows
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader, such as head, has had enough
    return answer.code


def _refusal(problems: list[str], code: int = BAD_INPUT, status: str = "bad input") -> Answer:
    for problem in problems:
        tell(f"error: {problem}")
    return Answer(code, data={"status": status, "problems": problems})


def _parse(words: list[str]) -> argparse.Namespace:
    parser = Parser(
        prog="tankline",
        usage="tankline [CASE]         open the window\n       tankline COMMAND ...",
        epilog=_EPILOG,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version")
    parser.add_argument("--example", metavar="NAME", help="open the window on a bundled case")
    parser.set_defaults(command=None, case=None)
    commands: Commands = parser.add_subparsers(metavar="COMMAND", prog="tankline", help=argparse.SUPPRESS)
    add_commands(commands)
    parser.description = "\n\n".join([_DESCRIPTION, *_commands_by_job(commands)])
    if not words or words[0] in commands.choices or words[0].startswith("-"):
        return parser.parse_args(words)
    if len(words) == 1 and Path(words[0]).exists():
        return argparse.Namespace(command=None, case=Path(words[0]), example=None)
    likely = f" Did you mean {name}?" if (name := likely_name(words[0], commands.choices)) else ""
    what = "neither a command nor a case that exists" if len(words) == 1 else "not a command"
    raise CaseError(f"{words[0]} is {what}.{likely} `tankline --help` lists the commands.")


def _commands_by_job(commands: Commands) -> Iterator[str]:
    for job, names in _JOBS.items():
        yield "\n".join([f"{job}:", *(f"  {name:<15}{commands.choices[name].description}" for name in names)])


def _window(arguments: argparse.Namespace) -> Answer:
    if arguments.example is not None:
        from engine import api

        api.example(arguments.example)  # refuses an unknown name before the window opens
    return Answer(arguments.display.window(arguments.case, arguments.example))


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from engine import __version__

        print(f"Tankline {__version__}")
        parser.exit()


def _prepare_streams() -> None:
    """Without a console there are no streams, and a narrow encoding must not fail on a planner's names."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        with suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")
