"""Having formulas follow. The calculator loads slowly, and only a case from a file needs it."""

from engine.data.case import Case


def recalculate(case: Case) -> Case:
    """The case with the values that its workbook's formulas give after its edits. Other calls do this themselves."""
    if case.source is None:
        return case
    from engine.files.calculation.following import recalculated

    return recalculated(case)


def continued(case: Case) -> Case:
    """For a new case that is made from a file's, as by rolling forward. Saving it keeps the planner's own work."""
    if case.source is None:
        return case
    from engine.files.calculation.following import held

    return held(case)
