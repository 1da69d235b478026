"""The commands that report on a plan and explain it."""

from argparse import Namespace

from engine import api
from engine.analysis.reports.causes import causes
from engine.cli.cases import load, load_checked
from engine.cli.plans import about_plan
from engine.cli.saving import require_writable, tell_backup
from engine.cli.terminal import MOST_LINES, Answer, json_of, listed
from engine.runner.cases import check_planned


def explain(arguments: Namespace) -> Answer:
    result, shown = load_checked(arguments.case), Answer()
    shortages = api.shortages(result)
    shown.add_table("Causes", causes(result, shortages))
    shown.add_paragraph(listed("Orders", [shortage.message for shortage in shortages]))
    shown.data["shortages"] = json_of(shortages, "message", "late", "lost", "cost")
    return about_plan(result, shown.lines or ["All demand that is owed is served on time."], shown.data)


def bottlenecks(arguments: Namespace) -> Answer:
    found = api.bottlenecks(result := load_checked(arguments.case))
    none = "No limit was found that is worth relaxing." if result.keeps_rules else "Mend the plan first."
    data = {"bottlenecks": json_of(found, "message", "kind", "subject", "worth", "is_exact")}
    return about_plan(result, [each.message for each in found] or [none], data)


def report(arguments: Namespace) -> Answer:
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
