"""Getting ready while the planner looks at the start page, so that nothing has to wait later."""

import multiprocessing
import os
from importlib import import_module

from engine.methods import compiled

_PAGES = ("overview", "schedule", "stock", "demand", "network", "investment", "explain", "compare")
_SLOW_TO_LOAD = (
    "engine.files.reading",
    "pandas",
    "gui.solving.page",
    *(f"gui.results.{page}" for page in _PAGES),
    "engine.files.writing",
)


def load_modules() -> None:
    """For a thread."""
    for module in _SLOW_TO_LOAD:
        import_module(module)


def compile_searches() -> None:
    """In a process, since the compiler would hold up the window's thread. It ends with the window."""
    if not compiled.is_warm():
        multiprocessing.get_context("spawn").Process(target=_compile, daemon=True).start()


def _compile() -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    compiled.warm_up()
