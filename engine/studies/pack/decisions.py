"""The first page: what the plan decides, what that is worth, and how far it can be relied on."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from engine.analysis.investments import refund_warnings
from engine.analysis.reports.money import investments
from engine.analysis.reports.shipping import voyages
from engine.analysis.service import owed_misses, service_level
from engine.analysis.soft_limits import in_brief, passed_limits, soft_limits
from engine.analysis.wording import capitalised, counted, listed
from engine.data.case import Case
from engine.data.fingerprint import is_out_of_date
from engine.files.pack.document import Block, Card, Cards, Figure, Notes, Page, Row, Table
from engine.runner.proof import bound_note, proof_of
from engine.studies.business_case import has_investments
from engine.studies.business_case.answer import BusinessCase, BusinessCases
from engine.studies.pack.telling import Telling, duration, figures, percent, rounded, with_rest

if TYPE_CHECKING:
    from engine.analysis.bottlenecks import Bottleneck

_MOST_DECLINED, _MOST_VESSELS = 5, 7
_VERBS = {"open": "opens", "close": "closes", "buy": "buys"}


def page(telling: Telling, case: Case, valued: BusinessCases | None, bottlenecks: list["Bottleneck"]) -> Page:
    taken: dict[str, tuple[str, float]] = {}  # when each decision is first taken, and all that it costs
    for row in investments(telling.result).itertuples():
        decision = f"{row.action} {row.location if row.action == 'buy' else row.reactor}"
        when, cost = taken.get(decision, (row.period, 0.0))
        taken[decision] = when, cost + row.cost
    blocks = [Cards(list(_cards(telling))), *_standing(telling, case), *_investments(telling, taken, valued)]
    if rows := list(_operations(telling)):
        headings = ["Decision", "Effect", telling.titled("Amount")]
        blocks.append(Table("In operations, the plan decides to", headings, rows))
    if telling.problem.vessels and not taken:
        blocks.append(_fleet(telling))
    if bottlenecks:
        blocks.append(Notes([f"{each.message}." for each in bottlenecks], title="Where more room would pay"))
    return Page("Decisions", _headline(telling, list(taken)), blocks)


def _headline(telling: Telling, taken: list[str]) -> str:
    result, name = telling.result, telling.problem.objective.name
    worth = telling.worth(abs(result.objective))
    if name in ("profit", "margin"):
        gives = f"makes a {name if result.objective >= 0 else 'loss'} of {worth}"
    else:
        gives = f"costs {telling.worth(result.objective)}" if name == "cost" else f"gives a {name} of {worth}"
    subjects = {verb: [d.partition(" ")[2] for d in taken if d.startswith(action)] for action, verb in _VERBS.items()}
    steps = [f"{verb} {listed(names)}" for verb, names in subjects.items() if names]
    steps += ["invests nothing"] * (not steps and has_investments(telling.problem))
    if not steps and (level := service_level(result)) is not None:
        steps.append(f"delivers {percent(level)} of what is owed on time")
    return f"The plan {listed([*steps, gives], 4)}."


def _cards(telling: Telling) -> Iterator[Card]:
    result, problem, paid = telling.result, telling.problem, telling.paid.sum()

    def card(label: str, amount: float, unit: str, *remarks: str) -> Card:
        figure, _, multiple = rounded(amount).partition(" ")
        return Card(label, figure, ", ".join(filter(None, (f"{multiple} {unit}".strip(), *remarks))))

    remarks = ["discounted"] * bool(telling.counts_money and problem.case.setting("discount rate"))
    remarks += ["with penalties"] * bool(problem.objective.counts_costs and result.accounts["penalty"] > 0.005)
    unit = telling.currency if telling.counts_money else telling.unit
    yield card(problem.objective.name.capitalize(), result.objective, unit, *remarks)
    for name in ("revenue", "operating costs", "invested"):
        repeats_objective = name == "operating costs" and abs(paid[name] - result.objective) < 0.005
        if paid[name] and not repeats_objective:
            yield card(name.capitalize(), paid[name], telling.currency)
    if (level := service_level(result)) is not None:
        yield Card("On time", percent(level), "of what is owed")


def _standing(telling: Telling, case: Case) -> Iterator[Notes]:
    result, passed = telling.result, passed_limits(telling.result)
    if is_out_of_date(case):
        yield Notes(["The case has changed since this plan was made. Solve it again before you rely on it."], "bad")
    if result.breaches:
        yield Notes([f"The plan breaks {counted(len(result.breaches), 'rule')}, and can't be run as it is."], "bad")
    if passed:
        yield Notes([f"The plan passes {soft_limits(passed)}: {in_brief(passed)}. See Stock and risks."], "warning")
    elif result.keeps_rules:
        yield Notes(["The plan keeps every rule and limit."], "good")
    proof = proof_of(case, result)
    if proof and proof.bound is not None and result.keeps_rules:
        room = abs(proof.bound - result.objective)
        gap = f" ({proof.gap:.2%})" if proof.gap else ""
        far = f"No plan can be more than {telling.worth(room)}{gap} better." if room > 0.005 else "No plan is better."
        yield Notes([f"{far} {bound_note(result.problem, proof.bound)}".rstrip()])
    elif result.keeps_rules:
        yield Notes(["How much better another plan could be is not known."])


def _investments(
    telling: Telling, taken: dict[str, tuple[str, float]], valued: BusinessCases | None
) -> Iterator[Block]:
    cases = {each.decision: each for each in (valued.cases if valued else ())}
    declined = [each for each in cases.values() if each.decision not in taken]
    shown = [*taken, *(each.decision for each in declined[:_MOST_DECLINED])]
    rows, is_valued = [], any(each.flows for each in cases.values())
    for decision in shown:
        each = cases.get(decision, BusinessCase(decision, True))
        when, cost = taken.get(decision, ("no", each.spending))
        cells = [capitalised(decision), when, telling.amount(cost)]
        rows.append(Row(cells + _worth(telling, each) * is_valued))
    if rows:
        worth = ["Net present value", "At least", "At most", "Return a year", "Pays back in"] * is_valued
        yield Table(telling.titled("Investments"), ["Decision", "In this plan", "Spending", *worth], rows)
    warnings = [each.refund_warning for each in cases.values() if each.refund_warning]
    warnings = warnings if cases else refund_warnings(telling.result)
    shown_cases = [cases[decision] for decision in shown if decision in cases]
    for each in shown_cases:
        if each.note:
            warnings.append(f"To {each.decision}: {each.note}")
        if each.flows and each.is_taken != (each.decision in taken):
            choice = f"would {each.decision}" if each.is_taken else f"would not {each.decision}"
            warnings.append(f"A better plan than this one was found, which {choice}")
    if close := [f"whether to {each.decision}" for each in shown_cases if each.flows and each.is_close]:
        warnings.append(f"Too close to call without a longer solve: {listed(close, 4)}")
    if warnings:
        yield Notes([f"{warning}." for warning in warnings], "warning")
    others = [each for each in cases.values() if each.instead and each.decision in shown]
    if others:  # what it spares is a part of its worth, and may leave it no outlay to have a return on
        yield Notes([f"If it didn't {each.decision}, the plan would {each.instead}." for each in others])
    if is_valued:
        more = f" {len(declined) - _MOST_DECLINED} more are declined." * (len(declined) > _MOST_DECLINED)
        how = "Each is valued by the best plan found with it against the best found without it."
        yield Notes([how + more], "small")
    elif not cases and has_investments(telling.problem):
        yield Notes(["The investments have not been valued, which takes a solve for each."], "small")


def _worth(telling: Telling, each: BusinessCase) -> list[str | Figure | None]:
    if (flows := each.flows) is None:
        return [None] * 5
    rate, years = flows.internal_rate, flows.payback_years
    return [
        *map(telling.amount, (flows.net_present_value, each.low, each.high)),
        None if rate is None else Figure(rate, 1, is_share=True),
        "not by the end" if years is None else duration(max(round(365 * years), 1)) if years else "at once",
    ]


def _operations(telling: Telling) -> Iterator[Row]:
    result, plan, paid = telling.result, telling.result.plan, telling.paid.sum()
    quantity, (_, late, lost) = telling.quantity, owed_misses(result)
    sold, made = float((result.on_time + result.late).sum()), result.measures["made"]
    bought, shipped = (sum(row.quantity for row in rows) for rows in (plan.purchases, plan.shipments))
    changes, voyages = len(result.changeovers), len(result.sailings)
    vessels = len({sailing.voyage.vessel for sailing in result.sailings})
    fleet = f"{vessels} of {counted(len(telling.problem.vessels), 'vessel')}"
    for extent, decision, account in (
        (sold, f"Deliver {quantity(sold)}", "revenue"),
        (made, f"Make {quantity(made)}", "production"),
        (changes, f"Change modes {counted(changes, 'time')}", "changeover"),
        (bought, f"Buy {quantity(bought)}", "purchase"),
        (shipped, f"Ship {quantity(shipped)} on lanes", "transport"),
        (voyages, f"Sail {counted(voyages, 'voyage')} with {fleet}", "voyage"),
        (late.sum() + lost.sum(), _misses(telling, late.sum(), lost.sum()), "shortage"),
    ):
        if extent > 1e-4 and ((amount := paid.get(account)) or account != "revenue"):
            effect = ("earns" if account == "revenue" else "costs") if amount else None
            yield Row([decision, effect, telling.amount(amount or None)])
    if missed := float(lost @ telling.problem.orders.price):
        yield Row(["Give up the sales of what is not delivered", "forgoes", telling.amount(missed)])


def _misses(telling: Telling, late: float, lost: float) -> str:
    parts = [f"deliver {telling.quantity(late)} late"] * bool(late)
    parts += [f"leave {telling.quantity(lost)} of owed demand unserved"] * bool(lost)
    return capitalised(" and ".join(parts))


def _fleet(telling: Telling) -> Table:
    sailed, vessels = voyages(telling.result).groupby("vessel"), telling.problem.vessels
    table = sailed[["loaded", "cost"]].sum().assign(voyages=sailed.size()).reindex([each.name for each in vessels])
    days = telling.problem.calendar.horizon_days
    table = table.fillna(0).assign(hire=[each.hire_per_day * days for each in vessels])
    table = with_rest(table, _MOST_VESSELS, "vessels")
    columns = {
        "Vessel": table.index,
        "Voyages": figures(table["voyages"]),
        telling.titled("Loaded", telling.unit): figures(table["loaded"]),
        "Voyage costs": map(telling.amount, table["cost"]),
        "Hire": map(telling.amount, table["hire"]),
    }
    return Table.of(telling.titled("The fleet"), columns)
