import pytest

from engine.data.case import Case
from engine.files.importing import Mapping, import_file


@pytest.fixture
def works():
    """Three weeks from 1 March 2027, at two plants."""

    def made(**sheets):
        settings = {"start": "2027-03-01", "unit": "t", "currency": "EUR"}
        basics = {
            "Settings": [{"setting": name, "value": value} for name, value in settings.items()],
            "Periods": [{"period": name, "days": 7} for name in ("W1", "W2", "W3")],
            "Products": [{"product": name} for name in ("Resin", "Glue", "007")],
            "Locations": [{"location": name} for name in ("Mill", "Port")],
        }
        return Case.from_rows(basics | {name.replace("_", " "): rows for name, rows in sheets.items()})

    return made


@pytest.fixture
def read(tmp_path):
    """Imports a text into the case, by default as an update of Demand."""

    def imported(case, text, file="list.csv", scenario=None, **choices):
        (tmp_path / file).write_text(text, "utf-8")
        mapping = Mapping(**{"sheet": "Demand", "how": "update"} | choices)
        return import_file(case, tmp_path / file, mapping, scenario=scenario)[1][0]

    return imported
