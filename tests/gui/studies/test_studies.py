"""The panels of the business cases, the hedge and the service curve, on the engine's hand-worked cases."""

import pytest
from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QDialogButtonBox, QInputDialog

from engine import api
from engine.studies.hedging.probabilities import stored_probabilities
from gui.studies.hedge import ProbabilitiesDialog
from gui.tables import scenario_selector
from tests.engine.studies.test_business_case import works
from tests.engine.studies.test_hedging import site
from tests.engine.studies.test_service_curve import market
from tests.gui.charts.mouse import LEFT, hover

OPTIONS = api.Options(method="mip", gap=0, threads=1)


@pytest.fixture(autouse=True)
def quickly(monkeypatch, tmp_path, in_process):
    monkeypatch.setattr(api, "Options", lambda **_: OPTIONS)
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda _: str(tmp_path))


def run(qtbot, tabs, panel):
    tabs.setCurrentWidget(panel)
    qtbot.mouseClick(panel.start_button, LEFT)
    qtbot.waitUntil(lambda: not panel.is_running, timeout=120_000)


def test_investment_shows_spending_as_paid_with_book_value_apart_and_its_business_case(open_page, qtbot):
    order = {"location": "Lyon", "product": "Resin", "period": "Y3", "quantity": 100, "price": 8.65}
    solved = api.solve(works({"depreciation years": 50}, {"opening cost": 2000}, Demand=[order]), OPTIONS)
    page = open_page("Investment", solved.case)
    flows = page.cash_flow.table()
    assert (flows["design"].tolist(), flows["book value"].tolist()) == ([0, 0, -2000, 0], [0, 0, 0, 1960])
    assert flows["so far"].iloc[-1] == pytest.approx(solved.objective)
    assert "only because the horizon refunds it" in page.refunds.text.text()
    run(qtbot, page.tabs, panel := page.business_cases)
    assert panel.headline.text().startswith("To open New in Y3 gains 232.91 EUR")
    assert panel.difference.table()["net cash"].tolist() == [0, 0, -1500]


def test_the_hedge_keeps_its_probabilities_and_its_design_in_the_case(open_page, document, qtbot, settle, monkeypatch):
    def type_odds(dialog):
        for name, box in dialog.boxes.items():
            box.setValue({"Low": 30}.get(name, 0))
        assert not dialog.buttons.button(QDialogButtonBox.StandardButton.Ok).isEnabled()
        dialog.boxes["High"].setValue(70)
        return dialog.buttons.button(QDialogButtonBox.StandardButton.Ok).isEnabled()

    monkeypatch.setattr(ProbabilitiesDialog, "exec", type_odds)
    page = open_page("Compare", site())
    assert page.hedge.odds_button.text() == "4 equally likely…"
    page.hedge.edit_probabilities()
    assert stored_probabilities(document.case) == {"Low": 0.3, "High": 0.7}
    run(qtbot, page.tabs, page.hedge)
    assert "Expected: 104\nLow: 20, regret 40" in hover(page.hedge.chart, 50, 0.5)
    page.hedge.take_button.menu().actions()[1].trigger()
    settle()
    assert (document.scenario, document.result.objective, document.out_of_date) == ("High", pytest.approx(140), False)
    qtbot.mouseClick(page.hedge.fix_button, LEFT)
    assert api.solve(document.case, OPTIONS, scenario="Low").objective == pytest.approx(20)


def test_the_service_curve_is_drawn_and_a_case_without_investments_has_no_hedge(open_page, qtbot):
    page = open_page("Compare", market("cost", **{"shortage cost": 6}))
    assert not page.tabs.isTabVisible(page.tabs.indexOf(page.hedge))
    run(qtbot, page.tabs, page.service)
    assert "75.0%, costs 200 more" in page.service.headline.text()
    assert hover(page.service.chart, 26, 100).splitlines()[:2] == ["25% on time", "Cost: 20"]


def test_a_scenario_is_built_on_the_chosen_one_and_follows_its_name(document, qtbot, monkeypatch):
    names, told = iter(["Lower", "Weak"]), []
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: (next(names), True))
    monkeypatch.setattr(scenario_selector, "ask", lambda *_: "On this scenario")
    monkeypatch.setattr(scenario_selector, "tell", lambda _, *words: told.extend(words))
    document.open(site())
    qtbot.addWidget(selector := scenario_selector.ScenarioSelector(document))
    for act in (selector.create_scenario, selector.rename_scenario):
        document.select_scenario("Low")
        act()
    selector.delete_scenario()
    assert list(document.case["Scenarios"].rows()) == [{"scenario": "Lower", "based on": "Weak"}]
    assert told[0] == "Other scenarios are based on Weak."
