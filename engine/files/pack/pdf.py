"""A pack as a PDF file. Typst sets it from pack.typ, and gets all texts as data, so none is ever taken for markup."""

import json
from pathlib import Path
from typing import Any

import typst

from engine.files.pack.document import CARD_FILL, TONES, TOTAL_FILL, Block, Cards, Cell, Chart, Figure, Notes, Pack
from engine.files.pack.drawing import WIDTH, shapes_of
from engine.files.report.looks import text_colour
from engine.files.xlsx.draft import INK, MUTED, RULE


def pack_pdf(pack: Pack) -> bytes:
    pages = [{"name": p.name, "headline": p.headline, "blocks": list(map(_block, p.blocks))} for p in pack.pages]
    colours = TONES | {"ink": INK, "muted": MUTED, "rule": RULE, "total": TOTAL_FILL, "card": CARD_FILL}
    data = {"title": pack.title, "subtitle": pack.subtitle, "pages": pages, "colours": colours}
    text = json.dumps(data, ensure_ascii=False).encode("utf-8", "replace").decode()
    return typst.compile(Path(__file__).with_name("pack.typ"), sys_inputs={"pack": text})


def _block(block: Block) -> dict[str, Any]:
    if isinstance(block, Cards):
        return {"kind": "cards", "cards": [card._asdict() for card in block.cards]}
    if isinstance(block, Notes):
        return {"kind": "notes", "title": block.title, "lines": block.lines, "tone": block.tone}
    if isinstance(block, Chart):
        legend = [series[:2] for series in block.all_series] if len(block.all_series) > 1 else []
        drawing = {"height": block.height, "shapes": shapes_of(block), "legend": legend}
        return {"kind": "chart", "title": block.title} | drawing
    rows = [{"cells": list(map(_cell, row.cells)), "total": row.is_total} for row in block.rows]
    size = min(max(WIDTH / (0.62 * sum(block.widths)), 4.5), 8.5)  # of the type, so that the columns fit
    columns = {"headings": block.headings, "figures": block.is_figures, "widths": block.widths}
    return {"kind": "table", "title": block.title, "size": size, "rows": rows} | columns


def _cell(cell: Cell) -> dict[str, Any]:
    if not isinstance(cell, Figure):
        return {"text": cell or "", "fill": "", "white": False}
    return {"text": cell.text, "fill": cell.fill, "white": bool(cell.fill) and text_colour(cell.fill) == "white"}
