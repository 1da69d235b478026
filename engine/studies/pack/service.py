"""Service: what is delivered on time, who goes short, and why."""

from engine.analysis.colours import FATE_COLOURS
from engine.analysis.reports.causes import causes
from engine.analysis.reports.goods import demand
from engine.analysis.service import owed_misses
from engine.analysis.shortages import Shortage
from engine.files.pack.document import Block, Chart, Notes, Page, Series, Table
from engine.studies.pack.telling import Telling, figures, percent, plural, share, with_rest

_MOST_ROWS, _MOST_CAUSES = 7, 5


def page(telling: Telling, shortages: list[Shortage]) -> Page | None:
    owed, late, lost = owed_misses(telling.result)
    orders = demand(telling.result)[["location", "product", "due"]]
    orders = orders.assign(owed=owed, **{"on time": owed - late - lost}, late=late, lost=lost)[owed > 0]
    if orders.empty:
        return None
    columns, spans = ["owed", *FATE_COLOURS], telling.spans(26)
    by_time = orders.groupby(orders["due"].map(spans))[columns].sum().reindex(list(dict.fromkeys(spans.values())))
    series = [
        Series(fate.capitalize(), colour, by_time[fate].fillna(0).tolist()) for fate, colour in FATE_COLOURS.items()
    ]
    title = telling.titled("Owed demand, by when it is due", telling.unit)
    blocks: list[Block] = [Chart(title, "columns", list(by_time.index), [each for each in series if any(each.values)])]
    if shortages:
        blocks.append(_causes(telling, shortages))
    for subject in ("product", "location"):
        noun, labels = telling.labels(subject, _MOST_ROWS)
        table = orders.groupby(orders[subject].map(labels), sort=False)[columns].sum()
        if len(table) > 1:
            order = (table["late"] + table["lost"] + 1e-12 * table["owed"]).sort_values(ascending=False).index
            table = with_rest(table.loc[order], _MOST_ROWS, plural(noun))
            cells = {noun.capitalize(): table.index}
            cells |= {name.capitalize(): figures(table[name]) for name in ("owed", "late", "lost")}
            cells["On time"] = map(share, table["on time"], table["owed"])
            blocks.append(Table.of(telling.titled(f"By {noun}, the most missed first", telling.unit), cells))
    if (optional := telling.problem.orders.quantity.sum() - owed.sum()) > 1e-4:
        blocks.append(Notes([f"Optional outlets for {telling.quantity(optional)} are not counted."], "small"))
    missed = [f"{telling.quantity(q)} is {fate}" for q, fate in ((late.sum(), "late"), (lost.sum(), "lost")) if q]
    headline = f"{percent(orders['on time'].sum() / owed.sum())} of the {telling.quantity(owed.sum())} owed is on time"
    return Page("Service", f"{headline}{': ' * bool(missed)}{' and '.join(missed)}.", blocks)


def _causes(telling: Telling, shortages: list[Shortage]) -> Table:
    table = causes(telling.result, shortages).set_index("cause")[["late", "lost", "cost"]]
    table = with_rest(table, _MOST_CAUSES, "causes")
    columns = {
        "Cause": table.index,
        telling.titled("Late or lost", telling.unit): figures(table["late"] + table["lost"]),
        telling.titled("Cost and sales missed"): map(telling.amount, table["cost"]),
    }
    return Table.of("Why, the costliest first", columns)
