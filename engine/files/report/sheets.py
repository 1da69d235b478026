"""Puts the reports into a draft workbook."""

from engine.files.names import Names
from engine.files.report.content import Report
from engine.files.report.looks import REPORT_TAB, add_table
from engine.files.report.summary import write_summary
from engine.files.xlsx.draft import Draft

_HEAT = {
    "type": "2_color_scale", "min_type": "num", "min_value": 0, "min_color": "#FFFFFF",
    "max_type": "num", "max_value": 1, "max_color": "#F2B84B",
}  # fmt: skip
_DRAWN = ("Accounts", "Run list", "Blend sheet")  # Accounts is on the first page, and the others are laid out


def add_reports(draft: Draft, report: Report, names: Names, referenced: list[str]) -> None:
    """A sheet in `referenced` stays even if it has nothing to say, or the planner's formulas would lose it for good."""
    titles = {name: names.claim(name) for name in report.tables if name not in _DRAWN}
    if "Summary" in titles:
        write_summary(draft, draft.sheet(titles["Summary"], REPORT_TAB, is_report=True), report, titles)
    if report.result:
        from engine.files.report.schedules import add_drawn_sheets

        add_drawn_sheets(draft, report.case, report.result, names)
    for name, table in report.tables.items():
        if name in titles and name != "Summary" and table.headings:
            sheet = add_table(draft, titles[name], table, is_report=True)
            if "load" in table.headings and table.height:
                column = table.headings.index("load")
                sheet.conditional_format(1, column, table.height, column, _HEAT)
    for name in referenced:
        if name not in draft.names:
            draft.put(draft.sheet(name, REPORT_TAB, is_report=True), 0, 0, "There is nothing to report here.")
