"""The scenarios side by side."""

from engine.analysis.colours import series_colour
from engine.analysis.wording import capitalised, counted, listed
from engine.files.pack.document import Block, Cell, Chart, Figure, Notes, Page, Row, Series, Table
from engine.methods.options import Options
from engine.problem.objective import OBJECTIVE_BY_NAME
from engine.studies.comparison import Comparison, differ_surely, why_no_plan
from engine.studies.pack.telling import ACCOUNT_NAMES, Telling, figures, share
from engine.studies.run import Run
from engine.studies.tables import design_decisions

_SIDE_BY_SIDE = 6


def page(telling: Telling, names: list[str], compared: Comparison | None, options: Options) -> Page | None:
    if not names:
        return None
    comparable = compared.comparable if compared else []
    runs = [run for run in comparable if run.objective_name == comparable[0].objective_name]
    left_out = [f"{run.name} {_why_not(run)}." for run in (compared.runs if compared else ()) if run not in runs]
    if not runs:
        lines = left_out or [f"They are {listed(names, 12)}."]
        headline = f"The case has {counted(len(names), 'scenario')}, with no result here."
        return Page("Scenarios", headline, [Notes(lines)])
    base, name = runs[0], runs[0].objective_name
    is_money = OBJECTIVE_BY_NAME[name].counts_money
    scale, unit, say = (telling.scale, None, telling.money) if is_money else (1, telling.unit, telling.quantity)
    values = [run.objective or 0.0 for run in runs]
    blocks: list[Block] = []
    for start in range(0, max(len(runs) - 1, 1), _SIDE_BY_SIDE):
        blocks.append(_table(telling, [base, *runs[start + 1 :][:_SIDE_BY_SIDE]], is_money))
    if runs[1:]:
        changes = Series(name, series_colour(0), [(value - values[0]) / scale for value in values[1:]])
        title = telling.titled(f"Change in {name} from {base.name}", unit)
        blocks.append(Chart(title, "bars", [run.name for run in runs[1:]], [changes]))
    if close := [run.name for run in runs[1:] if run.objective != base.objective and not differ_surely(base, run)]:
        left_out.append(f"Too close to {base.name} to call without a longer solve: {listed(close, 8)}.")
    how = f"Each was solved for up to {options.time_limit_s:g} s and makes its own decisions, so the figures may differ"
    discounted = " Money is discounted." * bool(telling.problem.case.setting("discount rate"))
    blocks += [
        Notes(left_out, "warning"),
        Notes([f"{how} from those of the plan on the other pages.{discounted}"], "small"),
    ]
    low, high = (runs[values.index(end(values))] for end in (min, max))
    span = f"runs from {say(min(values))} ({low.name}) to {say(max(values))} ({high.name})"
    return Page("Scenarios", f"The {name} {span if low is not high else f'is {say(values[0])}'}.", blocks)


def _why_not(run: Run) -> str:
    if run.is_result:
        return "has other periods or another objective, so it is not compared"
    if run.state != "finished":
        return "failed" if run.state == "failed" else "was stopped before it had a plan"
    return why_no_plan(run)


def _table(telling: Telling, runs: list[Run], is_money: bool) -> Table:
    values = [run.objective or 0.0 for run in runs]
    objective: list[Cell] = list(map(telling.amount, values)) if is_money else [*figures(values)]
    name = runs[0].objective_name.capitalize()
    is_refunded = bool(telling.problem.case.setting("depreciation years"))
    labels = ACCOUNT_NAMES | ({"design": "Investments, less book value"} if is_refunded else {})
    rows = [
        Row([label, *(telling.amount(run.accounts[account]) for run in runs)])
        for account, label in labels.items()
        if any(run.accounts[account] for run in runs)
    ]
    rows.append(Row([name if is_money else telling.titled(name, telling.unit), *objective], is_total=True))
    gaps = [None if run.gap is None else Figure(run.gap, 1, is_share=True) for run in runs]
    rows.append(Row(["Could be better by at most", *gaps]))
    if any(run.service["owed"] for run in runs):
        rows.append(Row(["On time", *(share(run.service["owed and on time"], run.service["owed"]) for run in runs)]))
    if any(run.soft_limits for run in runs):
        rows.append(Row(["Soft limits passed", *figures(len(run.soft_limits) for run in runs)]))
    for decision, periods in design_decisions(runs).items():
        rows.append(Row([capitalised(decision), *(own[0] if own else "no" for own in periods)]))
    return Table(telling.titled("Side by side"), ["", *(run.name for run in runs)], rows)
