"""Purchases and demand."""

from tests.rules.small_print import Rule

NEED = "Demand: quantity=10; shortage cost=9\n"
LATER = "Purchases: period=T1,T2,T3; price=9,5,1\n"


def bought(quantity, period="T1", due="T1"):
    delivery = f"Plan deliveries: period={period}; due={due}; quantity={quantity}\n"
    return f"Plan purchases: period={period}; quantity={quantity}\n" + delivery


RULES = [
    Rule(
        "a purchase's limit",
        NEED + "Periods: days=2\nPurchases: price=2; limit per day=3",
        bought(6),
        12 + 36,
        bought(7),
        "purchase limit",
    ),
    Rule(
        "an offer with no base row holds only in its periods",
        NEED + "Purchases: period=T2; price=2",
        "",
        90,
        bought(10),
        "not on offer",
    ),
    Rule(
        "take all, and burn the rest",
        NEED + "Purchases: period=T1; price=2; limit per day=14; take all=yes; burn value=0.5",
        "Plan purchases: quantity=14; burned=4\nPlan deliveries: quantity=10",
        28 - 2,
        bought(10),
        "take all",
    ),
    Rule(
        "nothing is burned without a burn value",
        NEED + "Tanks: holding cost=1\nPurchases: period=T1; price=2; limit per day=14; take all=yes",
        "Plan purchases: quantity=14\nPlan deliveries: quantity=10",
        28 + 4 * 3,
        "Plan purchases: quantity=14; burned=4\nPlan deliveries: quantity=10",
        "burning",
    ),
    Rule(
        "a contract's minimum and fees",
        NEED + "Tanks:\nPurchases: price=2; minimum=12; contract fee=5; idle fee=3",
        "Plan purchases: quantity=12\nPlan deliveries: quantity=10",
        24 + 5 + 2 * 3,
        bought(10),
        "purchase minimum",
    ),
    Rule(
        "each price break prices only its own part",
        NEED + "Tanks:\nPurchases: price=6\nPrice breaks: above=2,5,8; price=1,4,20",
        bought(8),
        2 * 6 + 3 * 1 + 3 * 4 + 2 * 9,
        bought(8) + "Plan purchases: period=T2,T3; quantity=1,-1",
        "negative quantity",
    ),
    Rule(
        "under cost, demand with no shortage cost is met in full",
        "Demand: quantity=10; price=99\nPurchases: price=2",
        bought(10),
        20,
        bought(9),
        "order minimum",
    ),
    Rule(
        "no more is delivered than ordered",
        "Demand: quantity=10; price=7\nPurchases: price=2\nSettings: setting=objective; value=profit",
        bought(10),
        50,
        bought(11),
        "order quantity",
    ),
    Rule(
        "an order's minimum",
        "Demand: quantity=10; minimum=4; shortage cost=1\nPurchases: price=2",
        bought(4),
        8 + 6,
        bought(3),
        "order minimum",
    ),
    Rule(
        "minimums can be dropped",
        "Demand: quantity=10; minimum=4; shortage cost=1\nPurchases: price=2\n"
        "Settings: setting=keep minimums; value=no",
        "",
        10,
        bought(11),
        "order quantity",
    ),
    Rule(
        "late deliveries pay for the days between the periods' starts",
        LATER + "Periods: days=2\nDemand: quantity=10; late days=2; late cost=0.5",
        bought(10, "T2"),
        50 + 10 * 2 * 0.5,
        bought(10, "T3"),
        "delivery time",
    ),
    Rule(
        "an overdue order has less time left",
        LATER + "Demand: quantity=10; late days=3; late cost=0.5; overdue days=2",
        bought(10, "T2"),
        50 + 10 * 3 * 0.5,
        bought(10, "T3"),
        "delivery time",
    ),
    Rule(
        "nothing is delivered early",
        "Purchases: period=T1,T2; price=1,5\nDemand: period=T2; quantity=10",
        bought(10, "T2", "T2"),
        50,
        bought(10, "T1", "T2"),
        "delivery time",
    ),
    Rule(
        "rows with the same terms add up, and others stay separate orders",
        "Demand: quantity=3,5,2; price=7,4,7\nPurchases: limit per day=8\nSettings: setting=objective; value=turnover",
        "Plan purchases: quantity=8\nPlan deliveries: order=1,2; quantity=5,3",
        35 + 12,
        bought(8),
        "order quantity",
    ),
]
