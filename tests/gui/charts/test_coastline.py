import pytest
from PySide6.QtCore import QPointF

from gui.charts.coastline import land_in
from gui.charts.layer import Scale


@pytest.mark.parametrize(
    ("latitude", "longitude", "is_land"),
    [(48.9, 2.4, True), (56, 3, False), (47.6, -87.5, False), (0, 200, False), (40, 260, True)],
    ids=["Paris", "North Sea", "Lake Superior", "Pacific", "Kansas across the date line"],
)
@pytest.mark.parametrize("pixels", [3, 100])
def test_land_lies_where_it_should(latitude, longitude, is_land, pixels):
    scale = Scale(0.7 * longitude - 200 / pixels, pixels, latitude + 150 / pixels, -pixels, 400, 300)
    assert land_in(scale, 0.7)[0].contains(QPointF(200, 150)) == is_land
