import pytest

from engine.data.scenarios import scenario_names
from engine.data.validation import validate
from resources import ICON
from resources.examples import EXAMPLES, example_case


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_has_no_findings_and_belongs_to_no_file(name):
    case = example_case(name)
    assert validate(case) == []
    assert case.source is None


@pytest.mark.parametrize("name", sorted(EXAMPLES.keys() - {"blank"}))
def test_an_example_has_what_charts_need(name):
    case = example_case(name)
    assert all(map(case.setting, ("name", "start", "currency", "unit")))
    assert None not in case["Locations"].column("latitude") + case["Locations"].column("longitude")


def test_the_refinery_has_the_scenarios_that_the_manual_names():
    assert sorted(scenario_names(example_case("refinery"))) == ["Catalyst change", "More bitumen"]


@pytest.mark.parametrize("suffix", [".svg", ".png", ".ico"])
def test_the_icon_can_be_drawn(qapp, suffix):
    from PySide6.QtGui import QIcon

    assert QIcon(str(ICON.with_suffix(suffix))).pixmap(32).toImage().pixelColor(16, 16).alpha() == 255
