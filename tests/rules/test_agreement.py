"""The model and the checker share no constraint code, so on random cases each tests the other."""

from dataclasses import replace
from random import Random

import pytest

from engine.check.checker import check_plan
from tests.rules.small_print import SOLVED_SEEDS, optimum_of, random_optimum, solved_random

each_seed = pytest.mark.parametrize("seed", SOLVED_SEEDS)
CLOSE = {"abs": 1e-3, "rel": 1e-6}


@each_seed
def test_strong_and_plain_model_and_checker_agree(seed):
    problem, strong = random_optimum(seed)
    plain = optimum_of(problem, strong=False)
    assert (strong is None) == (plain is None)
    for cost, result in filter(None, (strong, plain)):
        assert [breach.message for breach in result.breaches] == []
        assert (cost, result.cost) == pytest.approx((strong[0], strong[0]), **CLOSE)


@each_seed
def test_checker_accepts_no_changed_plan_that_beats_the_optimum(seed):
    best, random = solved_random(seed), Random(seed)
    sheets = [name for name, rows in vars(best.plan).items() if rows]
    for _ in range(20 if sheets else 0):
        name = random.choice(sheets)
        rows = list(getattr(best.plan, name))
        row = rows.pop(random.randrange(len(rows)))
        if name == "runs":
            rows += [replace(row, days=row.days * random.choice((0.5, 1.3)))] * random.randint(0, 1)
        elif hasattr(row, "quantity"):
            rows.append(row._replace(quantity=row.quantity * random.choice((0, 0.5, 1.3))))
        result = check_plan(best.problem, replace(best.plan, **{name: rows}))
        assert result.breaches or result.cost >= best.cost - 1e-2
