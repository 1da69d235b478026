"""Each command with its arguments and help."""

from argparse import Action, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from engine.cli.arguments import Commands, Parser, add_command, add_options, add_output, add_scenario, add_time_limit

_Add = Callable[..., Parser]  # add_command, less its first argument

_TIMES = """\
WHEN, FIRST and LAST are each a period's name, a date as YYYY-MM-DD, or a day as "day 12". WHEN is any time
during the run or voyage that is meant. Options can be repeated, and are applied in their order."""

# Each option is the method of that name of api.Editor. A word in brackets may be left out.
_EDITS = {
    "add-run": ("REACTOR MODE FIRST LAST", "run the mode then, in place of what ran"),
    "delete-run": ("REACTOR MODE WHEN", "take a run out"),
    "resize-run": ("REACTOR MODE WHEN FIRST LAST", "give a run a new start and end"),
    "move-run": ("REACTOR MODE WHEN FIRST [NEW_REACTOR]", "start a run at another time, or on another reactor"),
    "change-mode": ("REACTOR MODE WHEN NEW_MODE", "give a run another mode"),
    "set-rate": ("REACTOR MODE WHEN RATE", "give a run a rate a day, between those of its recipes"),
    "set-recipe": ("REACTOR MODE WHEN RECIPE", 'give a run one recipe, or shares as "A=60; B=40"'),
    "unit-down": ("REACTOR FIRST LAST [NOTE]", "add an outage, in which the reactor makes nothing"),
    "delay": ("REACTOR WHEN DAYS", "delay all that the reactor does from then on; REACTOR may be all"),
    "add-switch": ("TANK PRODUCT WHEN", "switch a tank of the farm to another product"),
    "move-switch": ("TANK WHEN NEW_WHEN", "make a tank's switch at another time"),
    "delete-switch": ("TANK WHEN", "take a switch out"),
    "move-voyage": ("VESSEL WHEN FIRST [NEW_VESSEL]", "start a voyage on another day, or with another vessel"),
    "add-voyage": (
        "VESSEL ROUTE FIRST [CARGO]",
        'book a voyage on a route or "A > B", with a cargo as "Pulp=400; Fluff=50"',
    ),
    "set-cargo": ("VESSEL WHEN PORT PRODUCT QUANTITY", "change what a voyage handles at a port; its other end follows"),
    "delay-voyage": ("VESSEL WHEN DAYS [PORT]", "delay a voyage, or its calls from a port on; later voyages follow"),
    "delete-voyage": ("VESSEL WHEN", "take a voyage out"),
}

_PINS = {
    "until": ("PERIOD_OR_DATE", "pin the whole schedule to the end of this period or date"),
    "run": ("REACTOR MODE WHEN", "pin a run"),
    "voyage": ("VESSEL WHEN", "pin a voyage"),
    "switch": ("TANK WHEN", "pin a tank's switch"),
    "unpin-switch": ("TANK WHEN", "free a switch"),
    "unpin-run": ("REACTOR MODE WHEN", "free a run"),
    "unpin-voyage": ("VESSEL WHEN", "free a voyage"),
    "unpin-all": ("", "remove every pin"),
}

_REPAIR_LIMIT = "for finding any valid plan; a close one takes seconds"

_REPORTS = """\
REPORT is margins, load, "profit and loss", "working capital", causes, costs, stock, demand, flows or another
of the plan's tables: a name that isn't known lists them all. KEY is one of the report's columns of names, or
family, region, quarter or year."""


def add_commands(commands: Commands) -> None:
    add = partial(add_command, commands)
    _add_solving(add)
    _add_cases(add)
    _add_importing(add)
    _add_replanning(add)
    _add_daily(add)
    _add_reports(add)
    _add_studies(add)


def _add_solving(add: _Add) -> None:
    parser = add("solve", "solving:solve_case", "find the best plan, starting from the case's own")
    add_output(parser, "gets the case, the plan and its reports")
    add_scenario(parser, "the scenario to solve (the base case)")
    parser.add_argument("--write-model", metavar="FILE", type=Path, help="save the model as MPS, for another solver")
    parser.add_argument("--fresh", action="store_true", help="don't start from the current plan")
    parser.add_argument("--within-limits", action="store_true", help="look for the best plan that passes no soft limit")
    add_options(parser)

    add("compile", "solving:compile_searches", "compile the searches, if set-up has not", case="")


def _add_cases(add: _Add) -> None:
    parser = add("check", "cases:check", "validate the case, and replay its plan or PLAN")
    parser.add_argument("plan", metavar="PLAN", type=Path, nargs="?", help="holds the plan sheets to replay")
    add_scenario(parser)

    parser = add("example", "cases:example", "write a bundled case", case="")
    parser.add_argument("name", metavar="NAME", help="refinery, blending, lots, network, pulp, integrated or blank")
    parser.add_argument("output", metavar="OUT", type=Path, help="a workbook or a folder")

    parser = add("convert", "cases:convert", "convert between workbook and CSV folder", case="IN")
    parser.add_argument("output", metavar="OUT", type=Path, help="a workbook or a folder")
    parser.add_argument("--add-sheets", action="store_true", help="give an ordinary workbook Tankline's sheets")

    parser = add("pictures", "cases:pictures", "write the charts of the plan as PNG files")
    parser.add_argument("folder", metavar="FOLDER", type=Path, help="where they go")

    parser = add("distances", "cases:distances", "fill in sea distances from the ports' coordinates")
    add_output(parser, "the case with the new Distances rows")


def _add_importing(add: _Add) -> None:
    parser = add("import", "importing:import_rows", "read orders, stock or your own tables into the case")
    parser.add_argument(
        "file", metavar="FILE", type=Path, nargs="?", help="a workbook or text (default: all remembered)"
    )
    add_output(parser, "the case with the file's rows; it may be CASE", required=False)
    add_scenario(parser, "the scenario that takes the rows (default: the base case)")
    file = parser.add_argument_group("reading the file (what is not given is proposed, or as remembered)")
    file.add_argument(
        "--sheet", metavar="NAME", default="", help="the sheet to fill; Rates fills Reactors, Modes, Recipes"
    )
    file.add_argument("--source", metavar="NAME", default="", help="the file's sheet to read")
    file.add_argument("--header", metavar="ROW", type=int, help="the row of headings; 0 for none")
    for option, metavar, help in (
        ("--map", "HEADING=COLUMN", "also =unit and =currency; HEADING= reads it into nothing"),
        ("--value", "COLUMN=VALUE", "the same in every row"),
        ("--unit", "COLUMN=UNIT", 'where the file names none, such as "price=per t"'),
        ("--default", "COLUMN=VALUE", "for new rows"),
    ):
        file.add_argument(option, metavar=metavar, action="append", default=[], help=help)
    file.add_argument("--matrix", metavar="COLUMN", default="", help="what the cells of a from-to matrix hold")
    file.add_argument("--conversions", metavar="TEXT", help='factors to add to Settings, such as "1 USD = 0.92 EUR"')
    file.add_argument("--decimal", choices=(".", ","), help="where the file's figures leave it open")
    file.add_argument("--dates", choices=("day-first", "month-first"), help="where the file's dates leave it open")
    rows = parser.add_argument_group("what its rows do")
    rows.add_argument("--update", action="store_true", help="change the rows that match, and add the others")
    rows.add_argument("--replace", action="store_true", help="update, and cancel the rows that the file lacks")
    rows.add_argument("--add", action="store_true", help="add them, also where the case has such orders")
    rows.add_argument("--match", metavar="COLUMN", action="append", default=[], help="(reference, or else the key)")
    rows.add_argument(
        "--category", metavar="NAME", action="append", default=[], help="replace only this; * is any text"
    )
    rows.add_argument("--from", dest="first", metavar="PERIOD", default="", help="replace from this period or date")
    rows.add_argument("--to", dest="last", metavar="PERIOD", default="", help="replace up to and with this one")
    rows.add_argument("--overdue", action="store_true", help="new orders from before the start are due at once")
    names = rows.add_mutually_exclusive_group()
    for option, word, help in (
        ("--add-names", "add", "add the periods, products and locations that the case lacks"),
        ("--skip-unknown", "skip", "leave out the rows with names that the case lacks"),
    ):
        names.add_argument(option, dest="unknown", action="store_const", const=word, default="", help=help)
    parser.add_argument("--name", metavar="NAME", default="", help="to remember the import by")
    parser.add_argument("--once", action="store_true", help="don't remember it")
    parser.add_argument("--preview", action="store_true", help="say what would change, and write nothing")


def _add_replanning(add: _Add) -> None:
    parser = add("edit", "replanning:edit", "add, move, resize or delete runs and voyages")
    _add_steps(parser, _EDITS)

    parser = add("complete", "replanning:complete", "keep the schedule, and re-optimise quantities and flows")
    add_output(parser, "gets the case with the completed plan")
    add_time_limit(parser)

    parser = add("pin", "replanning:edit", "pin runs, voyages, or everything up to a date")
    _add_steps(parser, _PINS, "pin_")

    parser = add("roll", "replanning:roll", "start the case later, in the state that the plan reaches")
    parser.add_argument("--to", metavar="PERIOD_OR_DATE", required=True, help="the new first period, by name or date")
    parser.add_argument("--extend", action="store_true", help="add as many periods at the end as are dropped")
    add_output(parser, "gets the new case, with the rest of the plan; may be CASE")

    parser = add("changes", "replanning:changes", "list how two plans differ", case="OLD")
    without = "without it, OLD's plan is set against its published one"
    parser.add_argument("new", metavar="NEW", type=Path, nargs="?", help=f"the case with the new plan; {without}")


def _add_daily(add: _Add) -> None:
    parser = add("start-day", "daily:start_day", "roll, extend, read the remembered imports, and repair")
    parser.add_argument("--to", metavar="PERIOD_OR_DATE", required=True, help="the new first period, by name or date")
    parser.add_argument(
        "--file", metavar="FILE", type=Path, action="append", default=[], help="read this, not the remembered files"
    )
    add_output(parser, "gets the case as of that day; may be CASE")
    add_time_limit(parser, _REPAIR_LIMIT)

    parser = add("repair", "daily:repair", "make the plan valid again, changing as little as it can")
    add_output(parser, "gets the case with the repaired plan")
    add_time_limit(parser, _REPAIR_LIMIT)

    parser = add("publish", "daily:publish", "keep the plan in the case as the published one")
    add_output(parser, "gets the case with its published plan; may be CASE")

    add("actuals", "daily:actuals", "list actual stock and production beside what was planned")

    parser = add("promise", "daily:promise_order", "say whether the schedule can take a new order")
    parser.add_argument("--location", metavar="L", required=True, help="where it is delivered")
    parser.add_argument("--product", metavar="P", required=True, help="what is ordered")
    parser.add_argument("--quantity", metavar="Q", type=float, required=True, help="how much")
    parser.add_argument("--period", metavar="T", required=True, help="when: a period's name, or a date as YYYY-MM-DD")
    parser.add_argument("--replan", action="store_true", help="also look for the closest other schedule that takes it")
    taking = parser.add_argument_group("accepting it")
    taking.add_argument("-o", "--output", metavar="OUT", type=Path, help="gets the case with the order and its plan")
    taking.add_argument("--price", metavar="PRICE", type=float, help="(that of the most similar order)")
    taking.add_argument("--name", metavar="NAME", default="", help="its reference, or its category if orders have none")


def _add_reports(add: _Add) -> None:
    parser = add("report", "reports:report", "print or write a report, such as margins or load")
    parser.epilog = _REPORTS
    parser.add_argument("names", metavar="REPORT", nargs="+", help="one or several")
    parser.add_argument("--by", metavar="KEY", action="append", default=[], help="total by this; may be repeated")
    add_output(parser, "gets the tables: a workbook (.xlsx) or a folder of CSV files", required=False)

    add("explain", "reports:explain", "say why demand is late or lost")
    add("bottlenecks", "reports:bottlenecks", "list the limits that bind, and what more room is worth")


def _add_studies(add: _Add) -> None:
    parser = add("compare", "studies:compare", "solve the scenarios, and put them side by side")
    parser.add_argument("scenarios", metavar="SCENARIO", nargs="*", help="the scenarios to compare (all)")
    parser.add_argument("--scenario", metavar="NAME", action="append", default=[], help="the same, as an option")
    _add_study_arguments(parser)

    parser = add("sensitivity", "studies:sensitivity", "vary demand, prices and costs, one at a time")
    parser.add_argument("--spread", metavar="SHARE", type=float, default=0.2, help="the largest change each way (0.2)")
    parser.add_argument("--steps", metavar="N", type=int, default=1, help="runs each way for each factor (1)")
    parser.add_argument("--chart", metavar="FILE", type=Path, help="draw the tornado chart: .png, .svg or .pdf")
    add_scenario(parser, "the scenario to vary (the base case)")
    _add_study_arguments(parser)

    parser = add("business-case", "studies:business_case", "value each investment, with it against without")
    add_scenario(parser, "the scenario to value them in (the base case)")
    _add_study_arguments(parser)

    parser = add("hedge", "studies:hedge", "find the one design that is best over all scenarios")
    parser.epilog = "The time limit holds for the whole hedge."
    parser.add_argument(
        "--probability",
        metavar="NAME=P",
        action="append",
        default=[],
        help='of a scenario or "Base case", such as High=0.7; one for each that counts (those in Scenarios)',
    )
    _add_study_arguments(parser)

    parser = add("service-curve", "studies:service_curve", "show what each level of service costs")
    parser.add_argument("--runs", metavar="N", type=int, default=9, help="the most solves (9)")
    add_scenario(parser, "the scenario to trace it in (the base case)")
    _add_study_arguments(parser)

    parser = add("pack", "studies:write_pack", "write a few pages on the plan for management")
    parser.epilog = "Each investment is valued and each scenario solved. The time limit holds for each of those runs."
    kinds = ".pdf or .xlsx; may be repeated"
    parser.add_argument("-o", "--output", metavar="OUT", type=Path, action="append", required=True, help=kinds)
    parser.add_argument("--no-studies", action="store_true", help="solve nothing: the plan alone")
    _add_run_arguments(parser)


def _add_steps(parser: Parser, steps: dict[str, tuple[str, str]], prefix: str = "") -> None:
    add_output(parser, "gets the changed case")
    parser.epilog = _TIMES
    parser.set_defaults(steps=(), parser=parser)
    for name, (words, help) in steps.items():
        method = ("" if name.startswith("unpin") else prefix) + name.replace("-", "_")
        parser.add_argument(f"--{name}", action=_Step, const=method, nargs="*", metavar=words, help=help)


class _Step(Action):
    def __call__(self, parser: Any, namespace: Namespace, values: Any, option: str | None = None) -> None:
        words = str(self.metavar).split()
        if not sum("[" not in word for word in words) <= len(values) <= len(words):
            parser.error(f"{option} takes {self.metavar or 'no words'}")
        namespace.steps += ((self.const, values),)


def _add_study_arguments(parser: Parser) -> None:
    add_output(parser, "a workbook or CSV folder for the tables", required=False)
    _add_run_arguments(parser)


def _add_run_arguments(parser: Parser) -> None:
    parser.add_argument("--keep", metavar="FOLDER", type=Path, help="keep finished runs here, and use those it holds")
    parser.add_argument("--cluster", metavar="ADDRESS", help="a Dask scheduler, whose workers do the runs")
    add_options(parser)
