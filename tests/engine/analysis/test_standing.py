import pytest

from engine.analysis.standing import nearness
from tests.gui.planner import plant


@pytest.mark.parametrize(
    ("objective", "value", "bound", "words"),
    [
        ("cost", 1008, 1000, "at most 0.8% above the best possible"),
        ("cost", 1008.1, 1000, "at most 0.9% above the best possible"),
        ("cost", 1123.1, 1000, "at most 13% above the best possible"),
        ("cost", 1000.001, 1000, "at most 0.01% above the best possible"),
        ("profit", 1000, 1025, "at most 2.5% below the best possible"),
        ("profit", -10, 30, "at most 40 EUR below the best possible"),
        ("cost", 5, 5, "the best possible"),
    ],
)
def test_the_gap_is_said_in_plain_words_and_never_understated(objective, value, bound, words):
    assert nearness(plant(), objective, value, bound) == words
