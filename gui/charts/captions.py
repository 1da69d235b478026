"""Names for bars that are too short to hold them."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from gui.charts.axes import set_lettering, text_width
from gui.charts.layer import Scale
from gui.common.theme import Colours

_HEIGHT = 10


def write_captions(
    painter: QPainter,
    scale: Scale,
    colours: Colours,
    names: Sequence[Sequence[str]],
    boxes: np.ndarray,
    taken: np.ndarray,
) -> None:
    """Each by the longest of its names that has room: above its bar and starting with it, or else beside it.

    `boxes` and `taken`, which no name may cover, are rows of left, top, width and height.
    """
    count = len(taken)
    taken = np.vstack([taken, np.zeros_like(boxes)])
    full_names = np.array([own[0] for own in names], dtype=object)
    set_lettering(painter, colours.text, 10)
    written: dict[tuple[float, str], float] = {}  # by row and name: where it last ended
    for place in np.argsort(boxes[:, 0], kind="stable").tolist():
        left, top, width, height = boxes[place].tolist()
        if written.get((top, names[place][0]), -np.inf) > left:
            continue
        lengths = {name: text_width(name, 10) + 3 for name in names[place] if name}
        middle = top + (height - _HEIGHT) / 2
        # Above its neighbour too, a name would be taken for that one's.
        others = boxes[(boxes[:, 1] == top) & (boxes[:, 0] > left) & (full_names != names[place][0]), 0]
        room = others.min(initial=np.inf) - left
        above = {name: size for name, size in lengths.items() if size <= room + _HEIGHT}
        spots = [(name, min(max(left, 0), scale.width - size), top - _HEIGHT - 1) for name, size in above.items()]
        spots += [(name, x, middle) for name, size in lengths.items() for x in (left + width + 1, left - size - 2)]
        near = taken[:count][np.abs(taken[:count, 1] - top) < 2 * scale.y_pixels]
        for name, x, y in spots:
            box = (x, y, lengths[name], _HEIGHT)
            is_inside = x >= 0 and y >= -1 and x + box[2] <= scale.width
            overlaps = (near[:, :2] < (x + box[2], y + _HEIGHT)) & (near[:, :2] + near[:, 2:] > (x, y))
            if is_inside and not overlaps.all(1).any():
                if y == middle:
                    painter.fillRect(QRectF(*box), colours.surface)
                painter.drawText(QPointF(x + (y == middle), y + _HEIGHT - 1), name)
                taken[count], count = box, count + 1
                written[top, names[place][0]] = x + box[2]
                break
