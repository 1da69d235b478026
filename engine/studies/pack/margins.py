"""Margins by product and customer or, where nothing has a price, the cost to serve them."""

import pandas as pd

from engine.analysis.colours import series_colour
from engine.analysis.reports.margins import margins
from engine.analysis.tracing import RULES
from engine.analysis.wording import listed
from engine.files.pack.document import Block, Cell, Chart, Notes, Page, Series, Table
from engine.studies.pack.telling import Telling, figures, plural, share, with_rest

_MOST_ROWS, _MOST_LOSSES = 11, 5
_SUMS = ["quantity", "revenue", "cost", "margin"]


def page(telling: Telling) -> Page | None:
    table = margins(telling.result, discounted=False)
    if not table[["revenue", "cost"]].to_numpy().any():
        return None
    blocks: list[Block] = []
    traced = table["cost"].sum()
    if telling.has_revenue and "prepaid goods" in table:  # or what is sold from stock would seem to cost nothing
        table = table.assign(cost=table["cost"] + table["prepaid goods"], margin=table["margin after prepaid"])
    ranking, leaders = "margin" if telling.has_revenue else "cost", []
    subjects = [subject for subject in ("product", "location") if table[subject].nunique() > 1] or ["product"]
    for subject in subjects:
        most = _MOST_ROWS + 5 * (len(subjects) == 1)
        noun, labels = telling.labels(subject, most)
        totals = table.groupby(table[subject].map(labels))[_SUMS].sum().sort_values(ranking, ascending=False)
        leaders.append((totals.index[0], totals[ranking].iloc[0]))
        if subjects == [subject]:
            amounts = with_rest(totals, _MOST_ROWS + 1, plural(noun))[ranking] / telling.scale
            series = Series(f"{ranking} by {noun}", series_colour(0), amounts.tolist())
            blocks.append(Chart(telling.titled(series.name.capitalize()), "bars", list(amounts.index), [series]))
        totals = pd.concat([with_rest(totals, most, plural(noun)), totals.sum().rename("Total").to_frame().T])
        blocks.append(_table(telling, f"By {noun}", noun.capitalize(), totals, has_total=True))
    pairs = table.groupby(["location", "product"])[_SUMS].sum().sort_values("margin")
    losses = pairs[(pairs["margin"] < -0.005) & (pairs["revenue"] > 0)]
    if len(losses) and len(subjects) > 1:
        losses.index = [f"{product} at {location}" for location, product in losses.index]
        blocks.append(_table(telling, "Sold below cost", "", with_rest(losses, _MOST_LOSSES, "sales")))
    total, spent = table[_SUMS].sum(), telling.paid["operating costs"].sum()
    notes = [f"As paid. {telling.money(spent - traced)} of the operating costs is in stock or unallocated. {RULES}"]
    if "prepaid goods" in table:
        prepaid = telling.money(table["prepaid goods"].sum())
        counts = "which counts as a cost on this page alone" if telling.has_revenue else "at no cost here"
        notes.append(f"The deliveries use opening stock and scheduled supply worth {prepaid}, {counts}.")
    blocks.append(Notes(notes, "small"))
    if not telling.has_revenue:
        each = telling.money(total["cost"] / total["quantity"])
        most_dear = listed(name for name, _ in leaders)
        headline = f"Serving demand costs {each} per {telling.unit or 'unit'}. The most goes on {most_dear}."
        return Page("Cost to serve", headline, blocks)
    headline = f"Deliveries earn {telling.money(total['margin'])} over their traced costs"
    name, earned = leaders[0]
    part = f", {earned / total['margin']:.0%} of it from {name}" if 0 < earned < total["margin"] else ""
    return Page("Margins", f"{headline}{part}.", blocks)


def _table(telling: Telling, title: str, heading: str, totals: pd.DataFrame, has_total: bool = False) -> Table:
    unit, figure = telling.unit or "unit", "margin" if telling.has_revenue else "cost"
    per_unit = telling.titled(f"{figure.capitalize()} per {unit}", telling.currency)
    columns: dict[str, list[Cell]] = {
        heading: list(totals.index),
        telling.titled("Delivered", telling.unit): [*figures(totals["quantity"])],
    }
    for name in ("revenue", "cost", "margin") if telling.has_revenue else ("cost",):
        columns[name.capitalize()] = list(map(telling.amount, totals[name]))
    if telling.has_revenue:
        columns["Of revenue"] = list(map(share, totals["margin"], totals["revenue"]))
    columns[per_unit] = [*figures(totals[figure] / totals["quantity"])]
    return Table.of(telling.titled(title), columns, has_total)
