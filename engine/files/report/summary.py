"""The page that a manager reads first."""

from collections import Counter
from datetime import timedelta
from math import ceil
from typing import Any

from engine.analysis.soft_limits import in_brief, passed_limits, soft_limits
from engine.analysis.wording import capitalised, counted
from engine.files.report.charts import HEIGHT, summary_charts
from engine.files.report.content import Report
from engine.files.report.looks import number_format
from engine.files.xlsx.draft import HEADER, INK, MUTED, RULE, Draft, Worksheet

_WIDTHS = (30, 16, 11, 4, 26, 17)
_ROW_PIXELS, _LINE_LETTERS, _MOST_NOTICES = 20, 112, 6  # of broken rules, of soft limits, and of the rest
_LINE: dict[str, Any] = {"bottom": 1, "bottom_color": RULE}
_RED, _AMBER = "#B83A00", "#8A5A00"


def write_summary(draft: Draft, sheet: Worksheet, report: Report, titles: dict[str, str]) -> None:
    sheet.hide_gridlines(2)
    for index, width in enumerate(_WIDTHS):
        sheet.set_column(index, index, width)
    sheet.set_row(0, 30)
    draft.put(sheet, 0, 0, report.case.setting("name") or "Plan", bold=True, font_size=18, font_color=INK)
    draft.put(sheet, 1, 0, _horizon(report), font_color=MUTED)
    row = _notices(draft, sheet, report, titles, 3)
    ends = [_figures(draft, sheet, row, 0, "Key figures", report.tables["Summary"].columns)]
    if accounts := report.tables.get("Accounts"):
        used = [(name, amount) for name, amount in zip(*accounts.columns[:2], strict=True) if amount]
        names = [f"{name} (not real money)" if name == "penalty" else name for name, _ in used]
        heading = "Accounts" + (f" ({currency})" if (currency := report.case.setting("currency")) else "")
        ends.append(_figures(draft, sheet, row, 4, heading, [names, [amount for _, amount in used]]))
    row = max(ends) + 1
    for chart in summary_charts(draft, report, titles):
        sheet.insert_chart(row, 0, chart)
        row += HEIGHT // _ROW_PIXELS + 1
    note = "Tankline replaces the sheets with blue tabs at each save. Rename or copy one to keep it as your own."
    draft.put(sheet, row, 0, note, font_color=MUTED, font_size=9)
    sheet.fit_to_pages(1, 1)
    sheet.print_area(0, 0, row - 1, len(_WIDTHS) - 1)


def _horizon(report: Report) -> str:
    if report.result is None:
        return "There is no plan."
    calendar = report.result.problem.calendar
    text = f"{counted(len(calendar), 'period')}, {calendar.horizon_days:,.6g} days"
    if first := calendar.start_date:
        text += f", from {first} to {first + timedelta(days=calendar.whole_days - 1)}"
    return text + (". Money is discounted to the start." if report.case.setting("discount rate") else ".")


def _heading(draft: Draft, sheet: Worksheet, row: int, columns: range, text: str) -> None:
    for column in columns:
        draft.put(sheet, row, column, text * (column == columns[0]), **HEADER)


def _figures(draft: Draft, sheet: Worksheet, row: int, left: int, heading: str, columns: list[list[Any]]) -> int:
    """Gives the row after the last."""
    _heading(draft, sheet, row, range(left, left + len(columns)), heading)
    for at, (figure, value, *unit) in enumerate(zip(*columns, strict=True), row + 1):
        bold: dict[str, Any] = {"bold": figure.startswith("objective")}
        draft.put(sheet, at, left, capitalised(figure), **_LINE, **bold)
        if isinstance(value, float):
            shown = "0.00%" if figure == "gap" else number_format([value])
            draft.put(sheet, at, left + 1, value, num_format=shown, **_LINE, **bold)
        else:
            wraps = len(value or "") > _WIDTHS[1]
            draft.put(sheet, at, left + 1, value or "", align="right", text_wrap=wraps, **_LINE)
        for label in unit:
            draft.put(sheet, at, left + 2, label or "", font_color=MUTED, indent=1, **_LINE)
    return row + 1 + len(columns[0])


def _notices(draft: Draft, sheet: Worksheet, report: Report, titles: dict[str, str], row: int) -> int:
    """Gives the row in which the next block starts."""
    if report.result is None:
        return row
    problems, broken, passed = report.tables["Problems"], len(report.result.breaches), passed_limits(report.result)
    verdict, colour = "The plan keeps every rule.", "#00795A"
    if passed:
        verdict, colour = f"The plan passes {soft_limits(passed)}: {in_brief(passed)}.", _AMBER
    if broken:
        also = f", and passes {soft_limits(passed)}" * bool(passed)
        verdict, colour = f"The plan breaks {counted(broken, 'rule')}{also}.", _RED
    draft.put(sheet, row - 1, 0, verdict, bold=True, font_color=colour)
    messages, shown = [], Counter[str]()
    for severity, message in zip(problems.columns[0], problems.columns[-1], strict=True):
        shown[kind := severity if severity in ("broken rule", "soft limit") else ""] += 1
        messages += [message] * (shown[kind] <= _MOST_NOTICES)
    if problems.height > len(messages):
        messages.append(f"{problems.height - len(messages):,} more are on the sheet {titles['Problems']}.")
    messages += [report.offer] * bool(report.offer)
    if not messages:
        return row + 1
    _heading(draft, sheet, row + 1, range(len(_WIDTHS)), "Needs attention")
    for at, message in enumerate(messages, row + 2):
        draft.put(sheet, at, 0, message, len(_WIDTHS), text_wrap=True, valign="top", **_LINE)
        sheet.set_row(at, 15 * ceil(len(message) / _LINE_LETTERS))
    return row + len(messages) + 3
