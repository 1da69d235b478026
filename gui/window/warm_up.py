"""Getting ready while the planner looks at the start page, so that nothing has to wait later."""

import multiprocessing
import os
from importlib import import_module

from engine.front.plans import is_warm, warm_up
from gui.window.catalogue import RESULT_PAGES


def load_modules() -> None:
    """For a thread."""
    for module in ("engine.front.importing", "gui.solving.page"):
        import_module(module)
    for page in RESULT_PAGES:
        page.load()


def compile_searches() -> None:
    """In a process, since the compiler would hold up the window's thread. It ends with the window."""
    if not is_warm():
        multiprocessing.get_context("spawn").Process(target=_compile, daemon=True).start()


def _compile() -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    warm_up()
