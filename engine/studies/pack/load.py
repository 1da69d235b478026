"""Load: how full the reactors, resources and vessels are, as a heat map."""

from math import isnan

from engine.analysis.colours import tint
from engine.analysis.reports.load import load
from engine.analysis.wording import listed
from engine.files.pack.document import Block, Figure, Notes, Page, Row, Table
from engine.studies.pack.telling import Telling

_MOST_ROWS, _MOST_COLUMNS, _BUSIEST = 26, 18, 6
_FULL = 0.95
_BLUE, _AMBER, _RED = "#0072b2", "#f2b84b", "#c8501e"


def page(telling: Telling) -> Page | None:
    table, spans = load(telling.result), telling.spans(_MOST_COLUMNS)
    keys, sums = ["kind", "name"], ["needed", "available", "changing", "for lost demand"]
    totals = table.groupby(keys, sort=False)[sums].sum()
    totals = totals[totals["available"] > 0].assign(load=lambda each: each["needed"] / each["available"])
    if totals.empty:
        return None
    cells = table.assign(span=table["period"].map(spans)).groupby([*keys, "span"], sort=False)[sums].sum()
    loads = cells["needed"] / cells["available"].where(cells["available"] > 0)
    columns = list(dict.fromkeys(spans.values()))
    ranked = totals.sort_values("load", ascending=False, kind="stable")
    shown = [key for key in totals.index if key in ranked.index[:_MOST_ROWS]]
    rows = [Row([key[1], *(_heat(loads[*key, span]) for span in columns), _heat(totals["load"][key])]) for key in shown]
    notes = [f"Amber is {_FULL:.0%} or more, and red is over the limit. A blank has no time available."]
    notes += [f"These are the {_MOST_ROWS} busiest of {len(totals)}."] * (len(totals) > _MOST_ROWS)
    heat = Table("Needed as a share of what is available", ["", *columns, "All"], rows)
    blocks: list[Block] = [heat, Notes([" ".join(notes)], "small")]
    if len(days := ranked.drop("resource", level="kind", errors="ignore")[:_BUSIEST]):
        kinds = set(days.index.get_level_values("kind"))
        other = " or ".join(word for kind, word in (("reactor", "changing"), ("vessel", "in ballast")) if kind in kinds)
        names = {"available": "Available", "needed": "Needed", "changing": f"Of which {other}"}
        names |= {"for lost demand": "More, to make lost demand"} if days["for lost demand"].any() else {}
        in_days = {heading: [Figure(float(value), 1) for value in days[name]] for name, heading in names.items()}
        blocks.append(Table.of("The busiest (days)", {"": days.index.get_level_values("name")} | in_days))
    full = [f"{name} ({share:.0%})" for (_, name), share in ranked["load"].items() if round(share, 2) >= _FULL]
    busiest = f"{ranked.index[0][1]} is the busiest, at {ranked['load'].iloc[0]:.0%} over the whole horizon."
    busiest += " Nothing is ever full." * bool(round(table["load"].max(), 2) < _FULL)
    headline = f"{listed(full)} {'are' if full[1:] else 'is'} full, or nearly." if full else busiest
    return Page("Load", headline, blocks)


def _heat(share: float) -> Figure | None:
    if isnan(share):
        return None
    fill = _RED if share > 1.0005 else _AMBER if round(share, 2) >= _FULL else tint(_BLUE, 1 - 0.55 * max(share, 0))
    return Figure(float(share), 0, is_share=True, fill=fill)
