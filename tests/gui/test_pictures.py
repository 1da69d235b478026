from PySide6.QtGui import QImage

from engine import api
from engine.files.backups import write_picture_folder
from gui.pictures import draw_pictures
from tests.gui.results.works import works


def write_pictures(result, folder):
    pictures = draw_pictures(result)
    assert write_picture_folder(folder, pictures) is None
    return [folder / name for name in pictures]


def test_every_chart_is_written_and_many_tanks_go_on_in_further_pictures(qapp, tmp_path):
    products = [{"product": f"Spare {number}"} for number in range(20)]
    case = works()
    case["Products"].insert(0, products)
    case["Tanks"].insert(0, [{"location": "Plant", "opening": 5, **product} for product in products])
    paths = write_pictures(api.check(case), tmp_path / "new folder")
    assert [path.stem for path in paths] == [
        "accounts",
        "utilisation",
        "load",
        "reactor-gantt",
        "vessel-gantt",
        "stock",
        "stock-02",
        "network",
        "margins",
        "demand-by-period",
        "demand-by-product",
        "demand-by-customer",
    ]
    for path in paths:
        image = QImage(str(path))
        assert image.width() == 2400
        small = image.scaled(200, 200)
        assert any(small.pixelColor(x, y).saturation() > 60 for x in range(200) for y in range(200)), path.name
    assert paths[5].read_bytes() != paths[6].read_bytes()
    assert set(write_pictures(api.check(works()), tmp_path / "new folder")) == set(paths[0].parent.iterdir())
