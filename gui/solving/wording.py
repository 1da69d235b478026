"""A solve's standing in plain words."""

from engine import api
from engine.api import passed_limits
from engine.front.plans import OBJECTIVE_BY_NAME, in_brief, soft_limits, standing
from gui.document import Document


def objective_of(document: Document) -> str:
    name = document.problem.objective.name if document.problem else document.case.setting("objective")
    return name if name in OBJECTIVE_BY_NAME else "cost"


def progress_text(document: Document, solution: api.Solution | None) -> str:
    if solution is None or solution.objective is None:
        is_infeasible = solution is not None and solution.status == "infeasible"
        return "Looking for the plan that breaks least" if is_infeasible else "Looking for a first plan"
    return standing(document.case, objective_of(document), solution.objective, solution.bound)


def verdict(document: Document, solution: api.Solution) -> tuple[str, str]:
    """A headline, and what else there is to know."""
    took = f"{solution.seconds:.1f} s" if solution.seconds < 10 else f"{solution.seconds:,.0f} s"
    notes = [solution.failure or (f"Stopped after {took}." if solution.stopped else f"The solve took {took}.")]
    notes += solution.notes
    if solution.status == "infeasible":
        if solution.least_breaking is not None:
            notes.append("The result pages show the plan that breaks least. Relax these limits to make it valid:")
        return "No plan can keep every rule", " ".join(notes)
    if solution.objective is None:
        notes.append("" if solution.failure else "That doesn't mean that there is none: allow more time.")
        return "No plan was found", " ".join(notes).strip()
    if solution.result is not None and (passes := passing(solution.result)):
        notes.insert(0, passes)
    if solution.failure or solution.stopped:
        notes.append("The best plan so far is kept.")
    if solution.bound is None and solution.status == "optimal":
        notes.append("No plan is better once the cost per change is counted.")
    elif solution.bound is None:
        notes.append("How near it is to the best possible isn't known.")
    elif solution.status == "feasible":
        notes.append("Solve again to go on from this plan.")
    return progress_text(document, solution), " ".join([*notes, solution.bound_note]).strip()


def plan_text(document: Document) -> str:
    """The document's plan, for the status bar."""
    result = document.result
    if result is None:
        return "No plan yet" if not document.case.has_plan else ""
    if document.out_of_date:
        return "The plan is out of date"
    if not result.keeps_rules:
        return f"The plan breaks {len(result.breaches):,} of the rules"
    text = standing(document.case, result.problem.objective.name, result.objective, document.bound)
    return f"{in_brief(passed)}. {text}" if (passed := passed_limits(result)) else text


def passing(result: api.Result) -> str:
    """Empty if the plan passes no soft limit."""
    passed = passed_limits(result)
    return f"This plan passes {soft_limits(passed)}: {in_brief(passed)}." if passed else ""
