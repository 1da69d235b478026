"""The commands that print or write a plan's reports, and say why demand is late or lost."""

from argparse import Namespace

from engine.cli.arguments import Commands, add_command, add_output
from engine.cli.cases import load
from engine.cli.saving import require_writable, tell_backup
from engine.cli.terminal import MOST_LINES, Answer, checked_answer, faults_of, listed

_EPILOG = """\
REPORT is margins, load, "profit and loss", "working capital", causes, costs, stock, demand, flows or another
of the plan's tables: a name that isn't known lists them all. KEY is one of the report's columns of names, or
family, region, quarter or year."""


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "report", _report, "print or write reports of the plan, such as margins or load")
    parser.epilog = _EPILOG
    parser.add_argument("names", metavar="REPORT", nargs="+", help="one or several")
    parser.add_argument("--by", metavar="KEY", action="append", default=[], help="total by this; may be repeated")
    add_output(parser, "gets the tables: a workbook (.xlsx) or a folder of CSV files", required=False)

    add_command(commands, "explain", _explain, "say what holds late or lost demand back, by cause")


def _explain(arguments: Namespace) -> Answer:
    from engine import api
    from engine.analysis.reports.causes import causes
    from engine.runner.cases import check_planned

    result = check_planned(load(arguments.case))
    shortages, answer = api.shortages(result), checked_answer(result)
    answer.lines = [] if shortages else ["All demand that is owed is served on time."]
    answer.add_table("Causes", causes(result, shortages))
    answer.lines = answer.lines[bool(shortages) :] + [""] * bool(shortages)
    answer.lines += listed("Orders", [shortage.message for shortage in shortages]) + faults_of(answer)
    answer.data["shortages"] = [
        {"message": each.message, "late": each.late, "lost": each.lost, "cost": each.cost} for each in shortages
    ]
    return answer


def _report(arguments: Namespace) -> Answer:
    from engine import api
    from engine.runner.cases import check_planned

    require_writable(arguments.output)
    case = load(arguments.case)
    result = check_planned(case)
    tables = {name.capitalize(): api.report(result, name.lower(), arguments.by, True) for name in arguments.names}
    answer, shown = checked_answer(result), Answer()
    for title, table in tables.items():
        shown.add_table(title, table)
        shown.lines += ["", f"{title}: nothing to report."] * table.empty
    answer.data["reports"] = shown.data
    answer.lines = shown.lines[1:]
    if arguments.output:
        tell_backup(api.save_reports(tables, arguments.output, case))
        answer.lines = [f"Wrote {arguments.output}."]
    elif any(len(table) > MOST_LINES for table in tables.values()):
        answer.lines.append("--by totals the rows, and -o or --json gives them all.")
    answer.lines += faults_of(answer)
    return answer
