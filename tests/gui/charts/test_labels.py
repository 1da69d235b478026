from datetime import date

import numpy as np
import pytest

from gui.charts.axes import CalendarAxis, NumberAxis
from gui.charts.placing import place
from gui.common import text

START = date(2027, 3, 3)  # a Wednesday


@pytest.mark.parametrize(
    ("value", "shown"),
    [(1234567.891, "1,234,568"), (12.3456, "12.3"), (0.1 + 0.2, "0.3"), (-1e-11, "0"), (-250, "−250"), (np.inf, "")],
)
def test_numbers_have_no_more_digits_than_a_planner_reads(value, shown):
    assert text.number(value) == shown


def test_a_share_just_short_of_the_whole_is_not_rounded_up_to_it():
    assert [text.percent(share) for share in (0.99996, 1, 1.25, 0.5)] == ["99.9%", "100%", "125%", "50%"]


def test_spans_name_whole_days_inclusively_and_parts_by_the_hour():
    assert text.span(START, 0, 2) == "3 Mar 2027 – 4 Mar 2027"
    assert text.span(START, 0.25, 1) == "3 Mar 2027 06:00 – 4 Mar 2027"
    assert text.span(None, 4, 5) == "day 5"


@pytest.mark.parametrize(
    ("start", "days", "first_marks"),
    [
        (START, 2, {0: "3 Mar", 0.125: "03:00"}),
        (START, 12, {0: "3 Mar", 1: "4 Mar"}),
        (START, 61, {5: "8 Mar", 12: "15 Mar"}),
        (START, 365, {29: "Apr 2027", 59: "May 2027"}),
        (START, 3650, {304: "2028", 670: "2029"}),
        (None, 61, {0: "Day 1", 5: "Day 6"}),
    ],
)
def test_the_calendar_axis_marks_hours_days_mondays_months_or_years(qapp, start, days, first_marks):
    axis = CalendarAxis()
    axis.start = start
    assert dict(list(axis.marks(0, days, 900).items())[:2]) == first_marks


@pytest.mark.parametrize("ends", [(0, 1), (-3e9, 2e9), (1e6, 1e6 + 40), (0, 0.004)])
def test_number_marks_differ_at_any_zoom(qapp, ends):
    labels = list(NumberAxis("bottom").marks(*ends, 500).values())
    assert len(set(labels)) == len(labels) >= 3


def test_locations_stand_apart_with_some_all_or_no_coordinates():
    links, nan = [(0, 1), (1, 2), (2, 0), (2, 3)], np.nan
    for latitudes in ([nan] * 5, [50, 40, nan, nan, nan], [50] * 5):
        points = place(np.array(latitudes, float), np.array(latitudes, float), links)
        assert np.isfinite(points).all()
        assert len({tuple(point) for point in points}) == 5


def test_a_network_across_the_date_line_stays_together():
    west, east = place(np.array([0.0, 0.0]), np.array([170.0, -170.0]), [])
    assert east[0] - west[0] == pytest.approx(20)
