import random
from datetime import date, datetime, time, timedelta
from math import isfinite

import pytest

from engine.data.case import Unreadable
from engine.data.cells import Convention, format_cell, parse_cell, parse_distinct
from engine.data.schema import SETTINGS, SHEETS

PRICE, PERIOD = (SHEETS["Demand"].by_name[name] for name in ("price", "period"))
CAPACITY, NAME = (SHEETS["Tanks"].by_name[name] for name in ("capacity", "product"))
START, YES_NO, OBJECTIVE = (SETTINGS[name] for name in ("start", "keep minimums", "objective"))
NUMBERS = {
    1234.5: [
        "1234.5",
        "1234,5",
        "1,234.5",
        "1.234,50",
        "1 234,5",
        "1\u202f234,5",
        "1'234.5",
        "1’234.50",
        "+1234.5",
        "€1,234.50",
        "1.234,50 €",
        "EUR 1234.5",
        "1 234,50 kr",
        "1.2345E+03",
        "1,2345e3",
        "１２３４．５",
        "\u200e1234.5 ",
    ],
    -120.5: [
        "-120.5",
        "−120,5",
        "(120.50)",
        "120,50-",
        "120.50 CR",
        "<120.5>",
        "-$120.50",
        "($120.50)",
        "$-120.5",
        "- 120.5",
    ],
    1234567: ["1,234,567", "1.234.567", "12,34,567", "1 234 567", "1.234.567,-"],
    0.07: [".07", "0,070"],
    0: ["0", "-", "0.000", "-0"],
}


@pytest.mark.parametrize("value", NUMBERS)
def test_a_number_is_read_in_each_usual_spelling(value):
    assert {text: parse_cell(PRICE, text) for text in NUMBERS[value]} == dict.fromkeys(NUMBERS[value], value)


@pytest.mark.parametrize("text", ["7%", "7 %", "7,0%", "%7"])
def test_a_percentage_is_a_share_and_no_price(text):
    assert parse_cell(SHEETS["Reactors"].by_name["availability"], text) == 0.07
    assert isinstance(parse_cell(PRICE, text), Unreadable)


def test_what_is_not_a_number_keeps_its_text():
    for text in (
        "n/a",
        "nan",
        "inf",
        "1e999",
        "1,23,4",
        "1.2.3",
        "12 34",
        "5-7",
        "--5",
        "1_000",
        "10²",
        "½",
        "5 t",
        "5%%",
        ".",
    ):
        assert parse_cell(PRICE, text).text == text
    for raw in (True, date(2027, 3, 1), float("nan"), time(12)):
        assert isinstance(parse_cell(PRICE, raw), Unreadable)


def test_a_number_with_two_readings_needs_a_convention():
    assert "1.25 or 1250" in parse_cell(PRICE, "1,250").cause
    assert [parse_cell(PRICE, "1,250", Convention(mark)) for mark in ".,"] == [1250, 1.25]
    assert [parse_cell(PRICE, "1.250", Convention(mark)) for mark in ".,"] == [1.25, 1250]


def test_a_dash_is_not_taken_for_either_nought_or_no_limit():
    assert isinstance(parse_cell(CAPACITY, "-"), Unreadable)
    assert parse_cell(CAPACITY, "unlimited") is None


def test_a_date_is_read_in_each_usual_spelling():
    spellings = [
        "2027-03-15", "2027/3/15", "20270315", "15.03.2027", "15.3.27", "15/03/2027", "3/15/2027", "15-03-2027",
        "15 Mar 2027", "15-MAR-27", "March 15th, 2027", "Mon, 15 March 2027", "15. März 2027", "15 mars 2027",
        "15 de marzo de 2027", "2027-03-15T00:00:00Z", "3/15/2027 12:00:00 AM", "2027年3月15日", "2027-W11-1",
        "15MAR2027", date(2027, 3, 15), datetime(2027, 3, 15, 6), 46461.0,
    ]  # fmt: skip
    assert {raw: parse_cell(START, raw) for raw in spellings} == dict.fromkeys(spellings, "2027-03-15")
    assert parse_cell(START, 46461.0 - 1462, Convention(from_1904=True)) == "2027-03-15"


def test_every_english_month_is_known_by_its_first_letters():
    names = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
    for month, name in enumerate(names.split(), 1):
        assert parse_cell(START, f"1 {name} 2027") == f"2027-{month:02}-01"


def test_a_date_with_two_readings_needs_a_convention():
    assert "2027-02-01 or 2027-01-02" in parse_cell(PERIOD, "01/02/2027").cause
    assert parse_cell(PERIOD, "01/02/2027", Convention(day_first=False)) == "2027-01-02"
    assert isinstance(parse_cell(START, "31.02.2027"), Unreadable)


def test_a_period_that_looks_like_a_date_stays_its_name():
    assert parse_cell(PERIOD, "1/2/27", Convention(periods=frozenset({"1/2/27"}))) == "1/2/27"
    assert parse_cell(SHEETS["Periods"].by_name["period"], "2027-03-01 06:00") == "2027-03-01 06:00"
    assert parse_cell(PERIOD, 3.0) == "3"


def test_names_are_text():
    assert [parse_cell(NAME, raw) for raw in ("007", 7.0, "NA", "None", " 1e5 ", "=1+1")] == [
        "007",
        "7",
        "NA",
        "None",
        "1e5",
        "=1+1",
    ]
    assert isinstance(parse_cell(NAME, "#N/A"), Unreadable)


def test_yes_no_and_choices_ignore_spelling():
    assert {parse_cell(YES_NO, raw) for raw in ("Yes", "Y", "TRUE", True, 1.0, "x", "ja", "WAHR")} == {True}
    assert {parse_cell(YES_NO, raw) for raw in ("NO", "false", False, 0.0, "nein", "non")} == {False}
    assert isinstance(parse_cell(YES_NO, "perhaps"), Unreadable)
    assert parse_cell(OBJECTIVE, "Demanded_Production") == "demanded production"


def test_any_number_reads_back_exactly():
    chance = random.Random(1)
    for _ in range(2000):
        value = round(chance.uniform(-1, 1) * 10 ** chance.randint(-12, 20), chance.randint(0, 18))
        for mark in ".,":
            assert parse_cell(PRICE, format_cell(value, mark), Convention(mark)) == value


def test_no_input_crashes_a_parser_and_the_quick_way_agrees_with_the_slow():
    chance = random.Random(2)
    pieces = [*"0123456789" * 3, *".,-+/:%()eE' €\n\0²٣", "2027", "000", "mar", "T", "CR", "W", "9" * 30, "\ud800"]
    raws = {"".join(chance.choices(pieces, k=chance.randint(0, 9))) for _ in range(5000)}
    raws |= {float("inf"), 1e308, -5.0, time(1), timedelta(days=2), date.min, datetime.max, "9" * 5000}
    for column in (PRICE, CAPACITY, PERIOD, START, YES_NO, OBJECTIVE, NAME, SHEETS["Routes"].by_name["load at"]):
        convention = Convention(chance.choice([None, ".", ","]), chance.choice([None, True, False]), frozenset("a"))
        quick = parse_distinct(column, raws, convention)
        for raw in raws:
            cell = parse_cell(column, raw, convention)
            assert quick.get(raw, raw) == cell
            assert isfinite(cell) if isinstance(cell, float) else isinstance(cell, str | bool | Unreadable | None)
