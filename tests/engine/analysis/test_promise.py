import pytest

from engine import api
from engine.analysis.promise import in_words
from engine.analysis.promise.answer import answer_by_replanning
from tests.rules.small_print import case_of
from tests.rules.transport_rules import SEA

# 30 t in the tank and 10 t due in T3, for orders of 10 t in T1 and 15 t in T3. That leaves 15 t.
STOCK = """
Tanks: opening=30
Supply: period=T3; quantity=10
Demand: period=T1,T3; quantity=10,15; shortage cost=9,5; price=100
Plan deliveries: period=T1,T3; quantity=10,15
"""
# R makes 10 t of A a day at 2 a tonne, and has 4 t a day to spare. It could make B after a change that costs 7.
WORKS = """
Reactors: initial mode=M
Modes: mode=M,N; start cost=0,7
Recipes: mode=M,N; product=A,B; makes=10; cost=2
Tanks: product=A,B; holding cost=0.5
Plan runs: period=T1,T2,T3; days=0.6
Plan deliveries: period=T1,T2,T3; quantity=6
"""
DAILY = "Demand: period=T1,T2,T3; quantity=6; shortage cost=50"


def asked(quantity, period, *texts, product="A", location="Plant"):
    return api.promise(case_of(*texts), location, product, quantity, period)


def figures(promise):
    return promise.free_quantity, promise.free_period, promise.cost


def sufferers(offer):
    return [(one.period, one.later, one.less) for one in offer.suffering]


def test_stock_that_a_later_order_needs_is_not_free():
    promise = asked(18, "T1", STOCK)
    assert figures(promise) == (15, None, 3 * 5)
    assert sufferers(promise) == [("T3", 0, 3)]
    assert promise.suffering[0].message == "A for Plant in T3 would be 3 short"


def test_the_cost_is_positive_and_without_own_revenue_where_more_is_better():
    assert figures(asked(18, "T1", STOCK, "Settings: setting=objective; value=profit")) == (15, None, 3 * 105)
    assert asked(18, "T1", STOCK, "Settings: setting=objective; value=sales").cost == 3


def test_what_cannot_be_delivered_at_all_has_no_cost():
    promise = asked(31, "T2", STOCK)
    assert (*figures(promise), promise.offer) == (15, None, None, None)


def test_spare_running_time_is_free_and_adds_up_over_the_periods():
    """12 t in T1 is more than R makes. By T3 it can spare 12 t, of which 4 t wait for two days and 4 t for one."""
    assert figures(asked(12, "T1", WORKS, DAILY)) == (4, "T3", None)
    assert figures(asked(12, "2027-03-03", WORKS, DAILY)) == (12, "T3", 12 * 2 + 12 * 0.5)
    promise = asked(12, "T2", WORKS, DAILY)
    assert figures(promise) == (8, "T3", 8 * 2 + 4 * 0.5 + 4 * 50)


def test_no_more_is_free_than_is_asked_for_and_an_earlier_period_counts():
    promise = asked(6, "T3", WORKS, DAILY)
    assert (promise.free_quantity, promise.free_period, promise.next_free_period) == (6, "T2", "T3")


def test_an_order_that_would_be_late_is_worse_served():
    """Delaying 3 t of T1's order to T2 costs only 1 a tonne, but they aren't free."""
    promise = asked(7, "T1", WORKS, DAILY + "; late days=1; late cost=1")
    assert figures(promise) == (4, "T2", 7 * 2 + 3)
    assert sufferers(promise) == [("T1", 3, 0)]


def test_an_outlet_counts_as_an_order_and_gives_way_only_if_it_must():
    """Selling to the outlet earns 1 a tonne over its cost, and buying costs 3 more than making."""
    outlet = "Demand: period=T1,T2,T3; quantity=6; price=3\nSettings: setting=objective; value=profit"
    promise = asked(6, "T1", WORKS, outlet, "Purchases: price=5")
    assert figures(promise) == (6, "T1", 4 * 2 + 2 * 3)
    assert sufferers(promise) == [("T1", 0, 2)]
    assert (promise.offer.cost, promise.offer.suffering) == (4 * 2 + 2 * 5, [])


def test_the_order_is_not_credited_with_flows_that_were_wasteful_before():
    wasteful = WORKS.replace("days=0.6", "days=1,0.2,0.6")
    assert asked(1, "T3", wasteful, DAILY).cost == 2


def test_an_order_that_saves_money_has_a_negative_cost():
    assert asked(5, "T1", STOCK.replace("opening=30", "opening=30; holding cost=1")).cost == -15


def test_a_safety_stock_is_free_only_at_its_penalty():
    promise = asked(15, "T3", STOCK.replace("opening=30", "opening=30; minimum=10; shortfall cost=1"))
    assert (promise.free_quantity, promise.free_within_limits, promise.cost) == (15, 5, 10)
    assert promise.offer.passed == ["A at Plant is 10 below its minimum"]


def test_an_order_needs_its_own_days_of_cover():
    """At the end of T2 the tank holds 20 t, which must cover both orders of T3. What is supplied then is too late."""
    covered = STOCK.replace("opening=30", "opening=30; cover days=1")
    assert asked(12, "T3", covered, "Periods: period=T4").free_quantity == pytest.approx(5, abs=1e-4)


def test_a_whole_order_gives_way_as_a_whole():
    promise = asked(18, "T1", STOCK.replace("price=100", "whole=yes"))
    assert (*figures(promise), sufferers(promise)) == (15, None, 15 * 5, [("T3", 0, 15)])


def test_modes_are_kept_unless_it_is_planned_anew():
    case = case_of(WORKS, DAILY)
    promise = api.promise(case, "plant", "b", 4, "T3")
    assert figures(promise) == (0, None, None)
    assert in_words(promise, api.check(case))[0].startswith("Nothing of the 4 of B at Plant in T3 is free")
    offer = answer_by_replanning(api.check(case), promise.enquiry, 10)
    assert (offer.cost, offer.suffering) == (4 * 2 + 7, [])
    assert [change.message for change in offer.changes] == ["R in T3: M and N in place of M"]


def test_voyages_are_kept_and_their_cargo_is_not():
    """The one voyage has 5 t of room left, and arrives in T2. A second could bring more in T3."""
    plan = """
    Demand: location=Market; period=T2; quantity=15
    Plan voyages: day=1
    Plan cargo: day=1,2; location=Plant,Market; loaded=15,0; discharged=0,15
    Plan deliveries: location=Market; period=T2; quantity=15
    """
    assert figures(asked(6, "T3", SEA, plan, location="Market")) == (5, None, 5)  # the other order loses 1 t
    assert figures(asked(5, "T1", SEA, plan, location="Market")) == (0, "T2", None)


def test_an_accepted_order_gets_the_usual_terms_and_a_plan_that_delivers_it():
    case = case_of(STOCK)
    promise = api.promise(case, "Plant", "A", 14, "T2")
    taken = api.accept(case, promise.enquiry, promise.offer, name="SO-7")
    row = {"location": "Plant", "product": "A", "period": "T2", "category": "SO-7", "quantity": 14}
    assert taken["Demand"].row(2) == row | {"price": 100, "shortage cost": 5}
    assert list(api.check(taken).on_time) == [10, 15, 14] and not api.is_out_of_date(taken)
    with pytest.raises(api.CaseError, match="already has the category SO-7"):
        api.accept(taken, promise.enquiry, promise.offer, name="SO-7")


def test_a_plan_that_no_quantities_can_mend_promises_nothing():
    with pytest.raises(api.CaseError, match="Repair the plan first"):
        asked(1, "T1", WORKS, DAILY, "Tanks: product=B; period=T2; minimum=5")


@pytest.mark.parametrize(
    ("question", "named"),
    [
        (("Plan", "A", 1, "T1"), "'Plan' is not a location"),
        (("Plant", "C", 1, "T1"), "'C' is not a product"),
        (("Plant", "A", 0, "T1"), "must be above 0"),
        (("Plant", "A", float("nan"), "T1"), "must be above 0"),
        (("Plant", "A", 1, "2027-03-04"), "run from T1 to T3"),
    ],
)
def test_what_the_case_does_not_have_is_refused(question, named):
    with pytest.raises(api.CaseError, match=named):
        api.promise(case_of(STOCK), *question)
