from engine.data.cells import Convention
from engine.data.clipboard import block_text, parse_block, split_block
from engine.data.schema import SHEETS

DEMAND = SHEETS["Demand"].by_name


def test_copied_names_never_start_a_formula_and_paste_back_as_they_were():
    names = ["=1+1", "+A", "-B", "@SUM(1)", "'=x", "'plain", " =1", 'a "b"', "two\nlines", "a\tb"]
    text = block_text([[name, -5.0] for name in names])
    assert not any(line.lstrip('" ').startswith(tuple("=+-@")) for line in text.splitlines())
    assert split_block(text) == [[name, "-5"] for name in names]


def test_a_stray_quotation_mark_swallows_no_rows():
    assert split_block('"Big\t1\nSmall\t2\n') == [['"Big', "1"], ["Small", "2"]]


def test_a_blank_cell_in_a_copied_column_keeps_its_place():
    assert split_block("1\r\n\r\n3\r\n") == [["1"], [""], ["3"]]


def test_a_pasted_block_is_read_by_its_own_evidence_first():
    columns, english = [DEMAND["period"], DEMAND["quantity"]], Convention(".", day_first=False)
    block = [["01/02/2027", "1.250"], ["13/02/2027", "0,5"]]
    assert parse_block(block, columns, english) == [["2027-02-01", 1250], ["2027-02-13", 0.5]]
    assert parse_block(block[:1], columns, english) == [["2027-01-02", 1.25]]
