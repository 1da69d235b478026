import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QPushButton

from engine import api
from engine.data.case import Case
from gui.common.theme import theme
from gui.pages.frame import ChartFrame
from gui.window.catalogue import RESULT_PAGES
from tests.gui.charts.mouse import LEFT, click, click_entry, drag, hover, wheel
from tests.gui.planner import DELIVERIES, RUNS, plant
from tests.gui.results.works import WAX, works
from tests.small_cases import small_result

TITLES = [page.title for page in RESULT_PAGES if page.title != "Compare"]


def small_case(name):
    result = small_result(name)
    return api.with_plan(result.problem.case, result)


def test_a_case_is_offered_only_the_pages_that_it_has_a_use_for():
    assert [page.title for page in RESULT_PAGES if not page.applies(works())] == [
        "Today",
        "Blend sheet",
        "Tank Gantt",
        "Budget status",
        "Investment",
    ]
    assert [page.title for page in RESULT_PAGES if page.applies(Case())] == ["Overview", "Explain", "Compare"]


def test_a_page_without_a_plan_offers_to_solve(open_page, document, qtbot):
    page = open_page("Stock", works(with_plan=False))
    assert "no plan yet" in page.notice.text()
    with qtbot.waitSignal(document.solve_requested):
        qtbot.mouseClick(page.findChild(QPushButton), LEFT)


@pytest.mark.parametrize("title", TITLES)
def test_every_chart_fits_draws_explains_filters_and_has_a_table(open_page, document, settle, title):
    """Each page follows the document through cases with and without reactors, vessels, lanes and dates."""
    page = open_page(title)
    bare = {sheet: list(works()[sheet].rows()) for sheet in ("Periods", "Products", "Locations")}
    bare["Settings"] = [{"setting": "plan fingerprint", "value": "of a plan that does nothing"}]
    for case in (small_case("mix-05"), Case.from_rows(bare), works()):
        document.open(case)
        settle()
        QApplication.processEvents()
        assert page.result is document.result is not None
        assert page.minimumSizeHint().width() <= 1130
        assert page.minimumSizeHint().height() <= 520
        for frame in filter(ChartFrame.isVisible, page.findChildren(ChartFrame)):
            chart, ((left, right), (low, high)) = frame.chart, frame.chart.box.viewRange()
            told = [chart.explain(x, y) for x in np.linspace(left, right, 9) for y in np.linspace(low, high, 7)]
            assert any(told) or not chart.bars.bars
            whole = len(chart.table())
            for choice in chart.choices:
                choice.setCurrentIndex(choice.count() - 1)
                assert len(chart.table()) <= whole
            assert not chart.grab().isNull()


def test_overview_gives_the_main_figures_and_each_leads_to_its_place(open_page, document, qtbot):
    page = open_page("Overview")
    figures = {card.figure.name: card.figure[1:3] for card in page.figures.cards if card.isVisible()}
    assert figures["Cost"][0] == f"{document.result.objective:,.0f} EUR"
    assert figures["Service level"] == ("26.9%", "20 t late, 170 t lost")
    assert figures["Rules"][0] == "All kept"
    for gesture, place in (
        (lambda: qtbot.mouseClick(page.figures.cards[1], LEFT), ["Demand", None]),
        (lambda: click_entry(page.attention, 0), ["Explain", ("Plant", WAX)]),
        (lambda: click(page.accounts, 1, page.accounts.stacks.names.index("Holding") + 0.5), ["Stock", None]),
        (lambda: click(page.utilisation, 50, 2.5), ["Vessel Gantt", "Tern"]),
    ):
        with qtbot.waitSignal(document.page_requested) as asked:
            gesture()
        assert asked.args == place


def test_a_penalty_stands_apart_and_its_tank_comes_first(open_page):
    """Harbour is 10 t short on days 1-4, 9 and 10, at 2 EUR a day."""
    case = works()
    case["Tanks"].set(2, "minimum", 10)
    case["Tanks"].set(2, "shortfall cost", 2)
    accounts = open_page("Overview", case).accounts
    assert (accounts.stacks.names[-1], accounts.stacks.notes[-1]) == ("Penalty (not money)", "120 EUR")
    page = open_page("Stock")
    assert hover(page.chart, 8.5, 0.5).splitlines() == [
        "Resin at Harbour",
        "9 Mar 2027",
        "Level at the end: 0 t (−20)",
        "Capacity: 400 t",
        "Minimum: 10 t",
        "10 t under its minimum",
        "Outside limits, at a penalty",
    ]
    page.reveal(("Plant", WAX))
    assert page.chart.table()["level"].tolist() == [0, 0, 0, 0, 10, 20, 30, 30, 30, 0]


def test_demand_is_split_by_fate_and_a_click_narrows_all_three_charts(open_page):
    page = open_page("Demand")
    assert hover(page.by_period, 7.5, 10).splitlines() == ["D8", "On time: 40 t", "Late: 20 t", "66.7% on time"]
    assert page.by_product.table().iloc[0].tolist() == [WAX, 200, 30, 0, 170, 0, 200, 30, 15]
    click(page.by_product, 10, 1.5)
    assert page.filters["product"].currentText() == "Resin"
    assert page.by_customer.stacks.names == ["Lyon"]
    assert page.by_period.table()["ordered"].sum() == 60


def test_network_shows_the_flows_of_a_product_and_a_period(open_page):
    chart = open_page("Network").chart
    plant, harbour, lyon = chart.points
    assert plant[0] < harbour[0] < lyon[0]
    assert hover(chart, *harbour).splitlines() == ["Harbour (terminal)", "In: 60 t", "Out: 60 t"]
    for period, flows in (("D3", [(0, 1, "vessel", 60)]), ("D9", [(1, 2, "lane", 20)]), ("D1", [])):
        chart.period.setCurrentText(period)
        assert chart.flows == flows


def test_network_zooms_about_the_pointer_and_pans_both_ways(open_page):
    chart = open_page("Network").chart
    harbour = chart.points[1]
    before, pixels = chart.view.pixel_of(*harbour), chart.scale.x_pixels
    wheel(chart, *harbour, 1)
    assert chart.scale.x_pixels == pytest.approx(1.4 * pixels) == -chart.scale.y_pixels
    assert (chart.view.pixel_of(*harbour) - before).manhattanLength() < 2
    goal = chart.view.pixel_of(*(harbour + 0.1))
    drag(chart, harbour, harbour + 0.1)
    assert (chart.view.pixel_of(*harbour) - goal).manhattanLength() < 3


def test_investment_shows_openings_and_cash_flows_that_add_up_to_the_present_value(open_page, document):
    case = works(**{"Plan design": [{"reactor": "Kettle", "period": "D2", "slice": 1, "action": "open"}]})
    case["Reactors"].set(1, "status", "closed")
    case["Reactors"].set(1, "opening cost", 500)
    case["Demand"].set(0, "price", 90)
    case.set_setting("objective", "profit")
    case.set_setting("discount rate", 0.08)
    page = open_page("Investment", case)
    assert hover(page.openings, 5, 0.5).splitlines() == [
        "Kettle (Plant)",
        "Opened: 2 Mar 2027 – 10 Mar 2027",
        "At a cost of 500 EUR",
    ]
    assert page.cash_flow.table()["so far"].iloc[-1] == pytest.approx(document.result.objective)
    assert page.figures.cards[0].figure.value == f"{document.result.objective:,.0f} EUR"


def test_charts_follow_the_theme(open_page):
    chart = open_page("Stock").chart
    try:
        theme.set_mode("dark")
        assert chart.grab().toImage().pixelColor(1, 1).name() == theme.colours.surface != "#ffffff"
    finally:
        theme.set_mode("light")


@pytest.mark.parametrize(
    ("minimum", "figure"),
    [(None, ("Delivered", "50 t", "All demand is optional")), (40, ("Service level", "75%", "10 t lost"))],
)
def test_an_outlet_that_is_left_unused_does_not_lower_the_service_level(open_page, minimum, figure):
    orders = [
        {"location": "Plant", "product": "Resin", "period": "W1", "quantity": 900, "price": 5, "minimum": minimum},
        {"location": "Plant", "product": "Glue", "period": "W3", "quantity": 20, "price": 5},
    ]
    settings = [{"setting": "objective", "value": "profit"}, {"setting": "unit", "value": "t"}]
    page = open_page("Overview", plant(Settings=settings, Demand=orders, Plan_runs=RUNS, Plan_deliveries=DELIVERIES))
    assert page._service(page.result) == figure
    assert not any("870" in entry.message for entry in page.attention.entries if entry.kind != "note")
    sums = open_page("Demand").by_product.table().set_index("product").loc["Resin"]
    assert (sums["lost"], sums["not taken up"]) == ((10, 860) if minimum else (0, 870))
    assert sums["on time %"] == pytest.approx(75 if minimum else float("nan"), nan_ok=True)


def test_charts_by_customer_need_two_and_a_case_without_prices_shows_its_cost_to_serve(open_page, document, settle):
    demand, margins = open_page("Demand"), open_page("Margins")
    assert demand.by_customer.isVisible() and margins.by_customer.isVisible()
    assert margins.by_customer.title == "Cost to serve by customer"
    document.open(plant(Plan_runs=RUNS, Plan_deliveries=DELIVERIES))
    settle()
    assert not demand.by_customer.isVisible() and not margins.by_customer.isVisible()
    assert demand.by_product.isVisible() and margins.by_product.isVisible()
