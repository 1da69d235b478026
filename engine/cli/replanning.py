"""The commands that change a plan, and list how it has changed."""

from argparse import Action, Namespace
from pathlib import Path
from typing import Any

from engine.cli.arguments import Commands, Parser, add_command, add_output, add_time_limit, options_of
from engine.cli.cases import load, load_checked
from engine.cli.saving import require_case_target, save
from engine.cli.terminal import (
    NO_VALID_PLAN,
    SUCCESS,
    Answer,
    about_plan,
    checked_answer,
    json_of,
    stop_on_interrupt,
    tell,
    tell_findings,
)
from engine.data.findings import CaseError

_TIMES = """\
WHEN, FIRST and LAST are each a period's name, a date as YYYY-MM-DD, or a day as "day 12". WHEN is any time
during the run or voyage that is meant. Options can be repeated, and are applied in their order."""

# Each option is the method of that name of api.Editor. A word in brackets may be left out.
_EDITS = {
    "add-run": ("REACTOR MODE FIRST LAST", "run the mode then, in place of what ran"),
    "delete-run": ("REACTOR MODE WHEN", "take a run out"),
    "resize-run": ("REACTOR MODE WHEN FIRST LAST", "give a run a new start and end"),
    "move-run": ("REACTOR MODE WHEN FIRST [NEW_REACTOR]", "start a run at another time, or on another reactor"),
    "change-mode": ("REACTOR MODE WHEN NEW_MODE", "give a run another mode"),
    "set-rate": ("REACTOR MODE WHEN RATE", "give a run a rate a day, between those of its recipes"),
    "set-recipe": ("REACTOR MODE WHEN RECIPE", 'give a run one recipe, or shares as "A=60; B=40"'),
    "unit-down": ("REACTOR FIRST LAST [NOTE]", "add an outage, in which the reactor makes nothing"),
    "delay": ("REACTOR WHEN DAYS", "delay all that the reactor does from then on; REACTOR may be all"),
    "add-switch": ("TANK PRODUCT WHEN", "switch a tank of the farm to another product"),
    "move-switch": ("TANK WHEN NEW_WHEN", "make a tank's switch at another time"),
    "delete-switch": ("TANK WHEN", "take a switch out"),
    "move-voyage": ("VESSEL WHEN FIRST [NEW_VESSEL]", "start a voyage on another day, or with another vessel"),
    "add-voyage": (
        "VESSEL ROUTE FIRST [CARGO]",
        'book a voyage on a route or "A > B", with a cargo as "Pulp=400; Fluff=50"',
    ),
    "set-cargo": ("VESSEL WHEN PORT PRODUCT QUANTITY", "change what a voyage handles at a port; its other end follows"),
    "delay-voyage": ("VESSEL WHEN DAYS [PORT]", "delay a voyage, or its calls from a port on; later voyages follow"),
    "delete-voyage": ("VESSEL WHEN", "take a voyage out"),
}
_PINS = {
    "until": ("PERIOD_OR_DATE", "pin the whole schedule to the end of this period or date"),
    "run": ("REACTOR MODE WHEN", "pin a run"),
    "voyage": ("VESSEL WHEN", "pin a voyage"),
    "switch": ("TANK WHEN", "pin a tank's switch"),
    "unpin-switch": ("TANK WHEN", "free a switch"),
    "unpin-run": ("REACTOR MODE WHEN", "free a run"),
    "unpin-voyage": ("VESSEL WHEN", "free a voyage"),
    "unpin-all": ("", "remove every pin"),
}
CHANGE_FIELDS = ("message", "kind", "subject")


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "edit", _edit, "add, move, resize or delete runs and voyages")
    _add_steps(parser, _EDITS)

    parser = add_command(commands, "complete", _complete, "keep the schedule, and re-optimise quantities and flows")
    add_output(parser, "gets the case with the completed plan")
    add_time_limit(parser)

    parser = add_command(commands, "pin", _edit, "pin runs, voyages, or everything up to a date")
    _add_steps(parser, _PINS, "pin_")

    parser = add_command(commands, "roll", _roll, "start the case later, in the state that the plan reaches")
    parser.add_argument("--to", metavar="PERIOD_OR_DATE", required=True, help="the new first period, by name or date")
    parser.add_argument("--extend", action="store_true", help="add as many periods at the end as are dropped")
    add_output(parser, "gets the new case, with the rest of the plan; may be CASE")

    parser = add_command(commands, "changes", _changes, "list how two plans differ", case="OLD")
    without = "without it, OLD's plan is set against its published one"
    parser.add_argument("new", metavar="NEW", type=Path, nargs="?", help=f"the case with the new plan; {without}")


def _add_steps(parser: Parser, steps: dict[str, tuple[str, str]], prefix: str = "") -> None:
    add_output(parser, "gets the changed case")
    parser.epilog = _TIMES
    parser.set_defaults(steps=(), parser=parser)
    for name, (words, help) in steps.items():
        method = ("" if name.startswith("unpin") else prefix) + name.replace("-", "_")
        parser.add_argument(f"--{name}", action=_Step, const=method, nargs="*", metavar=words, help=help)


class _Step(Action):
    def __call__(self, parser: Any, namespace: Namespace, values: Any, option: str | None = None) -> None:
        words = str(self.metavar).split()
        if not sum("[" not in word for word in words) <= len(values) <= len(words):
            parser.error(f"{option} takes {self.metavar or 'no words'}")
        namespace.steps += ((self.const, values),)


def _edit(arguments: Namespace) -> Answer:
    from engine import api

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


def _complete(arguments: Namespace) -> Answer:
    from engine import api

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


def _roll(arguments: Namespace) -> Answer:
    from engine import api
    from engine.runner.cases import check_planned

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


def _changes(arguments: Namespace) -> Answer:
    from engine.analysis.comparing.horizons import same_periods, shared_periods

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
    from engine import api
    from engine.analysis.comparing.horizons import shared_periods
    from engine.runner.cases import check_planned

    case = load(arguments.case)
    if (published := api.published_plan(case)) is None:
        raise CaseError("The case has no published plan. Name the case with the new plan too, or `tankline publish`.")
    result, none = check_planned(case), f"Nothing has changed since the plan was published, at {published.issued}."
    if not shared_periods(published.calendar, result.problem.calendar):
        none = "The published plan has none of these periods, so nothing is compared."
    return _listed_changes(published, result, none)


def _listed_changes(old: Any, new: Any, if_none: str) -> Answer:
    from engine import api

    changes = api.changes(old, new)
    lines = [change.message for change in changes] or [if_none]
    return about_plan(new, lines, {"changes": json_of(changes, *CHANGE_FIELDS)})
