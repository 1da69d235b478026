import json

from engine import api
from main import main
from tests.plant import planned


def test_a_report_is_printed_totalled_or_written_and_never_replaces_a_case(tmp_path, capfd):
    case = str(tmp_path / "case")
    api.save(planned(Products=[{"product": "Resin", "family": "Solids"}]), case)
    assert main(["report", case, "margins", "--by", "family", "--json"]) == 0
    (row,) = json.loads(capfd.readouterr().out)["reports"]["margins"]
    assert (row["family"], row["quantity"], row["cost"]) == ("Solids", 20, 100)
    assert main(["report", case, "load", "stock worth", "-o", str(tmp_path / "out")]) == 0
    assert (
        (tmp_path / "out" / "Load.csv").read_text("utf-8-sig").splitlines()[1].startswith("reactor,Old,Lyon,days,Mon")
    )
    assert main(["report", case, "load", "-o", case]) == 2
    assert main(["report", case, "margin"]) == 2
    assert "The reports are" in capfd.readouterr().err
