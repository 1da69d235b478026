"""Profit and loss by year."""

from engine.analysis.colours import series_colour
from engine.analysis.investments import book_value
from engine.analysis.reports.margins import working_capital
from engine.analysis.wording import listed
from engine.data.schema import ACCOUNTS
from engine.files.pack.document import TONES, Block, Chart, Notes, Page, Row, Series, Table
from engine.studies.pack.telling import ACCOUNT_NAMES, Telling


def page(telling: Telling) -> Page | None:
    paid = telling.paid
    if not paid.to_numpy().any():
        return None
    costs = sorted((name for name in paid if name in ACCOUNTS[1:]), key=lambda name: -paid[name].sum())
    blocks: list[Block] = [_table(telling, costs), Notes(_notes(telling), "small")]
    over_time = paid.groupby(telling.spans(26), sort=False).sum() / telling.scale
    if costs and len(over_time) > 1:
        series = [Series(ACCOUNT_NAMES[n], series_colour(at), over_time[n].tolist()) for at, n in enumerate(costs)]
        line = Series("Revenue", TONES["plain"], over_time["revenue"].tolist()) if telling.has_revenue else None
        title = telling.titled("Revenue and operating costs" if line else "Operating costs")
        blocks.append(Chart(title, "columns", list(over_time.index), series, line))
    return Page("Profit and loss" if telling.has_revenue else "Costs", _headline(telling, costs), blocks)


def _headline(telling: Telling, costs: list[str]) -> str:
    total = telling.paid.sum()
    spent, left = total["operating costs"], total["operating result"]
    if telling.has_revenue:
        outcome = f"an operating {'result' if left >= 0 else 'loss'} of {telling.money(abs(left))}"
        return f"Revenue of {telling.money(total['revenue'])} leaves {outcome}."
    largest = f", {total[costs[0]] / spent:.0%} of it for {ACCOUNT_NAMES[costs[0]].lower()}" if spent > 0 else ""
    return f"Operations cost {telling.money(spent)}{largest}."


def _table(telling: Telling, costs: list[str]) -> Table:
    paid, years = telling.paid, telling.spans(10, of_years=True)
    is_one_year = len(set(years.values())) == 1
    spans = telling.spans(7) if is_one_year else years
    columns = paid.groupby(spans, sort=False).sum()
    held = working_capital(telling.result).set_index("period")["working capital"].groupby(spans, sort=False).last()
    parts = list(columns.index) if len(columns) > 1 else []

    def row(name: str, column: str, is_total: bool = False) -> Row:
        return Row([name, *map(telling.amount, (*columns[column][parts], paid[column].sum()))], is_total)

    rows = [row("Revenue", "revenue", True)] * telling.has_revenue
    rows += [*(row(ACCOUNT_NAMES[name], name) for name in costs), row("Operating costs", "operating costs", True)]
    rows += [row("Operating result", "operating result", True)] * telling.has_revenue
    if paid["invested"].any():
        rows += [row("Invested", "invested"), row("Cash flow", "cash flow", True)]
    if held.any() and not {"purchase", "production"}.isdisjoint(costs):  # else nothing gives the goods a price
        rows.append(Row(["Working capital at the end", *map(telling.amount, (*held[parts], held.iloc[-1]))]))
    return Table(telling.titled("As paid, not discounted"), ["", *parts, "Total"], rows)


def _notes(telling: Telling) -> list[str]:
    result, problem = telling.result, telling.problem
    rate, penalty, credit = problem.case.setting("discount rate"), result.accounts["penalty"], book_value(result)
    ways = [f"is discounted at {100 * rate:g}% a year"] * bool(rate)
    ways += [f"counts {telling.money(penalty)} of penalties (not real money)"] * bool(penalty > 0.005)
    if credit and "design" in problem.objective.weights:
        ways.append(f"credits {telling.money(credit)} of book value at the end")
    name = problem.objective.name
    ways += ["leaves out fixed costs and investments"] * (name == "margin")
    notes = [f"The {name} on the first page {listed(ways, 4)}."] if ways and problem.objective.counts_costs else []
    if problem.tanks.opening.any() or len(problem.case["Supply"]):
        notes.append("Opening stock and scheduled supply count as paid for, so using them up costs nothing here.")
    return notes
