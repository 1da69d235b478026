from datetime import date

import pytest

from engine.data.case import Case
from engine.sheets.periods import generate_periods, periods_by_cell


@pytest.mark.parametrize(
    ("start", "pattern", "count", "days", "first", "last"),
    [
        (date(2027, 3, 1), "31 days", 31, 31, "2027-03-01", "2027-03-31"),
        (date(2028, 1, 1), "12 months", 12, 366, "2028 Jan", "2028 Dec"),
        (date(2027, 2, 1), "4 weeks, then 11 months", 15, 365, "2027 W05", "2028 Jan"),
        (date(2027, 2, 15), "1 Quarter + 2 years", 3, 45 + 275 + 366, "2027 Q1", "Year 2028"),
    ],
)
def test_periods_follow_each_other_and_the_calendar(start, pattern, count, days, first, last):
    periods = generate_periods(start, pattern)
    assert len({period.name for period in periods}) == count
    assert (sum(period.days for period in periods), periods[0].name, periods[-1].name) == (days, first, last)


@pytest.mark.parametrize("pattern", ["", "0 days", "4 moons", "99999 days", "4000 years, 900 years, then 1.5 days"])
def test_a_pattern_that_makes_no_sense_is_refused(pattern):
    with pytest.raises(ValueError, match="weeks"):
        generate_periods(date(2027, 1, 1), pattern)


@pytest.mark.filterwarnings("ignore:overflow")
def test_periods_too_long_to_add_up_are_still_found_by_name():
    case = Case.from_rows({"Periods": [{"period": name, "days": 1e308} for name in ("Jan", "Feb")]})
    assert periods_by_cell(case, {"feb", "Mar"}) == {"feb": "Feb", "Mar": "Mar"}
