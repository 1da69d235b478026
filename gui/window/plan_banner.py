"""What the planner has to know about the plan before trusting the page below."""

from engine.front.plans import amount_text
from gui.common.widgets import Banner, Offer
from gui.document import Document
from gui.solving.controller import SolveController
from gui.solving.wording import passing


class PlanBanner(Banner):
    def __init__(self, document: Document, solver: SolveController) -> None:
        super().__init__("warning")
        self._document, self._solver = document, solver
        self._is_wanted = False
        for signal in (document.result_changed, solver.started, solver.ended):
            signal.connect(self._update)

    def set_wanted(self, is_wanted: bool) -> None:
        """It belongs above the plan's pages alone."""
        self._is_wanted = is_wanted
        self._update()

    def _update(self) -> None:
        role, text, offers = self._news() if self._is_wanted else ("note", "", [])
        self.set_role(role)
        self.say(text, *offers)

    def _news(self) -> tuple[str, str, list[Offer]]:
        document, solver, result = self._document, self._solver, self._document.result
        again: list[Offer] = [] if solver.is_running else [("Solve again", document.solve_requested.emit)]
        mend: list[Offer] = [] if solver.is_running else [("Repair", document.repair_requested.emit), *again]
        if solver.is_running and solver.is_repair:
            return "note", "Repairing the plan…", []
        if document.out_of_date:
            made_for = document.case.setting("plan scenario") or ""
            if made_for.casefold() != document.scenario.casefold():
                cause = f"it was made for {f'the scenario {made_for}' if made_for else 'the base case'}"
            else:
                cause = "its inputs have changed since it was made"
            figures = "the inputs as they are now" if document.problem else "the last inputs without errors"
            return "warning", f"This plan is out of date: {cause}. Its figures are for {figures}.", mend
        if result is not None and not result.keeps_rules and document.is_least_breaking:
            text = "No plan can keep every rule. This is the plan that breaks least: it can't be carried out as it is."
            return "alarm", text, [("Limits to relax", lambda: document.show_page("Explain"))]
        if result is not None and not result.keeps_rules:
            return "warning", f"This plan can't be carried out as it is: {result.breaches[0].message}.", mend
        if result is not None and (offer := solver.way_within_limits):
            text = passing(result)
            if solver.offers_plan_within_limits and solver.solution and (clean := solver.solution.within_limits):
                name = clean.problem.objective.name
                text += (
                    f" The best found within all limits has {name} {amount_text(document.case, name, clean.objective)}."
                )
            elif solver.sought_within_limits:
                text += " The last solve found no plan within all limits."
            return "warning", text, [offer]
        return "note", "", []
