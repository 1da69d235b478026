"""Stock, and what could go wrong: the rules and limits that the plan passes, and how far it uses its budgets."""

from math import isnan

import numpy as np

from engine.analysis.attention import needs_attention
from engine.analysis.colours import STOP, series_colour
from engine.analysis.reports.budget_use import budgets
from engine.analysis.reports.margins import working_capital_by_product
from engine.analysis.soft_limits import passed_limits, soft_limits
from engine.analysis.wording import counted
from engine.files.pack.document import Block, Chart, Notes, Page, Row, Series, Table, Tone
from engine.studies.pack.telling import Telling, figures, plural, with_rest

_MOST_LINES, _MOST_SERIES = 14, 7


def page(telling: Telling) -> Page | None:
    result, passed = telling.result, passed_limits(telling.result)
    others = [notice.message for notice in needs_attention(result) if notice.topic not in ("rules", "demand")]
    limits = [limit.message for limit in passed]
    lists: list[tuple[str, Tone, list[str]]] = [
        ("Rules that the plan breaks", "bad", [breach.message for breach in result.breaches]),
        ("Soft limits that the plan passes, at a penalty", "plain", limits),
        ("Also worth knowing", "plain", [message for message in others if message not in limits]),
    ]
    blocks = _stock(telling)
    for title, tone, lines in lists:
        more = [f"And {len(lines) - _MOST_LINES:,} more."] * (len(lines) > _MOST_LINES)
        blocks += [Notes([f"{line.rstrip('.')}." for line in lines[:_MOST_LINES]] + more, tone, title)] * bool(lines)
    blocks += [_budgets(telling)] if telling.problem.budgets else []
    opening, closing = telling.problem.tanks.opening.sum(), sum(levels[-1] for levels in result.levels)
    parts = []
    if result.levels:
        parts.append(f"Stock in tanks goes from {telling.quantity(opening)} to {telling.quantity(closing)}.")
    if result.breaches:
        parts.append(f"The plan breaks {counted(len(result.breaches), 'rule')}.")
    if passed:
        parts.append(f"The plan passes {soft_limits(passed)}.")
    headline = " ".join(parts) or "The plan keeps every rule and limit."
    return Page("Stock and risks", headline, blocks) if blocks else None


def _stock(telling: Telling) -> list[Block]:
    spans, (noun, labels) = telling.spans(26), telling.labels("product", _MOST_SERIES)
    held = working_capital_by_product(telling.result).set_index(["period", "product"])["quantity in stock"].unstack()
    closing = held.reindex(list(spans)).groupby(spans, sort=False).last().T.groupby(labels).sum()
    closing = closing[closing.abs().sum(axis=1) > 1e-4]
    if closing.empty:
        return []
    closing = with_rest(closing.iloc[np.argsort(-closing.sum(axis=1).to_numpy())], _MOST_SERIES, plural(noun))
    series = [Series(name, series_colour(at), row.tolist()) for at, (name, row) in enumerate(closing.iterrows())]
    if series[-1].name not in labels.values():
        series[-1] = series[-1]._replace(colour=STOP)
    title = telling.titled("Closing stock, in tanks and under way", telling.unit)
    return [Chart(title, "columns", list(closing.columns), series)]


def _budgets(telling: Telling) -> Table:
    rows = []
    columns = ["budget", "first period", "last period", "used", "minimum", "maximum", "status"]
    for name, first, last, *amounts, status in budgets(telling.result)[columns].itertuples(index=False):
        shown = iter(figures(amount for amount in amounts if not isnan(amount)))
        span = first if first == last else f"{first} to {last}"
        rows.append(Row([name, span, *(None if isnan(amount) else next(shown) for amount in amounts), status]))
    return Table("Budgets", ["Budget", "When", "Used", "Minimum", "Maximum", "Status"], rows)
