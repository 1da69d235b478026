"""The commands that report on a plan and explain it."""

from argparse import Namespace

from engine.cli.arguments import Commands, add_command, add_output
from engine.cli.cases import load, load_checked
from engine.cli.saving import require_writable, tell_backup
from engine.cli.terminal import MOST_LINES, Answer, about_plan, json_of, listed

_EPILOG = """\
REPORT is margins, load, "profit and loss", "working capital", causes, costs, stock, demand, flows or another
of the plan's tables: a name that isn't known lists them all. KEY is one of the report's columns of names, or
family, region, quarter or year."""


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "report", _report, "print or write a report, such as margins or load")
    parser.epilog = _EPILOG
    parser.add_argument("names", metavar="REPORT", nargs="+", help="one or several")
    parser.add_argument("--by", metavar="KEY", action="append", default=[], help="total by this; may be repeated")
    add_output(parser, "gets the tables: a workbook (.xlsx) or a folder of CSV files", required=False)

    add_command(commands, "explain", _explain, "say why demand is late or lost")
    add_command(commands, "bottlenecks", _bottlenecks, "list the limits that bind, and what more room is worth")


def _explain(arguments: Namespace) -> Answer:
    from engine import api
    from engine.analysis.reports.causes import causes

    result, shown = load_checked(arguments.case), Answer()
    shortages = api.shortages(result)
    shown.add_table("Causes", causes(result, shortages))
    shown.add_paragraph(listed("Orders", [shortage.message for shortage in shortages]))
    shown.data["shortages"] = json_of(shortages, "message", "late", "lost", "cost")
    return about_plan(result, shown.lines or ["All demand that is owed is served on time."], shown.data)


def _bottlenecks(arguments: Namespace) -> Answer:
    from engine import api

    found = api.bottlenecks(result := load_checked(arguments.case))
    none = "No limit was found that is worth relaxing." if result.keeps_rules else "Mend the plan first."
    data = {"bottlenecks": json_of(found, "message", "kind", "subject", "worth", "is_exact")}
    return about_plan(result, [each.message for each in found] or [none], data)


def _report(arguments: Namespace) -> Answer:
    from engine import api
    from engine.runner.cases import check_planned

    require_writable(arguments.output)
    case = load(arguments.case)
    result = check_planned(case)
    tables = {name.capitalize(): api.report(result, name.lower(), arguments.by, True) for name in arguments.names}
    shown = Answer()
    for title, table in tables.items():
        shown.add_table(title, table)
        if table.empty:
            shown.add_paragraph([f"{title}: nothing to report."])
    if arguments.output:
        tell_backup(api.save_reports(tables, arguments.output, case))
        shown.lines = [f"Wrote {arguments.output}."]
    elif any(len(table) > MOST_LINES for table in tables.values()):
        shown.lines.append("--by totals the rows, and -o or --json gives them all.")
    return about_plan(result, shown.lines, {"reports": shown.data})
