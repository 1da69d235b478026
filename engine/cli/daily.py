"""The commands of the scheduler's day."""

from argparse import Namespace
from typing import Any

from engine import api
from engine.analysis.promise import Enquiry, in_words, replan_words
from engine.api import Offer, Outline, Result, Solution
from engine.cli.arguments import options_of
from engine.cli.cases import load
from engine.cli.plans import CHANGE_FIELDS, checked_answer
from engine.cli.saving import require_case_target, save
from engine.cli.terminal import NO_VALID_PLAN, Answer, json_of, listed, stop_on_interrupt, tell, tell_findings
from engine.data.findings import CaseError
from engine.runner.cases import check_planned
from engine.runner.promising import promise_apart, standing
from engine.runner.solving import analyst


def start_day(arguments: Namespace) -> Answer:
    case, options = load(arguments.case), options_of(arguments)
    require_case_target(arguments.output)
    with stop_on_interrupt() as stop:
        morning = api.start_day(case, arguments.to, options, files=arguments.file, stop=stop)
    told = tell_findings(morning.findings)
    if morning.solution is None:
        raise CaseError(morning.findings)
    answer = _repaired(morning.solution, api.published_plan(case))
    save(morning.case, arguments.output, morning.solution.result)
    answer.lines = [*morning.done, *answer.lines, f"Wrote {arguments.output}."]
    answer.data |= told | {"done": morning.done}
    return answer


def repair(arguments: Namespace) -> Answer:
    case = load(arguments.case)
    require_case_target(arguments.output)
    with stop_on_interrupt() as stop:
        solution = api.repair(case, options_of(arguments), stop=stop)
    answer = _repaired(solution, standing(case))
    if solution.result is not None:
        save(solution, arguments.output)
    answer.lines.append(f"Wrote {arguments.output}." if solution.result else "Nothing was written.")
    return answer


def _repaired(solution: Solution, old: Result | Outline | None) -> Answer:
    if solution.failure:
        tell(f"error: {solution.failure}")
    if solution.result is None:
        lines = [f"Status: {solution.status}", *listed("These are the limits to relax:", solution.problems)]
        return Answer(NO_VALID_PLAN, lines, {"status": solution.status, "problems": solution.problems})
    answer = checked_answer(solution.result, solution.case)
    answer.data["seconds"] = solution.seconds
    _add_changes(answer, "Changes:", old, solution.result)
    return answer


def _add_changes(answer: Answer, title: str, old: Result | Outline | None, new: Result) -> None:
    changes = api.changes(old, new) if old else []
    answer.lines += listed(title, [change.message for change in changes])
    answer.data["changes"] = json_of(changes, *CHANGE_FIELDS)


def publish(arguments: Namespace) -> Answer:
    case = load(arguments.case)
    result, before = check_planned(case), api.published_plan(case)
    answer = checked_answer(result, case)
    if not result.keeps_rules:
        answer.lines.append("A plan that breaks rules isn't published. `tankline repair` mends it.")
        return answer
    save(api.publish(case, result=result), arguments.output, result)
    _add_changes(answer, "Changes since it was last published:", before, result)
    answer.lines.append(f"Wrote {arguments.output}, with this plan as the published one.")
    return answer


def actuals(arguments: Namespace) -> Answer:
    answer, table = Answer(), api.actuals(load(arguments.case))
    answer.add_table("Actuals", table)
    answer.lines = answer.lines or ["No actual stock or production is known."]
    return answer


def promise_order(arguments: Namespace) -> Answer:
    with analyst() as child:  # a solver's own output must stay out of the JSON
        case = api.recalculate(load(arguments.case))
        now = standing(case)
        enquiry = Enquiry.of(now.problem, arguments.location, arguments.product, arguments.quantity, arguments.period)
        if arguments.output:
            require_case_target(arguments.output)
        try:
            promise = promise_apart(child, now, enquiry)
        except CaseError as error:
            if now.keeps_rules:
                raise
            answer = checked_answer(now)
            answer.lines.append(str(error))
            answer.data |= dict.fromkeys(("free quantity", "free period")) | _offer_data(None)
            return answer
    answer, offer = checked_answer(now), promise.offer
    answer.code, answer.lines = 0, in_words(promise, now) + _sufferers(promise.cheapest)
    answer.lines += ["The plan breaks rules, so this is for its schedule with the best flows."] * (not now.keeps_rules)
    answer.data |= {
        "free quantity": promise.free_quantity,
        "free period": promise.free_period,
        **_offer_data(promise.cheapest),
        "free cost": promise.harmless and promise.harmless.cost,
        "free quantity within limits": promise.free_within_limits,
        "next free period": promise.next_free_period,
        "is exact": promise.is_exact,
    }
    if arguments.replan:
        offer = api.replan_with(case, enquiry)
        answer.lines += [replan_words(offer, now), *_sufferers(offer)]
        answer.lines += listed("Changes:", [change.message for change in offer.changes] if offer else [])
        answer.data["replan"] = offer and _offer_data(offer) | {"changes": [one.message for one in offer.changes]}
    if arguments.output and offer is None:
        answer.code = NO_VALID_PLAN
        answer.lines.append("Nothing was written." + " --replan lets the schedule change." * (not arguments.replan))
    elif arguments.output and offer:
        save(api.accept(case, enquiry, offer, price=arguments.price, name=arguments.name), arguments.output)
        answer.lines.append(f"Wrote {arguments.output}, with the order accepted.")
    return answer


def _sufferers(offer: Offer | None) -> list[str]:
    if offer is None:
        return []
    suffering = listed("Who would suffer:", [setback.message for setback in offer.suffering])
    return suffering + listed("Soft limits that it would pass further:", offer.passed)


def _offer_data(offer: Offer | None) -> dict[str, Any]:
    names = ("message", "location", "product", "category", "reference", "period", "later", "less")
    return {"cost": offer and offer.cost, "would suffer": json_of(offer.suffering if offer else [], *names)}
