"""The offline manual."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QColor, QDesktopServices, QImage, QTextBlock, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from gui.common.theme import theme
from gui.common.widgets import column, row

_ORDER = (
    "first-plan", "morning", "window", "results", "reading", "importing", "excel", "replanning", "scenarios",
    "refinery-scheduling", "blending", "lot-sizing", "network-design", "shipping", "sheets", "rules",
)  # fmt: skip


def manual_folder() -> Path:
    """An installed copy carries the manual in the package gui; a checkout has it beside."""
    packaged = Path(__file__).parents[1] / "manual"
    return packaged if packaged.is_dir() else Path(__file__).parents[2] / "docs"


def _slug(heading: str) -> str:
    return re.sub(r"[^\w-]", "", heading.strip().lower().replace(" ", "-"))


def _title(page: Path) -> str:
    heading = re.search(r"^# (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return heading[1] if heading else page.stem


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Tankline manual")
        self._pages = sorted(
            manual_folder().glob("*.md"), key=lambda page: ((*_ORDER, page.stem).index(page.stem), page)
        )
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setProperty("role", "roomy")
        self.contents.setFixedWidth(230)
        self.contents.addItems([_title(page) for page in self._pages])
        self.contents.currentRowChanged.connect(self._load)
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.search.setFixedWidth(230)
        self.search.returnPressed.connect(self._find)
        self.text = QTextBrowser(openLinks=False)
        self.text.anchorClicked.connect(self._follow)
        self.setLayout(row(column(self.search, self.contents), self.text, margin=10))
        self.resize(1040, 640)
        theme.changed.connect(self._load)

    @property
    def page(self) -> Path:
        return self._pages[self.contents.currentRow()]

    def open_at(self, name: str, heading: str = "") -> None:
        self.show()
        self.raise_()
        self.activateWindow()
        self.contents.setCurrentRow(next((at for at, page in enumerate(self._pages) if page.stem == name), 0))
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        for block in _blocks(self.text.document()) if heading else ():
            if block.blockFormat().headingLevel() and _slug(block.text()).startswith(_slug(heading)):
                self.text.moveCursor(QTextCursor.MoveOperation.End)  # so that the heading comes to rest at the top
                self.text.setTextCursor(QTextCursor(block))
                return

    def _load(self) -> None:
        if not self._pages:
            return
        # Made apart from the view, which would lay it out anew at every change.
        source, document = self.page.read_text(encoding="utf-8"), QTextDocument(self.text)
        source = re.sub(r"<!--.*?-->", "", source, flags=re.DOTALL)
        document.setMarkdown(
            source, QTextDocument.MarkdownFeature.MarkdownDialectGitHub | QTextDocument.MarkdownFeature.MarkdownNoHTML
        )
        document.setDocumentMargin(18)
        for name in re.findall(r"!\[.*?\]\((.+?)\)", source):
            picture = QImage(str(self.page.parent / name))
            picture.setDevicePixelRatio(max(1.0, picture.width() / 700))
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)
        _dress(document)
        old = self.text.document()
        is_ours = old.parent() is self.text
        self.text.setDocument(document)
        if is_ours:
            old.deleteLater()

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif not link.path() or link.path().endswith(".md"):
            self.open_at(Path(link.path()).stem or self.page.stem, link.fragment())

    def _find(self) -> None:
        wanted, at = self.search.text().strip(), self.contents.currentRow()
        if not wanted or self.text.find(wanted):
            return
        for page in self._pages[at + 1 :] + self._pages[: at + 1]:
            if wanted.casefold() in page.read_text(encoding="utf-8").casefold():
                self.open_at(page.stem)
                self.text.find(wanted)
                return


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _dress(document: QTextDocument) -> None:
    """Qt sets Markdown tightly, and without regard to the theme."""
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            look = table.format()
            look.setBorder(1)
            look.setBorderStyle(look.BorderStyle.BorderStyle_Solid)
            look.setBorderCollapse(True)
            look.setTopMargin(6)
            look.setBottomMargin(10)
            look.setBorderBrush(QColor(theme.colours.border))
            look.setCellPadding(5)
            table.setFormat(look)
    for block in _blocks(document):
        form = block.blockFormat()
        if form.headingLevel():
            form.setTopMargin(20)
            form.setBottomMargin(6)
        elif form.nonBreakableLines():
            form.setBackground(QColor(theme.colours.window))
        else:
            form.setLineHeight(120, form.LineHeightTypes.ProportionalHeight.value)
        QTextCursor(block).setBlockFormat(form)
