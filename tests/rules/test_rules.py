import pytest

from tests.rules import (
    blend_rules,
    business_rules,
    design_rules,
    farm_rules,
    production_rules,
    stock_rules,
    trade_rules,
    transport_rules,
)
from tests.rules.small_print import checked, optimum_of

PARTS = (
    stock_rules,
    farm_rules,
    production_rules,
    blend_rules,
    design_rules,
    trade_rules,
    business_rules,
    transport_rules,
)
RULES = [rule for part in PARTS for rule in part.RULES]
each_rule = pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)


@each_rule
def test_checker_accepts_the_plan_that_keeps_the_rule_at_its_hand_value(rule):
    result = checked(rule.case, rule.keeps)
    assert [breach.message for breach in result.breaches] == []
    assert result.objective == pytest.approx(rule.optimum)


@each_rule
def test_checker_rejects_the_plan_that_breaks_the_rule(rule):
    breaches = checked(rule.case, rule.breaks).breaches
    assert {breach.rule for breach in breaches} == {rule.broken}
    assert all(breach.period is not None for breach in breaches)


@each_rule
def test_model_finds_the_hand_value(rule):
    problem = checked(rule.case).problem
    cost, result = optimum_of(problem)
    assert [breach.message for breach in result.breaches] == []
    assert (problem.objective.sign * cost, result.objective) == pytest.approx((rule.optimum, rule.optimum), abs=1e-4)
