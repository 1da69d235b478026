from datetime import date

import pytest

from engine.data.calendar import Calendar
from engine.data.period_names import next_periods


@pytest.mark.parametrize(
    ("start", "old", "new"),
    [
        ("2027-02-26", {"2027-02-26": 1, "2027-02-27": 1}, {"2027-02-28": 1, "2027-03-01": 1}),
        ("2027-04-29", {"29 Apr": 1, "30 Apr": 1}, {"01 May": 1, "02 May": 1}),
        ("2027-04-09", {"9 Apr": 1, "10 Apr": 1}, {"11 Apr": 1, "12 Apr": 1}),
        ("2027-03-01", {"2027-03-07": 7, "2027-03-14": 7}, {"2027-03-21": 7, "2027-03-28": 7}),
        ("2027-11-01", {"Nov 2027": 30, "Dec 2027": 31}, {"Jan 2028": 31, "Feb 2028": 29}),
        (None, {"Nov-27": 30, "Dec-27": 31}, {"Jan-28": 31, "Feb-28": 29}),
        ("2027-11-01", {"2027-11": 30, "2027-12": 31}, {"2028-01": 31, "2028-02": 29}),
        ("2027-01-01", {"M1": 31, "M2": 28}, {"M3": 31, "M4": 30}),
        ("2027-01-04", {"P1": 28, "P2": 28}, {"P3": 28, "P4": 28}),
        ("2027-06-24", {"2027 W25": 7, "2027 Q3": 92}, {"2027 Q4": 92, "2028 Q1": 91}),
        ("2027-12-20", {"2027 W51": 7, "2027 W52": 7}, {"2028 W01": 7, "2028 W02": 7}),
        ("2026-01-01", {"FY2026": 365, "FY2027": 365}, {"FY2028": 366, "FY2029": 365}),
        (None, {"Week 08": 7, "Week 09": 7}, {"Week 10": 7, "Week 11": 7}),
        (None, {"Mon": 1, "Tue": 1}, {"Wed": 1, "Thu": 1}),
        (None, {"T3": 0.5, "T2": 0.5}, {"T4": 0.5, "T5": 0.5}),
        (None, {"Summer": 90, "Autumn": 90}, {"Autumn +1": 90, "Autumn +2": 90}),
    ],
)
def test_periods_go_on_as_they_were_named_and_as_long(start, old, new):
    calendar = Calendar(list(old), list(old.values()), start and date.fromisoformat(start))
    assert next_periods(calendar, 2) == list(new.items())


def test_a_name_from_the_past_is_not_used_again():
    assert next_periods(Calendar(["Sat", "Sun"], [1, 1], None), 1, ["mon"]) == [("Sun +1", 1)]
