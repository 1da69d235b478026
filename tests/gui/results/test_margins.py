import pytest

from tests.gui.charts.mouse import click, hover
from tests.gui.results.works import WAX, works


def grouped_works():
    products = [{"product": "Resin", "description": "Alkyd", "family": "Solids"}, {"product": WAX, "family": "Solids"}]
    return works(Products=products)


def test_margins_total_by_family_and_a_click_narrows_to_a_customer(open_page):
    page = open_page("Margins", grouped_works())
    chart = page.by_product
    chart.grouping.choose("By description")
    assert set(chart.stacks.names) == {"Resin · Alkyd", WAX}
    whole = chart.table()["cost"].sum()
    chart.grouping.choose("By family")
    assert list(chart.table()["cost"]) == pytest.approx([whole])
    click(page.by_customer, 1, page.by_customer.stacks.names.index("Lyon") + 0.5)
    assert list(chart.table()["freight"]) == pytest.approx([30 + 60 * 2])


def test_a_case_without_labels_is_offered_no_grouping(open_page):
    page = open_page("Demand")
    assert not any(chart.grouping.isVisible() for chart in (page.by_period, page.by_product, page.by_customer))


def test_load_gives_needed_against_available_days(open_page):
    chart = open_page("Load").chart
    assert hover(chart, 0.5, 0.5).splitlines() == ["Still in D1", "Needs 1 of 1 days (100%)"]
    assert hover(chart, 8.5, 1.5).splitlines() == ["Kettle in D9", "Needs 0 of 0 days"]


def test_any_report_is_totalled_by_the_keys_that_are_chosen(open_page):
    page = open_page("Reports", grouped_works())
    page.name.setCurrentText("Production")
    page.keys[0].choose("By family")
    assert page.report()[["family", "made"]].to_numpy().tolist() == [["Solids", 130]]
