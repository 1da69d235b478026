"""A unit that a number format shows is read, kept through saves, or refused."""

import pytest

from engine import api
from engine.files.number_formats import shown_unit
from tests.engine.files.books import errors, save_book

SETTINGS = [["setting", "value"], ["unit", "t"], ["currency", "EUR"]]
KG = '0 "kg"'


def orders(folder, formats, heading="quantity", prices=(2, 3)):
    def prepare(book):
        for cell, code in formats.items():
            book["Demand"][cell].number_format = code

    lines = [["Mill", "Resin", "W1", 5000, prices[0]], ["Mill", "Resin", "W2", 250, prices[1]]]
    sheets = {"Settings": SETTINGS, "Demand": [["location", "product", "period", heading, "price"], *lines]}
    return api.load(save_book(folder / "case.xlsx", sheets, prepare=prepare))


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        (KG, "kg"), (r"#,##0.0\ \k\g;[Red]\-0", "kg"), ('General" t/h"', "t/h"), ("[$£-809]#,##0.00", "£"),
        ('_-* #,##0.00\\ "€"_-;\\-* 0\\ "€"', "€"), ('#,##0.0,"kt"', "t"), ('0,"t"', "kg"), ('0.0,,"M"', ""),
        ("#,##0.00", ""), ("0%", ""), ('"Week "0;"x"', "Week"), ('0 "approx."', ""),
        ("yyyy-mm-dd", ""), ("0.0E+00", ""),
    ],
)  # fmt: skip
def test_the_unit_of_a_format(code, unit):
    assert shown_unit(code) == unit


@pytest.mark.parametrize("copy", ["case.xlsx", "copy"])
def test_a_column_in_kilograms_is_converted_and_new_figures_join_it(tmp_path, copy):
    case = orders(tmp_path, {"D2": KG, "D3": KG, "E2": '0 "EUR/kg"', "E3": '0 "EUR/kg"'}, prices=(None, None))
    assert (case["Demand"].column("quantity"), errors(case)) == ([5, 0.25], [])
    case["Demand"].insert(2, [{"location": "Port", "product": "Feed", "period": "W3", "quantity": 7}])
    case["Demand"].set(0, "price", 40.0)
    api.save(case, tmp_path / copy)
    saved = api.load(tmp_path / copy)
    assert (saved["Demand"].column("quantity"), saved["Demand"].get(0, "price"), errors(saved)) == (
        [5, 0.25, 7],
        40,
        [],
    )


@pytest.mark.parametrize(
    ("formats", "heading", "cell"),
    [({"D3": KG}, "quantity", "D3"), ({"D2": KG, "D3": KG}, "quantity (t)", "D2"), ({"E3": '"$"0'}, "quantity", "E3")],
)
def test_a_figure_that_shows_another_unit_than_its_column_is_refused(tmp_path, formats, heading, cell):
    [error] = errors(orders(tmp_path, formats, heading))
    assert error.startswith(f"Demand!{cell}: The cell's number format shows")


def test_the_cases_own_units_change_nothing_and_nor_does_a_currency_on_a_quantity(tmp_path):
    case = orders(tmp_path, {"D2": '0 "t"', "D3": '0 "€"', "E2": '0 "€"'})
    assert (case["Demand"].column("quantity"), case["Demand"].column("price"), errors(case)) == (
        [5000, 250],
        [2, 3],
        [],
    )
