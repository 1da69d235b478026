"""The commands that change a plan, and list how it has changed."""

from argparse import Namespace

from engine import api
from engine.analysis.comparing.horizons import same_periods, shared_periods
from engine.api import Outline, Result
from engine.cli.arguments import options_of
from engine.cli.cases import load, load_checked
from engine.cli.plans import CHANGE_FIELDS, about_plan, checked_answer
from engine.cli.saving import require_case_target, save
from engine.cli.terminal import NO_VALID_PLAN, SUCCESS, Answer, json_of, stop_on_interrupt, tell, tell_findings
from engine.data.findings import CaseError
from engine.runner.cases import check_planned


def edit(arguments: Namespace) -> Answer:
    if not arguments.steps:
        arguments.parser.error("there is nothing to do")
    editor = api.Editor(load(arguments.case))
    for method, words in arguments.steps:
        getattr(editor, method)(*words)
    save(editor.case, arguments.output, editor.result)
    answer = checked_answer(editor.result, editor.case)
    hint = " `tankline complete` re-optimises the quantities around this schedule." * (answer.code == NO_VALID_PLAN)
    answer.lines.append(f"Wrote {arguments.output}.{hint}")
    return answer


def complete(arguments: Namespace) -> Answer:
    case = load(arguments.case)
    require_case_target(arguments.output)
    with stop_on_interrupt() as stop:
        solution = api.complete(case, options_of(arguments).time_limit_s, stop=stop)
    if solution.result is None:
        problem = solution.failure or "No quantities were found that keep every rule with this schedule."
        data = {"status": solution.status, "seconds": solution.seconds, "problems": [problem]}
        return Answer(NO_VALID_PLAN, [f"Status: {solution.status}", problem, "Nothing was written."], data)
    if solution.failure:
        tell(f"error: {solution.failure}")
    save(solution, arguments.output)
    answer = checked_answer(solution.result, solution.case)
    answer.lines.append(f"Wrote {arguments.output}.")
    answer.data |= {"seconds": solution.seconds, "problems": solution.problems}
    return answer


def roll(arguments: Namespace) -> Answer:
    case = load(arguments.case)
    rolled = api.roll_forward(case, arguments.to, extend=arguments.extend)
    result, told = api.check(rolled), tell_findings(rolled.findings)
    save(rolled, arguments.output, result)
    answer = checked_answer(result)
    names = result.problem.calendar.names
    answer.lines.append(f"Wrote {arguments.output}, which runs from {names[0]} to {names[-1]}.")
    if arguments.extend:
        answer.lines.append("The added periods are not planned yet: `tankline repair` or `tankline solve` plans them.")
        # What the plan leaves undone in them is no fault of a plan that was sound.
        answer.code = SUCCESS if check_planned(case).keeps_rules else answer.code
    answer.data |= told
    return answer


def changes(arguments: Namespace) -> Answer:
    if arguments.new is None:
        return _changes_since_publication(arguments)
    old, new = map(load_checked, (arguments.case, arguments.new))
    calendars, name = (old.problem.calendar, new.problem.calendar), new.problem.objective.name
    is_comparable = same_periods(*calendars)
    same = f"The schedule is the same{'' if is_comparable else ' in the periods that both plans have'}."
    none = same if shared_periods(*calendars) else "The plans have no period in common, so nothing is compared."
    answer = _listed_changes(old, new, none)
    if not is_comparable:
        answer.lines.append(f"The plans cover different periods, so their {name} is not compared.")
    elif old.problem.objective.name != name:
        answer.lines.append("The plans have different objectives, so those are not compared.")
    else:
        answer.lines.append(f"The {name} was {old.objective:,.2f}, and is {new.objective:,.2f}.")
    return answer


def _changes_since_publication(arguments: Namespace) -> Answer:
    case = load(arguments.case)
    if (published := api.published_plan(case)) is None:
        raise CaseError("The case has no published plan. Name the case with the new plan too, or `tankline publish`.")
    result, none = check_planned(case), f"Nothing has changed since the plan was published, at {published.issued}."
    if not shared_periods(published.calendar, result.problem.calendar):
        none = "The published plan has none of these periods, so nothing is compared."
    return _listed_changes(published, result, none)


def _listed_changes(old: Result | Outline, new: Result, if_none: str) -> Answer:
    changes = api.changes(old, new)
    lines = [change.message for change in changes] or [if_none]
    return about_plan(new, lines, {"changes": json_of(changes, *CHANGE_FIELDS)})
