import pytest

from gui.document import Document
from gui.results.pages import RESULT_PAGES
from tests.gui.results.works import works


@pytest.fixture
def document(qtbot):
    made = Document(works())
    yield made
    qtbot.waitUntil(lambda: not made.is_reviewing, timeout=60_000)


@pytest.fixture
def settle(qtbot, document):
    """Waits until the document has caught up with its edits."""
    return lambda: qtbot.waitUntil(lambda: not document.is_reviewing, timeout=60_000)


@pytest.fixture
def open_page(qtbot, document, settle):
    pages = []  # qtbot doesn't keep them alive

    def show(title, case=None):
        if case is not None:
            document.open(case)
        settle()
        page = next(entry for entry in RESULT_PAGES if entry.title == title).create(document)
        qtbot.addWidget(page)
        pages.append(page)
        page.resize(1130, 580)
        with qtbot.waitActive(page, timeout=60_000):
            page.show()
            page.activateWindow()
        return page

    yield show
