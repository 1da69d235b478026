"""Solving a case, and what is known about its plan."""

from engine.analysis.clock import now, today_in
from engine.analysis.colours import SERIES, natural_order
from engine.analysis.comparing.published import PUBLISHED_SHEETS
from engine.analysis.soft_limits import in_brief, soft_limits
from engine.analysis.standing import amount_text, nearness, objective_unit, standing
from engine.check.checker import check_plan
from engine.methods.compiled import is_warm, warm_up
from engine.methods.options import METHODS
from engine.problem.editing.pins import pin_until, unpin_all
from engine.problem.objective import OBJECTIVE_BY_NAME
from engine.problem.plan import Plan
from engine.problem.plan_sheets import plan_tables
from engine.problem.problem import Problem
from engine.runner.cases import with_plan_of
from engine.runner.pedigree import Pedigree, with_pins
from engine.runner.proof import saved_proof, with_proof
from engine.runner.review import Review, review_case
