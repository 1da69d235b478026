"""Each rule's hand-worked case, against checker and model. No rule goes without one, or without its words."""

from pathlib import Path

import pytest

from engine.data.schema import INPUT_SHEETS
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
from tests.rules.small_print import case_of, checked, optimum_of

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


def columns_with_a_rule():
    """Those that rolling forward fills are tested with it, and `unit` and `generated` are labels."""
    for sheet in INPUT_SHEETS.values():
        for column in sheet.offered.values():
            is_label = column.feature == "basics" or column.name in ("unit", "generated")
            if sheet.name != "Scenarios" and not (column.key or is_label or column.name in ("period", "until")):
                yield sheet.name, column.name


def test_every_column_with_a_rule_is_filled_in_some_hand_worked_case():
    tables = (table for rule in RULES for table in case_of(rule.case).tables.values())
    filled = {(table.sheet.name, column) for table in tables for row in table.rows() for column in row}
    assert set(columns_with_a_rule()) - filled == set()


def test_every_column_with_a_rule_is_named_in_the_manual():
    manual = " ".join((Path(__file__).parents[2] / "docs" / "rules.md").read_text("utf-8").split())
    assert [column for _, column in columns_with_a_rule() if column not in manual] == []
